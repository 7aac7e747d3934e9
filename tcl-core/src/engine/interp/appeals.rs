//! A limit's handler, and finishing a command that is longer than what the handler grants at a time.
//!
//! No handler can run inside a command, so the command fails and, once there is more room, starts
//! again. Each further start may use twice what all before it did, so the last one is long enough and
//! all together cost less than three times the command.

#![expect(clippy::disallowed_types, reason = "one reprieve for each limit of each enclosing budget")]

use std::rc::Rc;

use super::Interp;
use crate::budget::{Handler, Mark};
use crate::{Budget, Error, ErrorKind, Limit, Result};

type Function = Box<dyn Fn(&mut Interp, Limit)>;

impl Budget {
    /// Has `handler` called, between two commands, when one of `limits` is exceeded. If it raises
    /// that limit far enough, the script goes on. If it raises a limit on work or memory by less than
    /// that, it is asked again. It replaces any earlier handler.
    pub fn set_handler(&self, limits: &[Limit], handler: impl Fn(&mut Interp, Limit) + 'static) {
        self.replace_handler(Some(Handler::new(limits, Rc::<Function>::new(Box::new(handler)))));
    }
}

/// A limit that has stopped an operation, and has been raised.
struct Reprieve {
    budget: Budget,
    limit: Limit,
    start: Option<Mark>,
    grants: u32,
}

impl Interp {
    /// Gives a limit's handler the chance to raise it, and trips the limit if it does not.
    pub(super) fn appeal(&mut self, budget: &Budget, limit: Limit, wanted_bytes: usize) -> Result<()> {
        self.ask_for(budget, limit, wanted_bytes);
        if budget.is_exceeded(limit, wanted_bytes) { Err(budget.trip(limit)) } else { Ok(()) }
    }

    fn ask_for(&mut self, budget: &Budget, limit: Limit, wanted_bytes: usize) {
        budget.end_credit();
        // While it runs the handler is off, so that it can evaluate in this interpreter without recursing.
        while let Some(handler) = budget.begin_appeal(limit) {
            let height = budget.height_of(limit);
            if let Some(function) = handler.function.downcast_ref::<Function>() {
                function(self, limit);
            }
            budget.end_appeal();
            // Tcl asks only once about its own two limits.
            let asks_again = matches!(limit, Limit::Work | Limit::Memory) && self.is_alive();
            if !(asks_again && budget.height_of(limit) > height && budget.is_exceeded(limit, wanted_bytes)) {
                return;
            }
        }
    }

    fn take_refusal(&self, error: &Error) -> Option<(Budget, Limit, usize)> {
        matches!(error.kind(), ErrorKind::Limit(_)).then(|| self.state.budget.take_refusal())?
    }

    /// If `error` is a charge that was refused, has the limit raised or else tripped.
    #[cold]
    pub(crate) fn settle_refusal(&mut self, error: &Error) {
        if let Some((budget, limit, wanted_bytes)) = self.take_refusal(error) {
            // A limit that stays exceeded is tripped, which the caller goes on to see.
            let _ = self.appeal(&budget, limit, wanted_bytes);
        }
    }

    /// Runs an operation that can be repeated as long as it has run no script, and again if it failed
    /// on a limit that has since been raised.
    #[inline]
    pub(crate) fn retrying<T>(&mut self, mut operation: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        let runs = self.runs;
        match operation(self) {
            Err(error) if error.is_fatal() && self.runs == runs => self.retry(error, &mut operation),
            result => result,
        }
    }

    #[cold]
    fn retry<T>(&mut self, mut error: Error, operation: &mut dyn FnMut(&mut Self) -> Result<T>) -> Result<T> {
        let mut reprieves: Vec<Reprieve> = Vec::new();
        while self.win_reprieve(&error, &mut reprieves) {
            // The first grant may be meant as a last one, so it is taken as it is.
            for Reprieve { budget, limit, start, .. } in
                reprieves.iter().filter(|reprieve| reprieve.grants > 1)
            {
                start.inspect(|&start| budget.give_credit(*limit, start));
            }
            let runs = self.runs;
            let result = operation(self);
            reprieves.iter().for_each(|reprieve| reprieve.budget.end_credit());
            match result {
                Err(next) if self.runs == runs => error = next,
                result => {
                    let lenders = reprieves.iter().filter(|reprieve| reprieve.grants > 1);
                    lenders.for_each(|reprieve| reprieve.budget.renew_grace());
                    return result;
                }
            }
        }
        Err(error)
    }

    /// Whether `error` is a charge that was refused, and the limit's handler has now made room.
    fn win_reprieve(&mut self, error: &Error, reprieves: &mut Vec<Reprieve>) -> bool {
        let Some((budget, limit, amount)) = self.take_refusal(error) else { return false };
        let (start, height) = (budget.last_grant(), budget.height_of(limit));
        let earlier =
            reprieves.iter_mut().find(|known| known.limit == limit && known.budget.is_same(&budget));
        // Memory is never lent, so the handler is asked for the room to grow.
        let growth = if earlier.is_some() { 3 } else { 1 };
        self.ask_for(&budget, limit, amount.saturating_mul(growth));
        if budget.is_exceeded(limit, amount) || budget.height_of(limit) <= height {
            budget.trip(limit);
            return false;
        }
        if limit == Limit::Work {
            self.state.budget.refund_work(amount);
        }
        match earlier {
            Some(reprieve) => reprieve.grants = reprieve.grants.saturating_add(1),
            None => reprieves.push(Reprieve { budget, limit, start, grants: 1 }),
        }
        !self.state.is_deleted
    }
}
