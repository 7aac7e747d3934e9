//! Tables of variables: those of a namespace, an array's elements, and locals with no register.

use std::cell::Cell;
use std::rc::Rc;

use super::search::Searches;
use super::{Content, Home, Slot, Variable};
use crate::base::order::{Growths, Listed};
use crate::base::value::Binding;
use crate::budget::Map;
use crate::{Buffer, Charge, Key, Order, Result, Table, Text, Value};

/// A larger table is not scanned for the position of a name.
const NEAR_LIMIT: usize = 32;

#[derive(Default)]
pub(crate) struct Variables {
    slots: Table<Slot>,
    growths: Growths,
    /// The size at which vacant entries, left by links that have ended, are next removed.
    /// It is zero while every entry is a plain value.
    sweep_at: usize,
    /// Changes when an entry is added or removed.
    version: u32,
    searches: Option<Box<Searches>>,
    _charge: Charge,
}

impl Variables {
    pub(crate) fn boxed() -> Box<Self> {
        Box::new(Self { _charge: Charge::overdraw(size_of::<Self>() + 16), ..Self::default() })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    #[inline(always)]
    pub(crate) fn get<'k>(&self, name: impl Into<Key<'k>>) -> Option<&Slot> {
        self.slots.get(name)
    }

    pub(crate) fn reserve(&mut self, additional: usize) -> Result<()> {
        self.slots.reserve(additional)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, name: &Text) -> Option<&mut Slot> {
        self.slots.get_mut(name)
    }

    /// As [`get`](Self::get), looking first at `position`, which it corrects. The objects of a class
    /// mostly make their variables in one order.
    #[inline(always)]
    pub(crate) fn get_near(&self, name: &Text, position: &Cell<u32>) -> Option<&Slot> {
        match self.slots.entry_at(position.get() as usize) {
            Some((found, slot)) if found.as_value().is_identical(name.as_value()) => Some(slot),
            _ => self.find_position(name, position),
        }
    }

    #[inline(never)]
    fn find_position(&self, name: &Text, position: &Cell<u32>) -> Option<&Slot> {
        let mut cursor = 0;
        while self.slots.len() <= NEAR_LIMIT && name.as_value().is_inline() {
            let (found, slot) = self.slots.next_entry(&mut cursor)?;
            if found.as_value().is_identical(name.as_value()) {
                position.set(cursor as u32 - 1);
                return Some(slot);
            }
        }
        self.get(name)
    }

    /// Whether the element `name` exists, if no trace is in the way. Unless its array is a local of compiled
    /// code, tclsh makes a missing element for a moment, and its table may grow by that.
    #[inline]
    pub(super) fn probe(&mut self, name: &Text, is_local: impl FnOnce() -> bool) -> Option<bool> {
        if let Some(slot) = self.slots.get(name) {
            return slot.exists_plainly();
        }
        if self.growths.is_due(self.slots.len() + 1) && !is_local() {
            self.growths.note_insertion(self.slots.len() + 1, self.slots.end());
        }
        Some(false)
    }

