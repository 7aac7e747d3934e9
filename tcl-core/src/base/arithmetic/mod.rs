//! The operators of `expr`, on values of every kind.

pub(crate) mod big;
mod outcomes;
pub(crate) mod quick;
mod wide;

use std::cmp::Ordering;

pub(crate) use outcomes::Outcomes;
use tcl_parse::expr::{BinaryOp, UnaryOp};

use crate::base::value::Number;
use crate::base::value::number::is_meant_as_octal;
use crate::{Error, Result, Value, budget};

/// `&&` and `||` are evaluated here without short-circuiting.
pub(crate) fn binary(operator: BinaryOp, left: &Value, right: &Value) -> Result<Value> {
    if let Some(outcomes) = Outcomes::of(operator) {
        return compares_as(outcomes, left, right).map(Value::from);
    }
    Ok(Value::from(match operator {
        BinaryOp::StringEqual => left.equals(right)?,
        BinaryOp::StringNotEqual => !left.equals(right)?,
        BinaryOp::In => contains(right, left)?,
        BinaryOp::NotIn => !contains(right, left)?,
        BinaryOp::And => left.to_bool()? && right.to_bool()?,
        BinaryOp::Or => left.to_bool()? || right.to_bool()?,
        _ => {
            return wide::binary(operator, left, right).map_or_else(|| on_numbers(operator, left, right), Ok);
        }
    }))
}

fn on_numbers(operator: BinaryOp, left: &Value, right: &Value) -> Result<Value> {
    use BinaryOp::{Add, Divide, Multiply, Power, Subtract};
    let takes_doubles = matches!(operator, Add | Subtract | Multiply | Divide | Power);
    let (left, right) =
        (operand(left, operator.symbol(), takes_doubles)?, operand(right, operator.symbol(), takes_doubles)?);
    match (&left, &right) {
        (&Number::Int(left), &Number::Int(right))
            if let Some(result) = quick::on_ints(operator, left, right) =>
        {
            Ok(result.into())
        }
        (Number::Double(_), _) | (_, Number::Double(_)) => {
            let (left, right) = (left.to_f64(), right.to_f64());
            checked(match operator {
                Add => left + right,
                Subtract => left - right,
                Multiply => left * right,
                Divide => left / right,
                _ if left == 0.0 && right < 0.0 => return Err(zero_to_negative_power()),
                _ => left.powf(right),
            })
        }
        _ => big::binary(operator, &big::widen(&left), &big::widen(&right)).map(Value::from),
    }
}

pub(crate) fn unary(operator: UnaryOp, value: &Value) -> Result<Value> {
    if operator == UnaryOp::Not {
        return value.to_bool().map(|truth| (!truth).into()).or_else(|_| Err(illegal_operand(value, "!")?));
    }
    Ok(match (operator, operand(value, operator.symbol(), operator != UnaryOp::BitNot)?) {
        (UnaryOp::Plus, number) => number.into(),
        (_, Number::Double(value)) => (-value).into(),
        (UnaryOp::Minus, Number::Int(value)) if value != i64::MIN => (-value).into(),
        (UnaryOp::BitNot, Number::Int(value)) => (!value).into(),
        (_, number) => {
            let minuend = if operator == UnaryOp::Minus { 0 } else { -1 };
            big::binary(BinaryOp::Subtract, &minuend.into(), &big::widen(&number))?.into()
        }
    })
}

/// The result of an expression: a number in its usual spelling, or anything else as it is.
pub(crate) fn canonical(value: Value) -> Result<Value> {
    if value.as_str().is_none() && value.as_wide().is_some() {
        return Ok(value);
    }
    match value.number()? {
        Some(Number::Double(value)) => checked(value),
        Some(number) => Ok(number.into()),
        None => Ok(value),
    }
}

/// A double as a result, which NaN cannot be.
pub(crate) fn checked(value: f64) -> Result<Value> {
    let message = "domain error: argument not in valid range";
    if value.is_nan() {
        Err(Error::new(message).with_code(["ARITH", "DOMAIN", message]))
    } else {
        Ok(value.into())
    }
}

/// Compares as numbers if both are, and otherwise as texts.
pub(crate) fn compares_as(outcomes: Outcomes, left: &Value, right: &Value) -> Result<bool> {
    if let Some(left) = left.as_wide()
        && let Some(right) = right.as_wide()
    {
        return Ok(outcomes.contains(Some(left.cmp(&right))));
    }
    if let Some(left) = left.number()?
        && let Some(right) = right.number()?
    {
        return Ok(outcomes.contains(compare_numbers(&left, &right)));
    }
    if outcomes.is_equality() {
        return Ok(outcomes.contains(Some(if left.equals(right)? {
            Ordering::Equal
        } else {
            Ordering::Less
        })));
    }
    let (left, right) = (left.text()?, right.text()?);
    budget::work_bytes(left.len().min(right.len()))?;
    Ok(outcomes.contains(Some(left.as_str().cmp(&right))))
}

/// Compares exactly. NaN has no order.
pub(crate) fn compare_numbers(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
        (Number::Double(left), Number::Double(right)) => left.partial_cmp(right),
        (integer, &Number::Double(double)) => big::compare_with_double(integer, double),
        (&Number::Double(double), integer) => {
            big::compare_with_double(integer, double).map(Ordering::reverse)
        }
        (Number::Big(left), Number::Big(right)) => {
            budget::accrue(left.bits() / 512);
            Some(left.cmp(right))
        }
        _ => Some(big::widen(left).cmp(&big::widen(right))),
    }
}

fn contains(list: &Value, wanted: &Value) -> Result<bool> {
    let needle = wanted.needle()?;
    for chunk in list.to_list()?.chunks(64) {
        budget::work(chunk.len())?;
        for item in chunk {
            if needle.matches(item)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn operand(value: &Value, symbol: &str, takes_doubles: bool) -> Result<Number> {
    match value.number()? {
        Some(Number::Double(double)) if double.is_nan() || !takes_doubles => {
            Err(illegal_operand(value, symbol)?)
        }
        Some(number) => Ok(number),
        None => Err(illegal_operand(value, symbol)?),
    }
}

#[cold]
fn illegal_operand(value: &Value, symbol: &str) -> Result<Error> {
    let description = match value.number()? {
        Some(Number::Double(double)) if double.is_nan() => "non-numeric floating-point value",
        Some(_) => "floating-point value",
        None if value.is_empty() => "empty string",
        None if is_meant_as_octal(&value.text()?) => "invalid octal number",
        None => "non-numeric string",
    };
    Ok(Error::new(message!("can't use {description} as operand of \"{symbol}\"")).with_code([
        "ARITH",
        "DOMAIN",
        description,
    ]))
}

fn zero_to_negative_power() -> Error {
    let message = "exponentiation of zero by negative power";
    Error::new(message).with_code(["ARITH", "DOMAIN", message])
}
