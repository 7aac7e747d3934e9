//! Compiling the text of `subst`, on its own or in place.

use tcl_parse::{Part, Span, Substitutions};

use super::{Exits, Invocation};
use crate::engine::compile::parsing;
use crate::engine::compile::{Catches, Compiler, Op, Operand, Run};
use crate::{Buffer, Result, budget};

pub(crate) fn subst(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let Some((text, options)) = command.arguments.split_last() else { return Ok(false) };
    let (mut substitutions, mut span) = (Substitutions::ALL, compiler.static_body(text));
    for option in options {
        substitutions = match compiler.static_text(option) {
            Some("-nocommands") => substitutions.commands(false),
            Some("-novariables") => substitutions.variables(false),
            Some("-nobackslashes") => {
                // A backslash before a newline would be left in the text.
                span = span.filter(|_| compiler.static_text(text).is_some());
                substitutions.backslashes(false)
            }
            _ => return Ok(false),
        };
    }
    let Some(span) = span.filter(|_| !compiler.is_always_mentioned()) else { return Ok(false) };
    compiler.nested(span, None, |compiler| compiler.substitution(span, substitutions, command.dst))?;
    Ok(true)
}

impl Compiler<'_> {
    /// Compiles the text of `subst`, in which a script's `break` ends the text, `continue` stands
    /// for nothing, and `return` for its value.
    pub(in crate::engine::compile) fn substitution(
        &mut self,
        span: Span,
        substitutions: Substitutions,
        dst: Operand,
    ) -> Result<()> {
        let mut pieces = Buffer::new();
        let mut breaks = Buffer::new();
        let mut rest = span;
        for part in tcl_parse::substitutions(self.source, span, substitutions) {
            let (part, fault) = match part {
                Ok(part) => (part, None),
                Err(error) => (Part::Script(self.sound_commands(rest)?), Some(parsing::syntax_error(&error))),
            };
            rest.start = part.span().end;
            let may_run_script = matches!(part, Part::Script(_) | Part::Variable { index: Some(_), .. });
            if !may_run_script {
                pieces.push(self.parts(&[part], false)?)?;
                continue;
            }
            let (piece, stop) = (self.temporary()?, self.label()?);
            breaks.push((stop, pieces.len()))?;
            self.substituted_script(part, piece, stop)?;
            pieces.push(piece)?;
            if let Some(fault) = fault {
                self.emit_raise(fault)?;
                break;
            }
        }
        let (all, done) = (self.run(&pieces)?, self.label()?);
        self.emit(Op::Concat { dst, pieces: all })?;
        for &(stop, count) in breaks.iter() {
            self.emit(Op::Jump { to: done })?;
            self.place_label(stop);
            self.emit(Op::Concat { dst, pieces: Run { len: count as u32, ..all } })?;
        }
        self.place_label(done);
        Ok(())
    }

    /// The whole commands that come before the fault in a malformed substitution, which still run.
    fn sound_commands(&self, rest: Span) -> Result<Span> {
        let start = rest.start + usize::from(rest.text(self.source).starts_with('['));
        let mut sound = Span::new(start, start);
        let script = Span::new(start, if start > rest.start { rest.end } else { start });
        parsing::with_commands(self.source, script, |commands| {
            for command in commands.map_while(|command| command.ok()) {
                budget::work(1 + command.span().len() / 8)?;
                let after = &self.source[command.span().end..rest.end];
                if after.trim_start_matches([' ', '\t']).starts_with([';', '\n']) {
                    sound.end = command.span().end;
                }
            }
            Ok(sound)
        })
    }

    fn substituted_script(&mut self, part: Part, piece: Operand, stop: u32) -> Result<()> {
        let (skipped, returned, done) = (self.label()?, self.label()?, self.label()?);
        self.emit(Op::Nop)?;
        let start = self.pc();
        let outer = std::mem::replace(&mut self.exits, Exits::TRAPPED);
        self.scoped(|compiler| compiler.parts_into(&[part], piece))?;
        self.exits = outer;
        self.add_handler(start, Catches::Break, stop)?;
        self.add_handler(start, Catches::Continue, skipped)?;
        self.add_handler(start, Catches::Values, returned)?;
        self.emit(Op::Jump { to: done })?;
        self.place_label(skipped);
        self.emit_empty(piece)?;
        self.place_label(returned);
        self.emit(Op::Caught { code: Operand::NONE, result: piece, options: Operand::NONE })?;
        self.place_label(done);
        Ok(())
    }
}