    /// Every entry, defined or not, in the order of creation.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Text, &Slot)> {
        self.slots.iter()
    }

    pub(crate) fn set_growths(&mut self, growths: Growths) {
        self.growths = growths;
    }

    /// How many are defined.
    pub(crate) fn defined_count(&self) -> usize {
        if self.sweep_at == 0 {
            return self.slots.len();
        }
        crate::budget::accrue(self.slots.len() / 4);
        self.slots.values().filter(|slot| slot.is_defined()).count()
    }

    /// Sets a plain variable, making it if need be. Hands the value back if it is not plain.
    #[inline(always)]
    pub(crate) fn write(&mut self, name: &Text, value: Value) -> Result<Result<(), Value>> {
        Ok(self.slot(name)?.write(value))
    }

    /// The slot of `name`, made if need be.
    #[inline(always)]
    fn slot(&mut self, name: &Text) -> Result<&mut Slot> {
        let (len, end) = (self.slots.len(), self.slots.end());
        self.slots.get_or_insert_with(name, || {
            self.version = self.version.wrapping_add(1);
            self.growths.note_insertion(len + 1, end + 1);
            Slot::UNSET
        })
    }

    /// The slot of `name`, made if need be, for the caller to make it a shared variable or a link.
    pub(super) fn slot_to_share(&mut self, name: &Text) -> Result<&mut Slot> {
        if self.slots.len() >= self.sweep_at {
            if self.sweep_at > 0 {
                self.slots.retain_listed(&mut self.growths, |_, slot| !is_forgettable(slot));
                self.searches = None;
            }
            self.sweep_at = 2 * self.slots.len() + 16;
        }
        self.slot(name)
    }

    pub(crate) fn promote(&mut self, name: &Text, home: Home, is_element: bool) -> Result<Rc<Variable>> {
        Ok(self.slot_to_share(name)?.promote(home, is_element))
    }

    /// Removes `name` if it is a plain value, and says whether it was.
    #[inline]
    pub(crate) fn remove_plain(&mut self, name: &Text) -> bool {
        self.slots.get(name).is_some_and(|slot| slot.value().is_some()) && self.remove(name).is_some()
    }

    pub(super) fn remove(&mut self, name: &Text) -> Option<Slot> {
        self.version = self.version.wrapping_add(1);
        self.slots.remove_listed(name, &mut self.growths, 0)
    }

    pub(super) fn discard_unless(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.version = self.version.wrapping_add(1);
        self.searches = None;
        self.slots.retain_listed(&mut self.growths, |name, _| keep(name));
    }

    pub(super) fn forget_if_vacant(&mut self, name: &Text) {
        if self.slots.get(name).is_some_and(is_forgettable) {
            self.remove(name);
        }
    }

    /// Whether any entry may be more than a plain value.
    pub(super) fn has_shared(&self) -> bool {
        self.sweep_at > 0
    }

    fn cells(&self) -> impl Iterator<Item = Rc<Variable>> {
        self.slots.values().take(if self.has_shared() { usize::MAX } else { 0 }).filter_map(Slot::share)
    }

    /// Whether compiled code may be bound to one of the variables, or have it in a cache.
    pub(crate) fn may_be_bound(&self) -> bool {
        self.cells().any(|variable| {
            // Its owner's reference, and the one taken to count them.
            let known = 2 + variable.links.get() as usize;
            Rc::strong_count(&variable) > known || Rc::weak_count(&variable) > 0
        })
    }

    /// Whether no variable or element has a trace, a link, or running code bound to it.
    pub(super) fn is_unobserved(&self) -> bool {
        // Its owner's reference, and the one taken to count them. A cache loses what is freed.
        self.cells().all(|variable| Rc::strong_count(&variable) == 2 && !variable.needs_unsetting())
    }

    /// The variables that are shared and belong here, which may have traces or links.
    pub(super) fn each_shared(&self) -> impl Iterator<Item = (Text, Rc<Variable>)> {
        let entries = self.slots.iter().take(if self.has_shared() { usize::MAX } else { 0 });
        let owned = entries.filter(|(_, slot)| slot.binding() == Some(Binding::Owner));
        owned.filter_map(|(name, slot)| Some((name.clone(), slot.share()?)))
    }

    /// The same, for a caller that runs their traces.
    pub(super) fn shared(&self) -> Buffer<(Text, Rc<Variable>)> {
        Buffer::collect_overdrawing(self.each_shared())
    }
}

/// Searches, which only an array's elements have.
impl Variables {
    fn searches(&mut self) -> &mut Searches {
        self.searches.take_if(|searches| searches.version != self.version);
        self.searches.get_or_insert_with(|| Box::new(Searches::new(self.version)))
    }

    pub(crate) fn start_search(&mut self, order: Order) -> Result<u64> {
        if order == Order::Tclsh && self.searches().is_unused() {
            let route = Buffer::collect(self.buckets()?.iter().map(|(position, ..)| Ok(position as u32)))?;
            self.searches().route = Some(route);
        }
        self.searches().start()
    }

    /// Says whether there was such a search.
    pub(crate) fn end_search(&mut self, number: u64) -> bool {
        self.searches().end(number)
    }

    /// If there is such a search, the name that it comes to next, which it passes if it `advances`.
    pub(crate) fn search(&mut self, number: u64, advances: bool) -> Option<Option<Text>> {
        let start = *self.searches().cursor(number)?;
        let mut cursor = start;
        let route = self.searches.as_ref().and_then(|searches| searches.route.as_ref());
        let next = || match route {
            None => self.slots.next_entry(&mut cursor),
            Some(route) => {
                let mut position = *route.get(cursor)? as usize;
                cursor += 1;
                self.slots.next_entry(&mut position)
            }
        };
        let found = std::iter::from_fn(next).find(|(_, slot)| slot.is_defined());
        let name = found.map(|(name, _)| name.clone());
        crate::budget::accrue((cursor - start) / 4);
        *self.searches().cursor(number)? = cursor - usize::from(name.is_some() && !advances);
        Some(name)
    }

