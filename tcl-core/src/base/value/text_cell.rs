//! The text of an object. Once there, its bytes neither move nor change while the object is shared.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ops::Range;

use super::held::{Held, Surround};
use super::text_buffer::push_short;
use super::{TextBuffer, Value};
use crate::Result;
use crate::budget::{Budget, Payer};

/// Only the bytes are ever lent out, so that the record of who holds them can change. They are UTF-8.
#[derive(Default)]
pub(super) struct TextCell(UnsafeCell<Option<Held<u8>>>);

impl TextCell {
    #[inline(always)]
    pub(super) fn new(text: TextBuffer) -> Self {
        Self(UnsafeCell::new(Some(Held::Own(text.0))))
    }

    /// The record. Callers use it at once, and keep nothing but the bytes.
    #[inline(always)]
    fn held(&self) -> Option<&Held<u8>> {
        // SAFETY: `set` and `surround`, which write, hold no other borrow and call nothing that takes one.
        unsafe { (*self.0.get()).as_ref() }
    }

    #[inline(always)]
    pub(super) fn get(&self) -> Option<&str> {
        // SAFETY: a text is only ever made of whole strings, and cut between characters.
        self.held().map(|bytes| unsafe { str::from_utf8_unchecked(bytes) })
    }

    /// Stores a text, unless there is one.
    #[inline]
    pub(super) fn set(&self, text: TextBuffer) {
        if self.held().is_none() {
            // SAFETY: there is nothing that could have been lent.
            unsafe { *self.0.get() = Some(Held::Own(text.0)) };
        }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        *self.0.get_mut() = None;
    }

    /// Gives up the text's memory, in the common case without a call.
    #[inline(always)]
    pub(super) fn free_here(&mut self) {
        #[inline(never)]
        fn free_part(text: &mut TextCell) {
            text.clear();
        }
        match self.0.get_mut() {
            Some(Held::Own(text)) => text.free_here(),
            Some(Held::Shared(_)) => free_part(self),
            None => {}
        }
    }

    /// Appends to the text, if there is one.
    #[inline(always)]
    pub(super) fn push_str(&mut self, text: &str) -> Option<Result<()>> {
        Some(self.0.get_mut().as_mut()?.append(text.as_bytes(), |_| true))
    }

    /// As [`push_short`], if there is a text with a buffer of its own.
    #[inline(always)]
    pub(super) fn push_short(&mut self, value: &Value) -> bool {
        self.0.get_mut().as_mut().and_then(Held::as_buffer).is_some_and(|text| push_short(text, value))
    }

    #[inline]
    pub(super) fn has_room(&self, bytes: usize) -> bool {
        matches!(self.held(), Some(Held::Own(text)) if text.capacity() - text.len() >= bytes)
    }

    /// Makes room for `bytes` more, after which appending them cannot be refused its memory.
    pub(super) fn reserve(&mut self, bytes: usize) -> Option<Result<()>> {
        Some(self.0.get_mut().as_mut()?.make_own().and_then(|buffer| buffer.reserve(bytes)))
    }

    /// `before`, the bytes in `kept`, and `after`, in the same block if possible. `None` if that is
    /// not worth trying.
    pub(super) fn surround(&self, before: &str, kept: Range<usize>, after: &str) -> Option<Result<Self>> {
        let text = self.get().filter(|text| text.get(kept.clone()).is_some())?;
        let surround = Surround { before: before.as_bytes(), kept, after: after.as_bytes() };
        if !surround.is_worth_sharing(text.len()) {
            return None;
        }
        // SAFETY: sharing leaves the bytes where they are, and only they can have been lent.
        let part = unsafe { (*self.0.get()).as_mut()?.share()? };
        Some(surround.apply(&part, true).map(|held| Self(UnsafeCell::new(Some(held)))))
    }

    /// Copies the text if another value holds some of its block.
    pub(super) fn leave_company(&mut self) -> Result<()> {
        self.0
            .get_mut()
            .iter_mut()
            .filter(|held| held.has_company())
            .try_for_each(|held| held.make_own().map(drop))
    }

    /// The budget that paid for the block, if there is a block.
    pub(super) fn budget(&self) -> Option<Option<Budget>> {
        self.held()?.payer().map(Payer::budget).map(Option::<&Budget>::cloned)
    }

    pub(super) fn pass_to(&mut self, heir: &Budget) {
        self.0.get_mut().iter_mut().for_each(|held| held.pass_to(heir));
    }
}
