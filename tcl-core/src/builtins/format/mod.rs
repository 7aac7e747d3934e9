//! `format`.

mod float;
mod integer;
mod spec;

use spec::{Arguments, Spec};

use super::template::fault;
use crate::base::text::{Builder, Fill, search};
use crate::{Builtin, Error, Result, Value, budget};

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::pure("format", "formatString ?arg ...?", format)];

fn format(args: &[Value]) -> Result<Value> {
    let template = args[0].text()?;
    let mut rest = template.as_str();
    let mut arguments = Arguments::new(&args[1..]);
    let mut out = Builder::default();
    while let Some(percent) = find_percent(rest)? {
        budget::work(3)?;
        out.push_str(&rest[..percent])?;
        rest = &rest[percent + 1..];
        if let Some(after) = rest.strip_prefix('%') {
            out.push('%')?;
            rest = after;
            continue;
        }
        // Most fields are a letter alone.
        if let Some(letter @ (b's' | b'c' | b'd')) = rest.bytes().next() {
            arguments.choose(None)?;
            match (letter, arguments.take()?) {
                (b'c', value) => out.push(character(value)?)?,
                (b'd', value) if value.as_int().is_none() => integer::write(&mut out, &Spec::of('d'), value)?,
                (_, value) => out.push_value(value)?,
            }
            rest = &rest[1..];
            continue;
        }
        let spec = Spec::read(&mut rest, &mut arguments)?;
        write_field(&mut out, &spec, arguments.take()?)?;
    }
    out.push_str(rest)?;
    out.finish()
}

/// The next specifier is usually close.
#[inline]
fn find_percent(text: &str) -> Result<Option<usize>> {
    match text.bytes().take(4).position(|byte| byte == b'%') {
        None if text.len() <= 4 => Ok(None),
        None => search::find_byte(text.as_bytes(), b'%'),
        near => Ok(near),
    }
}

fn write_field(out: &mut Builder, spec: &Spec, value: &Value) -> Result<()> {
    match spec.conversion {
        's' if spec.width == 0 && spec.precision.is_none() => out.push_value(value),
        's' => {
            let text = value.text()?;
            match spec.precision.filter(|&most| most < text.char_count()) {
                Some(most) => write_text(out, spec, text.char_range(0..most)?, most),
                None => write_text(out, spec, &text, text.char_count()),
            }
        }
        'c' => write_text(out, spec, character(value)?.encode_utf8(&mut [0; 4]), 1),
        'd' | 'i' | 'u' | 'o' | 'x' | 'X' | 'b' => integer::write(out, spec, value),
        'e' | 'E' | 'f' | 'g' | 'G' => float::write(out, spec, value.to_f64()?),
        '\0' => Err(fault("format string ended in middle of field specifier", "INCOMPLETE")),
        other => Err(fault(message!("bad field specifier \"{other}\""), "BADTYPE")),
    }
}

#[inline]
fn character(code: &Value) -> Result<char> {
    Ok(char::from_u32(code.to_i32()? as u32).unwrap_or(char::REPLACEMENT_CHARACTER))
}

fn write_text(out: &mut Builder, spec: &Spec, text: &str, chars: usize) -> Result<()> {
    justify(out, spec, if spec.pads_with_zeros { Fill::Zeros } else { Fill::Spaces }, chars, |out| {
        out.push_str(text)
    })
}

/// Pads to the field's width the `chars` characters that `write` makes.
#[inline]
fn justify(
    out: &mut Builder,
    spec: &Spec,
    fill: Fill,
    chars: usize,
    write: impl FnOnce(&mut Builder) -> Result<()>,
) -> Result<()> {
    let len = spec.width.max(chars);
    if len > (i32::MAX as usize).saturating_sub(out.len()) {
        return Err(overflow());
    }
    out.reserve(len)?;
    let (before, after) = if spec.is_left_justified { (0, len - chars) } else { (len - chars, 0) };
    out.pad(fill, before)?;
    write(out)?;
    out.pad(fill, after)
}

fn overflow() -> Error {
    fault("max size for a Tcl value exceeded", "OVERFLOW")
}
