//! `binary encode`.

use super::{BASE64_DIGITS, HEX_DIGITS};
use crate::base::text::{self, Builder};
use crate::{Builtin, Choices, Error, Result, Text, Value, budget};

const USAGE: &str = "?-maxlen len? ?-wrapchar char? data";

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("hex", "data", hex),
    Builtin::pure("uuencode", USAGE, uuencode).arity(1, usize::MAX),
    Builtin::pure("base64", USAGE, base64).arity(1, usize::MAX),
];

fn hex(args: &[Value]) -> Result<Value> {
    let bytes = args[0].to_bytes()?;
    let mut out = Builder::default();
    out.reserve(bytes.len() * 2)?;
    for (step, &byte) in bytes.iter().enumerate() {
        text::pace(step)?;
        out.push(HEX_DIGITS[usize::from(byte >> 4)].into())?;
        out.push(HEX_DIGITS[usize::from(byte & 15)].into())?;
    }
    out.finish()
}

fn base64(args: &[Value]) -> Result<Value> {
    let (lines, data) = Lines::read(args, 0, 0..=i32::MAX, |_| Ok(()))?;
    let bytes = data.to_bytes()?;
    let width = if lines.width == 0 { usize::MAX } else { lines.width };
    let mut out = Builder::default();
    let len = bytes.len().div_ceil(3) * 4;
    out.reserve(len.saturating_add((len / width).saturating_mul(lines.ending.len())))?;
    let mut column = 0;
    for group in bytes.chunks(3) {
        budget::work(1)?;
        for (place, sextet) in sextets(group).into_iter().enumerate() {
            if column == width {
                out.push_str(&lines.ending)?;
                column = 0;
            }
            out.push(if place <= group.len() { BASE64_DIGITS[usize::from(sextet)].into() } else { '=' })?;
            column += 1;
        }
    }
    out.finish()
}

fn uuencode(args: &[Value]) -> Result<Value> {
    let (lines, data) = Lines::read(args, 61, 5..=85, |ending| {
        let blanks = ending.strip_suffix('\n').unwrap_or(ending);
        if text::span(blanks, |character| matches!(character, '\t' | '\x0b'..='\r'))? == blanks.len() {
            return Ok(());
        }
        Err(fault("invalid wrapchar; will defeat decoding", "WRAPCHAR"))
    })?;
    let digit = |sextet: u8| if sextet == 0 { '`' } else { char::from(b' ' + sextet) };
    let mut out = Builder::default();
    for line in data.to_bytes()?.chunks((lines.width - 1) / 4 * 3) {
        budget::work(1 + line.len() / 2)?;
        out.push(digit(line.len() as u8))?;
        for group in line.chunks(3) {
            sextets(group)[..=group.len()].iter().try_for_each(|&sextet| out.push(digit(sextet)))?;
        }
        out.push_str(&lines.ending)?;
    }
    out.finish()
}

/// One to three bytes, cut into six bits at a time.
#[inline]
fn sextets(group: &[u8]) -> [u8; 4] {
    let at = |index| group.get(index).copied().unwrap_or(0);
    let bits = u32::from_be_bytes([0, at(0), at(1), at(2)]);
    [18, 12, 6, 0].map(|shift| (bits >> shift & 63) as u8)
}

/// How the output is broken up.
struct Lines {
    width: usize,
    ending: Text,
}

#[derive(Clone, Copy)]
enum Flag {
    Width,
    Ending,
}

const FLAGS: Choices<Flag> =
    Choices::new("option", &[("-maxlen", Flag::Width), ("-wrapchar", Flag::Ending)]).exact();

impl Lines {
    /// Reads the options, and returns the data that follows them too.
    fn read(
        args: &[Value],
        width: usize,
        widths: std::ops::RangeInclusive<i32>,
        check_ending: fn(&str) -> Result<()>,
    ) -> Result<(Self, &Value)> {
        let (options, [data]) = args.as_chunks::<2>() else { return Err(Error::usage()) };
        let mut lines = Self { width, ending: "\n".into() };
        for [option, value] in options {
            budget::work(2)?;
            match FLAGS.pick(option)? {
                Flag::Width if widths.contains(&value.to_i32()?) => lines.width = value.to_i32()? as usize,
                Flag::Width => return Err(fault("line length out of range", "LINE_LENGTH")),
                Flag::Ending => {
                    lines.ending = value.text()?;
                    check_ending(&lines.ending)?;
                }
            }
        }
        Ok((lines, data))
    }
}

fn fault(message: &str, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "BINARY", "ENCODE", code])
}
