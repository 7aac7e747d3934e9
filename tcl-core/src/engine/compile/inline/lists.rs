//! The inliners for `list`.

use super::Invocation;
use crate::engine::compile::{Compiler, Operand};
use crate::{Buffer, Builtin, Result, Value};

/// The first argument has a bit for each of the others, which is set if that is to be expanded.
static SPLICE: Builtin = Builtin::pure("list", "?arg ...?", |args| {
    let expanded = args[0].as_int().unwrap_or_default();
    Value::splice_lists(&args[1..], |position| expanded >> position & 1 == 1)
});

/// A list of literals is made once, and shared by all that use it.
pub(crate) fn list(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let texts = || command.arguments.iter().map(|word| compiler.static_text(word));
    if texts().any(|text| text.is_none()) {
        return Ok(false);
    }
    let list = Buffer::collect(texts().flatten().map(Value::literal))?;
    let src = compiler.constant(list.into())?;
    compiler.emit_move(command.dst, src).map(|()| true)
}

/// The expanded words are passed whole, so that `list {*}$long $item` can share the long one's elements.
pub(crate) fn expanded_list(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    if command.arguments.len() >= i64::BITS as usize {
        return Ok(false);
    }
    let expanded = command.arguments.iter().rev().fold(0, |bits, word| bits << 1 | i64::from(word.expands()));
    let mut words = Buffer::from_slice(&[compiler.constant(expanded.into())?])?;
    compiler
        .words(command.arguments)?
        .iter()
        .copied()
        .map(Operand::whole)
        .try_for_each(|word| words.push(word))?;
    let call = compiler.call_site(&words, Some((&SPLICE, 0)))?;
    compiler.emit(compiler.call_op(&SPLICE, command.dst, call)).map(|()| true)
}
