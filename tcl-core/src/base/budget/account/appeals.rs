//! Asking a limit's handler for more, and the credit on which a long command is then run again.

use std::any::Any;
use std::rc::Rc;
use std::time::Instant;

use super::{Budget, Limit};
use crate::budget::deadline::Deadline;
use crate::budget::meter;

/// What the engine calls when a limit is exceeded. Only the engine knows its type.
#[derive(Clone)]
pub(crate) struct Handler {
    pub(crate) function: Rc<dyn Any>,
    limits: [bool; 6],
}

/// What an account has once it has a handler.
pub(super) struct Appeals {
    handler: Handler,
    /// When its work limit and its deadline were last set.
    last_grant: Mark,
    /// Its true work limit, while credit has moved that or the deadline.
    on_credit: Option<u64>,
    /// Where a step that ran on credit ended. The rest of its command may overdraw from there.
    credit_end: Option<Mark>,
}

/// A point in an account's spending.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    work: u64,
    time: Instant,
}

impl Handler {
    pub(crate) fn new(handled: &[Limit], function: Rc<dyn Any>) -> Self {
        let mut limits = [false; 6];
        handled.iter().for_each(|&limit| limits[limit as usize] = true);
        Self { function, limits }
    }
}

impl Budget {
    pub(crate) fn handler(&self) -> Option<Handler> {
        self.0.appeals.borrow().as_ref().map(|appeals| appeals.handler.clone())
    }

    pub(crate) fn replace_handler(&self, handler: Option<Handler>) {
        self.end_credit();
        self.0.handled.set(handler.as_ref().map_or([false; 6], |handler| handler.limits));
        self.0.appeals.replace(handler.map(|handler| {
            let last_grant = Mark { work: self.work_used(), time: Instant::now() };
            Box::new(Appeals { handler, last_grant, on_credit: None, credit_end: None })
        }));
    }

    pub(super) fn is_handled(&self, limit: Limit) -> bool {
        self.0.handled.get()[limit as usize] && self.0.tripped.get().is_none() && !self.0.is_appealing.get()
    }

    /// The handler of `limit`, which is not given out again until [`end_appeal`](Self::end_appeal).
    pub(crate) fn begin_appeal(&self, limit: Limit) -> Option<Handler> {
        let handler = self.handler().filter(|_| self.is_handled(limit))?;
        self.0.is_appealing.set(true);
        self.set_credit_end(None);
        Some(handler)
    }

    pub(crate) fn end_appeal(&self) {
        self.0.is_appealing.set(false);
        self.forget_breach();
    }

    /// Something that compares greater once `limit` has been raised, or room has been made under it.
    pub(crate) fn height_of(&self, limit: Limit) -> (i128, Option<Instant>) {
        match (limit, &*self.0) {
            (Limit::Commands, account) => (account.commands_limit.get().into(), None),
            (Limit::Work, account) => (account.work_limit.get().into(), None),
            (Limit::Disk, _) => (0, None),
            (Limit::Memory, account) => {
                (account.memory_limit.get() as i128 - account.memory.get() as i128, None)
            }
            (Limit::Time | Limit::RunningTime, account) => {
                account.deadline.get().map_or((1, None), |deadline| (0, Some(deadline.due)))
            }
        }
    }

    /// Notes that `limit` is about to be set.
    #[cold]
    pub(super) fn note_grant(&self, limit: Limit) {
        self.end_credit();
        if let Some(appeals) = &mut *self.0.appeals.borrow_mut() {
            match limit {
                Limit::Work => appeals.last_grant.work = self.0.work.get(),
                Limit::Time | Limit::RunningTime => appeals.last_grant.time = Instant::now(),
                Limit::Commands | Limit::Memory | Limit::Disk => {}
            }
        }
    }

    pub(crate) fn last_grant(&self) -> Option<Mark> {
        self.0.appeals.borrow().as_ref().map(|appeals| appeals.last_grant)
    }

    /// Takes back the price of a step that was refused, and so will be charged again.
    pub(crate) fn refund_work(&self, units: usize) {
        meter::expire();
        self.chain()
            .for_each(|Budget(account)| account.work.set(account.work.get().saturating_sub(units as u64)));
    }

    /// Moves `limit` out by twice what has been spent of it since `start`, until the credit ends.
    pub(crate) fn give_credit(&self, limit: Limit, start: Mark) {
        meter::expire();
        let account = &*self.0;
        let Some(appeals) = &mut *account.appeals.borrow_mut() else { return };
        appeals.on_credit.get_or_insert(account.work_limit.get());
        match (limit, account.deadline.get()) {
            (Limit::Work, _) => {
                let credit = account.work.get().saturating_sub(start.work).saturating_mul(2);
                account.work_limit.set(account.work_limit.get().saturating_add(credit).min(u64::MAX - 1));
            }
            (Limit::Time | Limit::RunningTime, Some(Deadline { due, .. })) => {
                account
                    .deadline
                    .set(Some(Deadline::new(due.checked_add(2 * start.time.elapsed()).unwrap_or(due))));
            }
            _ => {}
        }
    }

    /// Lets the command go on to where the handler can be asked, although a step on credit has left the
    /// limit far behind.
    pub(crate) fn renew_grace(&self) {
        self.set_credit_end(Some(Mark { work: self.work_used(), time: Instant::now() }));
    }

    fn set_credit_end(&self, mark: Option<Mark>) {
        if let Some(appeals) = &mut *self.0.appeals.borrow_mut() {
            appeals.credit_end = mark;
        }
    }

    /// The work and the time from which overdrawing counts, if they lie beyond the limits.
    pub(super) fn start_of_grace(&self) -> Option<(u64, Instant)> {
        self.0.appeals.borrow().as_ref()?.credit_end.map(|mark| (mark.work, mark.time))
    }

    pub(crate) fn end_credit(&self) {
        let own = self.0.appeals.borrow_mut().as_mut().and_then(|appeals| appeals.on_credit.take());
        if let Some(work_limit) = own {
            meter::expire();
            self.0.work_limit.set(work_limit);
            self.0.choose_deadline();
        }
    }
}
