//! `binary decode`.

use super::BASE64_DIGITS;
use crate::base::text;
use crate::{Buffer, Builtin, Choices, Error, Result, Value, budget};

const USAGE: &str = "?options? data";

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("hex", USAGE, |args| decode(args, "hexadecimal digit", hex)),
    Builtin::pure("uuencode", USAGE, |args| decode(args, "uuencode character", uudecode)),
    Builtin::pure("base64", USAGE, |args| decode(args, "base64 character", base64)),
];

struct Source<'a> {
    text: &'a str,
    /// The offset of the next byte.
    offset: usize,
    is_strict: bool,
    /// What the message calls a character that does not belong.
    noun: &'static str,
}

fn decode(
    args: &[Value],
    noun: &'static str,
    run: fn(&mut Source<'_>, &mut Buffer<u8>) -> Result<()>,
) -> Result<Value> {
    const STRICT: Choices<()> = Choices::new("option", &[("-strict", ())]).exact();
    let [options @ .., data] = args else { return Err(Error::usage()) };
    options.iter().try_for_each(|option| STRICT.pick(option))?;
    let text = data.text()?;
    let mut bytes = Buffer::new();
    run(&mut Source { text: &text, offset: 0, is_strict: !options.is_empty(), noun }, &mut bytes)?;
    Ok(bytes.into())
}

impl Source<'_> {
    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    #[inline]
    fn next(&mut self) -> Result<Option<u8>> {
        text::pace(self.offset)?;
        Ok(self.peek().inspect(|_| self.offset += 1))
    }

    /// Lets the last byte pass if it is white space, and decoding is not strict.
    fn tolerate_space(&self, byte: u8) -> Result<()> {
        if text::is_blank(byte.into()) && !self.is_strict { Ok(()) } else { Err(self.invalid()) }
    }

    /// The error for the last byte read.
    #[cold]
    fn invalid(&self) -> Error {
        let position = self.text.floor_char_boundary(self.offset - 1);
        let character = self.text[position..].chars().next().unwrap_or_default();
        fault(message!("invalid {} \"{character}\" at position {position}", self.noun), "INVALID")
    }
}

fn fault(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "BINARY", "DECODE", code])
}

fn hex(source: &mut Source<'_>, out: &mut Buffer<u8>) -> Result<()> {
    out.reserve(source.text.len() / 2)?;
    let mut high = None;
    while let Some(byte) = source.next()? {
        match (char::from(byte).to_digit(16), high) {
            (None, _) => source.tolerate_space(byte)?,
            (Some(digit), None) => high = Some(digit),
            (Some(low), Some(digit)) => {
                out.push((digit << 4 | low) as u8)?;
                high = None;
            }
        }
    }
    Ok(())
}

/// The value of each base64 digit, and 64 for every other byte.
const BASE64_VALUES: [u8; 256] = {
    let (mut values, mut value) = ([64; 256], 0);
    while value < 64 {
        values[BASE64_DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

fn base64(source: &mut Source<'_>, out: &mut Buffer<u8>) -> Result<()> {
    out.reserve(source.text.len() / 4 * 3 + 2)?;
    let (mut bits, mut digits) = (0u32, 0);
    while let Some(byte) = source.next()? {
        match BASE64_VALUES[usize::from(byte)] {
            value @ ..64 => (bits, digits) = (bits << 6 | u32::from(value), digits + 1),
            // Tcl takes padding at the start of a group for a zero.
            _ if byte == b'=' && digits == 0 && !source.is_strict => (bits, digits) = (0, 1),
            _ if byte == b'=' => {
                check_padding(source, digits)?;
                break;
            }
            _ if source.is_strict => return Err(source.invalid()),
            _ => {}
        }
        if digits == 4 {
            out.extend_from_slice(&bits.to_be_bytes()[1..])?;
            digits = 0;
        }
    }
    match digits {
        1 if source.is_strict => Err(source.invalid()),
        0 | 1 => Ok(()),
        _ => out.extend_from_slice(&(bits << (6 * (4 - digits))).to_be_bytes()[1..digits]),
    }
}

/// Having read a `=` after `digits` of a group, strict decoding allows only the rest of the padding.
fn check_padding(source: &mut Source<'_>, digits: usize) -> Result<()> {
    if !source.is_strict {
        return Ok(());
    }
    let is_padded = digits == 3 || digits == 2 && source.next()?.is_none_or(|byte| byte == b'=');
    if is_padded && source.peek().is_none() { Ok(()) } else { Err(source.invalid()) }
}

fn uu_value(byte: u8) -> Option<u8> {
    matches!(byte, b' '..=b'`').then(|| (byte - b' ') & 63)
}

fn uudecode(source: &mut Source<'_>, out: &mut Buffer<u8>) -> Result<()> {
    while let Some(byte) = source.next()? {
        match uu_value(byte) {
            Some(len) => uudecode_line(source, len.into(), out)?,
            None => source.tolerate_space(byte)?,
        }
    }
    Ok(())
}

/// Decodes a line that promises `len` bytes, and skips its ending.
fn uudecode_line(source: &mut Source<'_>, mut len: usize, out: &mut Buffer<u8>) -> Result<()> {
    let short = || fault("short uuencode data", "SHORT");
    loop {
        budget::work(1)?;
        let (mut bits, mut digits) = (0u32, 0);
        // Tcl makes up for a missing digit with the byte that it skipped last, or else a NUL.
        let mut filler = 0;
        while digits < 4 {
            match source.next()? {
                Some(b'\n') if source.is_strict => return Err(short()),
                Some(byte) if uu_value(byte).is_none() => {
                    if source.is_strict && !text::is_blank(byte.into()) {
                        return Err(source.invalid());
                    }
                    filler = byte;
                }
                next => {
                    let value = next.unwrap_or(filler).wrapping_sub(b' ') & 63;
                    (bits, digits, filler) = (bits << 6 | u32::from(value), digits + 1, 0);
                }
            }
        }
        out.extend_from_slice(&bits.to_be_bytes()[1..=len.min(3)])?;
        len = len.saturating_sub(3);
        if len == 0 {
            break;
        }
        if source.peek().is_none() {
            return if source.is_strict { Err(short()) } else { Ok(()) };
        }
    }
    while source.peek().and_then(uu_value).is_none() {
        match source.next()? {
            None | Some(b'\n') => break,
            Some(byte) => source.tolerate_space(byte)?,
        }
    }
    Ok(())
}
