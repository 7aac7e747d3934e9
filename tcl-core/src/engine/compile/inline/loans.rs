//! Inlining a command that lends variables to a script, as `dict with` does, so that they are locals.

use super::{Exits, Invocation};
use crate::engine::compile::{Catches, Compiler, Op, Operand, Unit};
use crate::{Builtin, Result};

/// Calls `begin` with the words before the script, and `end` with its result however the script ends.
pub(crate) fn lend(
    compiler: &mut Compiler<'_>,
    command: &Invocation<'_>,
    begin: &'static Builtin,
    end: &'static Builtin,
) -> Result<bool> {
    let Some((body, words)) = command.arguments.split_last() else { return Ok(false) };
    // Outside procedures, C Tcl calls the command, and its traces show that.
    let Some(body) = compiler.static_body(body).filter(|_| compiler.code.unit == Unit::Body) else {
        return Ok(false);
    };
    let (loan, result, held) = (compiler.temporary()?, compiler.temporary()?, compiler.temporary()?);
    let (caught, done) = (compiler.label()?, compiler.label()?);
    let call = compiler.words(words).and_then(|words| compiler.call_site(&words, Some((begin, 0))))?;
    compiler.emit(Op::Call { dst: loan, call })?;
    let (outer, start) = (std::mem::replace(&mut compiler.exits, Exits::TRAPPED), compiler.pc());
    compiler.nested(body, None, |compiler| compiler.script(body, result))?;
    compiler.exits = outer;
    compiler.add_handler(start, Catches::All { first_line: 1 }, caught)?;
    let write_back = Op::Call { dst: Operand::NONE, call: compiler.call_site(&[loan], Some((end, 0)))? };
    compiler.emit(write_back)?;
    compiler.emit(Op::Jump { to: done })?;
    compiler.place_label(caught);
    compiler.emit(Op::Hold { held, earlier: Operand::NONE })?;
    compiler.emit(write_back)?;
    compiler.emit(Op::Rethrow { held })?;
    compiler.place_label(done);
    compiler.emit_move(command.dst, result)?;
    Ok(true)
}
