//! The compiler's bookkeeping: instructions, labels, registers, constants and lines.

use super::bytecode::{Handler, Register};
use super::{CallSite, Catches, Compiler, Instruction, Op, Operand, Run, Unit};
use crate::engine::command::CommandCache;
use crate::engine::namespace::names;
use crate::engine::vm::CallPlan;
use crate::{Builtin, Error, Result, Text, Value, budget};

/// Literals longer than this are seldom repeated, and are not looked up.
const SHARED_LITERAL: usize = 64;

fn position(len: usize) -> Result<u32> {
    if len < Operand::LIMIT { Ok(len as u32) } else { Err(Error::too_large()) }
}

impl Compiler<'_> {
    pub(super) fn pc(&self) -> u32 {
        self.code.instructions.len() as u32
    }

    pub(crate) fn emit(&mut self, op: Op) -> Result<()> {
        budget::work(4)?;
        let mut commands = std::mem::take(&mut self.pending_commands);
        // C Tcl counts a call, but not the inlined commands that code starts with. A loop's must count.
        if self.pc() == 0 && !self.is_start_labelled {
            self.code.uncounted_commands = commands.saturating_sub(op.direct_call().is_some().into());
            commands -= self.code.uncounted_commands;
        }
        let integer = |operand: Operand| {
            operand.is_constant().then(|| self.code.constants[operand.position()].as_int())?
        };
        let op = op.specialized(integer).unwrap_or(op);
        self.code.instructions.push(Instruction { op, commands })
    }

    /// Emits `dst = src`, or only what reading `src` entails if the result is not wanted.
    pub(super) fn emit_move(&mut self, dst: Operand, src: Operand) -> Result<()> {
        if dst == Operand::NONE && src.is_constant() || dst == src && dst.is_temporary() {
            return Ok(());
        }
        self.emit(Op::Move { dst, src })
    }

    pub(super) fn emit_empty(&mut self, dst: Operand) -> Result<()> {
        if dst == Operand::NONE {
            return Ok(());
        }
        let src = self.literal("")?;
        self.emit(Op::Move { dst, src })
    }

    pub(super) fn emit_raise(&mut self, error: Error) -> Result<()> {
        self.code.charge.grow(256)?;
        self.code.errors.push(error)?;
        self.emit(Op::Raise { error: self.code.errors.len() as u32 - 1 })
    }

    pub(super) fn label(&mut self) -> Result<u32> {
        self.labels.push(0)?;
        Ok(self.labels.len() as u32 - 1)
    }

    pub(super) fn place_label(&mut self, label: u32) {
        self.labels[label as usize] = self.pc();
        self.is_start_labelled |= self.pc() == 0;
    }

    /// Sends what `catches` to `to`, from the instructions emitted since `start`.
    pub(super) fn add_handler(&mut self, start: u32, catches: Catches, to: u32) -> Result<()> {
        let handler =
            Handler { instructions: start..self.pc(), temporaries: self.temporaries_in_use, catches, to };
        self.code.handlers.push(handler)
    }

    fn add_register(&mut self, name: Text, is_outer: bool) -> Result<u32> {
        let register = position(self.code.registers.len())?;
        self.code.registers.push(Register { name, is_outer, ..Register::default() })?;
        self.is_assigned.push(false)?;
        if is_outer {
            self.code.outer_registers.push(register)?;
        }
        Ok(register)
    }

    pub(super) fn add_parameter(&mut self, name: &Text) -> Result<()> {
        let register = self.add_register(name.clone(), false)?;
        self.is_assigned[register as usize] = true;
        self.code.parameter_count += 1;
        self.code.variables.get_or_insert_with(name, || register).map(drop)
    }

    pub(crate) fn is_local(&self, name: &str) -> bool {
        self.code.unit == Unit::Body && !names::is_qualified(name)
    }

    /// The register of the scalar or array `name`.
    pub(crate) fn variable(&mut self, name: &str) -> Result<Operand> {
        if let Some(&register) = self.code.variables.get(name) {
            return Ok(Operand::variable(register));
        }
        let name = Text::new(name)?;
        let register = self.add_register(name.clone(), !self.is_local(&name))?;
        self.code.variables.insert(name, register)?;
        Ok(Operand::variable(register))
    }

    /// Takes a temporary, until the enclosing [`scoped`](Self::scoped) ends.
    pub(super) fn temporary(&mut self) -> Result<Operand> {
        if self.temporaries_in_use as usize == self.code.temporaries.len() {
            let register = self.add_register(Text::default(), false)?;
            self.code.temporaries.push(register)?;
        }
        self.temporaries_in_use += 1;
        Ok(Operand::temporary(self.code.temporaries[self.temporaries_in_use as usize - 1]))
    }

    /// A temporary for an operand that the next instruction to write a result will consume.
    pub(super) fn operand_temporary(&mut self) -> Result<Operand> {
        self.spare_temporary.take().map_or_else(|| self.temporary(), Ok)
    }

    /// Lets the operands that `compile` evaluates use `dst`, which is written only after they are read.
    pub(super) fn sparing<R>(
        &mut self,
        dst: Operand,
        compile: impl FnOnce(&mut Self) -> Result<R>,
    ) -> Result<R> {
        self.spare_temporary = dst.is_temporary().then_some(dst);
        let result = compile(self);
        self.spare_temporary = None;
        result
    }

    /// Frees the temporaries that `compile` takes.
    pub(super) fn scoped<R>(&mut self, compile: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let in_use = self.temporaries_in_use;
        let result = compile(self);
        self.temporaries_in_use = in_use;
        result
    }

    /// For code that writes its result before it is done: gives `compile` a temporary in place of a variable.
    pub(super) fn via_temporary(
        &mut self,
        dst: Operand,
        compile: impl FnOnce(&mut Self, Operand) -> Result<()>,
    ) -> Result<()> {
        let result = if dst.is_variable() { self.temporary()? } else { dst };
        compile(self, result)?;
        if result == dst { Ok(()) } else { self.emit_move(dst, result) }
    }

    pub(crate) fn constant(&mut self, value: Value) -> Result<Operand> {
        let operand = Operand::constant(position(self.code.constants.len())?);
        self.code.constants.push(value.into())?;
        Ok(operand)
    }

    pub(crate) fn literal(&mut self, text: &str) -> Result<Operand> {
        if text.len() > SHARED_LITERAL {
            return self.constant(Value::string(text)?);
        }
        if let Some(&operand) = self.literals.get(text) {
            return Ok(operand);
        }
        let operand = self.constant(Value::literal(text)?)?;
        self.literals.insert(Text::new(text)?, operand)?;
        Ok(operand)
    }

    pub(super) fn run(&mut self, operands: &[Operand]) -> Result<Run> {
        let run = Run { start: position(self.code.operands.len())?, len: position(operands.len())? };
        self.code.operands.extend_from_slice(operands)?;
        Ok(run)
    }

    pub(crate) fn call_site(
        &mut self,
        words: &[Operand],
        builtin: Option<(&'static Builtin, u32)>,
    ) -> Result<u32> {
        let handler = builtin.and_then(|(builtin, skip)| builtin.pure_handler(words.len() - skip as usize));
        let words = self.run(words)?;
        self.code.calls.push(CallSite {
            words,
            builtin,
            handler,
            cache: CommandCache::default(),
            plan: CallPlan::default(),
        })?;
        Ok(self.code.calls.len() as u32 - 1)
    }

    /// Counts from the last offset asked for, which is nearly always close by.
    pub(super) fn line_at(&mut self, offset: usize) -> u32 {
        let (known, line) = self.known_line;
        let between = &self.source.as_bytes()[known.min(offset)..known.max(offset)];
        let newlines = crate::engine::source::count_newlines(between) as u32;
        self.known_line = (offset, if offset < known { line - newlines } else { line + newlines });
        self.known_line.1
    }
}
