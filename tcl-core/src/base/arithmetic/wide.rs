//! Arithmetic on integers of up to 128 bits. Checksums and ciphers shift and multiply just beyond 64
//! bits before they mask, which is not worth a big integer.

use tcl_parse::expr::BinaryOp;

use crate::Value;

/// An operator on two such integers, unless the result is an error or needs more bits.
#[inline]
pub(super) fn binary(operator: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    let (left, right) = (left.as_wide()?, right.as_wide()?);
    Some(Value::from(match operator {
        BinaryOp::Add => left.checked_add(right)?,
        BinaryOp::Subtract => left.checked_sub(right)?,
        BinaryOp::Multiply => left.checked_mul(right)?,
        // Rounding down is Euclid's division, where the divisor is positive.
        BinaryOp::Divide if right > 0 => left.div_euclid(right),
        BinaryOp::Remainder if right > 0 => left.rem_euclid(right),
        BinaryOp::Power => left.checked_pow(u8::try_from(right).ok()?.into())?,
        BinaryOp::ShiftLeft => {
            let shifted = left.checked_shl(right.try_into().ok()?)?;
            (shifted >> right == left).then_some(shifted)?
        }
        BinaryOp::ShiftRight => left >> u64::try_from(right).ok()?.min(127),
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        _ => return None,
    }))
}
