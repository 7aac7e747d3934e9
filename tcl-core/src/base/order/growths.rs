//! When a table would have grown in tclsh.

use arrayvec::ArrayVec;

use crate::{Buffer, Charge, Result, budget};

pub(super) const FIRST_BUCKETS: usize = 4;
/// A table grows when it has this many entries for each bucket.
const LOAD: usize = 3;
/// One more would take more entries than a table can have.
const MOST_GROWTHS: usize = 14;

/// For each growth, the position of the first entry that came after it. Nothing ever shrinks.
#[derive(Clone, Default)]
pub(crate) struct Growths(Option<Box<Marks>>);

#[derive(Clone)]
struct Marks {
    positions: ArrayVec<u32, MOST_GROWTHS>,
    _charge: Charge,
}

impl Growths {
    /// The growths of a table without gaps, from what [`ranks`](Self::ranks) gave for its `len`
    /// entries. Any numbers will do, though others give another order.
    pub(crate) fn from_ranks(ranks: &[usize], len: usize) -> Self {
        let (mut growths, mut least) = (Self::default(), 0);
        for &rank in ranks.iter().take(MOST_GROWTHS) {
            least = rank.clamp(least, len);
            growths.mark(least);
        }
        growths
    }

    #[inline]
    fn positions(&self) -> &[u32] {
        self.0.as_ref().map_or(&[], |marks| &marks.positions)
    }

    /// Whether `len` entries make the table grow.
    #[inline]
    pub(crate) fn is_due(&self, len: usize) -> bool {
        len >= (LOAD * FIRST_BUCKETS) << (2 * self.positions().len())
    }

    /// Notes that an insertion has left `len` entries, and `end` as the position of the next.
    #[inline]
    pub(crate) fn note_insertion(&mut self, len: usize, end: usize) {
        if self.is_due(len) {
            self.mark(end);
        }
    }

    #[cold]
    fn mark(&mut self, position: usize) {
        let marks = self.0.get_or_insert_with(|| {
            let charge = Charge::overdraw(size_of::<Marks>() + budget::ALLOCATION_OVERHEAD);
            Box::new(Marks { positions: ArrayVec::new(), _charge: charge })
        });
        let _ = marks.positions.try_push(position as u32);
    }

    /// Follows entries that change their positions. `renumber` sees the marks from `first` on, counted
    /// from there, in increasing order.
    #[inline]
    pub(crate) fn renumber(&mut self, first: usize, mut renumber: impl FnMut(usize) -> usize) {
        for position in self.0.iter_mut().flat_map(|marks| &mut marks.positions) {
            if let Some(offset) = (*position as usize).checked_sub(first) {
                *position = (first + renumber(offset)) as u32;
            }
        }
    }

    /// For each growth, how many of the increasing `positions` lie before it.
    pub(super) fn ranks(&self, positions: impl Iterator<Item = usize>) -> Result<Buffer<usize>> {
        let (mut positions, mut rank) = (positions.peekable(), 0);
        Buffer::collect(self.positions().iter().map(|&mark| {
            while positions.next_if(|&position| position < mark as usize).is_some() {
                budget::work(1)?;
                rank += 1;
            }
            Ok(rank)
        }))
    }
}
