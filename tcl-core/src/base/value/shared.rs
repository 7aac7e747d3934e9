//! A block of items that several values hold parts of.
//!
//! No item changes while two parts exist. The room on either side of the items goes to the first part
//! that reaches that side and asks for it, so a loop that adds to an end copies nothing even though the
//! old value is still alive. When one part is left, the items outside it are dropped.
#![allow(unsafe_code)]

use std::cell::{Cell, UnsafeCell};
use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::rc::Rc;

use crate::budget::{self, ALLOCATION_OVERHEAD, Budget, Buffer, Charge, Payer};

/// A part keeps alive a block of at most this many times its size.
const WASTE: usize = 4;

/// The sides on which a sequence has been added to, and so is likely to be again.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    pub(super) front: bool,
    pub(super) back: bool,
}

struct Block<T> {
    /// It is never reallocated. The room at the front is filled with defaults.
    items: UnsafeCell<Buffer<T>>,
    /// The positions that are in use.
    used: Cell<(usize, usize)>,
    capacity: usize,
    /// The starts and the ends of all parts, added up. They tell where the last one is.
    sums: Cell<(usize, usize)>,
    growth: Cell<Growth>,
    /// Its payer is also that of the items.
    charge: Charge,
}

/// Some consecutive items of a block. The first two fields lie where a buffer has its own, so that
/// reading either takes no branch.
#[repr(C)]
pub(super) struct Part<T: Default> {
    first: NonNull<T>,
    len: usize,
    block: Rc<Block<T>>,
}

impl<T: Default> Block<T> {
    #[inline]
    fn base(&self) -> *mut T {
        // SAFETY: no borrow of the buffer outlasts a function of this module, and this one reads no item.
        unsafe { (*self.items.get()).within_capacity().as_mut_ptr() }
    }

    /// Drops the items outside `start..end`.
    ///
    /// # Safety
    /// No part may reach outside that range.
    unsafe fn trim(&self, (start, end): (usize, usize)) {
        let (first, last) = self.used.replace((start, end));
        budget::accrue(((start - first) + (last - end)) * size_of::<T>() / 64);
        // SAFETY: nothing refers to these items. No item leads back to its own block, so dropping one
        // does not come here again.
        unsafe {
            if std::mem::needs_drop::<T>() {
                (first..start).for_each(|position| *self.base().add(position) = T::default());
            }
            (*self.items.get()).within_capacity().truncate(end);
        }
    }
}

impl<T: Default> Part<T> {
    /// The items from `start` on, which stay where they are. The running interpreter has paid for them.
    pub(super) fn new(items: Buffer<T>, start: usize, growth: Growth) -> Self {
        let end = items.len();
        let block = Block {
            capacity: items.capacity(),
            items: UnsafeCell::new(items),
            used: Cell::new((start, end)),
            sums: Cell::new((0, 0)),
            growth: Cell::new(growth),
            charge: Charge::overdraw(size_of::<Block<T>>() + 2 * ALLOCATION_OVERHEAD),
        };
        Self::of(Rc::new(block), start..end)
    }

    fn of(block: Rc<Block<T>>, range: Range<usize>) -> Self {
        let ((first, last), (starts, ends)) = (block.used.get(), block.sums.get());
        assert!(first <= range.start && range.start <= range.end && range.end <= last);
        block.sums.set((starts.wrapping_add(range.start), ends.wrapping_add(range.end)));
        // SAFETY: the position lies inside the buffer, whose pointer is never null.
        let first = unsafe { NonNull::new_unchecked(block.base().add(range.start)) };
        Self { first, len: range.len(), block }
    }

    #[inline]
    fn start(&self) -> usize {
        (self.first.addr().get() - self.block.base().addr()) / size_of::<T>()
    }

    #[inline]
    pub(super) fn is_alone(&self) -> bool {
        Rc::strong_count(&self.block) == 1
    }

    pub(super) fn growth(&self) -> Growth {
        self.block.growth.get()
    }

    pub(super) fn payer(&self) -> &Payer {
        self.block.charge.payer()
    }

    /// The same for all parts of a block.
    pub(super) fn block_address(&self) -> usize {
        Rc::as_ptr(&self.block).addr()
    }

    /// Looks at all the items that this part keeps alive.
    pub(super) fn with_whole_block<R>(&self, look: impl FnOnce(&[T]) -> R) -> R {
        let (first, last) = self.block.used.get();
        // A further part, so that the block cannot be trimmed whatever happens.
        look(&Self::of(self.block.clone(), first..last))
    }

