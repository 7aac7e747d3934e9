//! The cases that are short enough to stand in the fast tier's loop: numbers and values that are
//! held in the registers themselves.
//!
//! The optimiser takes each of the loop's many arms for a rare one, and there inlines only what it must.
//! So this file has no closure or combinator with more than a line of work in it.

use tcl_parse::expr::BinaryOp;

use super::Next;
use super::registers::Registers;
use crate::Value;
use crate::base::arithmetic::{Outcomes, quick};
use crate::engine::compile::{Operand, Place, Run};

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn compare_plainly(&self, outcomes: Outcomes, left: Operand, right: Operand) -> Option<bool> {
        let (left, right) = (self.get(left), self.get(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => Some(outcomes.holds_between(left, right)),
            _ => Some(outcomes.holds_between_doubles(left.as_double()?, right.as_double()?)),
        }
    }

    #[inline(always)]
    pub(super) fn equal_plainly(&self, left: Operand, right: Operand) -> Option<bool> {
        let (left, right) = (self.get(left), self.get(right));
        if !left.owns_nothing() || !right.owns_nothing() {
            return None;
        }
        left.value()?.equals_inline(right.value()?)
    }

    #[inline(always)]
    pub(super) fn move_plainly(&mut self, dst: Operand, src: Operand) -> Option<()> {
        if dst == Operand::NONE || !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let value =
            if src.is_temporary() { self.get_mut(src).take_value()? } else { self.value(src)?.clone() };
        self.get_mut(dst).fill(value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, temporary: Operand) -> Next {
        self.get_mut(temporary).clear();
        Next::FollowingIfPaid
    }

    #[inline(always)]
    pub(super) fn increment_plainly(&mut self, dst: Operand, place: Place, amount: Operand) -> Option<()> {
        if place.index != Operand::NONE {
            return None;
        }
        let sum = self.get_mut(place.variable).as_int()?.checked_add(self.get(amount).as_int()?)?;
        if dst != Operand::NONE {
            self.put_plainly(dst, Value::int(sum))?;
        }
        self.get_mut(place.variable).fill(Value::int(sum));
        Some(())
    }

    /// Stores a number in a register, unless that owns something.
    #[inline(always)]
    fn put_plainly(&mut self, dst: Operand, number: Value) -> Option<()> {
        let dst = self.get_mut(dst);
        if !dst.owns_nothing() {
            return None;
        }
        dst.fill(number);
        Some(())
    }

    /// dst = left OPERATOR number, where both are registers.
    #[inline(always)]
    pub(super) fn with_number(
        &mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        number: i64,
    ) -> Option<()> {
        let result = quick::on_ints(operator, self.get_mut(left).as_int()?, number)?;
        self.put_plainly(dst, Value::int(result))
    }

    /// dst = left OPERATOR right, where all are registers.
    #[inline(always)]
    pub(super) fn with_register(
        &mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        let number = self.get_mut(right).as_int()?;
        self.with_number(operator, dst, left, number)
    }

    #[inline(always)]
    pub(super) fn shift_right(&mut self, dst: Operand, left: Operand, count: u8) -> Option<()> {
        let bits = self.get_mut(left).as_int()?;
        self.put_plainly(dst, Value::int(bits.wrapping_shr(count.into())))
    }

    #[inline(always)]
    pub(super) fn shift_left(&mut self, dst: Operand, left: Operand, count: u8, wraps: bool) -> Option<()> {
        let bits = self.get_mut(left).as_int()?;
        let shifted = bits.wrapping_shl(count.into());
        if !wraps && shifted.wrapping_shr(count.into()) != bits {
            return None;
        }
        self.put_plainly(dst, Value::int(shifted))
    }

    #[inline(always)]
    pub(super) fn wrap_plainly(
        &mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        let (left, right) = (self.get(left).as_int()?, self.get(right).as_int()?);
        let bits = match operator {
            BinaryOp::Add => left.wrapping_add(right),
            _ => {
                std::hint::cold_path();
                quick::low_bits(operator, left, right)?
            }
        };
        self.put_plainly(dst, Value::int(bits))
    }

    /// The compiler never discards the result of arithmetic, so `dst` is a register.
    #[inline(always)]
    pub(super) fn compute(
        &mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        let (left, right) = (self.get(left), self.get(right));
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            return self.put_plainly(dst, Value::int(quick::on_ints(operator, left, right)?));
        }
        let (left, right) = (left.as_double()?, right.as_double()?);
        let result = match operator {
            BinaryOp::Add => left + right,
            BinaryOp::Subtract => left - right,
            BinaryOp::Multiply => left * right,
            BinaryOp::Divide => left / right,
            _ => return None,
        };
        if result.is_nan() { None } else { self.put_plainly(dst, Value::double(result)) }
    }
}

/// The same for lists that are held as lists, at positions that are integers.
impl Registers<'_> {
    #[inline(always)]
    pub(super) fn index_plainly(&mut self, dst: Operand, arguments: Run) -> Option<()> {
        let &[list, index] = self.run(arguments) else { return None };
        if dst == Operand::NONE || list.is_temporary() || !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let item = self.value(list)?.list_item(self.get(index).as_int()? as usize)?;
        self.get_mut(dst).fill(item);
        Some(())
    }

    #[inline(always)]
    pub(super) fn length_plainly(&mut self, dst: Operand, arguments: Run) -> Option<()> {
        let &[list] = self.run(arguments) else { return None };
        if dst == Operand::NONE || list.is_temporary() {
            return None;
        }
        let len = self.value(list)?.list_len()?;
        self.put_plainly(dst, Value::int(len as i64))
    }

    /// `ListStep`, where there is another element and the variable is a local that owns nothing.
    #[inline(always)]
    pub(super) fn step_plainly(&mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        let position = self.get_mut(cursor).as_int()?;
        if !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let item = self.get_mut(list).value()?.list_item(position as usize)?;
        self.get_mut(dst).fill(item);
        self.get_mut(cursor).fill(Value::int(position + 1));
        Some(())
    }
}
