//! Scans text with a deterministic automaton that is built as the text demands.

use std::cell::Cell;

use super::cache::Cache;
use super::{Direction, Fragment};
use crate::Result;
use crate::builtins::regexp::engine::search::Search;

/// The most bytes scanned between two looks at the budget.
const BATCH: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Finds the matches that begin where the scan does.
    Anchored,
    /// Finds the matches that begin anywhere.
    Everywhere,
    /// The last match found is the preferred one among those that begin first.
    Leftmost { shortest: bool },
}

pub(crate) struct Dfa {
    fragment: Fragment,
    direction: Direction,
    mode: Mode,
    /// A scan takes it out, because it may pause. A fork that scans meanwhile starts one of its own.
    cache: Cell<Option<Box<Cache>>>,
}

impl Dfa {
    pub(crate) fn new(fragment: Fragment, direction: Direction, mode: Mode) -> Self {
        Self { fragment, direction, mode, cache: Cell::new(None) }
    }

    pub(crate) fn forward(fragment: Fragment) -> Self {
        Self::new(fragment, Direction::Forward, Mode::Anchored)
    }

    pub(crate) fn backward(fragment: Fragment) -> Self {
        Self::new(fragment, Direction::Backward, Mode::Anchored)
    }

    /// The last position between `from` and `to` at which a match ends, or with `first` the first.
    #[inline]
    pub(crate) fn end(
        &self,
        search: &mut Search,
        from: usize,
        to: usize,
        first: bool,
    ) -> Result<Option<usize>> {
        self.end_where(search, from, to, first, |_| true)
    }

    /// Like [`Dfa::end`], among the positions that are `acceptable`.
    #[inline]
    pub(crate) fn end_where(
        &self,
        search: &mut Search,
        from: usize,
        to: usize,
        first: bool,
        acceptable: impl Fn(usize) -> bool,
    ) -> Result<Option<usize>> {
        let mut end = None;
        self.scan(search, from, to, |position| {
            let is_acceptable = acceptable(position);
            if is_acceptable {
                end = Some(position);
            }
            !(first && is_acceptable)
        })?;
        Ok(end)
    }

    /// Tells `found` of each position at which a match ends, until it returns false. Returns where the scan stopped.
    #[inline]
    pub(crate) fn scan(
        &self,
        search: &mut Search,
        from: usize,
        to: usize,
        found: impl FnMut(usize) -> bool,
    ) -> Result<usize> {
        let mut cache = self.cache.take().map_or_else(|| self.new_cache(search), Ok)?;
        let stop = match self.direction {
            Direction::Forward => run::<true>(&mut cache, search, from, to, found),
            Direction::Backward => run::<false>(&mut cache, search, from, to, found),
        };
        self.cache.set(Some(cache));
        stop
    }

    #[cold]
    fn new_cache(&self, search: &Search) -> Result<Box<Cache>> {
        let bounds = search.machine.nfa(self.direction)?.bounds(self.fragment);
        Cache::new(bounds, self.direction, self.mode, search.machine.alphabet.fixed_columns() + 1)
    }
}

fn run<const FORWARD: bool>(
    cache: &mut Cache,
    search: &mut Search,
    from: usize,
    to: usize,
    mut found: impl FnMut(usize) -> bool,
) -> Result<usize> {
    let (text, columns) = (search.text, &search.machine.alphabet.byte_columns);
    let bytes = text.as_bytes();
    let mut row = cache.start(if FORWARD { search.left_of(from) } else { search.right_of(from) })?;
    let mut position = from;
    loop {
        let batch_start = position;
        let batch_end =
            if FORWARD { to.min(position + BATCH) } else { to.max(position.saturating_sub(BATCH)) };
        let table = &*cache.table;
        let entry_at = |row: usize, position: usize| {
            table[row
                + usize::from(columns[usize::from(bytes[if FORWARD { position } else { position - 1 }])])]
        };
        let step = |position: usize| if FORWARD { position + 1 } else { position - 1 };
        let mut is_over = false;
        while position != batch_end {
            let entry = entry_at(row, position);
            if !entry.is_plain() {
                if !entry.is_settled() {
                    break;
                }
                if (entry.is_match() && !found(position)) || !entry.is_live() {
                    is_over = true;
                    break;
                }
            }
            position = step(position);
            if entry.row() == row && entry.is_plain() {
                // While the state stays the same, no lookup has to wait for the one before.
                while position != batch_end && entry_at(row, position) == entry {
                    position = step(position);
                }
            }
            row = entry.row();
        }
        search.spend(1 + position.abs_diff(batch_start) / 4)?;
        if is_over {
            return Ok(position);
        }

        let ch = if FORWARD { text[position..].chars().next() } else { text[..position].chars().next_back() };
        let entry = cache.cross(search, row, position, ch)?;
        if (entry.is_match() && !found(position)) || !entry.is_live() || position == to {
            return Ok(position);
        }
        let length = ch.map_or(0, char::len_utf8);
        position = if FORWARD { position + length } else { position - length };
        row = entry.row();
    }
}
