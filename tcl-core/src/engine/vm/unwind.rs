//! Exceptions in bytecode: finding the handler, and recording the way there.

use super::Step;
use crate::base::error::Abridged;
use crate::engine::compile::{Bytecode, Catches, Mention, Nesting, Op, Operand, Site, Unit};
use crate::engine::variable::Slot;
use crate::{Code, Error, Interp, Result, Value};

/// A trace quotes this many bytes of a command.
const QUOTED_BYTES: usize = 150;

/// The command that has failed at `pc`, and those around it.
fn sites_at_fault(code: &Bytecode, pc: u32, failed_store: Operand) -> impl Iterator<Item = &Site> {
    // `set x [f]` is one instruction, but a failure to store is not the fault of `f`.
    std::iter::successors(code.site_at(pc), |site| code.parent_of(site))
        .skip_while(move |site| failed_store != Operand::NONE && site.dst == failed_store)
}

impl Interp {
    /// Sends an exception to its handler in the bytecode on top, or else ends that code with it.
    #[inline(never)]
    pub(super) fn unwind(&mut self, mut error: Error) -> Result<Step> {
        let activation = self.state.fiber.activation();
        let (code, pc, base) = (activation.code.clone(), activation.pc, activation.base as usize);
        let failed_store = std::mem::replace(&mut self.state.fiber.failed_store, Operand::NONE);
        let handler = code.handler_at(pc, error.code());
        // Nobody can ask where an error came from once a `catch` has taken it.
        let meets_catch = handler
            .is_some_and(|handler| matches!(code.instructions[handler.to as usize].op, Op::Caught { .. }));
        if !meets_catch && (error.is_error() || handler.is_none() && self.may_become_error(&error, &code)) {
            self.note_place(&mut error, &code, pc, failed_store);
        }
        if handler.is_none() && code.unit == Unit::MainScript && !error.is_error() {
            let result = self.settle_in_main_script(error, &code, pc);
            return self.finish(result);
        }
        // A line that came with the return options is not a line of this code.
        let given_line = (error.is_logged() || !error.is_error()).then(|| error.line());
        if error.is_error() {
            self.log_position(
                &mut error,
                &code,
                pc,
                failed_store,
                handler.map(|handler| handler.instructions.start),
            );
        }
        error.set_logged(false);
        let Some(handler) = handler else { return self.finish(Err(error)) };
        if let Catches::All { first_line } = handler.catches
            && given_line != Some(error.line())
        {
            error.set_line(error.line().saturating_sub(first_line - 1));
        }
        if matches!(handler.catches, Catches::All { .. } | Catches::Errors) && !self.trap(&error) {
            if meets_catch {
                self.note_place(&mut error, &code, pc, failed_store);
            }
            return self.finish(Err(error));
        }
        if let Err(error) = self.catch_up() {
            return self.finish(Err(error));
        }
        let fiber = &mut self.state.fiber;
        for &register in &code.temporaries[handler.temporaries as usize..] {
            fiber.registers[base + register as usize] = Slot::UNSET;
        }
        crate::budget::accrue(4 + code.temporaries.len() / 8);
        fiber.caught = (!matches!(handler.catches, Catches::Break | Catches::Continue)).then_some(error);
        fiber.activation().pc = handler.to;
        Ok(Step::RUN)
    }

    /// Whether an exception that leaves `code`, which is on top, finds nothing more to take it.
    fn may_become_error(&self, exception: &Error, code: &Bytecode) -> bool {
        match code.unit {
            Unit::Body => matches!(exception.code(), Code::BREAK | Code::CONTINUE),
            _ => self.state.fiber.frames.last().is_some_and(|frame| frame.depth == 0),
        }
    }

    /// Records the command at `pc` for a traceback.
    fn note_place(&self, error: &mut Error, code: &Bytecode, pc: u32, failed_store: Operand) {
        // What a `try` has held was noted when it was caught.
        if !matches!(code.instructions[pc as usize].op, Op::Rethrow { .. }) {
            // A limit may be noticed after the last command.
            let last = || code.sites.iter().rfind(|site| site.parent.is_none());
            let site = sites_at_fault(code, pc, failed_store).next();
            self.extend_path(error, code, site.or_else(|| last().filter(|_| code.unit != Unit::Expression)));
        }
    }

    /// Nothing is left to take a `return` or a `break`, so the outermost command answers for it.
    fn settle_in_main_script(&self, exception: Error, code: &Bytecode, pc: u32) -> Result<Value> {
        let mut error = match exception.leave_procedure() {
            Ok(value) => return Ok(value),
            Err(error) => error.into_unexpected(),
        };
        if let Some(site) = std::iter::successors(code.site_at(pc), |site| code.parent_of(site)).last() {
            self.log_site(&mut error, code, site);
        }
        Err(error)
    }