    /// The cursors at which a search finds an element, in increasing order.
    fn stops(&self) -> Result<Buffer<usize>> {
        let is_defined =
            |mut position| self.slots.next_entry(&mut position).is_some_and(|(_, it)| it.is_defined());
        match self.searches.as_ref().and_then(|searches| searches.route.as_ref()) {
            Some(route) => {
                Buffer::collect((0..route.len()).filter(|&at| is_defined(route[at] as usize)).map(Ok))
            }
            None => {
                Buffer::collect(self.positioned().map(|(at, ..)| at).filter(|&at| is_defined(at)).map(Ok))
            }
        }
    }

    /// The number of each search, and how many elements it has passed.
    pub(crate) fn progress_of_searches(&self) -> Result<Buffer<(u64, usize)>> {
        let searches = self.searches.as_ref().filter(|it| it.version == self.version && !it.open.is_empty());
        let Some(searches) = searches else { return Ok(Buffer::new()) };
        let stops = self.stops()?;
        Buffer::collect(
            searches.open.iter().map(|&(number, at)| Ok((number, stops.partition_point(|&stop| stop < at)))),
        )
    }

    /// Has the searches that [`progress_of_searches`](Self::progress_of_searches) gave, and no others.
    pub(crate) fn resume_searches(&mut self, order: Order, progress: &[(u64, usize)]) -> Result<()> {
        self.searches = None;
        self.start_search(order)?;
        let stops = self.stops()?;
        crate::budget::work(self.slots.len())?;
        let cursor = |passed: usize| stops[..passed.min(stops.len())].last().map_or(0, |last| last + 1);
        self.searches().open =
            Buffer::collect(progress.iter().map(|&(number, passed)| Ok((number, cursor(passed)))))?;
        Ok(())
    }

    pub(crate) fn statistics(&self, order: Order) -> Result<String> {
        match order {
            Order::Insertion => Ok(self.slots.statistics()),
            Order::Tclsh => self.buckets()?.statistics(),
        }
    }
}

impl Listed for Variables {
    type Item = Slot;

    fn growths(&self) -> &Growths {
        &self.growths
    }

    #[inline]
    fn positioned(&self) -> impl Iterator<Item = (usize, &Text, &Slot)> {
        self.slots.positioned()
    }
}

fn is_forgettable(slot: &Slot) -> bool {
    // The slot's own reference, and the one taken to count them.
    !slot.is_occupied() && slot.share().is_none_or(|variable| Rc::strong_count(&variable) == 2)
}

/// Only for a namespace that is copied on write, which is one without variables, or one whose
/// variables [`VariableCopier`] supplies.
impl Clone for Variables {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// Copies tables for another interpreter, keeping the links between their variables.
#[derive(Default)]
pub(crate) struct VariableCopier {
    copies: Map<*const Variable, Rc<Variable>>,
}

impl VariableCopier {
    pub(crate) fn copy_table(&mut self, table: &Variables) -> Result<Variables> {
        let slots = table.slots.try_map(|slot| match (slot.variable(), slot.binding()) {
            (Some(variable), Some(binding)) => Ok(Slot::shared(self.copy_variable(variable)?, binding)),
            _ => Ok(slot.value().cloned().map_or(Slot::UNSET, Slot::from)),
        })?;
        Ok(Variables {
            slots,
            growths: table.growths.clone(),
            sweep_at: table.sweep_at,
            version: table.version,
            searches: None,
            _charge: table._charge.clone(),
        })
    }

    /// Recurses at most once, since an element is never an array.
    fn copy_variable(&mut self, variable: &Variable) -> Result<Rc<Variable>> {
        let is_linked = variable.links.get() > 0;
        if is_linked && let Some(copy) = self.copies.get(&std::ptr::from_ref(variable)) {
            return Ok(copy.clone());
        }
        let content = match &*variable.content.borrow() {
            Content::Undefined => Content::Undefined,
            Content::Scalar(value) => Content::Scalar(value.clone()),
            Content::Array(elements) => Content::Array(Box::new(self.copy_table(elements)?)),
        };
        let copy = Rc::new(Variable::new(content, variable.home, variable.is_element));
        copy.traces.replace(variable.traces.borrow().clone());
        copy.is_plain.set(variable.is_plain.get());
        copy.is_orphaned.set(variable.is_orphaned.get());
        copy.is_declared.set(variable.is_declared.get());
        if is_linked {
            self.copies.insert(variable, copy.clone())?;
        }
        Ok(copy)
    }
}
