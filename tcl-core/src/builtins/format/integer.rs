//! The integer conversions of `format`.

use dashu_int::Sign;
use dashu_int::ops::UnsignedAbs;

use super::justify;
use super::spec::{Size, Spec};
use crate::base::text::{Builder, Fill};
use crate::base::value::Number;
use crate::base::value::number::BigInt;
use crate::builtins::template::fault;
use crate::{Charge, Result, Value, budget};

pub(super) fn write(out: &mut Builder, spec: &Spec, value: &Value) -> Result<()> {
    let is_unlimited = spec.size == Size::Unlimited;
    if is_unlimited && spec.conversion == 'u' {
        return Err(fault("unsigned bignum format is invalid", "BADUNSIGNED"));
    }
    let bits = match value.number()? {
        Some(Number::Int(bits)) => bits,
        Some(Number::Big(big)) if is_unlimited => return write_big(out, spec, &big),
        Some(Number::Big(big)) => big.low_bits(),
        _ => return Err(value.expected("integer", "NUMBER")),
    };
    let is_signed = is_unlimited || matches!(spec.conversion, 'd' | 'i');
    let bits = match spec.size {
        Size::Short if is_signed => (bits as i16).into(),
        Size::Short => (bits as u16).into(),
        _ => bits,
    };
    let (sign, magnitude) =
        if is_signed { (spec.sign(bits < 0), bits.unsigned_abs()) } else { ("", bits as u64) };
    let bits_per_digit = match spec.conversion {
        'b' => 1,
        'o' => 3,
        'x' | 'X' => 4,
        _ => return write_digits(out, spec, sign, itoa::Buffer::new().format(magnitude)),
    };
    let alphabet = if spec.conversion == 'X' { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
    let mut digits = arrayvec::ArrayString::<64>::new();
    for place in (0..=magnitude.checked_ilog2().unwrap_or(0) / bits_per_digit).rev() {
        let digit = magnitude >> (place * bits_per_digit) & ((1 << bits_per_digit) - 1);
        digits.push(alphabet[digit as usize].into());
    }
    write_digits(out, spec, sign, &digits)
}

fn write_big(out: &mut Builder, spec: &Spec, big: &BigInt) -> Result<()> {
    let _scratch = Charge::new(big.bits().saturating_mul(2))?;
    budget::prepay(big.bits() / 4)?;
    let magnitude = (&**big).unsigned_abs();
    let digits = match spec.conversion {
        'b' => format!("{magnitude:b}"),
        'o' => format!("{magnitude:o}"),
        'x' => format!("{magnitude:x}"),
        'X' => format!("{magnitude:X}"),
        _ => big.to_decimal()?,
    };
    write_digits(out, spec, spec.sign(big.sign() == Sign::Negative), digits.trim_start_matches('-'))
}

#[inline]
fn write_digits(out: &mut Builder, spec: &Spec, sign: &str, digits: &str) -> Result<()> {
    let (prefix, least) = match spec.conversion {
        _ if !spec.is_alternate => ("", 0),
        'b' => ("0b", 0),
        'x' => ("0x", 0),
        'X' => ("0X", 0),
        'o' if digits != "0" => ("", digits.len() + 1),
        _ => ("", 0),
    };
    let lead = sign.len() + prefix.len();
    let wanted = match spec.precision {
        Some(precision) => precision,
        None if spec.pads_with_zeros => spec.width.saturating_sub(lead),
        None => 0,
    };
    let zeros = wanted.max(least).saturating_sub(digits.len());
    justify(out, spec, Fill::Spaces, lead + zeros + digits.len(), |out| {
        out.push_str(sign)?;
        out.push_str(prefix)?;
        out.pad(Fill::Zeros, zeros)?;
        out.push_str(digits)
    })
}
