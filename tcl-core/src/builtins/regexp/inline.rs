//! Inliners for `regexp` and `regsub`.

use tcl_parse::Word;

use super::Regexp;
use crate::engine::compile::inline::Invocation;
use crate::engine::compile::{Compiler, Op};
use crate::{Error, Result, Value};

/// As in C Tcl, a computed pattern in the plainest form of the command is never taken for a switch.
pub(super) fn regexp(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    if let [pattern, subject] = command.arguments
        && let Some(pattern) = compiler.static_text(pattern).filter(|pattern| !pattern.starts_with('-'))
    {
        // A constant of its own keeps the compiled pattern from the first call on.
        let pattern = compiler.constant(Value::heap_string(pattern)?)?;
        let subject = compiler.words(std::slice::from_ref(subject))?[0];
        return compiler.emit_pure_call(command, &[pattern, subject], |args| {
            args[0].cached::<Regexp>().ok_or_else(Error::usage)?.is_match(&args[1].text()?).map(Value::from)
        });
    }
    let is_plain = matches!(command.arguments, [switches @ .., pattern, _]
        if compiler.static_text(pattern).is_none()
            && switches.iter().all(|switch| compiler.static_text(switch) == Some("-nocase")));
    if !is_plain {
        return declare_results(compiler, command.arguments, 2);
    }
    let mut operands = compiler.words(command.arguments)?;
    operands.insert(operands.len() - 2, compiler.literal("--")?)?;
    let call = compiler.call_site(&operands, Some((command.builtin, 0)))?;
    compiler.emit(Op::Call { dst: command.dst, call })?;
    Ok(true)
}

pub(super) fn regsub(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    declare_results(compiler, command.arguments, 3)
}

/// Gives registers to the local variables named after the switches and `inputs` more words, which spares the
/// frame a table for those that the procedure never reads. The command itself stays a call.
fn declare_results(compiler: &mut Compiler<'_>, mut words: &[Word], inputs: usize) -> Result<bool> {
    while let Some(switch) = words.first().and_then(|word| compiler.static_text(word))
        && switch.starts_with('-')
    {
        words = words.get(if switch == "-start" { 2 } else { 1 }..).unwrap_or_default();
        if switch == "--" {
            break;
        }
    }
    for word in words.iter().skip(inputs) {
        if let Some(name) = compiler.static_scalar(word).filter(|name| compiler.is_local(name)) {
            compiler.variable(name)?;
        }
    }
    Ok(false)
}
