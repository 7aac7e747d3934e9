//! Measuring the number that a text starts with.

use crate::Result;
use crate::base::text;

/// The bytes of sign at the start of `text`.
pub(crate) fn sign_len(text: &str) -> usize {
    text.starts_with(['+', '-']).into()
}

/// The digits in `radix` at the start of `text`.
pub(crate) fn digits_len(text: &str, radix: u32) -> Result<usize> {
    text::span(text, |character| character.is_digit(radix))
}

/// The radix that `0x`, `0o` or `0b` at the start of `text` stands for, if a digit of it follows.
pub(crate) fn marked_radix(text: &str) -> Option<u32> {
    let [b'0', mark, digit, ..] = *text.as_bytes() else { return None };
    let radix = match mark.to_ascii_lowercase() {
        b'x' => 16,
        b'o' => 8,
        b'b' => 2,
        _ => return None,
    };
    char::from(digit).is_digit(radix).then_some(radix)
}

/// The bytes of the unsigned integer, in any of Tcl's spellings, at the start of `text`.
pub(crate) fn integer_len(text: &str) -> Result<usize> {
    match marked_radix(text) {
        Some(radix) => Ok(2 + digits_len(&text[2..], radix)?),
        None => digits_len(text, if text.starts_with('0') { 8 } else { 10 }),
    }
}

/// The bytes of the unsigned decimal number, `Inf` or `NaN` at the start of `text`.
pub(crate) fn decimal_len(text: &str) -> Result<usize> {
    let whole = digits_len(text, 10)?;
    let fraction = text[whole..].strip_prefix('.').map(|rest| digits_len(rest, 10)).transpose()?;
    if whole == 0 && fraction.unwrap_or(0) == 0 {
        return special_len(text);
    }
    let mantissa = whole + fraction.map_or(0, |digits| digits + 1);
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return Ok(mantissa) };
    let sign = sign_len(exponent);
    Ok(match digits_len(&exponent[sign..], 10)? {
        0 => mantissa,
        digits => mantissa + 1 + sign + digits,
    })
}

/// How many bytes at the start of `text` agree with the lower-case `word`, in any case.
pub(crate) fn agreement(text: &str, word: &str) -> usize {
    text.bytes().zip(word.bytes()).take_while(|(byte, wanted)| byte.to_ascii_lowercase() == *wanted).count()
}

fn special_len(text: &str) -> Result<usize> {
    Ok(match (agreement(text, "infinity"), agreement(text, "nan(")) {
        (8, _) => 8,
        (3.., _) | (_, 3) => 3,
        (_, 4) => match digits_len(&text[4..], 16)? {
            digits @ 1..=13 if text[4 + digits..].starts_with(')') => digits + 5,
            _ => 3,
        },
        _ => 0,
    })
}
