//! The fast tier's cases for lists, and for walking them and dictionaries.

use super::registers::Registers;
use crate::Value;
use crate::base::arithmetic::quick::Quick;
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

#[inline(never)]
fn spelled_position(list: &Value, index: &Value) -> Option<usize> {
    if index.is_short_word("end") {
        return list.list_len()?.checked_sub(1);
    }
    match Quick::of(index) {
        Some(Quick::Int(position)) => position.try_into().ok(),
        _ => None,
    }
}

impl Registers<'_> {
    /// The element of a list that a number or `end` means.
    #[inline(always)]
    fn element(&self, list: &Value, index: Operand) -> Option<Value> {
        let index = self.value(index)?;
        list.list_item(match index.as_int() {
            Some(position) => position as usize,
            None => spelled_position(list, index)?,
        })
    }

    #[inline(never)]
    pub(super) fn list_append(mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        let item = self.value(src)?.clone();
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
        if let (Operand::NONE, Operand::NONE, &[index, src]) =
            (dst, place.index, self.run(self.site(call).words))
            && let Some(position) = self.get(index).as_int()
            && self.get(src).owns_nothing()
            && let Some(item) = self.get(src).value().cloned()
            && let Some(list) = self.get_mut(place.variable).value_mut()
            && list.replace_inline_item(position as usize, &item).is_some()
        {
            return Some(());
        }
        self.list_set_in_full(dst, place, call)
    }

    #[inline(never)]
    fn list_set_in_full(mut self, dst: Operand, place: Place, call: u32) -> Option<()> {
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
        let item = self.value(src)?.clone();
        self.modify(place, None, |list| replace_at(list, row, column, item))?;
        self.consume(src);
        Some(())
    }

    #[inline(never)]
    pub(super) fn list_index(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        match *self.run(arguments) {
            [list, index] if let Some(item) = self.element(self.value(list)?, index) => {
                self.produce(dst, item, &[list])
            }
            [list, row, column]
                if let (Some(row), Some(column)) = (self.get(row).as_int(), self.get(column).as_int())
                    && let Some(item) = self.value(list)?.nested_item(row as usize, column as usize) =>
            {
                self.produce(dst, item, &[list])
            }
            _ => self.list_index_in_full(dst, call, arguments),
        }
    }

    #[inline(never)]
    fn list_index_in_full(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        if let [list, row, column] = *self.run(arguments)
            && let Some(row) = self.element(self.value(list)?, row)
            && let Some(item) = self.element(&row, column)
        {
            drop(row);
            return self.produce(dst, item, &[list]);
        }
        self.apply(dst, call, arguments)
    }

    #[inline(never)]
    pub(super) fn list_length(mut self, dst: Operand, call: u32, arguments: Run) -> Option<()> {
        let list = *self.run(arguments).first()?;
        match self
            .value(list)
            .and_then(|list| list.list_len().or_else(|| list.is_identical(&Value::EMPTY).then_some(0)))
        {
            Some(len) => self.produce(dst, Value::int(len as i64), &[list]),
            None => self.apply(dst, call, arguments),
        }
    }

    #[inline(never)]
    pub(super) fn list_begin(mut self, list: Operand, cursor: Operand, src: Operand) -> Option<()> {
        let mut items = self.value(src)?.clone();
        if items.list_len().is_none() && !items.is_identical(&Value::EMPTY) {
            items = items.to_list().ok()?.into();
            if items.is_inline() {
                // A single word has no room to be held as a list.
                items = Value::list_from_slice(&[items]).ok()?;
            }
        }
        self.produce(list, items, &[src])?;
        self.put(cursor, Value::int(0))
    }

    #[inline(always)]
    pub(super) fn has_more(&self, list: Operand, cursor: Operand) -> Option<bool> {
        let list = self.get(list).value()?;
        let len = list.list_len().or_else(|| list.is_identical(&Value::EMPTY).then_some(0))?;
        Some((self.get(cursor).as_int()? as usize) < len)
    }

    #[inline(never)]
    pub(super) fn list_step(mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<bool> {
        let position = self.get_mut(cursor).as_int()?;
        let Some(item) = self.get_mut(list).value()?.list_item(position as usize) else {
            return self.has_more(list, cursor);
        };
        self.get_mut(dst).write(item).ok()?;
        self.get_mut(cursor).fill(Value::int(position + 1));
        Some(true)
    }

    #[inline(never)]
    pub(super) fn list_next(mut self, dst: Operand, list: Operand, cursor: Operand) -> Option<()> {
        let (position, list) = (self.get(cursor).as_int()?, self.get(list).value()?);
        let item = match list.list_item(position as usize) {
            None if list.list_len().is_some() || list.is_identical(&Value::EMPTY) => Value::EMPTY,
            item => item?,
        };
        self.put(dst, item)?;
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
        let dict = self.value(src).and_then(|dict| dict.to_dict().ok())?;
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
