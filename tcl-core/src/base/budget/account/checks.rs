//! Comparing what has been spent with the limits.

use std::time::{Duration, Instant};

use super::{Account, Budget, Limit};
use crate::budget::deadline::{Deadline, Horizon};
use crate::budget::{Breach, CancelHandle, meter};
use crate::{Error, Result};

/// How far a command may overdraw a limit that has a handler, which can only run after it.
const WORK_GRACE: u64 = 100_000;
const MEMORY_GRACE: usize = 64 << 10;
const TIME_GRACE: Duration = Duration::from_millis(2);

impl Account {
    #[inline]
    fn is_called_off(&self, looks_out: bool) -> bool {
        self.cancel.get().is_some_and(CancelHandle::is_requested)
            || looks_out && self.deadline.get().is_some_and(Deadline::has_passed)
    }
}

impl Budget {
    /// Whether no limit has tripped, as far as this round of the meter shows without a closer look.
    #[inline(always)]
    pub(crate) fn is_known_clear(&self) -> bool {
        self.0.clear_in.get() == meter::round()
    }

    /// Whether what [`clear_for_round`](Self::clear_for_round) found still holds.
    #[inline(always)]
    pub(crate) fn is_still_clear(&self, looks_out: bool) -> bool {
        self.is_known_clear() && (!looks_out || self.0.calm_until.get().is_ahead() || !self.is_called_off())
    }

    #[inline(never)]
    fn is_called_off(&self) -> bool {
        self.chain().any(|Budget(account)| account.is_called_off(true))
    }

    /// As [`allowance`](Self::allowance) and at most a slice, or `None` wherever that would have to
    /// look closer. The caller keeps the rest of the round within it.
    pub(in crate::base::budget) fn clear_for_round(&self, looks_out: bool) -> Option<u64> {
        let mut calm_until = Horizon::ENDLESS;
        let allowance = self.chain().try_fold(meter::SLICE, |allowance, Budget(account)| {
            calm_until = match (account.cancel.get(), account.deadline.get()) {
                (Some(_), _) => Horizon::PASSED,
                (None, Some(deadline)) => calm_until.min(deadline.distant_until),
                (None, None) => calm_until,
            };
            let is_troubled = account.tripped.get().is_some()
                || account.memory.get() > account.memory_limit.get()
                || account.is_called_off(looks_out);
            let work = account.work_limit.get().checked_sub(account.work.get())?;
            let commands = account.commands_limit.get().checked_sub(account.commands.get())?;
            (!is_troubled).then_some(allowance.min(work).min(commands))
        })?;
        self.0.clear_in.set(meter::round());
        self.0.calm_until.set(calm_until);
        self.0.export_limit.set(self.export_limit());
        Some(allowance)
    }

    /// The work that can be done before any limit needs another look.
    pub(in crate::base::budget) fn allowance(&self) -> Result<u64, Breach> {
        let mut allowance = u64::MAX;
        // Reported last: a command that is under way ignores such a limit, but not the others.
        let mut waiting = None;
        for budget in self.chain() {
            let account = &*budget.0;
            let mut exceed = |limit| {
                let breach = Breach::Limit(budget.clone(), limit);
                if !budget.can_wait(limit) {
                    return Err(breach);
                }
                waiting.get_or_insert(breach);
                Ok(0)
            };
            if let Some(limit) = account.tripped.get() {
                return Err(Breach::Stopped(Error::limit_exceeded(limit)));
            }
            if let Some(error) = account.cancel.get().and_then(CancelHandle::pending) {
                return Err(Breach::Stopped(error));
            }
            if account.memory.get() > account.memory_limit.get() {
                exceed(Limit::Memory)?;
            }
            if account.deadline.get().is_some_and(Deadline::has_passed) {
                allowance = allowance
                    .min(budget.work_before_first_look().map_or_else(|| exceed(account.time_limit()), Ok)?);
            }
            let work = account.work_limit.get().checked_sub(account.work.get());
            allowance = allowance.min(work.map_or_else(|| exceed(Limit::Work), Ok)?);
            let commands = account.commands_limit.get().checked_sub(account.commands.get());
            allowance = allowance.min(commands.map_or_else(|| exceed(Limit::Commands), Ok)?);
        }
        waiting.map_or(Ok(allowance), Err)
    }

    pub(crate) fn is_exceeded(&self, limit: Limit, wanted_bytes: usize) -> bool {
        match limit {
            Limit::Commands => self.commands_used() > self.0.commands_limit.get(),
            Limit::Work => self.work_used() > self.0.work_limit.get(),
            Limit::Memory => self.memory_used().saturating_add(wanted_bytes) > self.0.memory_limit.get(),
            Limit::Time | Limit::RunningTime => self.0.deadline.get().is_some_and(Deadline::has_passed),
            Limit::Disk => false,
        }
    }

    /// Whether an exceeded limit lets the command that is under way go on.
    pub(in crate::base::budget) fn can_wait(&self, limit: Limit) -> bool {
        let account = &*self.0;
        (limit == Limit::Commands || self.is_handled(limit))
            && match limit {
                Limit::Commands => true,
                Limit::Disk => false,
                Limit::Work => {
                    let start =
                        self.start_of_grace().map_or(0, |(work, _)| work).max(account.work_limit.get());
                    account.work.get() <= start.saturating_add(WORK_GRACE)
                }
                Limit::Memory => {
                    account.memory.get() <= account.memory_limit.get().saturating_add(MEMORY_GRACE)
                }
                Limit::Time | Limit::RunningTime => {
                    let start = |due: Instant| self.start_of_grace().map_or(due, |(_, time)| time.max(due));
                    account.deadline.get().is_none_or(|deadline| start(deadline.due).elapsed() <= TIME_GRACE)
                }
            }
    }

    pub(in crate::base::budget) fn require_time(&self, nanoseconds: u64) -> Result<()> {
        let left = |due: Instant| due.saturating_duration_since(Instant::now());
        let is_late = |budget: &&Budget| {
            budget
                .0
                .deadline
                .get()
                .is_some_and(|deadline| left(deadline.due) < Duration::from_nanos(nanoseconds))
        };
        self.chain().find(is_late).map_or(Ok(()), |budget| Err(budget.refuse(budget.0.time_limit(), 0)))
    }

    /// The work that may still be done before the first look at the deadline.
    fn work_before_first_look(&self) -> Option<u64> {
        let (account, (commands, work)) = (&*self.0, self.0.first_look.get()?);
        let left =
            commands.saturating_sub(account.commands.get()).min(work.saturating_sub(account.work.get()));
        left.checked_sub(1)
    }
}
