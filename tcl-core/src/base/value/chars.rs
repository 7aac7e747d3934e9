//! Counting and finding characters in constant time, outside ASCII too.

use std::ops::Range;

use super::object::{Form, Object};
use super::{Text, Value};
use crate::Result;
use crate::budget::{self, Buffer};

/// Characters between two recorded offsets.
const STRIDE: usize = 16;
/// Up to here, walking from the start is quicker than keeping offsets.
const SHORT: usize = 32;
/// Offsets recorded beyond the one asked for, since a text is usually walked from its start.
const AHEAD: usize = 128;

impl Text {
    /// The number of characters. It is remembered, and kept up as the text is appended to.
    #[inline]
    pub fn char_count(&self) -> usize {
        let Some(object) = self.0.object() else {
            return self.0.short_ascii_len().unwrap_or_else(|| self.chars().count());
        };
        let (bytes, mut count) = object.counted.get();
        if let Some(rest) = self.get(bytes as usize..).filter(|rest| !rest.is_empty()) {
            budget::accrue(rest.len() / 32);
            count += rest.chars().count() as u32;
            object.counted.set((self.len() as u32, count));
        }
        count as usize
    }

    /// The byte offset of character `index`, or the text's length if there is no such character.
    ///
    /// # Errors
    /// Fails when indexing a long text does not fit the budget.
    #[inline]
    pub(crate) fn char_offset(&self, index: usize) -> Result<usize> {
        let count = self.char_count();
        if index >= count {
            return Ok(self.len());
        }
        if count == self.len() {
            return Ok(index);
        }
        match self.0.object() {
            Some(_) if index >= SHORT && count - index <= SHORT => {
                Ok(self.char_indices().nth_back(count - index - 1).map_or(0, |(offset, _)| offset))
            }
            Some(object) if index >= SHORT => {
                let start = recorded_offset(object, self, index / STRIDE)?;
                Ok(skip(self, start, index % STRIDE))
            }
            _ => Ok(skip(self, 0, index)),
        }
    }

    /// The characters in `range`, cut to those that exist.
    ///
    /// # Errors
    /// As for [`char_offset`](Self::char_offset).
    pub(crate) fn char_range(&self, range: Range<usize>) -> Result<&str> {
        let start = self.char_offset(range.start)?;
        let end = match range.len() {
            count if self.char_count() == self.len() => self.len().min(start.saturating_add(count)),
            count @ 0..=STRIDE => skip(self, start, count),
            _ => self.char_offset(range.end)?,
        };
        Ok(&self[start..end])
    }

    /// The characters in `range`, which exist, as a value that knows how many they are.
    #[inline]
    pub(crate) fn chars_as_value(&self, range: Range<usize>) -> Result<Value> {
        let part = self.char_range(range.clone())?;
        let value = self.part(part)?;
        value.object().inspect(|object| object.counted.set((part.len() as u32, range.len() as u32)));
        Ok(value)
    }
}

impl Value {
    /// Character `index` of a text, if that is found without counting or recording anything.
    #[inline]
    pub(crate) fn known_char(&self, index: usize) -> Option<char> {
        let text = self.as_str()?;
        let offset = match self.object() {
            None if self.short_ascii_len().is_some() => index,
            None => skip(text, 0, index.min(text.len())),
            Some(object) => match object.counted.get() {
                (bytes, count) if bytes == count && index < count as usize => index,
                _ => skip(text, known_offset(object, index / STRIDE)?, index % STRIDE),
            },
        };
        text.get(offset..)?.chars().next()
    }

    /// The length in characters, if nothing is left to count.
    #[inline(always)]
    pub(crate) fn known_char_count(&self) -> Option<usize> {
        let Some(object) = self.object() else { return self.short_ascii_len() };
        let (bytes, count) = object.counted.get();
        (object.text.get()?.len() == bytes as usize).then_some(count as usize)
    }

    /// The length in characters, without producing text for a value that holds only bytes.
    #[inline]
    pub(crate) fn char_count(&self) -> Result<usize> {
        self.short_ascii_len().map_or_else(|| self.count_chars(), Ok)
    }

    fn count_chars(&self) -> Result<usize> {
        self.bytes_len().map_or_else(|| Ok(self.text()?.char_count()), Ok)
    }
}

/// The offset `count` characters after `offset`.
#[inline]
fn skip(text: &str, mut offset: usize, mut count: usize) -> usize {
    let bytes = text.as_bytes();
    while count > 0 {
        // A run of ASCII is crossed up to eight characters at a time.
        let word = bytes
            .get(offset..)
            .and_then(<[u8]>::first_chunk)
            .map_or(u64::MAX, |word| u64::from_le_bytes(*word));
        let run = ((word & 0x8080_8080_8080_8080).trailing_zeros() as usize / 8).min(count);
        (offset, count) = match (run, bytes.get(offset)) {
            (0, Some(lead)) => (offset + (lead.leading_ones() as usize).max(1), count - 1),
            (0, None) => break,
            _ => (offset + run, count - run),
        };
    }
    offset
}

#[inline]
fn known_offset(object: &Object, step: usize) -> Option<usize> {
    object.with_form(|form| match form {
        Form::CharOffsets(offsets) => offsets.get(step).map(|&offset| offset as usize),
        _ => None,
    })
}

/// The offset of character `step * STRIDE`, recording offsets as far as that.
fn recorded_offset(object: &Object, text: &str, step: usize) -> Result<usize> {
    if let Some(offset) = known_offset(object, step) {
        return Ok(offset);
    }
    let mut offsets = match object.replace_form(Form::None) {
        Ok(Form::CharOffsets(offsets)) => offsets,
        Ok(_) => Box::new(Buffer::from_slice(&[0])?),
        Err(_) => {
            budget::work(step)?;
            return Ok(skip(text, 0, step * STRIDE));
        }
    };
    let last = (step + AHEAD).min(object.counted.get().1 as usize / STRIDE).max(step);
    offsets.reserve(last + 1 - offsets.len())?;
    let mut offset = offsets.last().map_or(0, |&last| last as usize);
    while offsets.len() <= last {
        budget::work(1)?;
        offset = skip(text, offset, STRIDE);
        offsets.push(offset as u32)?;
    }
    let offset = offsets[step] as usize;
    let _ = object.replace_form(Form::CharOffsets(offsets));
    Ok(offset)
}
