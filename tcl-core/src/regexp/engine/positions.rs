//! Sets of positions in a text.

use std::ops::Range;

use crate::{Buffer, Result};

/// A set of the positions in a span of the text, its end included.
pub struct Positions {
    base: usize,
    words: Buffer<u64>,
}

impl Positions {
    pub fn new(span: &Range<usize>) -> Result<Self> {
        Ok(Self { base: span.start, words: Buffer::filled(0, span.len() / 64 + 1)? })
    }

    pub fn insert(&mut self, position: usize) {
        let bit = position - self.base;
        self.words[bit / 64] |= 1 << (bit % 64);
    }

    pub fn contains(&self, position: usize) -> bool {
        let bit = position - self.base;
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }
}
