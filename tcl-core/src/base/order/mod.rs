//! The order in which names are listed.
//!
//! Tables are always stored seeded and in insertion order. Each notes when tclsh's table would have
//! grown, which is all that it takes to work out tclsh's order when a listing is wanted.

mod buckets;
mod growths;

pub(crate) use buckets::Buckets;
pub(crate) use growths::Growths;

use crate::{Buffer, Result, Text};

/// The order in which an interpreter lists the elements of an array, and the commands, variables and
/// children of a namespace. Tcl promises none. Dictionaries always keep theirs.
///
/// ```
/// use tcl_core::{Interp, Order};
///
/// let mut interp = Interp::new();
/// interp.eval("array set stock {tea 1 cake 2 jam 3}")?;
/// assert_eq!(interp.eval("array names stock")?.text()?, "tea cake jam");
/// interp.set_order(Order::Tclsh);
/// assert_eq!(interp.eval("array names stock")?.text()?, "jam cake tea");
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The oldest first.
    #[default]
    Insertion,
    /// That of the hash tables of tclsh 8.6, for programs that have come to depend on it.
    Tclsh,
}

/// A table that knows when it would have grown in tclsh.
pub(crate) trait Listed {
    type Item;

    fn growths(&self) -> &Growths;

    /// The entries in insertion order, each after the position that [`Growths`] knows it by.
    fn positioned(&self) -> impl Iterator<Item = (usize, &Text, &Self::Item)>;

    /// For each growth, how many of the present entries are older than it.
    fn growth_ranks(&self) -> Result<Buffer<usize>> {
        self.growths().ranks(self.positioned().map(|(position, ..)| position))
    }

    /// The entries as tclsh would hold them.
    fn buckets(&self) -> Result<Buckets<(usize, &Text, &Self::Item)>> {
        Buckets::fill(self.positioned().map(|entry| (entry.1, entry)), &self.growth_ranks()?)
    }

    /// Calls `visit` with each entry.
    #[inline]
    fn each(&self, order: Order, mut visit: impl FnMut(&Text, &Self::Item) -> Result<()>) -> Result<()> {
        match order {
            Order::Insertion => self.positioned().try_for_each(|(_, key, item)| visit(key, item)),
            Order::Tclsh => self.buckets()?.iter().try_for_each(|(_, key, item)| visit(key, item)),
        }
    }
}
