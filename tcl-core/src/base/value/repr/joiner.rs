//! Joining a few short texts on the native stack.

use std::mem::MaybeUninit;

use super::{INLINE_CAPACITY, Value};

pub(crate) struct Joiner {
    /// The first `len` are UTF-8. The room past the longest text lets a short piece be copied whole.
    bytes: [MaybeUninit<u8>; Joiner::LONGEST + INLINE_CAPACITY + 1],
    len: usize,
}

impl Joiner {
    /// The longest text that is joined. It is less than what is worth sharing a block for.
    pub(crate) const LONGEST: usize = 112;

    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self { bytes: [const { MaybeUninit::uninit() }; _], len: 0 }
    }

    /// Appends a value that has a text or is a short integer, if there is room.
    #[inline(always)]
    pub(crate) fn push(&mut self, piece: &Value) -> Option<()> {
        let room = self.bytes.get_mut(self.len..)?;
        let added = match piece.object() {
            Some(object) => {
                let text = object.text.get()?.as_bytes();
                room.get_mut(..text.len())?.write_copy_of_slice(text).len()
            }
            None => {
                let (bytes, len) = piece.short_bytes()?;
                room.get_mut(..size_of_val(&bytes))?.write_copy_of_slice(&bytes.to_le_bytes());
                len
            }
        };
        self.len += added;
        (self.len <= Self::LONGEST).then_some(())
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The text as a value, if that takes no memory.
    #[inline(always)]
    pub(crate) fn to_inline(&self) -> Option<Value> {
        Value::inline(self.as_str())
    }

    #[inline(always)]
    pub(crate) fn as_str(&self) -> &str {
        // SAFETY: that many bytes have been written, and they are those of whole texts.
        unsafe { str::from_utf8_unchecked(self.bytes[..self.len].assume_init_ref()) }
    }
}
