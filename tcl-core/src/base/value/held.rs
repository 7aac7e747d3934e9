//! The items of a list, a text or a byte array: a buffer of its own, or a part of a shared block.

use std::ops::{Deref, Range};

use super::Value;
use super::shared::{Growth, Part};
use crate::Result;
use crate::budget::{self, Budget, Buffer, Payer};

/// Fewer bytes than this are quicker to copy than to share.
const WORTH_SHARING: usize = 512;
/// From this many bytes on a copy gets less room to grow, which leaves less of a memory limit unused.
const LARGE: usize = 1 << 20;

pub(super) trait Item: Default + Clone {
    #[inline(always)]
    fn copy_all(items: &[Self], to: &mut Buffer<Self>) -> Result<()> {
        to.extend_from_slice(items)
    }
}

impl Item for u8 {}

impl Item for Value {
    #[inline(always)]
    fn copy_all(items: &[Self], to: &mut Buffer<Self>) -> Result<()> {
        to.extend_with_values(items)
    }
}

pub(super) enum Held<T: Default> {
    Own(Buffer<T>),
    Shared(Part<T>),
}

/// How to make one sequence from another: `before`, then the items in `kept`, then `after`.
pub(super) struct Surround<'a, T> {
    pub(super) before: &'a [T],
    pub(super) kept: Range<usize>,
    pub(super) after: &'a [T],
}

impl<T: Item> Surround<'_, T> {
    #[inline]
    pub(super) fn added(&self) -> usize {
        self.before.len() + self.after.len()
    }

    /// Whether the result may share the block of a source of `len` items, and would gain by that.
    #[inline]
    pub(super) fn is_worth_sharing(&self, len: usize) -> bool {
        self.kept.len() >= (WORTH_SHARING / size_of::<T>()).max(2 * self.added()).max(len / 4)
            && (self.before.is_empty() || self.kept.start == 0)
            && (self.after.is_empty() || self.kept.end == len)
    }

    /// The result in a buffer of its own, which has `front` defaults before it and room for `back` after.
    pub(super) fn copy(&self, source: &[T], front: usize, back: usize) -> Result<Buffer<T>> {
        let mut items = Buffer::with_capacity(front + self.kept.len() + self.added() + back)?;
        if front > 0 {
            items.resize(front, T::default())?;
        }
        for piece in [self.before, &source[self.kept.clone()], self.after] {
            if !piece.is_empty() {
                T::copy_all(piece, &mut items)?;
            }
        }
        Ok(items)
    }

    /// The result, in the block of `source` if possible. `is_acyclic` says that no new item leads there.
    pub(super) fn apply(&self, source: &Part<T>, is_acyclic: bool) -> Result<Held<T>> {
        budget::work_bytes(self.added() * size_of::<T>())?;
        if is_acyclic
            && is_ours(source.payer())
            && let Some(part) = source.surround(self.before, self.kept.clone(), self.after)
        {
            return Ok(Held::Shared(part));
        }
        let (is_first, is_last) = source.reaches_ends(&self.kept);
        let (adds_front, adds_back) = (!self.before.is_empty(), !self.after.is_empty());
        if self.added() == 0 || adds_front && !is_first || adds_back && !is_last {
            return self.copy(source, 0, 0).map(Held::Own);
        }
        // Most values are joined once, so only a side that has grown before gets room.
        let (earlier, len) = (source.growth(), self.kept.len() + self.added());
        let halvings =
            usize::from(len * size_of::<T>() >= LARGE) + usize::from(earlier.front && earlier.back);
        let room = len >> halvings;
        let room = room.min((i32::MAX as usize).saturating_sub(len) / 2);
        let (front, back) = (room * usize::from(earlier.front), room * usize::from(earlier.back));
        let growth = Growth { front: earlier.front || adds_front, back: earlier.back || adds_back };
        Ok(Held::Shared(Part::new(self.copy(source, front, back)?, front, growth)))
    }
}

/// The piece that makes up most of a long sequence of `total` items, given the length of each.
#[inline]
pub(super) fn main_piece<T>(mut lens: impl Iterator<Item = usize>, total: usize) -> Option<usize> {
    if total < WORTH_SHARING / size_of::<T>() { None } else { lens.position(|len| len > total / 3 * 2) }
}

