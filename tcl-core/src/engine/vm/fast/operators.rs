//! The operators and functions of `expr`, where `plain` does not do them. `None` means what it does in `common`.

use std::cmp::Ordering;

use tcl_parse::expr::{BinaryOp, UnaryOp};

use super::registers::Registers;
use crate::Value;
use crate::base::arithmetic::quick::{self, Function, Quick};
use crate::base::arithmetic::{self, Outcomes};
use crate::engine::compile::Operand;

impl Registers<'_> {
    /// As [`number`](Self::number). A variable whose short text is an integer's own then holds that integer,
    /// since inline text has no room to remember what it spells.
    #[inline(always)]
    fn settled_number(&mut self, operand: Operand) -> Option<Quick> {
        let value = self.value(operand)?;
        if let Some(number) = Quick::held_by(value) {
            return Some(number);
        }
        let (number, is_plain) = (Quick::of_text(value)?, !value.starts_with_pair(*b"0x"));
        if is_plain && operand.is_variable() {
            self.get_mut(operand).modify(Value::respell_as_int);
        }
        Some(number)
    }

    #[inline(never)]
    pub(super) fn function(
        mut self,
        function: Function,
        dst: Operand,
        call: u32,
        src: Operand,
    ) -> Option<()> {
        match Quick::held_by(self.value(src)?).and_then(|number| function.of(number)) {
            Some(result) => self.put(dst, result),
            None => self.apply_to_one(dst, call, src),
        }
    }

    #[inline(never)]
    fn apply_to_one(mut self, dst: Operand, call: u32, src: Operand) -> Option<()> {
        self.lend_to(dst, &[src], self.site(call).handler?)
    }

    #[inline(never)]
    pub(super) fn numeric(mut self, dst: Operand, src: Operand) -> Option<()> {
        self.put(dst, self.number(src)?.into_value()?)
    }

    /// Does numbers behind links, and of mixed kinds. With nothing else to call, it saves no registers.
    #[inline(never)]
    pub(super) fn binary(
        mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        if let (Some(left), Some(right)) =
            (Quick::held_by(self.value(left)?), Quick::held_by(self.value(right)?))
            && let Some(value) = quick::binary(operator, left, right)
        {
            return self.put(dst, value);
        }
        self.binary_in_full(operator, dst, left, right)
    }

    #[inline(never)]
    fn binary_in_full(
        mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        if matches!(operator, BinaryOp::StringEqual | BinaryOp::StringNotEqual) {
            self.can_put(dst)?;
            let is_equal =
                self.equal_plainly(left, right).or_else(|| self.test(left, right, have_same_text))?;
            return self.put(dst, (is_equal == (operator == BinaryOp::StringEqual)).into());
        }
        if let Some(outcomes) = Outcomes::of(operator) {
            self.can_put(dst)?;
            let holds = self.reborrow().compare(outcomes, left, right)?;
            return self.put(dst, holds.into());
        }
        if !matches!(operator, BinaryOp::In | BinaryOp::NotIn)
            && let (Some(left), Some(right)) = (self.settled_number(left), self.settled_number(right))
            && let Some(value) = quick::binary(operator, left, right)
        {
            return self.put(dst, value);
        }
        self.can_put(dst)?;
        let value = arithmetic::binary(operator, self.value(left)?, self.value(right)?).ok()?;
        self.produce(dst, value, &[left, right])
    }

    #[inline(never)]
    pub(super) fn wrapping(
        mut self,
        operator: BinaryOp,
        dst: Operand,
        left: Operand,
        right: Operand,
    ) -> Option<()> {
        if let (Some(Quick::Int(left)), Some(Quick::Int(right))) =
            (self.settled_number(left), self.settled_number(right))
            && let Some(bits) = quick::low_bits(operator, left, right)
        {
            return self.put(dst, Value::int(bits));
        }
        self.binary(operator, dst, left, right)
    }

    #[inline(never)]
    pub(super) fn unary(mut self, operator: UnaryOp, dst: Operand, src: Operand) -> Option<()> {
        let result = match (operator, self.number(src)?) {
            (UnaryOp::Not, Quick::Int(value)) => Quick::Int((value == 0).into()),
            (UnaryOp::BitNot, Quick::Int(value)) => Quick::Int(!value),
            (UnaryOp::Minus, Quick::Int(value)) => Quick::Int(value.checked_neg()?),
            (UnaryOp::Minus, Quick::Double(value)) => Quick::Double(-value),
            _ => return None,
        };
        self.put(dst, result.into_value()?)
    }

    #[inline(never)]
    pub(super) fn truth(self, src: Operand) -> Option<bool> {
        self.value(src).and_then(|value| value.to_bool().ok())
    }

    #[inline(never)]
    pub(super) fn compare(self, outcomes: Outcomes, left: Operand, right: Operand) -> Option<bool> {
        let (first, second) = (self.value(left)?, self.value(right)?);
        match (first.as_int(), second.as_int()) {
            (Some(left), Some(right)) => Some(outcomes.holds_between(left, right)),
            // Scripts often mark a missing name with 0.
            (None, Some(_)) if outcomes.is_equality() && first.is_inline() && is_plainly_no_number(first) => {
                Some(outcomes.contains(Some(Ordering::Less)))
            }
            _ => self.compare_in_full(outcomes, left, right),
        }
    }

    #[inline(never)]
    fn compare_in_full(mut self, outcomes: Outcomes, left: Operand, right: Operand) -> Option<bool> {
        let is_word = |operand| self.value(operand).is_some_and(is_plainly_no_number);
        if outcomes.is_equality() && (is_word(left) || is_word(right)) {
            let order = if self.equal(left, right)? { Ordering::Equal } else { Ordering::Less };
            return Some(outcomes.contains(Some(order)));
        }
        let numbers = self.settled_number(left).zip(self.settled_number(right));
        match numbers.and_then(|(left, right)| left.compare(right)) {
            Some(order) => Some(outcomes.contains(order)),
            None => self.test(left, right, |left, right| arithmetic::compares_as(outcomes, left, right)),
        }
    }

    #[inline(never)]
    pub(super) fn equal(mut self, left: Operand, right: Operand) -> Option<bool> {
        self.test(left, right, have_same_text)
    }

    #[inline(always)]
    fn test(
        &mut self,
        left: Operand,
        right: Operand,
        holds: impl FnOnce(&Value, &Value) -> crate::Result<bool>,
    ) -> Option<bool> {
        let result = holds(self.value(left)?, self.value(right)?).ok()?;
        self.consume(left);
        self.consume(right);
        Some(result)
    }
}

/// Whether the value has a text, which starts as no number does.
#[inline(always)]
fn is_plainly_no_number(value: &Value) -> bool {
    let starts_word =
        |first: u8| first >= b':' && first.is_ascii() && !matches!(first, b'i' | b'I' | b'n' | b'N');
    value.as_str().is_some_and(|text| text.bytes().next().is_none_or(starts_word))
}

/// As [`Value::equals`], without printing an integer only to tell it from a word.
#[inline(always)]
fn have_same_text(left: &Value, right: &Value) -> crate::Result<bool> {
    let differ = |number: &Value, word| number.as_int().is_some() && is_plainly_no_number(word);
    if differ(left, right) || differ(right, left) { Ok(false) } else { left.equals(right) }
}
