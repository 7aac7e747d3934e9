//! Indices into lists and strings: `3`, `end`, `end-1`, `2+3`.

use crate::base::value::Number;
use crate::base::value::number::{is_meant_as_octal, parse_number, plain_decimal};
use crate::{Error, Result, Value};

/// An index that has been read but not yet applied to a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    FromStart(i64),
    /// An offset from the last element, usually zero or negative.
    FromEnd(i64),
}

impl Index {
    #[inline]
    pub(crate) fn parse(value: &Value) -> Result<Self> {
        Self::plain(value).map_or_else(|| Self::parse_text(&value.text()?), Ok)
    }

    /// The usual spellings, which take next to no work to read.
    #[inline]
    pub(crate) fn plain(value: &Value) -> Option<Self> {
        if let Some(index) = value.as_int() {
            return i32::try_from(index).ok().map(|index| Self::FromStart(index.into()));
        }
        match *value.as_str()?.as_bytes() {
            [b'e', b'n', b'd'] => Some(Self::FromEnd(0)),
            [b'e', b'n', b'd', b'-', digit @ b'0'..=b'9'] => Some(Self::FromEnd(-i64::from(digit - b'0'))),
            ref text => Self::decimal(text),
        }
    }

    /// `N`, `N+M`, `N-M` and `end-M`, where the numbers are short and plainly decimal.
    #[inline(never)]
    fn decimal(text: &[u8]) -> Option<Self> {
        let number = |digits: &[u8]| plain_decimal(digits).filter(|&number| number <= i32::MAX.into());
        let sign = text.iter().take(10).position(|byte| matches!(byte, b'+' | b'-'));
        let Some((first, [sign, second @ ..])) = sign.map(|sign| text.split_at(sign)) else {
            return number(text).map(Self::FromStart);
        };
        let offset = if *sign == b'-' { -number(second)? } else { number(second)? };
        Some(if first == b"end" { Self::FromEnd(offset) } else { Self::FromStart(number(first)? + offset) })
    }

    /// As [`parse`](Self::parse), giving `None` for what is not an index.
    #[inline]
    pub(crate) fn try_parse(value: &Value) -> Result<Option<Self>> {
        Self::plain(value).map_or_else(|| Self::read(&value.text()?), |index| Ok(Some(index)))
    }

    fn parse_text(text: &str) -> Result<Self> {
        if let Some(index) = Self::read(text)? {
            return Ok(index);
        }
        let number = text.strip_prefix("end-").unwrap_or(text);
        let hint = if is_meant_as_octal(number) { " (looks like invalid octal number)" } else { "" };
        Err(Error::new(message!(
            "bad index \"{text}\": must be integer?[+-]integer? or end?[+-]integer?{hint}"
        ))
        .with_code(["TCL", "VALUE", "INDEX"]))
    }

    fn read(text: &str) -> Result<Option<Self>> {
        if !text.is_empty() && "end".starts_with(text) {
            return Ok(Some(Self::FromEnd(0)));
        }
        if let Some(offset) = text.strip_prefix("end") {
            return Ok(signed_offset(offset)?.map(Self::FromEnd));
        }
        if let Some(index) = integer(text)? {
            return Ok(Some(Self::FromStart(index)));
        }
        let text = text.trim_start();
        let Some(sign) = text.bytes().skip(1).position(|byte| matches!(byte, b'+' | b'-')) else {
            return Ok(None);
        };
        let (first, second) = text.split_at(sign + 1);
        if first.ends_with(char::is_whitespace) {
            return Ok(None);
        }
        Ok(integer(first)?.zip(signed_offset(second)?).map(|(first, second)| Self::FromStart(first + second)))
    }

    /// The position in a sequence of `len` items. It may lie outside the sequence.
    #[inline]
    pub(crate) fn position(self, len: usize) -> i64 {
        match self {
            Self::FromStart(index) => index,
            Self::FromEnd(offset) => len as i64 - 1 + offset,
        }
    }

    /// The position, if it lies inside a sequence of `len` items.
    #[inline]
    pub(crate) fn within(self, len: usize) -> Option<usize> {
        usize::try_from(self.position(len)).ok().filter(|&position| position < len)
    }
}

/// Reads `+N` or `-N`.
fn signed_offset(text: &str) -> Result<Option<i64>> {
    match text.split_at_checked(1) {
        Some((sign @ ("+" | "-"), digits)) if !digits.starts_with(char::is_whitespace) => {
            Ok(integer(digits)?.map(|offset| if sign == "-" { -offset } else { offset }))
        }
        _ => Ok(None),
    }
}

/// Indices are 32 bits wide, and wrap as Tcl's do.
fn integer(text: &str) -> Result<Option<i64>> {
    Ok(match parse_number(text)? {
        Some(Number::Int(value)) if value.unsigned_abs() <= u32::MAX.into() => Some((value as i32).into()),
        _ => None,
    })
}
