//! The floating-point conversions of `format`, which round as C's `printf` does.

use std::fmt::{self, Write};

use arrayvec::ArrayString;

use super::justify;
use super::spec::Spec;
use crate::base::text::{Builder, Fill};
use crate::base::value::number::scale;
use crate::{Result, budget};

/// No double has a digit other than zero this far after the point.
const EXACT_DIGITS: usize = 1100;
/// The longest whole part, a point, and the longest exact fraction.
type Digits = ArrayString<{ 320 + EXACT_DIGITS }>;

/// An unsigned number, in the order of printing.
#[derive(Default)]
struct Parts<'a> {
    whole: &'a str,
    leading_zeros: usize,
    fraction: &'a str,
    trailing_zeros: usize,
    exponent: &'a str,
}

pub(super) fn write(out: &mut Builder, spec: &Spec, value: f64) -> Result<()> {
    let (sign, magnitude) = (spec.sign(value.is_sign_negative()), value.abs());
    if magnitude.is_infinite() {
        let word = if spec.conversion.is_ascii_uppercase() { "INF" } else { "inf" };
        return justify(out, spec, Fill::Spaces, sign.len() + 3, |out| {
            out.push_str(sign).and(out.push_str(word))
        });
    }
    let precision = spec.precision.unwrap_or(6);
    if spec.conversion == 'f'
        && let Some(scaled) = scale(magnitude, precision)
    {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(scaled);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(precision));
        let whole = if whole.is_empty() { "0" } else { whole };
        let parts = Parts { whole, leading_zeros: precision - fraction.len(), fraction, ..Parts::default() };
        return write_parts(out, spec, sign, &parts);
    }
    write_slowly(out, spec, sign, magnitude, precision)
}

#[inline(never)]
fn write_slowly(out: &mut Builder, spec: &Spec, sign: &str, magnitude: f64, precision: usize) -> Result<()> {
    let is_general = matches!(spec.conversion, 'g' | 'G');
    let wanted = if is_general { precision.max(1) - 1 } else { precision };
    let exact = wanted.min(EXACT_DIGITS);
    let mut digits = Digits::new();
    match spec.conversion {
        'f' => print(&mut digits, format_args!("{magnitude:.exact$}")),
        _ => print(&mut digits, format_args!("{magnitude:.exact$e}")),
    }
    budget::work(10 + 4 * digits.len())?;
    let mut parts = Parts { trailing_zeros: wanted - exact, ..Parts::default() };
    let mut exponent = ArrayString::<8>::new();
    let power = digits
        .rsplit_once('e')
        .and_then(|(mantissa, power)| Some((mantissa.len(), power.parse::<i64>().ok()?)));
    if let Some((len, power)) = power {
        digits.truncate(len);
        if is_general && (-4..=wanted as i64).contains(&power) {
            // The same digits serve without an exponent, once the point has moved.
            if len > 1 {
                digits.remove(1);
            }
            (parts.whole, parts.fraction) = digits.split_at((power + 1).max(0) as usize);
            if power < 0 {
                (parts.whole, parts.leading_zeros) = ("0", (-power - 1) as usize);
            }
            return write_parts(out, spec, sign, &parts.trimmed(spec));
        }
        let mark = if spec.conversion.is_ascii_uppercase() { 'E' } else { 'e' };
        print(&mut exponent, format_args!("{mark}{power:+03}"));
    }
    (parts.whole, parts.fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    parts.exponent = &exponent;
    write_parts(out, spec, sign, &if is_general { parts.trimmed(spec) } else { parts })
}

fn print(buffer: &mut impl Write, text: fmt::Arguments<'_>) {
    buffer.write_fmt(text).expect("the buffer has room for any double");
}

impl Parts<'_> {
    /// Without the zeros that `%g` drops.
    fn trimmed(self, spec: &Spec) -> Self {
        if spec.is_alternate {
            return self;
        }
        Self { fraction: self.fraction.trim_end_matches('0'), trailing_zeros: 0, ..self }
    }
}

#[inline]
fn write_parts(out: &mut Builder, spec: &Spec, sign: &str, parts: &Parts<'_>) -> Result<()> {
    let decimals = parts.leading_zeros + parts.fraction.len() + parts.trailing_zeros;
    let has_point = decimals > 0 || spec.is_alternate;
    let len = sign.len() + parts.whole.len() + usize::from(has_point) + decimals + parts.exponent.len();
    let zeros =
        if spec.pads_with_zeros && !spec.is_left_justified { spec.width.saturating_sub(len) } else { 0 };
    justify(out, spec, Fill::Spaces, len + zeros, |out| {
        out.push_str(sign)?;
        out.pad(Fill::Zeros, zeros)?;
        out.push_str(parts.whole)?;
        if has_point {
            out.push('.')?;
        }
        out.pad(Fill::Zeros, parts.leading_zeros)?;
        out.push_str(parts.fraction)?;
        out.pad(Fill::Zeros, parts.trailing_zeros)?;
        out.push_str(parts.exponent)
    })
}
