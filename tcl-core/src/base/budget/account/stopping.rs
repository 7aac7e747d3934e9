//! What follows an exceeded limit: a refusal for its handler to hear of, or unwinding until nothing runs.

use super::{Budget, Limit};
use crate::Error;
use crate::budget::meter;

impl Budget {
    /// Fails a charge. A limit with a handler trips only after the handler has had its say.
    /// `amount` is the bytes or the units of work that were wanted.
    pub(in crate::base::budget) fn refuse(&self, limit: Limit, amount: usize) -> Error {
        if !self.is_handled(limit) {
            return self.trip(limit);
        }
        self.0.refused.set(Some((limit, amount.saturating_add(self.held_of(limit)))));
        Error::limit_exceeded(limit)
    }

    /// The charge that [`refuse`](Self::refuse) left for a handler, if there is one. Its amount takes
    /// in the memory that the failing command has freed since.
    pub(crate) fn take_refusal(&self) -> Option<(Budget, Limit, usize)> {
        self.chain().find_map(|budget| {
            let (limit, amount) = budget.0.refused.take()?;
            Some((budget.clone(), limit, amount.saturating_sub(budget.held_of(limit))))
        })
    }

    fn held_of(&self, limit: Limit) -> usize {
        if limit == Limit::Memory { self.memory_used() } else { 0 }
    }

    pub(crate) fn trip(&self, limit: Limit) -> Error {
        self.0.tripped.set(Some(limit));
        meter::expire();
        Error::limit_exceeded(limit)
    }

    /// The error that an exceeded limit or an unwinding cancellation is ending the script with.
    pub(crate) fn cause_of_unwinding(&self) -> Option<Error> {
        let tripped = self.chain().find_map(|budget| budget.0.tripped.get()).map(Error::limit_exceeded);
        tripped.or_else(|| self.cancel_handles().find(|handle| handle.is_unwinding())?.pending())
    }

    /// Whether a script is running on this budget, or on one inside it.
    pub(super) fn is_in_use(&self) -> bool {
        self.0.running.get() > 0
    }

    #[inline]
    pub(crate) fn begin_use(&self) {
        self.chain().for_each(|Budget(account)| account.running.set(account.running.get() + 1));
    }

    #[inline]
    pub(crate) fn end_use(&self) {
        self.chain().for_each(|Budget(account)| account.running.set(account.running.get() - 1));
        self.end_unwinding();
    }

    /// Forgets the exceeded limits of the budgets on which nothing is running any more.
    #[inline]
    pub(crate) fn end_unwinding(&self) {
        self.chain().take_while(|budget| !budget.is_in_use()).for_each(Budget::forget_breach);
    }

    /// Forgets what stopped the one script that is running, and is about to return.
    pub(crate) fn absolve(&self) {
        for budget in self.chain().take_while(|budget| budget.0.running.get() == 1) {
            budget.forget_breach();
            if let Some(handle) = budget.0.cancel.get() {
                handle.reset();
            }
        }
    }

    #[inline]
    pub(super) fn forget_breach(&self) {
        self.0.tripped.set(None);
        self.0.refused.set(None);
    }
}
