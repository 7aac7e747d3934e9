//! Sorting by texts, mostly without comparing them: they are ranked by what follows their common
//! start, and each run of equal ranks is treated in the same way.

use std::cmp::Ordering;

use super::collate::TextOrder;
use super::merge::{Entry, Sorter};
use crate::{Result, Text, budget};

/// How often a text is ranked before it is left to comparisons.
const ROUNDS: u32 = 4;
/// Fewer entries than this are quicker to compare.
const WORTH_RANKING: usize = 4;

pub(super) struct TextSorter<'a> {
    pub(super) keys: &'a [Text],
    pub(super) order: TextOrder,
    pub(super) is_decreasing: bool,
    pub(super) sorter: Sorter,
}

impl TextSorter<'_> {
    /// The entries must have equal ranks. Those with equal keys still do afterwards.
    pub(super) fn sort(&mut self, entries: &mut [Entry]) -> Result<()> {
        self.refine(entries, ROUNDS)
    }

    fn refine(&mut self, entries: &mut [Entry], rounds: u32) -> Result<()> {
        if rounds == 0 || entries.len() < WORTH_RANKING {
            let mut sorter = std::mem::take(&mut self.sorter);
            sorter.sort_by(entries, &mut |left, right| self.compare(left, right))?;
            self.sorter = sorter;
            return Ok(());
        }
        let Some(skipped) = self.ignorable_start(entries)? else { return Ok(()) };
        for entry in &mut *entries {
            budget::work(2)?;
            let rank = self.order.rank(&self.key(*entry)[skipped..]);
            entry.rank = if self.is_decreasing { !rank } else { rank };
        }
        self.sorter.sort_by_rank(entries)?;
        let len = entries.len();
        for run in entries.chunk_by_mut(|left, right| left.rank == right.rank) {
            budget::work(1)?;
            if run.len() > 1 {
                self.refine(run, if run.len() == len { 0 } else { rounds - 1 })?;
            }
        }
        Ok(())
    }

    /// The bytes at the start of every key that cannot tell them apart. `None` if all are the same.
    fn ignorable_start(&self, entries: &[Entry]) -> Result<Option<usize>> {
        let first = self.key(entries[0]);
        let (mut shared, mut longest) = (first.len(), 0);
        for &entry in entries {
            budget::work(1 + shared / 16)?;
            let key = self.key(entry);
            if !key.as_bytes().starts_with(&first.as_bytes()[..shared]) {
                shared = first.bytes().zip(key.bytes()).take_while(|(left, right)| left == right).count();
            }
            longest = longest.max(key.len());
            if shared == 0 && longest > 0 {
                break;
            }
        }
        Ok((longest > shared).then(|| self.order.ignorable(&first[..first.floor_char_boundary(shared)])))
    }

    fn key(&self, entry: Entry) -> &str {
        &self.keys[entry.position as usize]
    }

    pub(super) fn compare(&self, left: Entry, right: Entry) -> Result<Ordering> {
        let order = self.order.compare(self.key(left), self.key(right))?;
        Ok(if self.is_decreasing { order.reverse() } else { order })
    }
}
