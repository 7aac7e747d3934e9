//! Reading and writing operands and places, with whatever binding, errors and traces that takes.

use crate::engine::compile::{Bytecode, Operand, Place};
use crate::engine::variable::Slot;
use crate::{Buffer, Interp, Result, Value, VariableName, budget};

/// The running code, and where its registers start.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) code: &'a Bytecode,
    pub(super) base: usize,
}

impl Interp {
    #[inline(always)]
    pub(super) fn register(&mut self, window: Window<'_>, position: usize) -> &mut Slot {
        &mut self.state.fiber.registers[window.base + position]
    }

    pub(super) fn read(&mut self, window: Window<'_>, operand: Operand) -> Result<Value> {
        let value = if operand.is_constant() {
            window.code.constants[operand.position()].value().cloned()
        } else if operand.is_temporary() {
            self.register(window, operand.position()).take_value()
        } else {
            self.register(window, operand.position()).read()
        };
        match value {
            Some(value) => Ok(value),
            None => self.read_slowly(window, operand),
        }
    }

    #[inline(never)]
    fn read_slowly(&mut self, window: Window<'_>, operand: Operand) -> Result<Value> {
        let name = self.name_of(window, Place::scalar(operand), false)?;
        self.read_variable(&name)
    }

    /// Reads an operand once, and works on it as often as a limit's handler makes that worthwhile.
    #[inline]
    pub(super) fn convert<T>(
        &mut self,
        window: Window<'_>,
        operand: Operand,
        work: impl Fn(&Value) -> Result<T>,
    ) -> Result<T> {
        let value = self.read(window, operand)?;
        self.retrying(|_| work(&value))
    }

    /// As [`convert`](Self::convert), for two.
    #[inline]
    pub(super) fn combine<T>(
        &mut self,
        window: Window<'_>,
        left: Operand,
        right: Operand,
        work: impl Fn(&Value, &Value) -> Result<T>,
    ) -> Result<T> {
        let (left, right) = (self.read(window, left)?, self.read(window, right)?);
        self.retrying(|_| work(&left, &right))
    }

    /// Reads operands in order.
    pub(super) fn read_all(&mut self, window: Window<'_>, operands: &[Operand]) -> Result<Buffer<Value>> {
        // The code has paid for as many operands, and a refusal here could not be tried again.
        let mut words = budget::overdrawing(|| Buffer::with_capacity(operands.len()))?;
        for &operand in operands {
            words.push(self.read(window, operand)?)?;
        }
        Ok(words)
    }

    pub(super) fn write(&mut self, window: Window<'_>, dst: Operand, value: Value) -> Result<()> {
        if dst == Operand::NONE {
            return Ok(());
        }
        self.register(window, dst.position())
            .write(value)
            .or_else(|value| self.write_slowly(window, dst, value))
    }

    #[inline(never)]
    fn write_slowly(&mut self, window: Window<'_>, dst: Operand, value: Value) -> Result<()> {
        let name = self.name_of(window, Place::scalar(dst), true)?;
        self.write_variable(&name, value).map(drop).inspect_err(|_| self.state.fiber.failed_store = dst)
    }

    /// The name of a place, whose index it consumes. Its register is bound first, if it needs to be.
    pub(super) fn name_of(
        &mut self,
        window: Window<'_>,
        place: Place,
        may_create: bool,
    ) -> Result<VariableName> {
        let index = match place.index {
            Operand::NONE => None,
            index => Some(self.read(window, index)?.text()?),
        };
        let (register, position) =
            (&window.code.registers[place.variable.position()], window.base + place.variable.position());
        if self.state.fiber.registers[position].is_unbound() {
            self.bind_register(position, &register.name, &register.cache, may_create)?;
        }
        Ok(VariableName { base: register.name.clone(), index, register: Some(position) })
    }
}
