//! Fences. A memory limit bounds what its interpreters hold only if all of that was paid for inside it.

use super::Budget;

impl Budget {
    /// The innermost budget with a memory limit, among this one and those that enclose it.
    pub(crate) fn fence(&self) -> Option<&Budget> {
        self.chain().find(|budget| budget.0.memory_limit.get() != usize::MAX)
    }

    /// Whether there is no [`fence`](Self::fence), for a budget that is known to be clear.
    #[inline(always)]
    pub(crate) fn is_known_unfenced(&self) -> bool {
        self.0.export_limit.get() == usize::MAX
    }

    /// Whether what this budget pays for counts against `outer`.
    pub(crate) fn is_within(&self, outer: &Budget) -> bool {
        self.chain().any(|budget| budget.is_same(outer))
    }

    /// Whether every memory limit on this budget also covers what `sender` pays for.
    #[inline(never)]
    pub(crate) fn covers(&self, sender: &Budget) -> bool {
        self.fence().is_none_or(|fence| sender.is_within(fence))
    }
}