    /// Has `heir` pay for a block that no other part holds.
    pub(super) fn pass_to(&mut self, heir: &Budget) {
        if let Some(block) = Rc::get_mut(&mut self.block) {
            block.items.get_mut().pass_to(heir);
            block.charge.pass_to(heir);
        }
    }

    /// The items, if no other part can see them.
    #[inline]
    pub(super) fn as_mut_slice(&mut self) -> Option<&mut [T]> {
        // SAFETY: this is the only part, and is borrowed exclusively.
        self.is_alone().then(|| unsafe { std::slice::from_raw_parts_mut(self.first.as_ptr(), self.len) })
    }

    /// Whether [`into_buffer`](Self::into_buffer) would move nothing, and lose no room that is wanted.
    #[inline]
    pub(super) fn is_like_a_buffer(&self) -> bool {
        self.is_alone() && self.start() == 0 && !self.growth().front
    }

    /// The block's buffer with just this part's items, if no other part holds it.
    pub(super) fn into_buffer(mut self) -> Result<Buffer<T>, Self> {
        let start = self.start();
        let Some(block) = Rc::get_mut(&mut self.block) else { return Err(self) };
        let mut items = std::mem::take(block.items.get_mut());
        if start > 0 {
            items.drain(0..start);
        }
        Ok(items)
    }

    /// Whether nothing in the block lies before `kept`, and whether nothing lies after it.
    pub(super) fn reaches_ends(&self, kept: &Range<usize>) -> (bool, bool) {
        let (start, (first, last)) = (self.start(), self.block.used.get());
        (start + kept.start == first, start + kept.end == last)
    }
}

impl<T: Default + Clone> Part<T> {
    /// `before`, the items in `kept`, and `after`, as a part of the same block. That takes free room
    /// next to them, and a result that is worth the block. No new item may lead to this block.
    pub(super) fn surround(&self, before: &[T], kept: Range<usize>, after: &[T]) -> Option<Self> {
        assert!(kept.start <= kept.end && kept.end <= self.len);
        let (block, (is_first, is_last)) = (&self.block, self.reaches_ends(&kept));
        let inner = self.start() + kept.start..self.start() + kept.end;
        let outer = inner.start.checked_sub(before.len())?..inner.end + after.len();
        let is_free = (is_first || before.is_empty()) && (is_last || after.is_empty());
        if !is_free || outer.end > block.capacity || outer.len() < block.capacity / WASTE {
            return None;
        }
        let ((first, last), mut growth) = (block.used.get(), self.growth());
        for (position, item) in (outer.start..).zip(before) {
            // SAFETY: the place holds a default, and lies before every part.
            unsafe { *block.base().add(position) = item.clone() };
        }
        // SAFETY: there is room, which lies after every part.
        unsafe { (*block.items.get()).within_capacity().extend_from_slice(after) };
        growth.front |= !before.is_empty();
        growth.back |= !after.is_empty();
        block.growth.set(growth);
        block.used.set((first.min(outer.start), last.max(outer.end)));
        Some(Self::of(block.clone(), outer))
    }
}

impl<T: Default> Part<T> {
    /// Adds an item that does not lead to this block, or hands it back if there is no free room after this part.
    #[inline]
    pub(super) fn push(&mut self, item: T) -> Result<(), T> {
        let (block, (first, last), (starts, ends)) =
            (&self.block, self.block.used.get(), self.block.sums.get());
        if self.start() + self.len != last || last == block.capacity {
            return Err(item);
        }
        // SAFETY: there is room, which lies after every part.
        unsafe { (*block.items.get()).within_capacity().push(item) };
        block.used.set((first, last + 1));
        block.sums.set((starts, ends.wrapping_add(1)));
        block.growth.set(Growth { back: true, ..self.growth() });
        self.len += 1;
        Ok(())
    }
}

impl<T: Default> Clone for Part<T> {
    fn clone(&self) -> Self {
        Self::of(self.block.clone(), self.start()..self.start() + self.len)
    }
}

impl<T: Default> Deref for Part<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the block is alive and does not move, and only this part could change these items.
        unsafe { std::slice::from_raw_parts(self.first.as_ptr(), self.len) }
    }
}

impl<T: Default> Drop for Part<T> {
    #[inline(never)]
    fn drop(&mut self) {
        if self.is_alone() {
            return;
        }
        let (start, (starts, ends)) = (self.start(), self.block.sums.get());
        let others = (starts.wrapping_sub(start), ends.wrapping_sub(start + self.len));
        self.block.sums.set(others);
        if Rc::strong_count(&self.block) == 2 {
            // SAFETY: with this one gone, the sums are the range of the only part.
            unsafe { self.block.trim(others) }
        }
    }
}
