//! A vector that pays for its capacity before it allocates.

#![expect(clippy::disallowed_types, reason = "this is the wrapper that charges")]

mod growth;

use std::mem::{self, ManuallyDrop};
use std::ops::{Deref, DerefMut, Range};

use super::{ALLOCATION_OVERHEAD, Budget, Payer, work_bytes};
use crate::Result;
use crate::base::value::blocks;

/// An allocation of no more than this is as sure to succeed as that of any fixed record.
const SMALL_BYTES: usize = 1024;
/// Items written between two looks at the budget, since fresh pages are slow to touch.
const STEP: usize = 1 << 16;

/// A growable array charged to the running interpreter.
///
/// Every method that can allocate fails, changing nothing, when the memory or the work of growing
/// does not fit the budget. `Buffer<Value>` and `Buffer<u8>` convert to list and byte values.
#[derive(Debug)]
pub struct Buffer<T> {
    // Dropping them by hand leaves one call where a buffer ends.
    items: ManuallyDrop<Vec<T>>,
    payer: ManuallyDrop<Payer>,
}

impl<T> Buffer<T> {
    /// An empty buffer, which holds no memory.
    pub const fn new() -> Self {
        Self::paid_by(Payer::NOBODY, Vec::new())
    }

    #[inline(always)]
    const fn paid_by(payer: Payer, items: Vec<T>) -> Self {
        Self { items: ManuallyDrop::new(items), payer: ManuallyDrop::new(payer) }
    }

