//! Arithmetic on inline numbers that cannot fail. Whatever else might happen gives `None`.

use std::cmp::Ordering;

use tcl_parse::expr::BinaryOp;

use super::Outcomes;
use crate::Value;
use crate::base::value::Number;
use crate::base::value::number::{short_double, short_integer};

/// The largest magnitude up to which every integer is a double.
pub(crate) const EXACT: u64 = 1 << 53;

#[derive(Clone, Copy)]
pub(crate) enum Quick {
    Int(i64),
    Double(f64),
}

impl Quick {
    #[inline(always)]
    pub(crate) fn of(value: &Value) -> Option<Self> {
        Self::held_by(value).or_else(|| Self::of_text(value))
    }

    #[inline(always)]
    pub(crate) fn held_by(value: &Value) -> Option<Self> {
        value.as_int().map(Self::Int).or_else(|| value.as_double().map(Self::Double))
    }

    /// The number that short text spells, or that longer text is known to.
    #[inline(never)]
    pub(crate) fn of_text(value: &Value) -> Option<Self> {
        if let Some(text) = value.as_str().filter(|_| value.is_inline()).map(str::as_bytes) {
            if text.first().is_none_or(|&first| first > b'9' && !b"iInN".contains(&first)) {
                return None;
            } else if let Some(number) = short_integer(text) {
                return Some(Self::Int(number));
            } else if let Some(number) = short_double(text) {
                return Some(Self::Double(number));
            }
        }
        match value.cheap_number()? {
            Number::Int(value) => Some(Self::Int(value)),
            Number::Double(value) => Some(Self::Double(value)),
            Number::Big(_) => None,
        }
    }

    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Double(value) => value,
        }
    }

    /// NaN is an error, and so not a result.
    #[inline]
    pub(crate) fn into_value(self) -> Option<Value> {
        match self {
            Self::Int(value) => Some(Value::int(value)),
            Self::Double(value) => (!value.is_nan()).then(|| Value::double(value)),
        }
    }

    #[inline]
    pub(crate) fn compare(self, other: Self) -> Option<Option<Ordering>> {
        match (self, other) {
            (Self::Int(left), Self::Int(right)) => Some(Some(left.cmp(&right))),
            (Self::Int(value), _) | (_, Self::Int(value)) if value.unsigned_abs() > EXACT => None,
            _ => Some(self.to_f64().partial_cmp(&other.to_f64())),
        }
    }
}

/// The integer that a value spells, if it is short text in one of the usual forms.
#[cfg(feature = "jit")]
#[inline(always)]
pub(crate) fn spelled_int(value: &Value) -> Option<i64> {
    if value.is_inline() { short_integer(value.as_str()?.as_bytes()) } else { None }
}

/// An operator on two numbers.
#[inline(always)]
pub(crate) fn binary(operator: BinaryOp, left: Quick, right: Quick) -> Option<Value> {
    if let (Quick::Int(left), Quick::Int(right)) = (left, right) {
        return on_ints(operator, left, right).map(Value::int);
    }
    Quick::Double(match operator {
        BinaryOp::Add => left.to_f64() + right.to_f64(),
        BinaryOp::Subtract => left.to_f64() - right.to_f64(),
        BinaryOp::Multiply => left.to_f64() * right.to_f64(),
        BinaryOp::Divide => left.to_f64() / right.to_f64(),
        _ => return Some(Outcomes::of(operator)?.contains(left.compare(right)?).into()),
    })
    .into_value()
}

/// An operator on integers, unless the result is an error or needs more than 64 bits.
#[inline(always)]
pub(crate) fn on_ints(operator: BinaryOp, left: i64, right: i64) -> Option<i64> {
    let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (right < 0);
    Some(match operator {
        BinaryOp::Add => left.checked_add(right)?,
        BinaryOp::Subtract => left.checked_sub(right)?,
        BinaryOp::Multiply => left.checked_mul(right)?,
        BinaryOp::Divide => left.checked_div(right)? - i64::from(rounds_up(left % right)),
        BinaryOp::Remainder => {
            let remainder = left.checked_rem(right)?;
            if rounds_up(remainder) { remainder + right } else { remainder }
        }
        BinaryOp::Power => left.checked_pow(right.try_into().ok()?)?,
        BinaryOp::ShiftLeft => {
            let shifted = left.checked_shl(right.try_into().ok()?)?;
            (shifted >> right == left).then_some(shifted)?
        }
        BinaryOp::ShiftRight => left >> u64::try_from(right).ok()?.min(63),
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::Less => (left < right).into(),
        BinaryOp::LessEqual => (left <= right).into(),
        BinaryOp::Greater => (left > right).into(),
        BinaryOp::GreaterEqual => (left >= right).into(),
        BinaryOp::Equal => (left == right).into(),
        BinaryOp::NotEqual => (left != right).into(),
        _ => return None,
    })
}

/// The low 64 bits of a sum, a difference, a product or a short shift to the left.
#[inline(always)]
pub(crate) fn low_bits(operator: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match operator {
        BinaryOp::Add => Some(left.wrapping_add(right)),
        BinaryOp::Subtract => Some(left.wrapping_sub(right)),
        BinaryOp::Multiply => Some(left.wrapping_mul(right)),
        BinaryOp::ShiftLeft => left.checked_shl(right.try_into().ok()?),
        _ => None,
    }
}

/// A function of `expr` that is one machine instruction for most numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    /// `int` and `wide`.
    Integer,
    Double,
    Root,
    /// `abs`. A double may have to keep its spelling.
    Magnitude,
}

impl Function {
    /// Its result, unless that is an error or takes more work.
    #[inline(always)]
    pub(crate) fn of(self, number: Quick) -> Option<Value> {
        match (self, number) {
            (Self::Integer, Quick::Int(value)) => Some(Value::int(value)),
            (Self::Integer, Quick::Double(value)) if value.abs() < i64::MAX as f64 => {
                Some(Value::int(value as i64))
            }
            (Self::Double, _) => Quick::Double(number.to_f64()).into_value(),
            (Self::Root, _) => Quick::Double(number.to_f64().sqrt()).into_value(),
            (Self::Magnitude, Quick::Int(value)) if value != i64::MIN => Some(Value::int(value.abs())),
            _ => None,
        }
    }
}
