//! The instructions on numbers and other inline values. Each fails where `quick` gives up, or sooner.

use std::cmp::Ordering::{Equal, Greater, Less};

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use tcl_parse::expr::{BinaryOp, UnaryOp};

use super::super::profile::Seen;
use super::super::shape::Scalar;
use super::operands::Unboxed;
use super::{Condition, Translator};
use crate::base::arithmetic::Outcomes;
use crate::base::arithmetic::quick::{self, Function};
use crate::engine::compile::Operand;

/// That an instruction's operands will be of kinds for which it has a translation.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    /// No other kinds have been seen.
    pub(super) is_unrivalled: bool,
}

impl Translator<'_> {
    pub(super) fn guess(&self, scalar: Scalar) -> Option<Guess> {
        let accepted = scalar.accepts();
        let ([dst, sources @ ..], [overwritten, seen @ ..]) = (scalar.operands(), self.note().operands);
        let overwritten = self.expectation(dst, overwritten);
        let mut is_unrivalled = overwritten.is_within(Seen::PLAIN | Seen::SHARED);
        let mut is_possible = overwritten.has_any(Seen::PLAIN);
        for (source, seen) in sources.into_iter().zip(seen).filter(|&(source, _)| source != Operand::NONE) {
            let expected = self.expectation(source, seen);
            let chosen = match expected.has_any(Seen::DOUBLE) {
                _ if scalar.is_transfer() => accepted,
                true => Seen::DOUBLE,
                false if scalar.reads_spellings() && !source.is_constant() => Seen::INT | Seen::SPELLED,
                false => Seen::INT,
            };
            is_possible &= expected.has_any(chosen) && chosen.is_within(accepted | Seen::SPELLED);
            is_unrivalled &= expected.is_within(chosen | Seen::SHARED);
        }
        is_possible.then_some(Guess { is_unrivalled })
    }

    /// Translates an instruction for which there is a guess. `to` is its target, if it may jump.
    pub(super) fn scalar(&mut self, scalar: Scalar, to: Option<u32>) {
        let [overwritten, first, second] = self.note().operands;
        let [dst, sources @ ..] = scalar.operands();
        let value = match scalar {
            Scalar::Clear { temporary } => {
                self.deferred.consume(&[temporary]);
                self.destination(temporary, overwritten);
                self.commit();
                return self.unset(temporary.position());
            }
            Scalar::Move { dst: Operand::NONE, src } => self.read_inline(src, first),
            Scalar::Move { src, .. } => self.read_value(src, first),
            _ => {
                let numbers =
                    [(sources[0], first), (sources[1], second)].map(|(source, seen)| match source {
                        Operand::NONE => None,
                        _ if scalar.reads_spellings() => Some(self.read_spelled(source, seen)),
                        _ => Some(self.read_number(source, seen)),
                    });
                if let Some(to) = to {
                    let (condition, when) = self.condition(scalar, numbers);
                    self.deferred.consume(&sources);
                    self.commit();
                    return self.branch(condition, when, to);
                }
                self.compute(scalar, numbers)
            }
        };
        self.deferred.consume(&sources);
        if scalar.is_tentative() && matches!(value, Unboxed::Int(_) | Unboxed::Double(_)) {
            return self.defer(dst, value);
        }
        self.deferred.consume(&[dst]);
        let destination = self.destination(dst, overwritten);
        self.commit();
        match scalar {
            Scalar::Increment { variable, .. } => {
                let home = self.destination(variable, first);
                self.write(home, value);
            }
            Scalar::Move { src, .. } => self.take(src, value, 1),
            _ => {}
        }
        self.write(destination, value);
    }

    /// When an instruction jumps, for numbers that it accepts.
    pub(super) fn condition(&mut self, scalar: Scalar, numbers: [Option<Unboxed>; 2]) -> Condition {
        match (scalar, numbers) {
            (Scalar::Test { when, .. }, [Some(Unboxed::Int(truth)), _]) => (truth, when),
            (Scalar::Compare { outcomes, .. }, [Some(left), Some(right)]) => {
                self.comparison(outcomes, left, right)
            }
            _ => unreachable!("{GUESSED}"),
        }
    }

    /// The result of an instruction, for numbers that it accepts.
    pub(super) fn compute(&mut self, scalar: Scalar, numbers: [Option<Unboxed>; 2]) -> Unboxed {
        match (scalar, numbers) {
            (Scalar::Numeric { .. }, [Some(Unboxed::Double(number)), _]) => {
                self.deferred.suspect(number, &[number])
            }
            (Scalar::Numeric { .. }, [Some(integer), _]) => integer,
            (Scalar::Unary { operator, .. }, [Some(operand), _]) => self.unary(operator, operand),
            (Scalar::Function { function, .. }, [Some(argument), _]) => self.function(function, argument),
            (Scalar::Binary { operator, .. }, [Some(left), Some(right)]) => {
                self.binary(operator, left, right)
            }
            (Scalar::Wrapping { operator, .. }, [Some(Unboxed::Int(left)), Some(Unboxed::Int(right))]) => {
                Unboxed::Int(self.low_bits(operator, left, right))
            }
            (Scalar::Increment { .. }, [Some(left), Some(right)]) => self.binary(BinaryOp::Add, left, right),
            _ => unreachable!("{GUESSED}"),
        }
    }

    fn function(&mut self, function: Function, argument: Unboxed) -> Unboxed {
        match (function, argument) {
            (Function::Integer, Unboxed::Int(_)) => argument,
            (Function::Integer, Unboxed::Double(number)) => {
                let (magnitude, bound) =
                    (self.builder.ins().fabs(number), self.builder.ins().f64const(i64::MAX as f64));
                let fits = self.builder.ins().fcmp(FloatCC::LessThan, magnitude, bound);
                self.require(fits, IntCC::NotEqual, 0);
                Unboxed::Int(self.builder.ins().fcvt_to_sint_sat(I64, number))
            }
            (Function::Double, Unboxed::Int(_)) => Unboxed::Double(self.widen(argument)),
            (Function::Double, Unboxed::Double(number)) => self.deferred.suspect(number, &[number]),
            (Function::Root, _) => {
                let number = self.widen(argument);
                let root = self.builder.ins().sqrt(number);
                self.deferred.suspect(root, &[number])
            }
            (Function::Magnitude, Unboxed::Int(number)) => {
                self.require(number, IntCC::NotEqual, i64::MIN);
                Unboxed::Int(self.builder.ins().iabs(number))
            }
            _ => unreachable!("{GUESSED}"),
        }
    }

    fn unless_overflowing(&mut self, (result, overflows): (Value, Value)) -> Value {
        self.fail_if(overflows);
        result
    }

    fn widen(&mut self, number: Unboxed) -> Value {
        match number {
            Unboxed::Int(integer) => self.builder.ins().fcvt_from_sint(F64, integer),
            Unboxed::Double(number) | Unboxed::Words(_, number, _) => number,
        }
    }

    fn truth(&mut self, condition: Value, when: bool) -> Unboxed {
        let truth = self.builder.ins().uextend(I64, condition);
        Unboxed::Int(if when { truth } else { self.builder.ins().bxor_imm_u(truth, 1) })
    }

    fn unary(&mut self, operator: UnaryOp, operand: Unboxed) -> Unboxed {
        match (operator, operand) {
            (UnaryOp::Minus, Unboxed::Int(_)) => {
                let zero = Unboxed::Int(self.constant(0));
                self.binary(BinaryOp::Subtract, zero, operand)
            }
            (UnaryOp::Minus, Unboxed::Double(number)) => {
                let negated = self.builder.ins().fneg(number);
                self.deferred.suspect(negated, &[number])
            }
            (UnaryOp::BitNot, Unboxed::Int(number)) => Unboxed::Int(self.builder.ins().bnot(number)),
            (UnaryOp::Not, Unboxed::Int(number)) => {
                let is_zero = self.equals(number, 0);
                self.truth(is_zero, true)
            }
            _ => unreachable!("{GUESSED}"),
        }
    }

    fn binary(&mut self, operator: BinaryOp, left: Unboxed, right: Unboxed) -> Unboxed {
        if let Some(outcomes) = Outcomes::of(operator) {
            let (condition, when) = self.comparison(outcomes, left, right);
            return self.truth(condition, when);
        }
        if let (Unboxed::Int(left), Unboxed::Int(right)) = (left, right) {
            return Unboxed::Int(self.on_ints(operator, left, right));
        }
        let (left, right) = (self.widen(left), self.widen(right));
        let result = match operator {
            BinaryOp::Add => self.builder.ins().fadd(left, right),
            BinaryOp::Subtract => self.builder.ins().fsub(left, right),
            BinaryOp::Multiply => self.builder.ins().fmul(left, right),
            BinaryOp::Divide => self.builder.ins().fdiv(left, right),
            _ => unreachable!("{GUESSED}"),
        };
        self.deferred.suspect(result, &[left, right])
    }

    fn on_ints(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        if let Some(folded) =
            self.known(left).zip(self.known(right)).and_then(|(a, b)| quick::on_ints(operator, a, b))
        {
            return self.constant(folded);
        }
        let checked = match operator {
            BinaryOp::Add => self.builder.ins().sadd_overflow(left, right),
            BinaryOp::Subtract => self.builder.ins().ssub_overflow(left, right),
            BinaryOp::Multiply => self.builder.ins().smul_overflow(left, right),
            BinaryOp::Divide | BinaryOp::Remainder => {
                return self.divide(operator == BinaryOp::Divide, left, right);
            }
            BinaryOp::BitAnd => return self.builder.ins().band(left, right),
            BinaryOp::BitOr => return self.builder.ins().bor(left, right),
            BinaryOp::BitXor => return self.builder.ins().bxor(left, right),
            BinaryOp::ShiftRight => {
                self.require_within(right, 0, 63);
                return self.builder.ins().sshr(left, right);
            }
            BinaryOp::ShiftLeft => {
                let shifted = self.low_bits(operator, left, right);
                let back = self.builder.ins().sshr(shifted, right);
                (shifted, self.builder.ins().icmp(IntCC::NotEqual, back, left))
            }
            _ => unreachable!("{GUESSED}"),
        };
        self.unless_overflowing(checked)
    }

    fn low_bits(&mut self, operator: BinaryOp, left: Value, right: Value) -> Value {
        match operator {
            BinaryOp::Add => self.builder.ins().iadd(left, right),
            BinaryOp::Subtract => self.builder.ins().isub(left, right),
            BinaryOp::Multiply => self.builder.ins().imul(left, right),
            BinaryOp::ShiftLeft => {
                self.require_within(right, 0, 63);
                self.builder.ins().ishl(left, right)
            }
            _ => unreachable!("no other operator wraps"),
        }
    }

    /// Divides by a positive number, rounding down.
    fn divide(&mut self, wants_quotient: bool, left: Value, right: Value) -> Value {
        match self.known(right) {
            Some(divisor @ 1..) if divisor.count_ones() == 1 && wants_quotient => {
                return self.builder.ins().sshr_imm_u(left, i64::from(divisor.ilog2()));
            }
            Some(divisor @ 1..) if divisor.count_ones() == 1 => {
                return self.builder.ins().band_imm_u(left, divisor - 1);
            }
            _ => self.require_within(right, 1, i64::MAX),
        }
        // For a negative dividend, the quotient is the complement of that of its complement.
        let sign = self.builder.ins().sshr_imm_u(left, 63);
        let magnitude = self.builder.ins().bxor(left, sign);
        let quotient = self.builder.ins().udiv(magnitude, right);
        let quotient = self.builder.ins().bxor(quotient, sign);
        if wants_quotient {
            return quotient;
        }
        let product = self.builder.ins().imul(quotient, right);
        self.builder.ins().isub(left, product)
    }

    fn require_within(&mut self, number: Value, least: i64, most: i64) {
        if !self.known(number).is_some_and(|known| (least..=most).contains(&known)) {
            let distance = self.builder.ins().iadd_imm_s(number, -least);
            self.require(distance, IntCC::UnsignedLessThanOrEqual, most - least);
        }
    }

    fn comparison(&mut self, outcomes: Outcomes, left: Unboxed, right: Unboxed) -> Condition {
        // Only ordered conditions are on every machine.
        let when = !outcomes.contains(None);
        let (on_ints, on_doubles) =
            match [Less, Equal, Greater].map(|order| outcomes.contains(Some(order)) == when) {
                [true, false, false] => (IntCC::SignedLessThan, FloatCC::LessThan),
                [true, true, false] => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
                [false, true, false] => (IntCC::Equal, FloatCC::Equal),
                [false, true, true] => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
                [false, false, true] => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
                _ => unreachable!("outcomes are those of an operator, or their complement"),
            };
        match (left, right) {
            (Unboxed::Int(left), Unboxed::Int(right)) => {
                return (self.builder.ins().icmp(on_ints, left, right), when);
            }
            (Unboxed::Int(integer), _) | (_, Unboxed::Int(integer)) => {
                self.require_within(integer, -(quick::EXACT as i64), quick::EXACT as i64);
            }
            _ => {}
        }
        let (left, right) = (self.widen(left), self.widen(right));
        (self.builder.ins().fcmp(on_doubles, left, right), when)
    }
}

const GUESSED: &str = "the guess allows only what has a translation";
