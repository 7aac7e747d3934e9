//! The functions of `expr`.

use std::cmp::Ordering;

use dashu_int::Sign;
use dashu_int::ops::{BitTest, SquareRoot, UnsignedAbs};
use tcl_parse::expr::UnaryOp;

use super::random;
use crate::base::arithmetic::quick::Function;
use crate::base::arithmetic::{self, big, checked, compare_numbers};
use crate::base::value::Number;
use crate::{Builtin, Error, Result, Value, budget};

/// Functions count their own arguments, since their message for a wrong count is not the usual one.
const ANY: &str = "?arg ...?";

/// Declares a function of a fixed number of arguments.
macro_rules! function {
    ($name:literal, |$($argument:ident),*| $body:expr) => {
        Builtin::pure($name, ANY, |args| {
            let [$($argument),*] = arguments($name, args)?;
            $body
        })
    };
}

pub(super) static COMMANDS: &[Builtin] = &[
    function!("abs", |x| abs(x)).computes(Function::Magnitude),
    function!("acos", |x| checked(x.to_f64()?.acos())),
    function!("asin", |x| checked(x.to_f64()?.asin())),
    function!("atan", |x| checked(x.to_f64()?.atan())),
    function!("atan2", |y, x| checked(y.to_f64()?.atan2(x.to_f64()?))),
    function!("bool", |x| x.to_bool().map(Value::from)),
    function!("ceil", |x| round_towards(x, Ordering::Greater)),
    function!("cos", |x| checked(x.to_f64()?.cos())),
    function!("cosh", |x| checked(x.to_f64()?.cosh())),
    function!("double", |x| x.to_f64().map(Value::double)).computes(Function::Double),
    function!("entier", |x| to_whole(x, f64::trunc)),
    function!("exp", |x| checked(x.to_f64()?.exp())),
    function!("floor", |x| round_towards(x, Ordering::Less)),
    function!("fmod", |x, y| checked(x.to_f64()? % y.to_f64()?)),
    function!("hypot", |x, y| checked(x.to_f64()?.hypot(y.to_f64()?))),
    function!("int", |x| wide(x)).computes(Function::Integer),
    function!("isqrt", |x| isqrt(x)),
    function!("log", |x| checked(x.to_f64()?.ln())),
    function!("log10", |x| checked(x.to_f64()?.log10())),
    function!("pow", |x, y| checked(x.to_f64()?.powf(y.to_f64()?))),
    Builtin::plain("rand", ANY, random::rand).at_a_glance(random::rand_at_a_glance),
    function!("round", |x| to_whole(x, f64::round)),
    function!("sin", |x| checked(x.to_f64()?.sin())),
    function!("sinh", |x| checked(x.to_f64()?.sinh())),
    function!("sqrt", |x| sqrt(x)).computes(Function::Root),
    Builtin::plain("srand", ANY, random::srand),
    function!("tan", |x| checked(x.to_f64()?.tan())),
    function!("tanh", |x| checked(x.to_f64()?.tanh())),
    function!("wide", |x| wide(x)).computes(Function::Integer),
    Builtin::pure("min", ANY, |args| extreme("min", Ordering::Less, args)),
    Builtin::pure("max", ANY, |args| extreme("max", Ordering::Greater, args)),
];

#[inline]
pub(super) fn arguments<'a, const COUNT: usize>(name: &str, args: &'a [Value]) -> Result<&'a [Value; COUNT]> {
    args.try_into().map_err(|_| {
        let fault = if args.len() < COUNT { "not enough" } else { "too many" };
        Error::new(message!("{fault} arguments for math function \"{name}\"")).with_code(["TCL", "WRONGARGS"])
    })
}

/// The value as a number that is not NaN.
#[inline]
fn number(value: &Value) -> Result<Number> {
    match value.number()? {
        Some(Number::Double(double)) if double.is_nan() => Err(Error::not_a_number()),
        Some(number) => Ok(number),
        None => Err(value.expected("number", "NUMBER")),
    }
}

fn is_negative(number: &Number) -> bool {
    match number {
        Number::Int(value) => *value < 0,
        Number::Double(value) => *value < 0.0,
        Number::Big(value) => value.sign() == Sign::Negative,
    }
}

