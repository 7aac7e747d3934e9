//! The searches that `array startsearch` begins.

use crate::{Buffer, Charge, Result};

/// The searches of one array. They all end when an element is added or removed.
pub(super) struct Searches {
    /// The version of the array's table that the cursors are good for.
    pub(super) version: u32,
    /// The number and the cursor of each, in increasing order of number.
    pub(super) open: Buffer<(u64, usize)>,
    /// Under tclsh's order, the positions of the entries in that order. Cursors then count along it.
    pub(super) route: Option<Buffer<u32>>,
    _charge: Charge,
}

impl Searches {
    pub(super) fn new(version: u32) -> Self {
        Self { version, open: Buffer::new(), route: None, _charge: Charge::overdraw(size_of::<Self>() + 16) }
    }

    /// Whether a route can be chosen: there is none, and no cursor that would be misled by one.
    pub(super) fn is_unused(&self) -> bool {
        self.route.is_none() && self.open.is_empty()
    }

    pub(super) fn start(&mut self) -> Result<u64> {
        let number = self.open.last().map_or(1, |(last, _)| last + 1);
        self.open.push((number, 0)).map(|()| number)
    }

    fn position(&self, number: u64) -> Option<usize> {
        self.open.binary_search_by_key(&number, |&(number, _)| number).ok()
    }

    pub(super) fn cursor(&mut self, number: u64) -> Option<&mut usize> {
        self.position(number).map(|position| &mut self.open[position].1)
    }

    /// Says whether there was such a search.
    pub(super) fn end(&mut self, number: u64) -> bool {
        self.position(number).map(|position| self.open.drain(position..position + 1)).is_some()
    }
}
