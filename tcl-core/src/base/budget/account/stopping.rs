//! What follows an exceeded limit: an appeal to its handler, or unwinding until nothing runs.

use super::{Budget, Handler, Limit};
use crate::Error;
use crate::budget::meter;

impl Budget {
    /// Fails a charge. A limit with a handler trips only after the handler has had its say.
    pub(in crate::base::budget) fn refuse(&self, limit: Limit, wanted_bytes: usize) -> Error {
        if !self.is_handled(limit) {
            return self.trip(limit);
        }
        self.0.refused.set(Some((limit, wanted_bytes)));
        Error::limit_exceeded(limit)
    }

    /// The charge that [`refuse`](Self::refuse) left for a handler, if there is one.
    pub(crate) fn take_refusal(&self) -> Option<(Budget, Limit, usize)> {
        self.chain().find_map(|budget| {
            budget.0.refused.take().map(|(limit, wanted_bytes)| (budget.clone(), limit, wanted_bytes))
        })
    }

    pub(crate) fn trip(&self, limit: Limit) -> Error {
        self.0.tripped.set(Some(limit));
        meter::expire();
        Error::limit_exceeded(limit)
    }

    /// The handler of `limit`, which is not given out again until [`end_appeal`](Self::end_appeal).
    pub(crate) fn begin_appeal(&self, limit: Limit) -> Option<Handler> {
        let handler = self.0.handler.borrow().clone().filter(|_| self.is_handled(limit))?;
        self.0.is_appealing.set(true);
        Some(handler)
    }

    pub(crate) fn end_appeal(&self) {
        self.0.is_appealing.set(false);
        self.forget_breach();
    }

    pub(crate) fn clear_handler(&self) {
        self.0.handled.set([false; 4]);
        self.0.handler.take();
    }

    pub(super) fn is_handled(&self, limit: Limit) -> bool {
        self.0.handled.get()[limit as usize] && self.0.tripped.get().is_none() && !self.0.is_appealing.get()
    }

    /// The error that an exceeded limit or an unwinding cancellation is ending the script with.
    pub(crate) fn cause_of_unwinding(&self) -> Option<Error> {
        let tripped = self.chain().find_map(|budget| budget.0.tripped.get()).map(Error::limit_exceeded);
        tripped.or_else(|| self.cancel_handles().find(|handle| handle.is_unwinding())?.pending())
    }

    /// Whether a script is running on this budget, or on one inside it.
    fn is_in_use(&self) -> bool {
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
    fn forget_breach(&self) {
        self.0.tripped.set(None);
        self.0.refused.set(None);
    }
}