fn abs(value: &Value) -> Result<Value> {
    match number(value)? {
        Number::Double(double) if double.is_sign_negative() => Ok(Value::double(-double)),
        Number::Int(0) if value.as_str().is_some_and(|text| text.contains('-')) => Ok(Value::int(0)),
        number if is_negative(&number) => arithmetic::unary(UnaryOp::Minus, value),
        _ => Ok(value.clone()),
    }
}

/// The integer part of a number.
#[inline]
fn truncate(number: Number) -> Result<Number> {
    match number {
        Number::Double(double) if double.abs() < i64::MAX as f64 => Ok(Number::Int(double as i64)),
        Number::Double(double) if double.is_infinite() => Err(Error::integer_too_large()),
        Number::Double(_) => Ok(Number::from_big(big::widen(&number).into_owned())),
        integer => Ok(integer),
    }
}

/// An integer keeps its spelling.
fn to_whole(value: &Value, round: fn(f64) -> f64) -> Result<Value> {
    match number(value)? {
        Number::Double(double) => truncate(Number::Double(round(double))).map(Value::from),
        _ => Ok(value.clone()),
    }
}

pub(super) fn low_bits(integer: &Number) -> i64 {
    match integer {
        Number::Int(value) => *value,
        Number::Double(value) => *value as i64,
        Number::Big(value) => value.low_bits(),
    }
}

fn wide(value: &Value) -> Result<Value> {
    Ok(Value::int(match (value.as_double(), value.as_wide()) {
        (Some(double), _) if double.abs() < i64::MAX as f64 => double as i64,
        (_, Some(integer)) => integer as i64,
        _ => low_bits(&truncate(number(value)?)?),
    }))
}

/// The nearest whole double on one `side` of the value. An integer may not be a double itself.
fn round_towards(value: &Value, side: Ordering) -> Result<Value> {
    let nearest = value.to_f64()?;
    Ok(Value::double(match (number(value)?, side) {
        (Number::Double(_), Ordering::Less) => nearest.floor(),
        (Number::Double(_), _) => nearest.ceil(),
        (exact, _) if compare_numbers(&exact, &Number::Double(nearest)) != Some(side) => nearest,
        (_, Ordering::Less) => nearest.next_down(),
        _ => nearest.next_up(),
    }))
}

/// The root of a negative number is NaN, which only becomes an error where it is used.
fn sqrt(value: &Value) -> Result<Value> {
    let double = value.to_f64()?;
    if double == f64::INFINITY
        && let Some(huge @ Number::Big(_)) = value.number()?
    {
        return Ok(Value::double(integer_root(&huge)?.to_f64()));
    }
    Ok(Value::double(if double < 0.0 { -f64::NAN } else { double.sqrt() }))
}

fn isqrt(value: &Value) -> Result<Value> {
    let number = number(value)?;
    if is_negative(&number) {
        let code = ["ARITH", "DOMAIN", "domain error: argument not in valid range"];
        return Err(Error::new("square root of negative argument").with_code(code));
    }
    integer_root(&truncate(number)?).map(Value::from)
}

/// `integer` must not be negative.
fn integer_root(integer: &Number) -> Result<Number> {
    if let Number::Int(value) = integer {
        return Ok(Number::Int(value.isqrt()));
    }
    let integer = big::widen(integer);
    let _scratch = big::price(integer.bit_len() * 5 / 4, integer.bit_len())?;
    Ok(Number::from_big((&*integer).unsigned_abs().sqrt().into()))
}

/// The first argument that no other lies beyond, on the given `side`.
fn extreme(name: &str, side: Ordering, args: &[Value]) -> Result<Value> {
    let mut best: Option<(&Value, Number)> = None;
    for value in args {
        budget::work(1)?;
        value.to_f64().map_err(|error| if error.is_fatal() { error } else { Error::new(error.value()) })?;
        let number = number(value)?;
        if best.as_ref().is_none_or(|(_, best)| compare_numbers(&number, best) == Some(side)) {
            best = Some((value, number));
        }
    }
    best.map(|(value, _)| value.clone())
        .ok_or_else(|| Error::new(message!("not enough arguments to math function \"{name}\"")))
}
