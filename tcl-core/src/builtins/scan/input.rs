//! Reading values from the text that `scan` is given.

use super::directive::{Conversion, Field, Range};
use crate::base::text::{self, Class};
use crate::base::value::Number;
use crate::base::value::number::{parse_digits, prefix};
use crate::{Result, Value};

/// Why scanning cannot go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    Ended,
    Mismatch,
}

/// A value and the bytes it was read from, or else how many bytes looked like the start of one.
type Reading = Result<(Value, usize), usize>;

pub(super) struct Input<'a> {
    rest: &'a str,
    /// What the rest was when the offset was last brought up to date.
    uncounted: &'a str,
    offset: usize,
}

impl<'a> Input<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, uncounted: text, offset: 0 }
    }

    pub(super) fn skip_space(&mut self) -> Result<()> {
        self.rest = &self.rest[text::span(self.rest, |character| Class::Space.contains(character))?..];
        Ok(())
    }

    pub(super) fn expect(&mut self, character: char) -> Result<(), Stop> {
        let stop = if self.rest.is_empty() { Stop::Ended } else { Stop::Mismatch };
        self.rest = self.rest.strip_prefix(character).ok_or(stop)?;
        Ok(())
    }

    pub(super) fn convert(&mut self, field: &Field<'_>) -> Result<Result<Value, Stop>> {
        if !matches!(field.conversion, Conversion::Character | Conversion::Set(_) | Conversion::Offset) {
            self.skip_space()?;
        }
        // A number's characters take a byte each.
        let numeral = &self.rest[..self.rest.floor_char_boundary(field.width.unwrap_or(usize::MAX))];
        let reading = match (&field.conversion, self.rest.chars().next()) {
            (Conversion::Offset, _) => Ok((Value::from(self.offset()?), 0)),
            (_, None) => return Ok(Err(Stop::Ended)),
            (Conversion::Character, Some(first)) => Ok((u32::from(first).into(), first.len_utf8())),
            (Conversion::Word, _) => {
                self.run(field.width, |character| Ok(!Class::Space.contains(character)))?
            }
            (Conversion::Set(set), _) => self.run(field.width, |character| set.contains(character))?,
            (Conversion::Integer { radix, range }, _) => integer(numeral, *radix, *range)?,
            (Conversion::Double, _) => double(numeral)?,
        };
        Ok(match reading {
            Ok((value, len)) => {
                self.rest = &self.rest[len..];
                Ok(value)
            }
            Err(len) if len == field.width.unwrap_or(self.rest.len()) => Err(Stop::Ended),
            Err(_) => Err(Stop::Mismatch),
        })
    }

    /// Tcl 8.6 counts bytes here, although its manual says characters.
    fn offset(&mut self) -> Result<usize> {
        self.offset += text::count_bytes(&self.uncounted[..self.uncounted.len() - self.rest.len()])?;
        self.uncounted = self.rest;
        Ok(self.offset)
    }

    /// Reads one to `width` characters that pass `test`.
    fn run(&self, width: Option<usize>, test: impl Fn(char) -> Result<bool>) -> Result<Reading> {
        let mut len = 0;
        for (step, character) in self.rest.chars().take(width.unwrap_or(usize::MAX)).enumerate() {
            text::pace(step)?;
            if !test(character)? {
                break;
            }
            len += character.len_utf8();
        }
        Ok(if len == 0 { Err(0) } else { Ok((Value::string(&self.rest[..len])?, len)) })
    }
}

/// A few digits with no sign or prefix.
#[inline]
fn plain_integer(text: &str, radix: u32) -> Option<(Value, usize)> {
    const MOST_DIGITS: usize = 15;
    let digits = text.bytes().take(MOST_DIGITS).map_while(|byte| char::from(byte).to_digit(radix));
    let (number, len) =
        digits.fold((0, 0), |(number, len), digit| (number * i64::from(radix) + i64::from(digit), len + 1));
    ((1..MOST_DIGITS).contains(&len) && prefix::marked_radix(text).is_none())
        .then_some((Value::int(number), len))
}

fn integer(text: &str, radix: Option<u32>, range: Range) -> Result<Reading> {
    if let Some(reading) = radix.and_then(|radix| plain_integer(text, radix)) {
        return Ok(Ok(reading));
    }
    let sign = prefix::sign_len(text);
    let body = &text[sign..];
    let (radix, start) = match (radix, prefix::marked_radix(body)) {
        (None | Some(16), Some(16)) => (16, sign + 2),
        (Some(2), Some(2)) => (2, sign + 2),
        (None, _) => (if body.starts_with('0') { 8 } else { 10 }, sign),
        (Some(radix), _) => (radix, sign),
    };
    let end = start + prefix::digits_len(&text[start..], radix)?;
    let is_negative = text.starts_with('-');
    let Some(number) = parse_digits(&text[start..end], radix, is_negative)? else { return Ok(Err(sign)) };
    let bits = match (&number, range) {
        (_, Range::Unlimited) => return Ok(Ok((number.into(), end))),
        (Number::Int(bits), _) => *bits,
        (Number::Big(big), _) if big.bits() <= 64 => big.low_bits(),
        _ if is_negative => i64::MIN,
        _ => i64::MAX,
    };
    Ok(Ok((if matches!(range, Range::Unsigned) { Value::from(bits as u64) } else { Value::int(bits) }, end)))
}

fn double(text: &str) -> Result<Reading> {
    let sign = prefix::sign_len(text);
    let body = &text[sign..];
    let end = sign + prefix::decimal_len(body)?;
    if end == sign {
        let begun = [".", "inf", "nan"].map(|start| prefix::agreement(body, start));
        return Ok(Err(sign + begun.iter().sum::<usize>()));
    }
    Ok(match text[..end].parse::<f64>() {
        // Digits alone are an integer, and no integer is a negative zero.
        Ok(0.0) if !text[..end].contains(['.', 'e', 'E']) => Ok((Value::double(0.0), end)),
        Ok(value) if !value.is_nan() => Ok((Value::double(value), end)),
        _ => Err(0),
    })
}
