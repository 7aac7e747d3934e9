//! The frequent cases that are too long for the fast tier's loop: linked variables, arrays, lists,
//! text, and built-ins that need no interpreter.
//!
//! `None` hands the instruction to the general tier. That goes for failures too: an operation that
//! fails here has changed nothing, and fails again there, where the error is reported.

use std::cmp::Ordering;

use arrayvec::ArrayVec;
use tcl_parse::expr::{BinaryOp, UnaryOp};

use super::registers::Registers;
use crate::base::arithmetic::Outcomes;
use crate::base::arithmetic::{
    self,
    quick::{self, Function, Quick},
};
use crate::base::value::Joiner;
use crate::engine::builtin::{Action, PureHandler};
use crate::engine::compile::{Operand, Place, Run};
use crate::engine::variable::{Missing, Update};
use crate::{Key, Text, Value, glob};

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn put(&mut self, dst: Operand, value: Value) -> Option<()> {
        self.try_put(dst, value).ok()
    }

    #[inline(always)]
    pub(super) fn try_put(&mut self, dst: Operand, value: Value) -> Result<(), Value> {
        if dst == Operand::NONE { Ok(()) } else { self.get_mut(dst).write(value) }
    }

    #[inline(always)]
    pub(super) fn can_put(&self, dst: Operand) -> Option<()> {
        (!dst.is_variable() || self.get(dst).is_writable()).then_some(())
    }

    /// Stores a result, and empties the temporaries that it was made from.
    #[inline(always)]
    pub(super) fn produce(&mut self, dst: Operand, value: Value, sources: &[Operand]) -> Option<()> {
        // A temporary may be one of them, and takes any value.
        let waiting = if dst.is_temporary() { Some(value) } else { self.put(dst, value).map(|()| None)? };
        for &source in sources {
            self.consume(source);
        }
        match waiting {
            Some(value) => self.put(dst, value),
            None => Some(()),
        }
    }

    #[inline(always)]
    pub(super) fn consume(&mut self, operand: Operand) {
        if operand.is_temporary() {
            self.get_mut(operand).clear();
        }
    }

    #[inline(always)]
    pub(super) fn number(&self, operand: Operand) -> Option<Quick> {
        Quick::of(self.value(operand)?)
    }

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

    #[inline(always)]
    pub(super) fn position(&self, operand: Operand) -> Option<usize> {
        match self.number(operand)? {
            Quick::Int(value) => value.try_into().ok(),
            Quick::Double(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn text(&self, operand: Operand) -> Option<Text> {
        let value = self.value(operand)?;
        match value.short_text() {
            None => value.text().ok(),
            short => short,
        }
    }

    #[inline(always)]
    fn lend_to(&mut self, dst: Operand, operands: &[Operand], handler: PureHandler) -> Option<()> {
        self.can_put(dst)?;
        let value = self.lend(operands, handler)?.ok()?;
        self.produce(dst, value, operands)
    }

    /// Joins a few short pieces at once.
    #[inline(never)]
    pub(super) fn concat(mut self, dst: Operand, pieces: Run) -> Option<()> {
        let (operands, mut joiner) = (self.run(pieces), Joiner::new());
        let mut longest = 0;
        for &operand in operands {
            let before = joiner.len();
            if joiner.push(self.value(operand)?).is_none() {
                return self.concat_in_full(dst, pieces);
            }
            longest = longest.max(joiner.len() - before);
        }
        self.can_put(dst)?;
        let value = match joiner.to_inline() {
            Some(short) if longest < joiner.len() => short,
            None if longest < joiner.len() => Value::heap_string(joiner.as_str()).ok()?,
            // A lone piece is passed on as it is.
            _ => return self.concat_in_full(dst, pieces),
        };
        self.produce(dst, value, operands)
    }

    #[inline(never)]
    fn concat_in_full(mut self, dst: Operand, pieces: Run) -> Option<()> {
        let pieces = self.run(pieces);
        // `set s $s$more` is `append s $more`.
        if let [first, last] = *pieces
            && (first == dst || self.is_copy_of(first, dst))
            && let Some(more) = self.value(last).cloned()
            && self
                .modify_spent(dst, first, |text| text.is_unshared_text().then(|| text.append(&more).ok())?)
                .is_some()
        {
            self.consume(last);
            return Some(());
        }
        self.lend_to(dst, pieces, Value::join_values)
    }

    /// Calls a built-in that needs no interpreter.
    #[inline(never)]
    pub(super) fn apply(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        self.lend_to(dst, self.run(arguments), self.site(call).handler?)
    }

    /// As [`apply`](Self::apply), where no temporary has to be emptied.
    #[inline(never)]
    pub(super) fn apply_to_kept(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        self.can_put(dst)?;
        let value = self.lend(self.run(arguments), self.site(call).handler?)?.ok()?;
        self.put(dst, value)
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
    pub(super) fn text_length(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let text = *self.run(arguments).first()?;
        match self.value(text).and_then(Value::known_char_count) {
            Some(count) => self.produce(dst, Value::int(count as i64), &[text]),
            None => self.apply(dst, call, arguments),
        }
    }

    #[inline(never)]
    pub(super) fn r#move(mut self, dst: Operand, src: Operand) -> Option<()> {
        self.produce(dst, self.value(src)?.clone(), &[src])
    }

    #[inline(never)]
    pub(super) fn numeric(mut self, dst: Operand, src: Operand) -> Option<()> {
        self.put(dst, self.number(src)?.into_value()?)
    }

    #[inline(never)]
    pub(super) fn matches(self, nocase: bool, pattern: Operand, src: Operand) -> Option<bool> {
        let matches = if nocase { glob::matches_nocase } else { glob::matches };
        matches(&self.text(pattern)?, &self.text(src)?).ok()
    }

    #[inline(never)]
    pub(super) fn look_up(mut self, table: u32, src: Operand, otherwise: u32) -> Option<u32> {
        let target = self.code().jump_tables[table as usize].get(Key::of(self.value(src)?)?).copied();
        self.consume(src);
        Some(target.unwrap_or(otherwise))
    }

    /// Works in place on a first operand that is a temporary, or that the result is to replace.
    #[inline(never)]
    pub(super) fn recycle(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let (operands, recycler) = (self.run(arguments), self.site(call).builtin?.0.recycler?);
        let (&first, rest) = operands.split_first()?;
        self.can_put(dst)?;
        let mut values = ArrayVec::<Value, 8>::new();
        for &operand in rest {
            values.try_push(self.value(operand)?.clone()).ok()?;
        }
        let recycled =
            self.modify_spent(dst, first, |value| recycler(value, &values).map(|()| value.clone()));
        match recycled {
            Some(value) => self.produce(dst, value, operands),
            None => self.apply(dst, call, arguments),
        }
    }

    /// Whether `first` is a temporary that holds the same object as the variable `dst`.
    #[inline(always)]
    fn is_copy_of(&self, first: Operand, dst: Operand) -> bool {
        let is_held =
            |copy: &Value| self.value(dst).and_then(|held| Some(held.is_identical(copy))) == Some(true);
        first.is_temporary()
            && dst.is_variable()
            && self.get(first).value().is_some_and(|copy| !copy.is_inline() && is_held(copy))
    }

    /// Changes an operand whose result is to be stored in `dst`. If it is a copy of that, the variable
    /// changes and the copy is emptied, so that it does not keep the value shared.
    #[inline(always)]
    fn modify_spent<R>(
        &mut self,
        dst: Operand,
        first: Operand,
        change: impl FnOnce(&mut Value) -> Option<R>,
    ) -> Option<R> {
        let is_copy = self.is_copy_of(first, dst);
        if is_copy {
            self.get_mut(first).clear();
        }
        let result = self.get_mut(if is_copy { dst } else { first }).modify(change);
        if is_copy && result.is_none() {
            let copy = self.value(dst)?.clone();
            self.get_mut(first).fill(copy);
        }
        result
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
        if !matches!(operator, BinaryOp::In | BinaryOp::NotIn) {
            if let (Some(left), Some(right)) = (self.settled_number(left), self.settled_number(right))
                && let Some(value) = quick::binary(operator, left, right)
            {
                return self.put(dst, value);
            }
        }
        self.can_put(dst)?;
        let value = self.value(left).and_then(|left| {
            self.value(right).and_then(|right| arithmetic::binary(operator, left, right).ok())
        })?;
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
        let is_word =
            |operand| self.value(operand).and_then(|value| Some(is_plainly_no_number(value))) == Some(true);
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
        let result =
            self.value(left).and_then(|left| self.value(right).and_then(|right| holds(left, right).ok()))?;
        self.consume(left);
        self.consume(right);
        Some(result)
    }

    /// The text of a place's index, which is `Some(None)` for a scalar.
    #[inline(always)]
    fn index(&self, place: Place) -> Option<Option<Text>> {
        if place.index == Operand::NONE { Some(None) } else { self.text(place.index).map(Some) }
    }

    /// Changes the value at a place, or gives one that has none the value that `change` makes of
    /// `initial`. The index is consumed if that succeeds.
    #[inline(always)]
    pub(super) fn modify<R>(
        &mut self,
        place: Place,
        initial: Option<Value>,
        change: impl FnOnce(&mut Value) -> Option<R>,
    ) -> Option<R> {
        let index = self.index(place)?;
        let result = self.get_mut(place.variable).modify_part(index.as_ref(), initial, change)?;
        self.consume(place.index);
        Some(result)
    }

    /// Adds to a scalar that is linked to or lives elsewhere, and leaves the other cases to the next function.
    #[inline(never)]
    pub(super) fn increment(mut self, dst: Operand, place: Place, amount: Operand) -> Option<()> {
        if let (false, Operand::NONE) = (dst.is_variable(), place.index)
            && let Quick::Int(amount) = self.number(amount)?
            && let Some(sum) = self.get_mut(place.variable).modify(|value| add_to(value, amount))
        {
            return self.put(dst, Value::int(sum));
        }
        self.increment_in_full(dst, place, amount)
    }

    #[inline(never)]
    fn increment_in_full(mut self, dst: Operand, place: Place, amount: Operand) -> Option<()> {
        self.can_put(dst)?;
        let Quick::Int(amount) = self.number(amount)? else { return None };
        let sum = self.modify(place, Some(Value::int(0)), |value| {
            value.respell_as_int();
            add_to(value, amount)
        })?;
        self.put(dst, Value::int(sum))
    }

    #[inline(never)]
    pub(super) fn load(mut self, dst: Operand, place: Place) -> Option<()> {
        let value = match place.index {
            Operand::NONE => self.value(place.variable)?.clone(),
            index => {
                let array = self.get(place.variable);
                match Key::of(self.value(index)?) {
                    Some(index) => array.read_element(index)?,
                    None => array.read_element((&self.text(index)?).into())?,
                }
            }
        };
        self.produce(dst, value, &[place.index])
    }

    /// A short index is put together on the stack, since it is only looked up.
    #[inline(never)]
    pub(super) fn load_joined(mut self, dst: Operand, array: Operand, pieces: Run) -> Option<()> {
        let (pieces, mut joiner) = (self.run(pieces), Joiner::new());
        let mut fits = true;
        for &piece in pieces {
            fits = fits && joiner.push(self.value(piece)?).is_some();
        }
        let value = if fits {
            self.get(array).read_element(joiner.as_str().into())?
        } else {
            self.get(array)
                .read_element((&self.lend(pieces, Value::join_values)?.ok()?.text().ok()?).into())?
        };
        self.produce(dst, value, pieces)
    }

    #[inline(never)]
    pub(super) fn exists(mut self, dst: Operand, place: Place) -> Option<()> {
        let is_local = || !self.code().registers[place.variable.position()].is_outer;
        let exists = self.get(place.variable).part_exists_plainly(self.index(place)?.as_ref(), is_local)?;
        self.produce(dst, exists.into(), &[place.index])
    }

    #[inline(never)]
    pub(super) fn unset(mut self, place: Place, complain: bool) -> Option<()> {
        let (index, slot) = (self.index(place)?, self.get_mut(place.variable));
        match index {
            _ if !complain && slot.is_unset() => {}
            Some(index) => slot.with_plain_elements(|elements| {
                (elements.remove_plain(&index) || !complain && elements.get(&index).is_none()).then_some(())
            })?,
            None => slot.unset_plainly()?,
        }
        self.consume(place.index);
        Some(())
    }

    #[inline(never)]
    pub(super) fn store(mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        if dst != Operand::NONE || place.index == Operand::NONE {
            return self.store_in_full(dst, place, src);
        }
        let (index, value) = (self.text(place.index)?, self.value(src)?.clone());
        self.get(place.variable).write_element(&index, value)?;
        self.consume(place.index);
        self.consume(src);
        Some(())
    }

    #[inline(never)]
    fn store_in_full(mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        self.can_put(dst)?;
        let (index, value) = (self.index(place)?, self.value(src)?.clone());
        self.get_mut(place.variable).write_part(index.as_ref(), value.clone()).ok()?.ok()?;
        self.produce(dst, value, &[place.index, src])
    }

    #[inline(never)]
    pub(super) fn update(mut self, dst: Operand, place: Place, call: u32) -> Option<()> {
        let site = self.site(call);
        let (Action::Update(update), operands) = (&site.builtin?.0.action, self.run(site.words)) else {
            return None;
        };
        self.can_put(dst)?;
        if let (Operand::NONE, Operand::NONE, &[operand]) = (dst, place.index, operands)
            && let Some(argument) = self.value(operand).cloned()
            && self.value(place.variable).is_some()
        {
            self.get_mut(place.variable)
                .modify(|value| (update.apply)(value, std::slice::from_ref(&argument)).ok())?;
            self.consume(operand);
            return Some(());
        }
        let mut arguments = ArrayVec::<Value, 8>::new();
        for &operand in operands {
            arguments.try_push(self.value(operand)?.clone()).ok()?;
        }
        let value = self.apply_update(place, update, &arguments, dst != Operand::NONE)?;
        self.produce(dst, value, operands)
    }

    /// Changes the value at a place, and gives the new one if it `is_wanted`.
    #[inline(always)]
    pub(super) fn apply_update(
        &mut self,
        place: Place,
        update: &Update,
        arguments: &[Value],
        is_wanted: bool,
    ) -> Option<Value> {
        let may_start =
            matches!(update.missing, Missing::Empty | Missing::EmptyUnread) && !arguments.is_empty();
        self.modify(place, may_start.then_some(Value::EMPTY), |value| {
            (update.apply)(value, arguments).ok()?;
            Some(if is_wanted { value.clone() } else { Value::EMPTY })
        })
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

#[inline(always)]
fn add_to(value: &mut Value, amount: i64) -> Option<i64> {
    let sum = value.as_int()?.checked_add(amount)?;
    // An integer holds nothing to drop.
    std::mem::forget(std::mem::replace(value, Value::int(sum)));
    Some(sum)
}