    /// Logs the command at `pc`, and those around it that traces mention, out to the handler.
    fn log_position(
        &mut self,
        error: &mut Error,
        code: &Bytecode,
        pc: u32,
        failed_store: Operand,
        handler_start: Option<u32>,
    ) {
        let mut outward = sites_at_fault(code, pc, failed_store);
        let Some(mut site) = outward.next() else { return };
        match code.instructions[pc as usize].op {
            Op::Evaluate { script, .. } if script.is_constant() => {
                error.set_line(site.line.saturating_add(error.line().saturating_sub(1)));
            }
            Op::ListNext { dst, .. } | Op::ListStep { dst, .. } if site.mention != Mention::Never => {
                let command = code.text_of(site).split_whitespace().next().unwrap_or_default();
                if let looping @ ("foreach" | "lmap") = command.trim_start_matches(':') {
                    let name = &code.registers[dst.position()].name;
                    error.add_to_trace(&message!("\n    (setting {looping} loop variable \"{name}\")"));
                }
                self.log_site(error, code, site);
            }
            Op::Add { left, right, .. }
            | Op::Subtract { left, right, .. }
            | Op::Multiply { left, right, .. }
            | Op::Binary { left, right, .. }
            | Op::Wrapping { left, right, .. }
                if left.is_constant() && right.is_constant() =>
            {
                // C Tcl meets this error as it compiles, so that its trace has already begun.
                error.add_to_trace("");
                self.log_site(error, code, site);
            }
            _ => self.log_site(error, code, site),
        }
        for parent in
            outward.take_while(|parent| handler_start.is_none_or(|start| parent.instructions.start >= start))
        {
            match (parent.mention, site.nesting) {
                (Mention::Never, _) | (Mention::FromBody, Nesting::Word) => {}
                (_, nesting) => {
                    if let Nesting::Body { label: Some(label), first_line } = nesting {
                        let line =
                            format!(" line {}", error.line().saturating_add(1).saturating_sub(first_line));
                        let subject = label.subject.map(|(start, end)| {
                            let written = &code.source[start as usize..end as usize];
                            let element = tcl_parse::list::elements(written).next().and_then(Result::ok);
                            let text = element.map_or(written.into(), |element| element.text(written));
                            format!("\"{}\" ", Abridged(&text, 50))
                        });
                        let (subject, line) =
                            (subject.unwrap_or_default(), if label.has_line { &line } else { "" });
                        error.add_to_trace(&format!("\n    ({subject}{}{line})", label.text));
                    }
                    self.log_site(error, code, parent);
                }
            }
            site = parent;
        }
    }

    fn log_site(&self, error: &mut Error, code: &Bytecode, site: &Site) {
        self.log_command(error, code.text_of(site), site.line);
    }

    fn log_command(&self, error: &mut Error, command: &str, line: u32) {
        if !error.is_logged() && !error.is_fatal() {
            // A stack that no longer fits the budget stops growing.
            let _ = self.extend_error_stack(error, command);
        }
        error.log_command(command, line);
    }

    fn extend_error_stack(&self, error: &mut Error, command: &str) -> Result<()> {
        let fiber = &self.state.fiber;
        let stack = error.stack_mut();
        if stack.is_empty() {
            stack.reserve(8)?;
            stack.extend_from_slice(&[
                "INNER".into(),
                Value::string(&command[..command.floor_char_boundary(QUOTED_BYTES)])?,
            ])?;
        }
        match fiber.scopes.last() {
            Some(innermost) if fiber.current_scope + 1 != fiber.scopes.len() => stack.extend_from_slice(&[
                "UP".into(),
                innermost.level.saturating_sub(fiber.scope().level).into(),
            ]),
            Some(innermost) if innermost.level > 0 => {
                stack.extend_from_slice(&["CALL".into(), Value::list(fiber.words(innermost))?])
            }
            _ => Ok(()),
        }
    }

    /// Records in an error's trace that it came out of the command that `words` spell.
    #[must_use]
    pub(crate) fn log_words(&self, mut error: Error, words: &[Value]) -> Error {
        if error.is_error() {
            // Nothing interrupts this once the budget has run out, and every frame does it.
            let is_spent = error.is_fatal() || crate::budget::work(1).is_err();
            // The words are printed unchecked, and with their escapes take several times their size.
            let room = self.state.budget.tightest_memory_limit().map_or(usize::MAX, |(_, bytes)| bytes / 16);
            let (mut quoted, longest) = (0, if is_spent { 1 << 10 } else { room.clamp(1 << 10, 1 << 20) });
            let shown = words.iter().map_while(|word| {
                let size = word.text_size_below(longest).filter(|_| quoted <= QUOTED_BYTES)?;
                quoted += size + 1;
                Some(word)
            });
            let command = crate::budget::overdrawing(|| Value::list(shown)?.text()).unwrap_or_default();
            self.log_command(&mut error, &command, 1);
        }
        error
    }
}
