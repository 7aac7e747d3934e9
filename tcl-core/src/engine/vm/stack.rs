//! A fiber's registers.

use std::ops::{Deref, DerefMut};

use crate::engine::variable::Slot;
use crate::{Buffer, Result};

/// Outside the fast tier, every slot from `top` on is unset, so that taking registers writes nothing.
#[derive(Default)]
pub(crate) struct RegisterStack {
    slots: Buffer<Slot>,
    top: usize,
}

impl RegisterStack {
    /// Where the next register would be taken.
    #[inline]
    pub(super) fn top(&self) -> usize {
        self.top
    }

    /// Where the room for registers ends.
    #[inline(always)]
    pub(super) fn end(&self) -> *const Slot {
        self.slots.as_ptr_range().end
    }

    #[inline(always)]
    pub(super) fn has_room(&self, count: usize) -> bool {
        self.top + count <= self.slots.len()
    }

    #[inline(always)]
    pub(super) fn reserve(&mut self, count: usize) -> Result<()> {
        if self.has_room(count) { Ok(()) } else { self.grow(count) }
    }

    #[inline(never)]
    fn grow(&mut self, count: usize) -> Result<()> {
        self.slots.reserve(self.top + count - self.slots.len())?;
        self.slots.extend_with(self.slots.capacity() - self.slots.len(), || Slot::UNSET)
    }

    /// Takes `count` unset registers, for which there is room. Those below come with them.
    #[inline(always)]
    pub(super) fn take(&mut self, count: usize) -> (&mut [Slot], &mut [Slot]) {
        let start = self.top;
        self.top += count;
        self.slots[..start + count].split_at_mut(start)
    }

    /// Gives back the registers from `top` on.
    #[inline(always)]
    pub(super) fn truncate(&mut self, top: usize) {
        let end = std::mem::replace(&mut self.top, top);
        for slot in &mut self.slots[top..end] {
            slot.clear();
        }
    }

    pub(super) fn release_spare_memory(&mut self) {
        self.slots.truncate(self.top);
        self.slots.shrink_to_fit();
    }
}

impl Deref for RegisterStack {
    type Target = [Slot];

    #[inline]
    fn deref(&self) -> &[Slot] {
        &self.slots
    }
}

impl DerefMut for RegisterStack {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Slot] {
        &mut self.slots
    }
}
