//! The fast tier: the common cases, none of which runs a script or reports an error.
//!
//! It either does all of an instruction, or leaves no trace of trying and hands the instruction to
//! the general tier. The loop here does plain numbers; `common` does the other frequent cases, and
//! `cursor` enters and leaves ordinary procedures.

mod calls;
mod common;
mod cursor;
mod lists;
mod plan;

use cursor::{Cursor, Frameless, Registers, Return};
pub(crate) use plan::CallPlan;
use tcl_parse::expr::BinaryOp;

use crate::arithmetic::quick;
use crate::compile::{Instruction, Op, Operand};
use crate::interp::State;
use crate::{Value, budget};

/// A loop's iteration costs a unit of work, and one more for each so many bytes of instructions.
const BYTES_PER_UNIT: usize = 256;

/// Why the fast tier stopped. The top frame says where.
pub(super) enum Stop {
    Declined,
    /// The countdown has run out.
    Due,
    /// The code on top has ended with this result, and is still to be popped.
    Ended(Value),
}

/// Where an instruction sends control.
#[derive(Clone, Copy)]
enum Next {
    Following,
    Jump(u32),
}

impl Next {
    #[inline(always)]
    fn jump_if(is_taken: bool, to: u32) -> Self {
        if is_taken { Self::Jump(to) } else { Self::Following }
    }
}

/// Charges for a jump that the general tier takes.
pub(super) fn charge_jump(from: u32, to: u32) {
    if let Some(distance) = from.checked_sub(to) {
        budget::accrue(1 + distance as usize * size_of::<Instruction>() / BYTES_PER_UNIT);
    }
}

#[inline(never)]
pub(super) fn run(state: &mut State) -> Stop {
    let mut frameless = Frameless::new();
    let mut cursor = Cursor::new(state, &mut frameless);
    // Commands that have begun, and that the meter has not been told of.
    let mut commands = 0;
    let stop = loop {
        let (instruction, code, mut registers) = cursor.parts();
        commands += instruction.commands;
        let next = match instruction.op {
            Op::Jump { to } => Some(Next::Jump(to)),
            Op::JumpIf { when, src, to } => {
                registers.get(src).as_int().map(|value| Next::jump_if((value != 0) == when, to))
            }
            Op::JumpCompare { outcomes, left, right, to } => registers
                .compare_plainly(left, right)
                .map(|order| Next::jump_if(outcomes.contains(order), to)),
            Op::Move { dst, src } => registers.move_plainly(dst, src),
            Op::Add { dst, left, right } => {
                registers.compute_plainly(dst, left, right, i64::checked_add, |a, b| Some(a + b))
            }
            Op::Subtract { dst, left, right } => {
                registers.compute_plainly(dst, left, right, i64::checked_sub, |a, b| Some(a - b))
            }
            Op::Multiply { dst, left, right } => {
                registers.compute_plainly(dst, left, right, i64::checked_mul, |a, b| Some(a * b))
            }
            Op::Binary { operator, dst, left, right } => {
                let on_doubles = |a: f64, b: f64| (operator == BinaryOp::Divide).then(|| a / b);
                registers.compute_plainly(dst, left, right, |a, b| quick::on_ints(operator, a, b), on_doubles)
            }
            Op::Increment { dst: Operand::NONE, place, amount } if place.index == Operand::NONE => registers
                .compute_plainly(place.variable, place.variable, amount, i64::checked_add, |_, _| None),
            Op::ListStep { dst, list, cursor, to } => {
                registers.step_plainly(dst, list, cursor).map(|has_more| Next::jump_if(has_more, to))
            }
            Op::Invoke { dst, call } => {
                budget::count_commands(std::mem::take(&mut commands));
                if cursor.call(dst, call).is_none() {
                    break Stop::Declined;
                }
                continue;
            }
            Op::Return { src } => match cursor.r#return(src) {
                Return::Resumed => continue,
                Return::Declined => break Stop::Declined,
                Return::Ended(value) => break Stop::Ended(value),
            },
            _ => None,
        };
        let (next, may_be_due) = match next {
            Some(next) => (next, false),
            None => {
                match common::run(registers, code, &instruction.op).or_else(|| calls::link(&mut cursor)) {
                    Some(next) => (next, true),
                    None => break Stop::Declined,
                }
            }
        };
        match next {
            Next::Following => cursor.advance(),
            Next::Jump(to) => {
                if let Some(distance) = cursor.jump(to) {
                    budget::accrue(1 + distance / BYTES_PER_UNIT);
                    budget::count_commands(std::mem::take(&mut commands));
                    if budget::is_due() {
                        break Stop::Due;
                    }
                }
            }
        }
        if may_be_due && budget::is_due() {
            break Stop::Due;
        }
    };
    budget::count_commands(commands);
    cursor.close();
    stop
}

impl Registers<'_> {
    #[inline(always)]
    fn compare_plainly(&self, left: Operand, right: Operand) -> Option<Option<std::cmp::Ordering>> {
        let (left, right) = (self.get(left), self.get(right));
        match (left.as_int(), right.as_int()) {
            (Some(left), Some(right)) => Some(Some(left.cmp(&right))),
            _ => Some(left.as_double()?.partial_cmp(&right.as_double()?)),
        }
    }

    #[inline(always)]
    fn move_plainly(&mut self, dst: Operand, src: Operand) -> Option<Next> {
        if dst == Operand::NONE || !self.get_mut(dst).owns_nothing() {
            return None;
        }
        let value =
            if src.is_temporary() { self.get_mut(src).take_value()? } else { self.get(src).value()?.clone() };
        self.get_mut(dst).fill(value);
        Some(Next::Following)
    }

    /// The compiler never discards the result of arithmetic, so `dst` is a register.
    #[inline(always)]
    fn compute_plainly(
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
