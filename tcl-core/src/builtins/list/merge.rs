//! A stable merge sort that is metered, and whose comparison may fail or contradict itself.

use std::cmp::Ordering;

use crate::{Buffer, Result, budget};

/// What is sorted in place of an element.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) rank: u64,
    pub(super) position: u32,
}

/// The most entries that are sorted without a look at the budget.
const UNINTERRUPTED: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Sorter {
    scratch: Buffer<Entry>,
}

impl Sorter {
    /// Sorts by rank alone.
    pub(super) fn sort_by_rank(&mut self, entries: &mut [Entry]) -> Result<()> {
        if entries.len() <= UNINTERRUPTED {
            budget::work(entries.len() * entries.len().max(2).ilog2() as usize / 4)?;
            entries.sort_by_key(|entry| entry.rank);
            return Ok(());
        }
        let middle = entries.len() / 2;
        self.sort_by_rank(&mut entries[..middle])?;
        self.sort_by_rank(&mut entries[middle..])?;
        self.merge(entries, middle, &mut |left, right| Ok(left.rank.cmp(&right.rank)))
    }

    /// Splits at powers of two, so that a script's comparison is asked what tclsh would ask it.
    /// After a failure the entries are of no use.
    pub(super) fn sort_by(
        &mut self,
        entries: &mut [Entry],
        compare: &mut impl FnMut(Entry, Entry) -> Result<Ordering>,
    ) -> Result<()> {
        if entries.len() < 2 {
            return Ok(());
        }
        let middle = entries.len().next_power_of_two() / 2;
        self.sort_by(&mut entries[..middle], compare)?;
        self.sort_by(&mut entries[middle..], compare)?;
        self.merge(entries, middle, compare)
    }

    #[inline]
    fn merge(
        &mut self,
        entries: &mut [Entry],
        middle: usize,
        compare: &mut impl FnMut(Entry, Entry) -> Result<Ordering>,
    ) -> Result<()> {
        self.scratch.clear();
        for chunk in entries[..middle].chunks(UNINTERRUPTED) {
            budget::work(1 + chunk.len() / 2)?;
            self.scratch.extend_from_slice(chunk)?;
        }
        let (mut left, mut right, mut filled) = (0, middle, 0);
        while let (Some(&first), Some(&second)) = (self.scratch.get(left), entries.get(right)) {
            let takes_second = compare(first, second)?.is_gt();
            entries[filled] = std::hint::select_unpredictable(takes_second, second, first);
            left += usize::from(!takes_second);
            right += usize::from(takes_second);
            filled += 1;
            if filled.is_multiple_of(256) {
                budget::work(128)?;
            }
        }
        entries[filled..right].copy_from_slice(&self.scratch[left..]);
        Ok(())
    }
}
