//! Building text within the budget.

use std::ops::{Deref, Range};

use super::Value;
use crate::{Buffer, Result};

/// A growable string charged to the running interpreter. It converts to a [`Value`].
///
/// Every method that can allocate fails, changing nothing, when that does not fit the budget.
#[derive(Debug, Default)]
pub struct TextBuffer(pub(super) Buffer<u8>);

impl TextBuffer {
    /// An empty buffer, which holds no memory.
    pub const fn new() -> Self {
        Self(Buffer::new())
    }

    /// An empty buffer with room for `bytes`.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn with_capacity(bytes: usize) -> Result<Self> {
        Buffer::with_capacity(bytes).map(Self)
    }

    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Makes room for `bytes` more.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.0.reserve(bytes)
    }

    /// Appends a string.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline(always)]
    pub fn push_str(&mut self, text: &str) -> Result<()> {
        self.0.extend_from_slice(text.as_bytes())
    }

    /// Appends a character.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline]
    pub fn push(&mut self, character: char) -> Result<()> {
        if character.is_ascii() {
            self.0.push(character as u8)
        } else {
            self.push_str(character.encode_utf8(&mut [0; 4]))
        }
    }

    /// Appends the text of a value.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline(always)]
    pub fn push_value(&mut self, value: &Value) -> Result<()> {
        match value.as_str() {
            _ if push_short(&mut self.0, value) => Ok(()),
            Some(text) => self.push_str(text),
            None => self.push_str(&value.text()?),
        }
    }

    /// Appends `text` `count` times.
    pub(crate) fn push_repeated(&mut self, text: &str, count: usize) -> Result<()> {
        /// Copying the same block again and again keeps it in the cache.
        const STEP: usize = 1 << 13;
        let total = text.len().saturating_mul(count);
        if total == 0 {
            return Ok(());
        }
        self.reserve(total)?;
        let start = self.len();
        self.push_str(text)?;
        let mut block = text.len();
        while self.len() - start < total {
            let step = block.min(total - (self.len() - start));
            self.0.extend_from_within(start..start + step).inspect_err(|_| self.0.truncate(start))?;
            if block < STEP {
                block *= 2;
            }
        }
        Ok(())
    }

    /// Appends the characters of `text` from the last to the first.
    pub(crate) fn push_reversed(&mut self, text: &str) -> Result<()> {
        let start = self.len();
        self.push_str(text)?;
        let bytes = &mut self.0[start..];
        bytes.reverse();
        // Each longer character now ends with its first byte, and is turned back.
        let mut end = if text.is_ascii() { bytes.len() } else { 0 };
        while let Some(&byte) = bytes.get(end) {
            match byte {
                _ if bytes[end..].first_chunk::<8>().is_some_and(|block| block.is_ascii()) => end += 7,
                ..0xc0 => {}
                0xc0..0xe0 => bytes.swap(end - 1, end),
                lead => bytes[end + 1 - lead.leading_ones() as usize..=end].reverse(),
            }
            end += 1;
        }
        Ok(())
    }

    /// Appends a copy of part of the text so far.
    pub(super) fn push_from_within(&mut self, range: Range<usize>) -> Result<()> {
        let whole_characters = self.get(range.clone()).is_some();
        if whole_characters { self.0.extend_from_within(range) } else { Ok(()) }
    }

    /// Keeps the characters that end within the first `bytes`.
    pub fn truncate(&mut self, bytes: usize) {
        self.0.truncate(self.floor_char_boundary(bytes));
    }

    /// Empties the buffer and keeps its capacity.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// Appends an inline text or a short integer without calling `memcpy`, if there is room to spare.
#[inline(always)]
pub(super) fn push_short(text: &mut Buffer<u8>, value: &Value) -> bool {
    let text = text.within_capacity();
    let Some((bytes, added)) = value.short_bytes() else { return false };
    let len = text.len();
    if text.capacity() - len < size_of_val(&bytes) {
        return false;
    }
    text.extend_from_slice(&bytes.to_le_bytes());
    text.truncate(len + added);
    true
}

impl Deref for TextBuffer {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}
