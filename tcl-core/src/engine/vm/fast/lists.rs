//! The fast tier's cases for lists, and for walking them and dictionaries.

use super::registers::Registers;
use crate::Value;
use crate::engine::compile::{Operand, Place, Run};
use crate::engine::vm::step::DictWalk;

/// Replaces an element of a list, or of one of its rows, where that can be done in place.
#[inline(always)]
pub(super) fn replace_at(mut list: &mut Value, row: Option<usize>, column: usize, item: Value) -> Option<()> {
    if let Some(row) = row {
        // Changing a list drops its text, which a failure must leave alone.
        list.with_items(|rows| (column < rows.get(row)?.list_len()?).then_some(()))?;
        list = &mut list.replaceable_items()?[row];
    }
    list.replace_item(column, item).ok()
}

impl Registers<'_> {
    /// The position that a number or `end` means in a list.
    #[inline(always)]
    fn position_in(&self, list: &Value, index: Operand) -> Option<usize> {
        match self.get(index).as_int() {
            Some(position) => Some(position as usize),
            None if self.get(index).value().is_some_and(|index| index.is_identical(&"end".into())) => {
                list.list_len()?.checked_sub(1)
            }
            None => self.position(index),
        }
    }

    #[inline(never)]
    pub(super) fn list_append(mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        let item = self.get(src).read()?;
        if let (Operand::NONE, Operand::NONE) = (dst, place.index)
            && let Some(list) = self.get_mut(place.variable).value_mut()
        {
            list.push_item(item).ok()?;
            self.consume(src);
            return Some(());
        }
        self.can_put(dst)?;
        let list =
            self.modify(place, Some(Value::EMPTY), |list| list.push_item(item).ok().map(|()| list.clone()))?;
        self.produce(dst, list, &[src])
    }

    #[inline(never)]
    pub(super) fn list_set(mut self, dst: Operand, place: Place, call: u32) -> Option<()> {
        self.replace_item(dst, place, call).or_else(|| self.update(dst, place, call))
    }

    #[inline(always)]
    fn replace_item(&mut self, dst: Operand, place: Place, call: u32) -> Option<()> {
        let (row, column, src) = match *self.run(self.site(call).words) {
            _ if dst != Operand::NONE => return None,
            [column, src] => (None, self.position(column)?, src),
            [row, column, src] => (Some(self.position(row)?), self.position(column)?, src),
            _ => return None,
        };
        let item = self.get(src).read()?;
        self.modify(place, None, |list| replace_at(list, row, column, item))?;
        self.consume(src);
        Some(())
    }

    #[inline(never)]
    pub(super) fn list_index(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let element = |list: &Value, index| list.list_item(self.position_in(list, index)?);
        let found = match *self.run(arguments) {
            [list, index] => self.get(list).peek(|list| element(list, index)).zip(Some(list)),
            [list, row, column] => self
                .get(list)
                .peek(|list| element(list, row))
                .and_then(|row| element(&row, column))
                .zip(Some(list)),
            _ => None,
        };
        match found {
            Some((item, list)) => self.produce(dst, item, &[list]),
            None => self.apply(dst, call, arguments),
        }
    }

    #[inline(never)]
    pub(super) fn list_length(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let list = *self.run(arguments).first()?;
        match self
            .get(list)
            .peek(|list| list.list_len().or_else(|| list.is_identical(&Value::EMPTY).then_some(0)))
        {
            Some(len) => self.produce(dst, Value::int(len as i64), &[list]),
            None => self.apply(dst, call, arguments),
        }
    }

    #[inline(never)]
    pub(super) fn list_begin(mut self, list: Operand, cursor: Operand, src: Operand) -> Option<()> {
        let items = self
            .get(src)
            .read()
            .filter(|items| items.list_len().is_some() || items.is_identical(&Value::EMPTY))?;
        self.produce(list, items, &[src])?;
        self.put(cursor, Value::int(0))
    }

    #[inline(always)]
    pub(super) fn has_more(&self, list: Operand, cursor: Operand) -> Option<bool> {
        let list = self.get(list).value()?;
        let len = list.list_len().or_else(|| list.is_identical(&Value::EMPTY).then_some(0))?;
        Some((self.get(cursor).as_int()? as usize) < len)
    }

    /// `ListStep`, for a list that is held as one and a variable that is a plain local.
    #[inline(always)]
    pub(super) fn step_plainly(&mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<bool> {
        let (position, list) = (self.get_mut(cursor).as_int()?, self.get(list).value()?);
        let Some(item) = list.list_item(position as usize) else { return list.list_len().map(|_| false) };
        self.get_mut(dst).store(item).ok()?;
        self.get_mut(cursor).fill(Value::int(position + 1));
        Some(true)
    }

    #[inline(never)]
    pub(super) fn list_step(self, dst: Operand, list: Operand, cursor: Operand) -> Option<bool> {
        if self.has_more(list, cursor)? {
            self.list_next(dst, list, cursor).map(|()| true)
        } else {
            Some(false)
        }
    }

    #[inline(never)]
    pub(super) fn list_next(mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        let (position, list) = (self.get(cursor).as_int()?, self.get(list).value()?);
        self.put(dst, list.list_item(position as usize).or_else(|| list.list_len().map(|_| Value::EMPTY))?)?;
        self.get_mut(cursor).fill(Value::int(position + 1));
        Some(())
    }

    #[inline(never)]
    pub(super) fn list_rest(mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        self.can_put(dst)?;
        let (position, items) = (self.get(cursor).as_int()? as usize, self.get(list).value()?);
        let len = items.list_len()?;
        let rest = items.surround_items(&[], position.min(len)..len, &[]).ok()?;
        self.get_mut(list).clear();
        self.put(dst, rest)
    }

    #[inline(never)]
    pub(super) fn dict_begin(mut self, walk: Operand, src: Operand) -> Option<()> {
        let dict = self.get(src).peek(|dict| dict.to_dict().ok())?;
        self.produce(walk, DictWalk::begin(dict), &[src])
    }

    #[inline(never)]
    pub(super) fn dict_next(mut self, walk: Operand, key: Operand, value: Operand) -> Option<bool> {
        self.can_put(key).and(self.can_put(value))?;
        let walk = self.get(walk).value()?.cached::<DictWalk>()?;
        let Some(entry) = walk.next() else { return Some(false) };
        self.put(key, entry.0.into())?;
        self.put(value, entry.1.clone()).map(|()| true)
    }
}
