//! Bytes waiting their turn, charged to the budget.

use std::ops::Deref;

use tcl_core::{Buffer, Result};

/// An emptied queue keeps at most this much memory.
const SPARE_CAPACITY: usize = 128 << 10;

#[derive(Default)]
pub(crate) struct Queue {
    bytes: Buffer<u8>,
    start: usize,
}

impl Queue {
    /// The buffer to append to. Nothing else may be done to it.
    #[inline]
    pub(crate) fn tail(&mut self) -> &mut Buffer<u8> {
        if self.start > 0 && self.start >= self.bytes.len() / 2 {
            self.bytes.drain(0..std::mem::take(&mut self.start));
        }
        &mut self.bytes
    }

    #[inline]
    pub(crate) fn push(&mut self, bytes: &[u8]) -> Result<()> {
        self.tail().extend_from_slice(bytes)
    }

    /// Drops up to `len` bytes from the front.
    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        self.start += len;
        if self.start >= self.bytes.len() {
            self.clear();
        }
    }

    pub(crate) fn clear(&mut self) {
        self.start = 0;
        self.bytes.clear();
        if self.bytes.capacity() > SPARE_CAPACITY {
            self.bytes.shrink_to_fit();
        }
    }

    /// Moves up to `most` bytes to the end of `other`.
    pub(crate) fn pour(&mut self, most: usize, other: &mut Buffer<u8>) -> Result<()> {
        let len = most.min(self.len());
        other.extend_from_slice(&self[..len])?;
        self.consume(len);
        Ok(())
    }

    /// Puts `earlier` in front.
    pub(crate) fn put_back(&mut self, mut earlier: Self) -> Result<()> {
        earlier.push(self)?;
        *self = earlier;
        Ok(())
    }
}

impl Deref for Queue {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}