    /// An empty buffer with room for `capacity` items.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        if capacity == 0 {
            return Ok(Self::new());
        } else if !Self::is_small(capacity) {
            return Self::with_large_capacity(capacity);
        }
        let capacity = Self::rounded(capacity);
        let payer = Payer::take(Self::bytes_for(capacity))?;
        super::accrue(1 + capacity * size_of::<T>() / 32);
        Ok(Self::paid_by(payer, blocks::vector(capacity)))
    }

    /// What `convert` makes of a few `items`. An exceeded limit is noticed at the next check.
    #[inline(always)]
    pub(crate) fn convert_overdrawing<S>(items: &[S], convert: impl Fn(&S) -> T) -> Self {
        let capacity = Self::rounded(items.len());
        super::accrue(1 + capacity * size_of::<T>() / 32);
        Self::paid_by(Payer::force(Self::bytes_for(capacity)), blocks::converted(capacity, items, convert))
    }

    /// Takes over a vector that exists already. An exceeded limit is noticed at the next check.
    pub fn adopt(items: Vec<T>) -> Self {
        Self::paid_by(Payer::force(Self::bytes_for(items.capacity())), items)
    }

    /// Gathers the results of an iterator, up to the first error.
    ///
    /// # Errors
    /// Fails with that error, or when the items do not fit the budget.
    pub fn collect(items: impl IntoIterator<Item = Result<T>>) -> Result<Self> {
        let items = items.into_iter();
        let mut buffer = Self::with_capacity(items.size_hint().0)?;
        for item in items {
            super::work(1)?;
            buffer.push(item?)?;
        }
        Ok(buffer)
    }

    /// Gathers the items of an iterator, unless one is missing.
    pub(crate) fn collect_all(items: impl IntoIterator<Item = Option<T>>) -> Result<Option<Self>> {
        let mut buffer = Self::new();
        for item in items {
            super::work(1)?;
            let Some(item) = item else { return Ok(None) };
            buffer.push(item)?;
        }
        Ok(Some(buffer))
    }

    /// Lists things that exist and are paid for, where failing is not possible, as before deleting them.
    pub(crate) fn collect_overdrawing(items: impl IntoIterator<Item = T>) -> Self {
        let items = Vec::from_iter(items);
        if items.capacity() == 0 { Self::new() } else { Self::adopt(items) }
    }

    #[inline(always)]
    fn bytes_for(capacity: usize) -> usize {
        if capacity == 0 { 0 } else { capacity * size_of::<T>() + ALLOCATION_OVERHEAD }
    }

    /// Makes room for `additional` more items.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline(always)]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if self.items.capacity() - self.items.len() >= additional { Ok(()) } else { self.grow(additional) }
    }

    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<()> {
        let wanted = self.items.len().saturating_add(additional);
        let capacity = growth::next_capacity(self.items.capacity(), wanted, size_of::<T>());
        if !Self::is_small(capacity) {
            return self.grow_to(capacity);
        }
        // Small blocks are quicker to take afresh than to resize.
        let capacity = Self::rounded(capacity);
        growth::pay_for_small(
            &mut self.payer,
            Self::bytes_for(self.items.capacity()),
            Self::bytes_for(capacity),
        )?;
        let mut old = mem::replace(&mut *self.items, blocks::vector(capacity));
        self.items.append(&mut old);
        blocks::recycle_vector(old);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn is_small(capacity: usize) -> bool {
        capacity <= SMALL_BYTES / size_of::<T>().max(1)
    }

    /// A small capacity as one whose block can be used again.
    #[inline(always)]
    fn rounded(capacity: usize) -> usize {
        if size_of::<T>() == 1 { capacity.next_multiple_of(blocks::GRAIN) } else { capacity }
    }

    #[inline(never)]
    fn with_large_capacity(capacity: usize) -> Result<Self> {
        let mut buffer = Self::new();
        buffer.grow_to(capacity).map(|()| buffer)
    }

    #[inline(never)]
    fn free(&mut self) {
        self.free_here();
    }

    /// Empties the buffer and gives up its memory, without a call.
    #[inline(always)]
    pub(crate) fn free_here(&mut self) {
        let items = mem::take(&mut *self.items);
        mem::take(&mut *self.payer).refund(Self::bytes_for(items.capacity()));
        blocks::recycle_vector(items);
    }

    fn grow_to(&mut self, capacity: usize) -> Result<()> {
        let old = Self::bytes_for(self.items.capacity());
        let new = growth::pay_for_large(&mut self.payer, old, capacity, size_of::<T>())?;
        let added = capacity - self.items.len();
        let allocated = self.items.try_reserve_exact(added).is_ok();
        growth::settle(&mut self.payer, new, Self::bytes_for(self.items.capacity()), allocated)
    }

    /// Appends an item.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    /// Makes room for one more item, and charges no work for that. The VM's tiers need room for frames at
    /// different moments, and must do the same work.
    #[inline(always)]
    pub(crate) fn make_room(&mut self) -> Result<()> {
        if self.items.len() == self.items.capacity() { self.grow_without_work() } else { Ok(()) }
    }

    #[cold]
    fn grow_without_work(&mut self) -> Result<()> {
        let len = self.items.len();
        let capacity = growth::next_capacity(len, len + 1, size_of::<T>());
        self.payer.enlarge(Self::bytes_for(len), Self::bytes_for(capacity))?;
        let allocated = self.items.try_reserve_exact(capacity - len).is_ok();
        growth::settle(
            &mut self.payer,
            Self::bytes_for(capacity),
            Self::bytes_for(self.items.capacity()),
            allocated,
        )
    }

    /// Appends an item where failing is not possible, as when unwinding.
    pub(crate) fn push_overdrawing(&mut self, item: T) {
        self.make_room_overdrawing();
        self.items.push(item);
    }

    /// Makes room for one more item where failing is not possible.
    #[inline(always)]
    pub(crate) fn make_room_overdrawing(&mut self) {
        if self.items.len() == self.items.capacity() {
            self.reserve_overdrawing();
        }
    }

    /// Appends an item for which the caller has seen that there is room. It is built in its place.
    #[inline(always)]
    pub(crate) fn push_within_capacity(&mut self, make: impl FnOnce() -> T) {
        assert!(self.items.len() < self.items.capacity());
        self.items.extend(std::iter::once_with(make));
    }

    #[cold]
    fn reserve_overdrawing(&mut self) {
        let old = Self::bytes_for(self.items.capacity());
        self.items.reserve(1);
        self.payer.force_resize(old, Self::bytes_for(self.items.capacity()));
    }

    /// Appends `count` items made by `make`.
    #[inline]
    pub(crate) fn extend_with(&mut self, count: usize, make: impl FnMut() -> T) -> Result<()> {
        self.reserve(count)?;
        self.items.extend(std::iter::repeat_with(make).take(count));
        Ok(())
    }

    /// Inserts an item at `index`, which must not be past the end.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn insert(&mut self, index: usize, item: T) -> Result<()> {
        self.reserve(1)?;
        work_bytes(size_of_val(&self.items[index..]))?;
        self.items.insert(index, item);
        Ok(())
    }

    /// Removes the last item.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    /// Keeps the first `len` items.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// Removes every item and keeps the capacity.
    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// Removes and yields the items in `range`, which must lie inside the buffer.
    pub fn drain(&mut self, range: Range<usize>) -> std::vec::Drain<'_, T> {
        super::accrue(size_of_val(&self.items[range.start..]) / 64);
        self.items.drain(range)
    }

    /// Keeps the items that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        super::accrue(self.items.len() / 4);
        self.items.retain(keep);
    }

    /// The vector itself, for changes that leave its capacity as it is.
    #[inline(always)]
    pub(crate) fn within_capacity(&mut self) -> &mut Vec<T> {
        &mut self.items
    }

    /// The items there is room for.
    pub fn capacity(&self) -> usize {
        self.items.capacity()
    }

    /// Who paid for the buffer's block, if it has one.
    pub(crate) fn payer(&self) -> Option<&Payer> {
        (self.items.capacity() > 0).then_some(&self.payer)
    }

    /// As [`Payer::pass_to`].
    pub(crate) fn pass_to(&mut self, heir: &Budget) {
        self.payer.pass_to(Self::bytes_for(self.items.capacity()), heir);
    }

    /// Gives back unused capacity, if there is enough to be worth the trouble.
    pub(crate) fn trim(&mut self) {
        if (self.items.capacity() - self.items.len()) * size_of::<T>() > 128 {
            self.shrink_to_fit();
        }
    }

    /// Gives back unused capacity.
    pub fn shrink_to_fit(&mut self) {
        let old = Self::bytes_for(self.items.capacity());
        self.items.shrink_to_fit();
        self.payer.refund(old - Self::bytes_for(self.items.capacity()));
    }
}

