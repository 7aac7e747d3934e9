//! Running the bytecode on top of the stack, until it calls something, fails or ends.

use super::Step;
use super::fast::{self, Stop};
use super::fiber::Scope;
use super::operands::Window;
use crate::compile::{Op, Unit};
use crate::{Interp, Result, Value};

/// What happens after an instruction.
pub(super) enum Flow {
    Next,
    Goto(u32),
    /// Frames have been pushed or popped.
    Switch(Step),
}

impl Interp {
    #[inline]
    pub(super) fn execute(&mut self) -> Result<Step> {
        loop {
            match fast::run(&mut self.state) {
                Stop::Declined => {
                    let activation = self.state.fiber.activation();
                    let (code, pc, base) = (activation.code.clone(), activation.pc, activation.base as usize);
                    let next =
                        match self.step(Window { code: &code, base }, &code.instructions[pc as usize].op)? {
                            Flow::Next => pc + 1,
                            Flow::Goto(to) => {
                                fast::charge_jump(pc, to);
                                to
                            }
                            Flow::Switch(step) if step.is_run() => continue,
                            Flow::Switch(step) => return Ok(step),
                        };
                    self.poll()?;
                    self.state.fiber.activation().pc = next;
                }
                Stop::Due => self.poll()?,
                Stop::Ended(value) => return self.end_with(value),
            }
            self.catch_up()?;
        }
    }

    /// Gives the bytecode on top the result that its current instruction waits for.
    #[inline]
    pub(super) fn resume(&mut self, result: Result<Value>) -> Result<Step> {
        if self.state.is_deleted && result.is_ok() && self.is_at_last_command() {
            return self.finish(result);
        }
        match result.and_then(|value| self.accept(value)) {
            Ok(()) => Ok(Step::RUN),
            Err(error) => self.unwind(error),
        }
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

    #[inline]
    fn accept(&mut self, value: Value) -> Result<()> {
        let activation = self.state.fiber.activation();
        let (dst, next) = match activation.code.instructions[activation.pc as usize].op {
            Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. } => (dst, activation.pc + 1),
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
        self.catch_up()?;
        self.state.fiber.activation().pc = next;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn end_with(&mut self, value: Value) -> Result<Step> {
        self.poll()?;
        let fiber = &mut self.state.fiber;
        let is_plain = |scope: &Scope| !scope.has_shared_locals && scope.tail_call.is_none();
        if fiber.activation().code.unit != Unit::Body
            || !fiber.scopes.last().is_some_and(is_plain)
            || self.state.namespaces.has_dying()
        {
            return self.finish(Ok(value));
        }
        fiber.pop_activation();
        let (namespace, start) = fiber.pop_scope_in_place();
        fiber.registers.truncate(start);
        self.state.namespaces.deactivate(namespace);
        Ok(value.into())
    }

    /// Pops the bytecode on top, which has ended with `result`.
    #[inline]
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
