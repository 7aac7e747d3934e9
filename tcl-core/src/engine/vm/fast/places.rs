//! Reading and changing linked variables and the elements of arrays. `None` means what it does in `common`.

use arrayvec::ArrayVec;

use super::registers::Registers;
use crate::base::arithmetic::quick::Quick;
use crate::base::value::Joiner;
use crate::engine::builtin::Action;
use crate::engine::compile::{Operand, Place, Run};
use crate::engine::variable::{Missing, Update};
use crate::{Key, Text, Value};

impl Registers<'_> {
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

#[inline(always)]
fn add_to(value: &mut Value, amount: i64) -> Option<i64> {
    let sum = value.as_int()?.checked_add(amount)?;
    // An integer holds nothing to drop.
    std::mem::forget(std::mem::replace(value, Value::int(sum)));
    Some(sum)
}