impl<T: Clone> Buffer<T> {
    /// A copy of `items`.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn from_slice(items: &[T]) -> Result<Self> {
        let mut buffer = Self::with_capacity(items.len())?;
        buffer.copy_in(items)?;
        Ok(buffer)
    }

    /// `len` copies of `item`.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn filled(item: T, len: usize) -> Result<Self> {
        let mut buffer = Self::with_capacity(len)?;
        buffer.resize(len, item)?;
        Ok(buffer)
    }

    /// Appends copies of `items`.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()> {
        self.reserve(items.len())?;
        self.copy_in(items)
    }

    /// Appends items for which there is room.
    #[inline(always)]
    fn copy_in(&mut self, items: &[T]) -> Result<()> {
        if items.len() > STEP {
            return self.copy_in_steps(items);
        }
        if mem::needs_drop::<T>() {
            // This spelling is inlined, and that matters for the few words of a command.
            self.items.extend(items.iter().map(T::clone));
        } else {
            self.items.extend_from_slice(items);
        }
        Ok(())
    }

    #[cold]
    fn copy_in_steps(&mut self, items: &[T]) -> Result<()> {
        let original = self.items.len();
        for step in items.chunks(STEP) {
            work_bytes(size_of_val(step)).inspect_err(|_| self.items.truncate(original))?;
            self.items.extend_from_slice(step);
        }
        Ok(())
    }

    /// Appends copies of the items in `range`, which must lie inside the buffer.
    pub(crate) fn extend_from_within(&mut self, range: Range<usize>) -> Result<()> {
        self.reserve(range.len())?;
        let original = self.items.len();
        for start in range.clone().step_by(STEP) {
            let step = start..range.end.min(start + STEP);
            work_bytes(step.len() * size_of::<T>()).inspect_err(|_| self.items.truncate(original))?;
            self.items.extend_from_within(step);
        }
        Ok(())
    }

    /// Cuts the buffer to `len` items, or pads it with copies of `item`.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn resize(&mut self, len: usize, item: T) -> Result<()> {
        self.items.truncate(len);
        self.reserve(len - self.items.len())?;
        let original = self.items.len();
        while self.items.len() < len {
            let step = STEP.min(len - self.items.len());
            let end = self.items.len() + step;
            work_bytes(step * size_of::<T>()).inspect_err(|_| self.items.truncate(original))?;
            self.items.resize(end, item.clone());
        }
        Ok(())
    }

    /// Replaces the items in `range`, which must lie inside the buffer, with copies of `items`.
    pub(crate) fn splice(&mut self, range: Range<usize>, items: &[T]) -> Result<()> {
        self.reserve(items.len().saturating_sub(range.len()))?;
        let moved = if items.len() == range.len() { items } else { &self.items[range.start..] };
        work_bytes(size_of_val(moved))?;
        self.items.splice(range, items.iter().cloned());
        Ok(())
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// A copy that cannot fail, charged as by [`Buffer::adopt`]. Prefer [`Buffer::from_slice`].
impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        Self::adopt(self.items.to_vec())
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        if self.items.capacity() > 0 || self.payer.is_somebody() {
            self.free();
        }
    }
}
