//! Building a command's result, with no allocation while it is short.

use arrayvec::ArrayString;

use super::PIECE;
use crate::{Result, TextBuffer, Value, budget};

/// A text that gathers on the stack, and moves to a charged buffer whenever that fills.
#[derive(Default)]
pub(crate) struct Builder {
    settled: TextBuffer,
    recent: ArrayString<256>,
}

#[derive(Clone, Copy)]
pub(crate) enum Fill {
    Spaces,
    Zeros,
}

impl Builder {
    /// Pays for `bytes` at once, so that a result that cannot fit is refused before it is made.
    #[inline]
    pub(crate) fn reserve(&mut self, bytes: usize) -> Result<()> {
        if bytes <= self.recent.remaining_capacity() {
            return Ok(());
        }
        self.settled.reserve(bytes.saturating_add(self.recent.len()))
    }

    /// The bytes so far.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.settled.len() + self.recent.len()
    }

    #[inline]
    pub(crate) fn push_str(&mut self, text: &str) -> Result<()> {
        if text.is_empty() || self.recent.try_push_str(text).is_ok() { Ok(()) } else { self.settle(text) }
    }

    #[inline]
    pub(crate) fn push(&mut self, character: char) -> Result<()> {
        match self.recent.try_push(character) {
            Ok(()) => Ok(()),
            Err(_) => self.settle(character.encode_utf8(&mut [0; 4])),
        }
    }

    #[inline]
    pub(crate) fn push_value(&mut self, value: &Value) -> Result<()> {
        match (value.as_str(), value.as_int()) {
            (Some(text), _) => self.push_str(text),
            (_, Some(number)) => self.push_str(itoa::Buffer::new().format(number)),
            _ => self.push_str(&value.text()?),
        }
    }

    /// Appends `count` copies of `fill`.
    #[inline]
    pub(crate) fn pad(&mut self, fill: Fill, count: usize) -> Result<()> {
        let run = match fill {
            Fill::Spaces => "                                ",
            Fill::Zeros => "00000000000000000000000000000000",
        };
        if let Some(padding) = run.get(..count) {
            return self.push_str(padding);
        }
        self.settle("")?;
        self.settled.push_repeated(&run[..1], count)
    }

    /// Moves the recent text to the buffer, and `text` after it.
    #[inline(never)]
    fn settle(&mut self, mut text: &str) -> Result<()> {
        self.settled.reserve(self.recent.len() + text.len())?;
        self.settled.push_str(&self.recent)?;
        self.recent.clear();
        while !text.is_empty() {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE));
            budget::work_bytes(piece.len())?;
            self.settled.push_str(piece)?;
            text = rest;
        }
        Ok(())
    }

    /// The text as a value. It takes a reference because moving the builder would copy it.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<Value> {
        if self.settled.is_empty() {
            return Value::string(&self.recent);
        }
        self.settle("")?;
        Ok(std::mem::take(&mut self.settled).into())
    }
}
