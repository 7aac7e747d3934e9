//! Tcl's spelling of doubles.

use std::cell::Cell;
use std::fmt::{self, Write};

use arrayvec::ArrayString;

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
    let (mut shortest, mut rounded) = (ryu::Buffer::new(), DoubleText::default());
    let (mut digits, mut exponent) = significant_digits(shortest.format_finite(magnitude))?;
    // Up to fifteen digits survive the trip through a normal double, so rounding would give them back.
    if precision != 0 && (digits.len() > precision.into() || precision > 15 || !magnitude.is_normal()) {
        // The shortest digits may have been rounded up to the next power of ten.
        let places = usize::try_from(i32::from(precision) - 1 - exponent).ok().filter(|_| &*digits != "1");
        match places.and_then(|places| Some((scale(magnitude, places)?, places))) {
            Some((scaled, places)) => {
                (digits, exponent) = significant_digits(itoa::Buffer::new().format(scaled))?;
                exponent -= places as i32;
            }
            None => {
                write!(rounded, "{magnitude:.*e}", usize::from(precision) - 1)?;
                (digits, exponent) = significant_digits(rounded.as_str())?;
            }
        }
    }
    const ZEROS: &str = "0000000000000000";
    let mut write = |pieces: &[&str]| pieces.iter().try_for_each(|piece| out.write_str(piece));
    match exponent {
        -4..0 => write(&["0.", &ZEROS[..(-exponent - 1) as usize], &digits]),
        0..=16 => match digits.split_at_checked(exponent as usize + 1) {
            Some((whole, fraction)) if !fraction.is_empty() => write(&[whole, ".", fraction]),
            _ => write(&[&digits, &ZEROS[..exponent as usize + 1 - digits.len()], ".0"]),
        },
        _ => {
            let (first, rest) = digits.split_at(1);
            let padding = if precision != 0 && exponent.abs() < 10 { "0" } else { "" };
            write(&[
                first,
                if rest.is_empty() { "" } else { "." },
                rest,
                if exponent < 0 { "e-" } else { "e+" },
            ])?;
            write(&[padding, itoa::Buffer::new().format(exponent.abs())])
        }
    }
}

/// The digits of a positive number without the zeros at either end, and the exponent of the first.
fn significant_digits(text: &str) -> Result<(ArrayString<24>, i32), fmt::Error> {
    let (mantissa, exponent) =
        text.split_at(text.bytes().position(|byte| byte == b'e').unwrap_or(text.len()));
    let mut exponent = exponent.get(1..).map_or(Ok(0), str::parse::<i32>).map_err(|_| fmt::Error)?;
    exponent += mantissa.bytes().take_while(|&byte| byte != b'.').count() as i32 - 1;
    let mut digits = ArrayString::new();
    for digit in mantissa.bytes().filter(|&byte| byte != b'.') {
        match digit {
            b'0' if digits.is_empty() => exponent -= 1,
            _ => digits.try_push(digit.into()).map_err(|_| fmt::Error)?,
        }
    }
    digits.truncate(digits.trim_end_matches('0').len());
    Ok((digits, exponent))
}

/// `magnitude` times ten to the `precision`, rounded half to even, where 128 bits give it exactly.
#[inline]
pub(crate) fn scale(magnitude: f64, precision: usize) -> Option<u64> {
    if magnitude == 0.0 {
        return Some(0);
    }
    let bits = magnitude.to_bits();
    let shift = 1075u64.checked_sub(bits >> 52).filter(|shift| (1..128).contains(shift))?;
    let mantissa = bits & ((1 << 52) - 1) | 1 << 52;
    let product = u128::from(mantissa) * u128::from(10u64.checked_pow(precision as u32)?);
    let (quotient, remainder, half) = (product >> shift, product & ((1 << shift) - 1), 1 << (shift - 1));
    u64::try_from(quotient + u128::from(remainder > half || remainder == half && quotient & 1 == 1)).ok()
}
