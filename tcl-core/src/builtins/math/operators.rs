//! The operators of `expr` as commands.

use tcl_parse::expr::{BinaryOp, UnaryOp};

use crate::base::arithmetic::{binary, unary};
use crate::{Builtin, Result, Value, budget};

const ANY: &str = "?value ...?";
const SOME: &str = "value ?value ...?";

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::pure("!", "boolean", |args| unary(UnaryOp::Not, &args[0])),
    Builtin::pure("~", "integer", |args| unary(UnaryOp::BitNot, &args[0])),
    Builtin::pure("+", ANY, |args| fold(BinaryOp::Add, 0, args)),
    Builtin::pure("*", ANY, |args| fold(BinaryOp::Multiply, 1, args)),
    Builtin::pure("&", ANY, |args| fold(BinaryOp::BitAnd, -1, args)),
    Builtin::pure("|", ANY, |args| fold(BinaryOp::BitOr, 0, args)),
    Builtin::pure("^", ANY, |args| fold(BinaryOp::BitXor, 0, args)),
    Builtin::pure("**", ANY, power),
    Builtin::pure("-", SOME, |args| match args {
        [only] => unary(UnaryOp::Minus, only),
        _ => fold(BinaryOp::Subtract, 0, args),
    }),
    Builtin::pure("/", SOME, |args| match args {
        [only] => binary(BinaryOp::Divide, &Value::double(1.0), only),
        _ => fold(BinaryOp::Divide, 1, args),
    }),
    Builtin::pure("%", "integer integer", |args| binary(BinaryOp::Remainder, &args[0], &args[1])),
    Builtin::pure("<<", "integer shift", |args| binary(BinaryOp::ShiftLeft, &args[0], &args[1])),
    Builtin::pure(">>", "integer shift", |args| binary(BinaryOp::ShiftRight, &args[0], &args[1])),
    Builtin::pure("!=", "value value", |args| binary(BinaryOp::NotEqual, &args[0], &args[1])),
    Builtin::pure("ne", "value value", |args| binary(BinaryOp::StringNotEqual, &args[0], &args[1])),
    Builtin::pure("in", "value list", |args| binary(BinaryOp::In, &args[0], &args[1])),
    Builtin::pure("ni", "value list", |args| binary(BinaryOp::NotIn, &args[0], &args[1])),
    Builtin::pure("<", ANY, |args| chain(BinaryOp::Less, args)),
    Builtin::pure("<=", ANY, |args| chain(BinaryOp::LessEqual, args)),
    Builtin::pure(">", ANY, |args| chain(BinaryOp::Greater, args)),
    Builtin::pure(">=", ANY, |args| chain(BinaryOp::GreaterEqual, args)),
    Builtin::pure("==", ANY, |args| chain(BinaryOp::Equal, args)),
    Builtin::pure("eq", ANY, |args| chain(BinaryOp::StringEqual, args)),
];

/// Groups from the left. A lone argument is still put through the operator, which checks it.
fn fold(operator: BinaryOp, identity: i64, args: &[Value]) -> Result<Value> {
    match args {
        [] => Ok(identity.into()),
        [only] => binary(operator, only, &identity.into()),
        [first, rest @ ..] => rest.iter().try_fold(first.clone(), |total, next| {
            budget::work(1)?;
            binary(operator, &total, next)
        }),
    }
}

/// Groups from the right.
fn power(args: &[Value]) -> Result<Value> {
    let [bases @ .., _, last] = args else { return fold(BinaryOp::Power, 1, args) };
    args[..=bases.len()].iter().try_rfold(last.clone(), |exponent, base| {
        budget::work(1)?;
        binary(BinaryOp::Power, base, &exponent)
    })
}

/// Whether the comparison holds between each argument and the next.
fn chain(operator: BinaryOp, args: &[Value]) -> Result<Value> {
    for [left, right] in args.array_windows() {
        budget::work(1)?;
        if !binary(operator, left, right)?.to_bool()? {
            return Ok(false.into());
        }
    }
    Ok(true.into())
}
