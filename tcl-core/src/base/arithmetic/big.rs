//! Operators on integers of any size. None can be interrupted, so each is paid for first.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign};
use tcl_parse::expr::BinaryOp;

use crate::base::value::Number;
use crate::{Charge, Error, Result, budget};

/// Tcl's own bound on an exponent.
const MAX_EXPONENT: usize = (1 << 28) - 1;
/// The library aborts if it cannot allocate, so no operation may come near what a machine has.
const MAX_BITS: usize = u32::MAX as usize;

/// Up to this many words, an operation's scratch space is too small and brief to charge for.
const SMALL_WORDS: usize = 16;

/// An integer as a big one. A double is truncated, and must be finite.
pub(crate) fn widen(number: &Number) -> Cow<'_, IBig> {
    match number {
        Number::Big(big) => Cow::Borrowed(big),
        Number::Int(value) => Cow::Owned(IBig::from(*value)),
        Number::Double(value) => Cow::Owned(IBig::try_from(value.trunc()).unwrap_or_default()),
    }
}

/// Pays for a result of `bits`, whose making is like multiplying it by a number of `factor_bits`.
pub(crate) fn price(bits: usize, factor_bits: usize) -> Result<Charge> {
    if bits >= MAX_BITS {
        return Err(Error::too_large());
    }
    let (words, factor) = (bits / 64 + 1, factor_bits / 64 + 1);
    if words <= SMALL_WORDS {
        return budget::work(4 + words * (factor + 2) / 8).map(|()| Charge::default());
    }
    // The peaks measured are 58 bytes for a word of a product, and 19 for a word of anything linear.
    let scratch = Charge::new(words.saturating_mul(if factor > 32 { 64 } else { 20 }))?;
    budget::prepay(4 + words.saturating_mul(factor.min(4 * factor.isqrt()) + 2) / 8)?;
    Ok(scratch)
}

pub(super) fn compare_with_double(integer: &Number, double: f64) -> Option<Ordering> {
    if !double.is_finite() {
        return 0.0.partial_cmp(&double);
    }
    Some(widen(integer).cmp(&widen(&Number::Double(double))).then(0.0.partial_cmp(&double.fract())?))
}

pub(super) fn binary(operator: BinaryOp, left: &IBig, right: &IBig) -> Result<Number> {
    let (longer, shorter) = (left.bit_len().max(right.bit_len()), left.bit_len().min(right.bit_len()));
    let is_quadratic = matches!(operator, BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder);
    let _scratch = if is_quadratic { price(longer + shorter, 2 * shorter)? } else { price(longer, 0)? };
    Ok(Number::from_big(match operator {
        BinaryOp::Add => left + right,
        BinaryOp::Subtract => left - right,
        BinaryOp::Multiply => left * right,
        BinaryOp::Divide => divide(left, right)?.0,
        BinaryOp::Remainder => divide(left, right)?.1,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => shift(operator, left, right)?,
        _ => power(left, right)?,
    }))
}

/// The quotient rounded down, and a remainder with the divisor's sign.
fn divide(left: &IBig, right: &IBig) -> Result<(IBig, IBig)> {
    if right.is_zero() {
        return Err(Error::new("divide by zero").with_code(["ARITH", "DIVZERO", "divide by zero"]));
    }
    let (quotient, remainder) = left.div_rem(right);
    let rounds_up = !remainder.is_zero() && remainder.sign() != right.sign();
    Ok(if rounds_up { (quotient - 1, remainder + right) } else { (quotient, remainder) })
}

fn shift(operator: BinaryOp, left: &IBig, right: &IBig) -> Result<IBig> {
    if right.sign() == Sign::Negative {
        return Err(Error::new("negative shift argument"));
    }
    let distance = i32::try_from(right).map(|distance| distance as usize);
    if operator == BinaryOp::ShiftRight || left.is_zero() {
        return Ok(left >> distance.unwrap_or(usize::MAX).min(left.bit_len() + 1));
    }
    let distance = distance.map_err(|_| Error::new("integer value too large to represent"))?;
    let _scratch = price(left.bit_len() + distance, 0)?;
    Ok(left << distance)
}

fn power(base: &IBig, exponent: &IBig) -> Result<IBig> {
    let is_negative = exponent.sign() == Sign::Negative;
    match i8::try_from(base) {
        _ if exponent.is_zero() => return Ok(IBig::ONE),
        Ok(0) if is_negative => return Err(super::zero_to_negative_power()),
        Ok(0 | 1) => return Ok(base.clone()),
        Ok(-1) => return Ok(if exponent.bit(0) { IBig::NEG_ONE } else { IBig::ONE }),
        _ if is_negative => return Ok(IBig::ZERO),
        _ => {}
    }
    let fits = |&exponent: &usize| {
        exponent <= MAX_EXPONENT && base.bit_len().saturating_mul(exponent) <= i32::MAX as usize
    };
    let exponent =
        usize::try_from(exponent).ok().filter(fits).ok_or_else(|| Error::new("exponent too large"))?;
    let bits = base.bit_len() * exponent;
    let is_shift = base.trailing_zeros() == Some(base.bit_len() - 1);
    let _scratch = price(bits, if is_shift { 0 } else { bits })?;
    Ok(base.pow(exponent))
}
