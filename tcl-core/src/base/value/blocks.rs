//! The memory under values. Small blocks that are freed wait here for the next value of their size,
//! which is several times quicker than a trip to the allocator.
#![expect(clippy::disallowed_types, reason = "it makes the blocks that a `Buffer` has paid for")]
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::NonNull;

/// Blocks are kept if their size is a multiple of this, and their alignment is this or one.
pub(crate) const GRAIN: usize = 8;
const LARGEST: usize = 256;
/// The most bytes in blocks of one layout that are kept. A build for valgrind keeps none, to see each free.
const SHELF_BYTES: usize = if option_env!("TCLCELL_NO_SHELVES").is_some() { 0 } else { 12 << 10 };
const SHELF_COUNT: usize = 2 * LARGEST / GRAIN;

/// Free blocks of one layout, each of which starts with the address of the next.
struct Shelf {
    first: Cell<Option<NonNull<u8>>>,
    /// It is zero whenever no [`Keeper`] would free what is put here.
    room: Cell<usize>,
}

/// Empties the shelves when the thread ends. They have no destructor, so that each access is a plain load.
struct Keeper;

thread_local! {
    static SHELVES: [Shelf; SHELF_COUNT] =
        const { [const { Shelf { first: Cell::new(None), room: Cell::new(0) } }; SHELF_COUNT] };
    static KEEPER: Keeper = {
        SHELVES.with(|shelves| shelves.iter().enumerate().for_each(|(position, shelf)| shelf.room.set(SHELF_BYTES / size_at(position))));
        Keeper
    };
}

/// What a block on the shelf at `position` takes of the heap.
const fn size_at(position: usize) -> usize {
    (position / 2 + 1) * GRAIN + crate::budget::ALLOCATION_OVERHEAD
}

impl Drop for Keeper {
    fn drop(&mut self) {
        for size in (GRAIN..=LARGEST).step_by(GRAIN) {
            for layout in [1, GRAIN].into_iter().flat_map(|align| Layout::from_size_align(size, align)) {
                while let Some(block) = take(size, layout.align()) {
                    // SAFETY: the block came from the global allocator, with this layout.
                    unsafe { std::alloc::dealloc(block.as_ptr(), layout) };
                }
            }
        }
        SHELVES.with(|shelves| shelves.iter().for_each(|shelf| shelf.room.set(0)));
    }
}

#[inline(always)]
fn with_shelf<R>(size: usize, align: usize, work: impl FnOnce(&Shelf) -> Option<R>) -> Option<R> {
    if !size.is_multiple_of(GRAIN) || align != 1 && align != GRAIN {
        return None;
    }
    let position = (size / GRAIN).wrapping_sub(1).wrapping_mul(2) | usize::from(align == GRAIN);
    SHELVES.with(|shelves| work(shelves.get(position)?))
}

#[inline(always)]
fn take(size: usize, align: usize) -> Option<NonNull<u8>> {
    with_shelf(size, align, |shelf| {
        let block = shelf.first.get()?;
        // SAFETY: `shelve` wrote the link, and nothing else refers to a block on a shelf.
        shelf.first.set(unsafe { block.cast().read_unaligned() });
        shelf.room.set(shelf.room.get() + 1);
        Some(block)
    })
}

/// Frees a block, or keeps it. A size of zero means that there is none.
///
/// # Safety
/// The block must come from the global allocator with this size and alignment, and not be used again.
#[inline(always)]
unsafe fn shelve(block: NonNull<u8>, size: usize, align: usize) {
    let kept = with_shelf(size, align, |shelf| {
        shelf.room.set(shelf.room.get().checked_sub(1)?);
        // SAFETY: the caller has given up the block, which is large enough for an address.
        unsafe { block.cast().write_unaligned(shelf.first.replace(Some(block))) };
        Some(())
    });
    if kept.is_none() && size > 0 {
        // SAFETY: the caller vouches for the layout.
        unsafe { std::alloc::dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, align)) };
    }
}

/// A block of a size that is not zero.
#[inline(always)]
fn allocate(layout: Layout) -> NonNull<u8> {
    #[inline(never)]
    fn fresh(layout: Layout) -> NonNull<u8> {
        // A thread that is ending keeps nothing.
        let _ = KEEPER.try_with(|_| ());
        // SAFETY: the size is not zero.
        NonNull::new(unsafe { std::alloc::alloc(layout) })
            .unwrap_or_else(|| std::alloc::handle_alloc_error(layout))
    }
    take(layout.size(), layout.align()).unwrap_or_else(|| fresh(layout))
}

/// An empty vector with room for exactly `capacity` items.
#[inline(always)]
pub(crate) fn vector<T>(capacity: usize) -> Vec<T> {
    match Layout::array::<T>(capacity) {
        // SAFETY: the block comes from the global allocator, with the layout of that many items.
        Ok(layout) if layout.size() > 0 => unsafe {
            Vec::from_raw_parts(allocate(layout).cast().as_ptr(), 0, capacity)
        },
        _ => Vec::new(),
    }
}

/// A vector with room for `capacity` items, which starts with what `convert` makes of `items`.
#[inline(always)]
pub(crate) fn converted<S, T>(capacity: usize, items: &[S], convert: impl Fn(&S) -> T) -> Vec<T> {
    let mut vector = vector(capacity);
    let places = &mut vector.spare_capacity_mut()[..items.len()];
    places.iter_mut().zip(items).for_each(|(place, item)| _ = place.write(convert(item)));
    // SAFETY: that many have just been written.
    unsafe { vector.set_len(items.len()) };
    vector
}

/// Drops a vector.
#[inline(always)]
pub(crate) fn recycle_vector<T>(mut items: Vec<T>) {
    items.clear();
    let mut items = ManuallyDrop::new(items);
    // SAFETY: a vector's pointer is never null, and this is the layout of its block, if it has one.
    unsafe {
        let block = NonNull::new_unchecked(items.as_mut_ptr()).cast();
        shelve(block, items.capacity() * size_of::<T>(), align_of::<T>());
    }
}

/// Room for one `T`.
#[inline(always)]
pub(super) fn room<T>() -> Box<MaybeUninit<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the block comes from the global allocator, with the layout of a `T`.
    unsafe { Box::from_raw(allocate(Layout::new::<T>()).cast().as_ptr()) }
}

/// Frees a box whose content holds nothing any more, without dropping that.
#[inline(always)]
pub(super) fn recycle_emptied<T>(boxed: Box<T>) {
    // SAFETY: this is the layout of the box's block, which is not used again.
    unsafe { shelve(NonNull::from(Box::leak(boxed)).cast(), size_of::<T>(), align_of::<T>()) };
}
