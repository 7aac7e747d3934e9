//! Booking memory against an account and those that enclose it.

use super::{Budget, Limit};
use crate::Result;
use crate::budget::meter;

impl Budget {
    /// Books memory whether or not it fits, and says whether it did.
    #[inline(always)]
    fn add_memory(&self, bytes: usize) -> bool {
        let mut is_within_marks = true;
        for Budget(account) in self.chain() {
            account.memory.set(account.memory.get() + bytes);
            is_within_marks &= account.memory.get() <= account.memory_mark.get();
        }
        is_within_marks || self.raise_peaks()
    }

    /// Says whether the memory that has been booked fits.
    #[inline(never)]
    fn raise_peaks(&self) -> bool {
        self.chain().all(|Budget(account)| {
            let fits = account.memory.get() <= account.memory_limit.get();
            if fits {
                account.set_memory_peak(account.memory.get().max(account.memory_peak.get()));
            }
            fits
        })
    }

    #[inline(always)]
    pub(in crate::base::budget) fn take_memory(&self, bytes: usize) -> Result<()> {
        if self.add_memory(bytes) { Ok(()) } else { self.overdraw_or_refuse(bytes) }
    }

    #[cold]
    fn overdraw_or_refuse(&self, bytes: usize) -> Result<()> {
        meter::expire();
        let is_full =
            |budget: &&Budget| budget.is_exceeded(Limit::Memory, 0) && !budget.can_wait(Limit::Memory);
        let Some(full) = self.chain().find(is_full).filter(|_| !meter::may_overdraw()) else { return Ok(()) };
        self.refund_memory(bytes);
        Err(full.refuse(Limit::Memory, bytes))
    }

    /// Books memory that is already allocated, or too small to fail over.
    #[inline(always)]
    pub(in crate::base::budget) fn force_memory(&self, bytes: usize) {
        if !self.add_memory(bytes) {
            meter::expire();
        }
    }

    #[inline(always)]
    pub(in crate::base::budget) fn refund_memory(&self, bytes: usize) {
        for Budget(account) in self.chain() {
            account.memory.set(account.memory.get() - bytes);
        }
    }

    /// Books a paused call's stack as `new` bytes in place of `old`. No check sees them, nor does the peak.
    #[cfg(feature = "async")]
    pub(crate) fn hold_stack(&self, old: usize, new: usize) {
        self.chain().for_each(|Budget(account)| account.memory.set(account.memory.get() - old + new));
    }

    /// The lowest memory limit of this budget and those that enclose it, and whose it is.
    #[inline]
    pub(crate) fn tightest_memory_limit(&self) -> Option<(&Budget, usize)> {
        let limits = self.chain().map(|budget| (budget, budget.0.memory_limit.get()));
        limits.filter(|&(_, bytes)| bytes != usize::MAX).min_by_key(|&(_, bytes)| bytes)
    }

    /// Whether texts of these sizes, if all are known, may leave the interpreter without being measured.
    #[inline(always)]
    pub(crate) fn plainly_exports<I: Iterator<Item = Option<usize>>>(
        &self,
        sizes: impl FnOnce() -> I,
    ) -> bool {
        let allowed = if self.is_known_clear() { self.0.export_limit.get() } else { self.export_limit() };
        allowed == usize::MAX || sizes().try_fold(allowed, |left, size| left.checked_sub(size?)).is_some()
    }

    #[inline(never)]
    pub(super) fn export_limit(&self) -> usize {
        self.tightest_memory_limit().map_or(usize::MAX, |(_, bytes)| bytes)
    }
}
