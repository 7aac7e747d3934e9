//! The inliner for `try`.

use tcl_parse::{Span, Word};

use super::loops::scalar_names;
use super::{Exits, Invocation};
use crate::engine::compile::{Catches, Compiler, Op, Operand, Unit};
use crate::engine::variable::tolerate;
use crate::{Buffer, Code, Result, Value};

/// An `on` or `trap` clause.
struct Clause<'a> {
    code: Code,
    /// The start of the error codes that it takes.
    prefix: &'a str,
    names: Buffer<&'a str>,
    /// `None` falls through to the next clause.
    script: Option<Span>,
}

fn parse_clause<'a>(compiler: &Compiler<'a>, words: &[Word; 4]) -> Result<Option<Clause<'a>>> {
    let [kind, selector, names, script] = words;
    let (Some(kind), Some(selector)) = (compiler.static_text(kind), compiler.static_text(selector)) else {
        return Ok(None);
    };
    let selection = match kind {
        "on" => tolerate(Code::parse(&Value::string(selector)?))?.map(|code| (code, "")),
        "trap" => tolerate(Value::string(selector)?.to_list())?.map(|_| (Code::ERROR, selector)),
        _ => None,
    };
    let names = if compiler.static_text(names) == Some("") {
        Some(Buffer::new())
    } else {
        scalar_names(compiler, names)?
    };
    let (Some((code, prefix)), Some(names), Some(script)) = (selection, names, compiler.static_body(script))
    else {
        return Ok(None);
    };
    Ok(Some(Clause {
        code,
        prefix,
        names,
        script: Some(script).filter(|span| span.text(compiler.source) != "-"),
    }))
}

pub(crate) fn r#try(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let (groups, rest) = command.arguments[1..].as_chunks();
    let finally = match rest {
        [] => None,
        [keyword, script] if compiler.static_text(keyword) == Some("finally") => compiler.static_body(script),
        _ => return Ok(false),
    };
    let mut clauses = Buffer::new();
    for words in groups {
        let Some(clause) = parse_clause(compiler, words)? else { return Ok(false) };
        clauses.push(clause)?;
    }
    let is_sound =
        finally.is_some() != rest.is_empty() && clauses.last().is_none_or(|last| last.script.is_some());
    // Outside procedures, C Tcl calls a `try` that has handlers, and its traces show that.
    let is_called = compiler.is_always_mentioned() || compiler.code.unit != Unit::Body && !clauses.is_empty();
    let Some(body) = compiler.static_body(&command.arguments[0]).filter(|_| is_sound && !is_called) else {
        return Ok(false);
    };
    let result = compiler.temporary()?;
    // The command's first instruction, which may get patched, must lie outside its own handlers.
    compiler.emit(Op::Nop)?;
    let (outer, start) = (compiler.exits, compiler.pc());
    if finally.is_some() {
        compiler.exits = Exits::TRAPPED;
    }
    compiler.handled_body(body, &clauses, result)?;
    compiler.exits = outer;
    finally.map_or(Ok(()), |script| compiler.cleanup(start, script))?;
    compiler.emit_move(command.dst, result)?;
    Ok(true)
}

impl Compiler<'_> {
    fn unlabelled_script(&mut self, script: Span, dst: Operand) -> Result<()> {
        self.nested(script, None, |compiler| compiler.script(script, dst))
    }

    fn handled_body(&mut self, body: Span, clauses: &[Clause<'_>], result: Operand) -> Result<()> {
        if clauses.is_empty() {
            return self.unlabelled_script(body, result);
        }
        let (held, caught, done) = (self.temporary()?, self.label()?, self.label()?);
        let (outer, start) = (self.exits, self.pc());
        // Where only errors are handled, `return` and `break` need not be raised to get out.
        let mut catches = Catches::Errors;
        if clauses.iter().any(|clause| ![Code::OK, Code::ERROR].contains(&clause.code)) {
            (self.exits, catches) = (Exits::TRAPPED, Catches::All { first_line: 1 });
        }
        self.unlabelled_script(body, result)?;
        self.exits = outer;
        self.add_handler(start, catches, caught)?;
        if clauses.iter().all(|clause| clause.code != Code::OK) {
            self.emit(Op::Jump { to: done })?;
        }
        self.place_label(caught);
        self.emit(Op::Hold { held, earlier: Operand::NONE })?;
        let labels = Buffer::collect(clauses.iter().map(|_| self.label()))?;
        let flag = self.temporary()?;
        for (clause, &to) in clauses.iter().zip(labels.iter()) {
            let selector = Value::list([clause.code.number().into(), Value::string(clause.prefix)?])?;
            let selector = self.constant(selector)?;
            self.emit(Op::Selects { dst: flag, held: held.kept(), selector })?;
            self.emit(Op::JumpIf { when: true, src: flag, to })?;
        }
        self.emit(Op::Rethrow { held })?;
        let start = self.pc();
        for (clause, &label) in clauses.iter().zip(labels.iter()) {
            self.place_label(label);
            if let Some(script) = clause.script {
                self.scoped(|compiler| compiler.assign_outcome(&clause.names, held, result))?;
                self.unlabelled_script(script, result)?;
                self.emit(Op::Clear { temporary: held })?;
                self.emit(Op::Jump { to: done })?;
            }
        }
        self.chain_errors(start, held)?;
        self.place_label(done);
        Ok(())
    }

    /// Stores the value and the options of the outcome in as many of the two variables as are named.
    fn assign_outcome(&mut self, names: &[&str], held: Operand, result: Operand) -> Result<()> {
        let options = if names.len() > 1 { self.temporary()? } else { Operand::NONE };
        if !names.is_empty() {
            self.emit(Op::Reveal { held: held.kept(), result, options })?;
        }
        names
            .iter()
            .zip([result, options])
            .try_for_each(|(name, src)| self.assigned_scalar(name).and_then(|dst| self.emit_move(dst, src)))
    }

    /// Runs `script` however the instructions emitted since `start` end, and then goes on as they did.
    fn cleanup(&mut self, start: u32, script: Span) -> Result<()> {
        let (held, caught, done) = (self.temporary()?, self.label()?, self.label()?);
        self.add_handler(start, Catches::All { first_line: 1 }, caught)?;
        self.place_label(caught);
        self.emit(Op::Hold { held, earlier: Operand::NONE })?;
        let start = self.pc();
        self.unlabelled_script(script, Operand::NONE)?;
        self.emit(Op::Jump { to: done })?;
        self.chain_errors(start, held)?;
        self.place_label(done);
        self.emit(Op::Rethrow { held })
    }

    /// Has errors from the instructions emitted since `start` record what was `held` meanwhile.
    fn chain_errors(&mut self, start: u32, held: Operand) -> Result<()> {
        let failed = self.label()?;
        self.add_handler(start, Catches::Errors, failed)?;
        self.place_label(failed);
        self.emit(Op::Hold { held, earlier: held })?;
        self.emit(Op::Rethrow { held })
    }
}