/// Only its payer shares a block or adds to it, so that nobody keeps alive what another pays for.
fn is_ours(payer: &Payer) -> bool {
    payer.budget().is_some_and(Budget::is_paying)
}

impl<T: Item> Held<T> {
    /// All the items as a part of a block, if the running interpreter pays for them. They do not move.
    pub(super) fn share(&mut self) -> Option<Part<T>> {
        self.payer().filter(|payer| is_ours(payer))?;
        if let Self::Own(items) = self {
            *self = Self::Shared(Part::new(std::mem::take(items), 0, Growth::default()));
        }
        self.as_part().cloned()
    }

    #[inline]
    pub(super) fn as_part(&self) -> Option<&Part<T>> {
        match self {
            Self::Own(_) => None,
            Self::Shared(part) => Some(part),
        }
    }

    /// Whether another value holds some of the same block.
    #[inline]
    pub(super) fn has_company(&self) -> bool {
        self.as_part().is_some_and(|part| !part.is_alone())
    }

    #[inline(always)]
    pub(super) fn as_buffer(&mut self) -> Option<&mut Buffer<T>> {
        match self {
            Self::Own(items) => Some(items),
            Self::Shared(_) => None,
        }
    }

    /// The items, if no other value can see them.
    #[inline(always)]
    pub(super) fn as_mut_slice(&mut self) -> Option<&mut [T]> {
        match self {
            Self::Own(items) => Some(items),
            Self::Shared(part) => part.as_mut_slice(),
        }
    }

    /// The items in a buffer of their own. Those of a block that has company are copied.
    pub(super) fn make_own(&mut self) -> Result<&mut Buffer<T>> {
        if self.has_company() {
            *self = Self::Own(Buffer::from_slice(self)?);
        } else if self.as_part().is_some()
            && let Self::Shared(part) = std::mem::take(self)
        {
            *self = part.into_buffer().map_or_else(Self::Shared, Self::Own);
        }
        Ok(self.as_buffer().expect("a part without company gives up its block"))
    }

    /// Adds items at the end. `is_acyclic` is asked whether none of them leads to the block.
    #[inline]
    pub(super) fn append(&mut self, added: &[T], is_acyclic: impl FnOnce(&Part<T>) -> bool) -> Result<()> {
        match self {
            Self::Own(items) => items.extend_from_slice(added),
            Self::Shared(_) => self.extend(&[], added, is_acyclic),
        }
    }

    /// Adds an item that does not lead to the block, or hands it back unless that is shared and has room.
    #[inline]
    pub(super) fn push_to_part(&mut self, item: T) -> Result<(), T> {
        match self {
            Self::Shared(part) if !part.is_like_a_buffer() && is_ours(part.payer()) => part.push(item),
            _ => Err(item),
        }
    }

    /// Adds items at both ends, in amortised time for each.
    #[inline(never)]
    pub(super) fn extend(
        &mut self,
        before: &[T],
        after: &[T],
        is_acyclic: impl FnOnce(&Part<T>) -> bool,
    ) -> Result<()> {
        if before.is_empty() && self.as_part().is_none_or(Part::is_like_a_buffer) {
            return T::copy_all(after, self.make_own()?);
        }
        let surround = Surround { before, kept: 0..self.len(), after };
        if self.as_part().is_none() {
            self.share();
        }
        *self = match self.as_part() {
            // Whatever leads to a part that is borrowed exclusively is not among the items.
            Some(part) => surround.apply(part, part.is_alone() || is_acyclic(part))?,
            None => Self::Own(surround.copy(self, 0, 0)?),
        };
        Ok(())
    }

    /// Who paid for the block, if there is one.
    #[inline]
    pub(super) fn payer(&self) -> Option<&Payer> {
        match self {
            Self::Own(items) => items.payer(),
            Self::Shared(part) => Some(part.payer()),
        }
    }

    /// Has `heir` pay for the block, unless it has company.
    pub(super) fn pass_to(&mut self, heir: &Budget) {
        match self {
            Self::Own(items) => items.pass_to(heir),
            Self::Shared(part) => part.pass_to(heir),
        }
    }
}

impl<T: Default> Default for Held<T> {
    fn default() -> Self {
        Self::Own(Buffer::new())
    }
}

impl<T: Default> Deref for Held<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Own(items) => items,
            Self::Shared(part) => part,
        }
    }
}
