//! The bound on what a pool's sandboxes hold together.
//!
//! A sandbox counts with what it really holds. For each turn it is lent a part of what is free, and
//! cannot grow by more, so the sum stays within the bound while several workers allocate at once.

use std::sync::Arc;

use parking_lot::Mutex;
use tcl_core::Budget;

use super::{Bound, Shared};
use crate::{Error, Limit, Sandbox};

/// This part of the total is kept for the sandboxes that exist, by refusing new ones.
const RESERVED_PART: usize = 16;

pub(super) struct Memory {
    total: usize,
    workers: usize,
    taken: Mutex<Taken>,
}

#[derive(Default)]
struct Taken {
    held: usize,
    lent: usize,
}

impl Memory {
    pub(super) fn new(total: usize, workers: usize) -> Self {
        Self { total, workers, taken: Mutex::default() }
    }

    pub(super) fn held(&self) -> usize {
        self.taken.lock().held
    }

    /// Whether there is room for another sandbox.
    pub(super) fn has_room(&self) -> bool {
        self.held() < self.total - self.total / RESERVED_PART
    }

    fn lend(&self) -> usize {
        let mut taken = self.taken.lock();
        let loan = self.total.saturating_sub(taken.held).saturating_sub(taken.lent) / self.workers;
        taken.lent += loan;
        loan
    }

    fn settle(&self, loan: usize, held_before: usize, held_now: usize) {
        let mut taken = self.taken.lock();
        *taken = Taken { held: taken.held - held_before + held_now, lent: taken.lent - loan };
    }
}

/// One sandbox's part of the memory, until this is dropped.
pub(super) struct Share {
    shared: Arc<Shared>,
    held: usize,
    /// The most that the sandbox could hold in its last turn.
    ceiling: usize,
}

impl Share {
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        Self { shared: shared.clone(), held: 0, ceiling: usize::MAX }
    }

    /// A sandbox that has run out of memory below its `own_limit` has met the pool's.
    pub(super) fn blame(&self, error: Error, own_limit: usize) -> Error {
        match error {
            Error::Limit(Limit::Memory) if self.ceiling < own_limit => Error::Full(Bound::Memory),
            error => error,
        }
    }

    /// Has `restore` make the sandbox, within the ceiling that it is given. It must not panic.
    pub(super) fn restoring(
        &mut self,
        restore: impl FnOnce(usize) -> Result<Sandbox, Error>,
    ) -> Result<Sandbox, Error> {
        let loan = self.shared.memory.lend();
        self.ceiling = loan;
        let sandbox = restore(loan);
        self.held = sandbox.as_ref().map_or(0, |sandbox| sandbox.budget().memory_used());
        self.shared.memory.settle(loan, 0, self.held);
        sandbox
    }

    /// Has the sandbox whose budget this is take `turn`, which must not panic.
    pub(super) fn during<R>(&mut self, budget: &Budget, turn: impl FnOnce() -> R) -> R {
        let loan = self.shared.memory.lend();
        self.ceiling = self.held + loan;
        budget.set_memory_ceiling(Some(self.ceiling));
        let result = turn();
        let held_before = std::mem::replace(&mut self.held, budget.memory_used());
        self.shared.memory.settle(loan, held_before, self.held);
        result
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.shared.memory.settle(0, self.held, 0);
    }
}
