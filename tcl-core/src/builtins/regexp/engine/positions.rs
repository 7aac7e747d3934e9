//! Sets of positions in a text.

use std::ops::Range;

use crate::{Buffer, Result};

/// A set of the positions in a span of the text, its end included.
pub(crate) struct Positions {
    base: usize,
    /// The first 64, so that a short span needs no allocation.
    first: u64,
    later: Buffer<u64>,
}

impl Positions {
    pub(crate) fn new(span: &Range<usize>) -> Result<Self> {
        Ok(Self { base: span.start, first: 0, later: Buffer::filled(0, span.len() / 64)? })
    }

    pub(crate) fn insert(&mut self, position: usize) {
        let bit = position - self.base;
        let word = if bit < 64 { &mut self.first } else { &mut self.later[bit / 64 - 1] };
        *word |= 1 << (bit % 64);
    }

    pub(crate) fn contains(&self, position: usize) -> bool {
        let bit = position - self.base;
        let word = if bit < 64 { self.first } else { self.later[bit / 64 - 1] };
        word >> (bit % 64) & 1 == 1
    }
}
