//! The cases that are short enough to stand in the fast tier's loop: numbers and values that are
//! held in the registers themselves.

use tcl_parse::expr::BinaryOp;

use super::registers::Registers;
use super::{Next, rarely};
use crate::Value;
use crate::base::arithmetic::Outcomes;
use crate::engine::compile::{Operand, Place};

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn compare_plainly(&self, outcomes: Outcomes, left: Operand, right: Operand) -> Option<bool> {
        let (left, right) = (self.get(left), self.get(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => Some(outcomes.holds_between(left, right)),
            _ => Some(outcomes.contains(left.as_double()?.partial_cmp(&right.as_double()?))),
        }
    }

    #[inline(always)]
    pub(super) fn equal_plainly(&self, left: Operand, right: Operand) -> Option<bool> {
        let (left, right) = (self.get(left), self.get(right));
        (left.owns_nothing() && right.owns_nothing()).then(|| left.value()?.equals_inline(right.value()?))?
    }

    #[inline(always)]
    pub(super) fn move_plainly(&mut self, dst: Operand, src: Operand) -> Option<Next> {
        if dst == Operand::NONE || !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let value =
            if src.is_temporary() { self.get_mut(src).take_value()? } else { self.get(src).value()?.clone() };
        self.get_mut(dst).fill(value);
        Some(Next::Following)
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, temporary: Operand) -> Next {
        self.get_mut(temporary).clear();
        Next::FollowingIfPaid
    }

    #[inline(always)]
    pub(super) fn increment_plainly(&mut self, dst: Operand, place: Place, amount: Operand) -> Option<Next> {
        if dst != Operand::NONE || place.index != Operand::NONE {
            return None;
        }
        self.offset(place.variable, place.variable, self.get(amount).as_int()?)
    }

    /// dst = src + amount, where both are registers.
    #[inline(always)]
    pub(super) fn offset(&mut self, dst: Operand, src: Operand, amount: i64) -> Option<Next> {
        let sum = self.get_mut(src).as_int()?.checked_add(amount)?;
        Some(self.get_mut(dst)).filter(|dst| dst.owns_nothing())?.fill(Value::int(sum));
        Some(Next::Following)
    }

    #[inline(always)]
    pub(super) fn compute(
        mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
        on_ints: impl FnOnce(i64, i64) -> Option<i64>,
        on_doubles: impl FnOnce(f64, f64) -> Option<f64>,
    ) -> Option<Next> {
        self.compute_plainly(dst, left, right, on_ints, on_doubles)
            .or_else(|| rarely(|| self.binary(operator, dst, left, right)).map(Next::after_work))
    }

    /// The compiler never discards the result of arithmetic, so `dst` is a register.
    #[inline(always)]
    pub(super) fn compute_plainly(
        &mut self,
        dst: Operand,
        left: Operand,
        right: Operand,
        on_ints: impl FnOnce(i64, i64) -> Option<i64>,
        on_doubles: impl FnOnce(f64, f64) -> Option<f64>,
    ) -> Option<Next> {
        if !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let (left, right) = (self.get(left), self.get(right));
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            self.get_mut(dst).fill(Value::int(on_ints(left, right)?));
        } else {
            let result =
                on_doubles(left.as_double()?, right.as_double()?).filter(|result| !result.is_nan())?;
            self.get_mut(dst).fill(Value::double(result));
        }
        Some(Next::Following)
    }
}
