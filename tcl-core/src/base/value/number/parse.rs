//! Reading numbers and booleans from text.

use dashu_int::IBig;

use super::{BigInt, Number, prefix};
use crate::{Result, budget};

fn trim(text: &str) -> &str {
    text.trim_matches(crate::base::text::is_blank)
}

/// Whether there is a minus sign, and what follows any sign.
fn split_sign(text: &str) -> (bool, &str) {
    match text.as_bytes().first() {
        Some(b'-') => (true, &text[1..]),
        Some(b'+') => (false, &text[1..]),
        _ => (false, text),
    }
}

/// The number that is printed as `digits`, if it is not negative and has at most 18 of them.
#[inline]
pub(crate) fn plain_decimal(digits: &[u8]) -> Option<i64> {
    let is_plain = matches!(digits, [b'0'] | [b'1'..=b'9', ..]) && digits.len() <= 18;
    let add = |number: i64, digit: &u8| digit.is_ascii_digit().then(|| 10 * number + i64::from(digit - b'0'));
    is_plain.then(|| digits.iter().try_fold(0, add))?
}

/// The integer that a few decimal digits spell, or hexadecimal ones after `0x`, with any minus sign.
#[inline(always)]
pub(crate) fn short_integer(text: &[u8]) -> Option<i64> {
    match text {
        [b'0', b'x' | b'X', digits @ ..] if (1..16).contains(&digits.len()) => {
            let (mut number, mut seen) = (0, 0);
            for digit in digits.iter().map(|&digit| HEX_DIGITS[usize::from(digit)]) {
                (number, seen) = (number << 4 | i64::from(digit), seen | digit);
            }
            (seen < 16).then_some(number)
        }
        [b'-', digits @ ..] => plain_decimal(digits).map(|number| -number),
        digits => plain_decimal(digits),
    }
}

/// The double that a few digits around a point spell. Both the digits and the power of ten are exact
/// doubles, so their quotient is rounded correctly.
#[inline]
pub(crate) fn short_double(text: &[u8]) -> Option<f64> {
    let body = Some(text.strip_prefix(b"-").unwrap_or(text)).filter(|body| (2..=16).contains(&body.len()))?;
    let (mut digits, mut scale) = (0i64, 0i64);
    for &byte in body {
        match byte {
            b'0'..=b'9' => (digits, scale) = (10 * digits + i64::from(byte - b'0'), 10 * scale),
            b'.' if scale == 0 => scale = 1,
            _ => return None,
        }
    }
    let magnitude = (scale > 0).then(|| digits as f64 / scale as f64)?;
    Some(if body.len() < text.len() { -magnitude } else { magnitude })
}

/// The number that all of `text` spells, if any. Only the budget can make this fail.
#[inline]
pub(crate) fn parse_number(text: &str) -> Result<Option<Number>> {
    if let Some(number) = plain_decimal(text.as_bytes()) {
        return Ok(Some(Number::Int(number)));
    }
    match text.as_bytes() {
        [..=b' ' | b'+' | b'-' | b'.' | b'0'..=b'9' | b'i' | b'I' | b'n' | b'N', ..] => {
            parse_any_number(text)
        }
        _ => Ok(None),
    }
}

fn parse_any_number(text: &str) -> Result<Option<Number>> {
    let bytes = text.as_bytes();
    if let Some(number) =
        short_integer(bytes).map(Number::Int).or_else(|| short_double(bytes).map(Number::Double))
    {
        return Ok(Some(number));
    }
    if text.len() < crate::base::text::PIECE {
        budget::work(text.len() / 8)?
    } else {
        budget::prepay(text.len() / 4)?
    }
    let (negative, body) = split_sign(trim(text));
    let (radix, digits) = match body.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &body[2..]),
        [b'0', b'b' | b'B', ..] => (2, &body[2..]),
        [b'0', b'o' | b'O', ..] => (8, &body[2..]),
        bytes if bytes.iter().all(u8::is_ascii_digit) => (if body.starts_with('0') { 8 } else { 10 }, body),
        _ => return Ok(parse_double(body).map(|value| Number::Double(if negative { -value } else { value }))),
    };
    parse_digits(digits, radix, negative)
}

/// The integer that `digits` spell in `radix`, if they are all digits of it.
pub(crate) fn parse_digits(digits: &str, radix: u32, negative: bool) -> Result<Option<Number>> {
    if digits.is_empty() || prefix::digits_len(digits, radix)? < digits.len() {
        return Ok(None);
    }
    if let Ok(value) = i64::from_str_radix(digits, radix) {
        return Ok(Some(Number::Int(if negative { -value } else { value })));
    }
    let _scratch = BigInt::price_conversion(digits.len().saturating_mul(4))?;
    Ok(IBig::from_str_radix(digits, radix)
        .ok()
        .map(|value| Number::from_big(if negative { -value } else { value })))
}

fn parse_double(body: &str) -> Option<f64> {
    if body.starts_with(['+', '-']) {
        return None;
    }
    match body.split_at_checked(4) {
        Some((start, payload)) if start.eq_ignore_ascii_case("nan(") => {
            let digits = trim(payload.strip_suffix(')')?);
            let payload = u64::from_str_radix(digits, 16).ok().filter(|_| digits.len() <= 13)?;
            Some(f64::from_bits(f64::NAN.to_bits() | payload))
        }
        _ => body.parse().ok(),
    }
}

/// Whether `text` starts with digits that would be octal but for an 8 or a 9, and are no double's.
pub(super) fn starts_with_bad_octal(text: &str) -> bool {
    let body = split_sign(trim(text)).1;
    let (digits, rest) = body.split_at(body.bytes().take_while(u8::is_ascii_digit).count());
    digits.starts_with('0') && digits.contains(['8', '9']) && !rest.starts_with(['.', 'e', 'E'])
}

/// Whether `text`, which is no number, has only digits after `0` or `0o`. Operands and indices get this hint.
pub(crate) fn is_meant_as_octal(text: &str) -> bool {
    let Some(rest) = split_sign(trim(text)).1.strip_prefix('0') else { return false };
    let digits = rest.strip_prefix(['o', 'O']).or(rest.contains(['8', '9']).then_some(rest));
    digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The boolean that `text` is an unambiguous prefix of the name of.
pub(crate) fn parse_boolean_word(text: &str) -> Option<bool> {
    const WORDS: [(&str, bool); 6] =
        [("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)];
    let is_prefix = |word: &str| word.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text));
    let mut matches = WORDS.iter().filter(|(word, _)| is_prefix(word));
    let &(_, value) = matches.next()?;
    matches.next().is_none().then_some(value)
}

/// The value of each hexadecimal digit, and more than that for any other byte. Letters and figures come
/// in no order that a branch could predict.
static HEX_DIGITS: [u8; 256] = {
    let (mut digits, mut byte) = ([u8::MAX; 256], 0);
    while byte < digits.len() {
        if let Some(digit) = (byte as u8 as char).to_digit(16) {
            digits[byte] = digit as u8;
        }
        byte += 1;
    }
    digits
};
