//! Tcl's spelling of doubles.

use std::cell::Cell;
use std::fmt::{self, Write};

thread_local! {
    /// `tcl_precision`, which C Tcl also keeps for each thread. Zero means the shortest exact text.
    static PRECISION: Cell<u8> = const { Cell::new(0) };
}

pub(crate) fn precision() -> u8 {
    PRECISION.get()
}

pub(crate) fn set_precision(digits: u8) {
    PRECISION.set(digits.min(17));
}

/// The text of a double, on the stack.
#[derive(Default)]
pub(crate) struct DoubleText {
    bytes: [u8; 32],
    len: usize,
}

impl DoubleText {
    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }
}

impl Write for DoubleText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.bytes
            .get_mut(self.len..self.len + text.len())
            .ok_or(fmt::Error)?
            .copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}

/// Spells `value`, to `tcl_precision` digits unless `shortest` is asked for.
pub(crate) fn format_double(value: f64, shortest: bool) -> DoubleText {
    let mut text = DoubleText::default();
    write_double(&mut text, value, if shortest { 0 } else { precision() }).expect("32 bytes hold any double");
    text
}

fn write_double(out: &mut DoubleText, value: f64, precision: u8) -> fmt::Result {
    out.write_str(if value.is_sign_negative() { "-" } else { "" })?;
    let magnitude = value.abs();
    if magnitude.is_infinite() {
        return out.write_str("Inf");
    }
    if magnitude.is_nan() {
        return match value.to_bits() & ((1 << 51) - 1) {
            0 => out.write_str("NaN"),
            payload => write!(out, "NaN({payload:x})"),
        };
    }
    if magnitude == 0.0 || precision == 0 && (1e-4..1e16).contains(&magnitude) {
        return out.write_str(ryu::Buffer::new().format_finite(magnitude));
    }
    let mut scientific = DoubleText::default();
    match precision {
        0 => write!(scientific, "{magnitude:e}")?,
        digits => write!(scientific, "{magnitude:.*e}", usize::from(digits) - 1)?,
    }
    let (mantissa, exponent) = scientific.as_str().split_once('e').ok_or(fmt::Error)?;
    let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
    let (first, rest) = mantissa.split_at(1);
    let rest = rest.trim_start_matches('.').trim_end_matches('0');
    match exponent {
        -4..0 => write!(out, "0.{:0<zeros$}{first}{rest}", "", zeros = (-exponent - 1) as usize),
        0..=16 => {
            let width = exponent as usize;
            let (whole, fraction) = rest.split_at(width.min(rest.len()));
            write!(out, "{first}{whole:0<width$}.{fraction:0<1}")
        }
        _ => {
            let point = if rest.is_empty() { "" } else { "." };
            write!(
                out,
                "{first}{point}{rest}e{exponent:+0width$}",
                width = if precision == 0 { 0 } else { 3 }
            )
        }
    }
}
