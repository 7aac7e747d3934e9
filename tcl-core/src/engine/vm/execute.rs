//! Running the bytecode on top of the stack, until it calls something, fails or ends.

use std::ops::ControlFlow;

use super::Step;
use super::fast::{self, Stop, Words};
use super::fiber::Activation;
use super::operands::Window;
use crate::engine::compile::{Op, Operand, Unit};
use crate::{Error, Interp, Result, Value, budget};

/// What happens after an instruction.
pub(super) enum Flow {
    Next,
    Goto(u32),
    /// Frames have been pushed or popped.
    Switch(Step),
}

impl Interp {
    /// Goes on with the bytecode on top, giving it the result in `step` if it waits for one. It breaks
    /// with a result that some other frame waits for. `words` is room for those of a command.
    #[inline(always)]
    pub(super) fn execute(&mut self, step: Step, words: &mut Words) -> ControlFlow<Value, Result<Step>> {
        let outcome = match fast::run(self, step, words) {
            Stop::Returned(step) => return ControlFlow::Break(step.into_value().unwrap_or_default()),
            Stop::Refused(value) => self.resume(value),
            Stop::Declined => self.execute_instruction(),
            Stop::Due => self.poll().and_then(|()| self.catch_up()).map(|()| Step::RUN),
            Stop::Command(command) => {
                self.begin_admitted(&command, words).map_err(|error| self.fix_usage_at_site(error, words))
            }
            Stop::Builtin(builtin) => match builtin.call_directly(self, words) {
                Ok(value) if budget::is_due() => self.accept_when_due(value),
                result => result.map(Step::from).map_err(|error| self.complete_usage_at_site(error)),
            },
        };
        words.clear();
        ControlFlow::Continue(outcome)
    }

    /// Runs the current instruction in the general tier.
    #[inline(never)]
    fn execute_instruction(&mut self) -> Result<Step> {
        let activation = self.state.fiber.activation();
        let (code, pc, base) = (activation.code.clone(), activation.pc, activation.base as usize);
        let next = match self.step(Window { code: &code, base }, code.instructions[pc as usize].op)? {
            Flow::Next => pc + 1,
            Flow::Goto(to) => {
                fast::charge_jump(pc, to);
                to
            }
            Flow::Switch(step) => return Ok(step),
        };
        self.poll()?;
        self.state.fiber.activation().pc = next;
        self.catch_up().map(|()| Step::RUN)
    }

    #[cold]
    fn fix_usage_at_site(&mut self, error: Error, words: &[Value]) -> Error {
        self.fix_usage_of_import(error, self.current_namespace(), &words[0])
    }

    /// Completes the usage error of the built-in that the current instruction calls directly.
    #[cold]
    pub(super) fn complete_usage_at_site(&mut self, error: Error) -> Error {
        let Activation { code, pc, .. } = self.state.fiber.activation();
        let site =
            code.instructions[*pc as usize].op.direct_call().map(|(_, call)| &code.calls[call as usize]);
        let Some((words, Some((builtin, skip)))) =
            site.filter(|_| error.has_usage()).map(|site| (site.words, site.builtin))
        else {
            return error;
        };
        // A subcommand is spelled in full.
        let spell = |(position, word): (usize, &Operand)| match position {
            0 => code.constants[word.position()].copy(),
            _ => builtin.name.into(),
        };
        let name = code.run(words)[..skip as usize].iter().enumerate().map(spell);
        error.complete_usage(&crate::Buffer::collect_overdrawing(name), builtin.usage)
    }

    /// Gives the bytecode on top the result that its current instruction waits for.
    #[inline(never)]
    fn resume(&mut self, value: Value) -> Result<Step> {
        if self.state.is_deleted && self.is_at_last_command() {
            return self.finish(Ok(value));
        }
        let next = self.accept(value)?;
        self.state.fiber.activation().pc = next;
        Ok(Step::RUN)
    }

    /// A limit that a built-in has run into is noticed while the code still stands at its call.
    #[cold]
    fn accept_when_due(&mut self, value: Value) -> Result<Step> {
        let next = self.accept(value)?;
        self.poll()?;
        self.state.fiber.activation().pc = next;
        self.catch_up().map(|()| Step::RUN)
    }

    /// Whether the bytecode on top only has to return what it waits for, which it may do even in a
    /// deleted interpreter.
    #[cold]
    fn is_at_last_command(&mut self) -> bool {
        let activation = self.state.fiber.activation();
        let (instructions, pc) = (&activation.code.instructions, activation.pc as usize);
        let (Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. }) = instructions[pc].op else {
            return false;
        };
        let mut next = pc + 1;
        loop {
            match instructions[next].op {
                Op::Jump { to } if to as usize > next => next = to as usize,
                op => return dst.is_temporary() && matches!(op, Op::Return { src } if src == dst),
            }
        }
    }

    /// Stores the result of the current instruction, and says which comes next.
    fn accept(&mut self, value: Value) -> Result<u32> {
        let activation = self.state.fiber.activation();
        let (dst, next) = match activation.code.instructions[activation.pc as usize].op {
            Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. } | Op::Call { dst, .. } => {
                (dst, activation.pc + 1)
            }
            Op::Evaluate { dst, to, .. } => (dst, to),
            _ => unreachable!("no other instruction waits for a result"),
        };
        let base = activation.base as usize;
        if dst.is_temporary() {
            self.state.fiber.registers[base + dst.position()] = value.into();
        } else if dst.is_variable() {
            self.catch_up()?;
            let code = self.state.fiber.activation().code.clone();
            self.write(Window { code: &code, base }, dst, value)?;
        }
        self.catch_up().map(|()| next)
    }

    /// Pops the bytecode on top, which has ended with `result`.
    pub(super) fn finish(&mut self, result: Result<Value>) -> Result<Step> {
        let fiber = &mut self.state.fiber;
        let activation = fiber.activation();
        let (base, is_body) = (activation.base as usize, activation.code.unit == Unit::Body);
        fiber.pop_activation();
        if is_body {
            return self.leave_procedure(result);
        }
        fiber.registers.truncate(base);
        result.map(Step::from)
    }
}
