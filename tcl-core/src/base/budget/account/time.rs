//! The two limits on time: the wall clock, and running time, which leaves out waits and pauses.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::{Account, Budget, Limit};
use crate::budget::deadline::Deadline;

/// The checks see only the earlier of these deadlines.
#[derive(Default)]
pub(super) struct Clocks {
    wall_deadline: Cell<Option<Instant>>,
    running_deadline: Cell<Option<Instant>>,
    idle: Cell<Duration>,
}

impl Account {
    pub(super) fn choose_deadline(&self) {
        let Clocks { wall_deadline, running_deadline, .. } = &self.clocks;
        let due = wall_deadline.get().into_iter().chain(running_deadline.get()).min();
        self.deadline.set(due.map(Deadline::new));
    }

    /// The limit whose deadline is the earlier.
    pub(super) fn time_limit(&self) -> Limit {
        let (wall, running) = (self.clocks.wall_deadline.get(), self.clocks.running_deadline.get());
        let is_running = running.is_some_and(|running| wall.is_none_or(|wall| running < wall));
        if is_running { Limit::RunningTime } else { Limit::Time }
    }
}

impl Budget {
    /// Sets or lifts the moment at which evaluation stops.
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        self.reopen(Limit::Time);
        self.0.clocks.wall_deadline.set(deadline);
        self.0.choose_deadline();
        self.0.first_look.set(None);
    }

    /// Sets or lifts a second such moment, which every wait and pause puts off by its own length.
    #[inline]
    pub fn set_running_deadline(&self, deadline: Option<Instant>) {
        if self.0.clocks.running_deadline.replace(deadline) != deadline {
            self.reopen(Limit::RunningTime);
            self.0.choose_deadline();
        }
    }

    /// How long scripts on this budget, or on one inside it, have waited or been paused so far.
    pub fn idle_time(&self) -> Duration {
        self.0.clocks.idle.get()
    }

    pub(crate) fn book_idle_time(&self, time: Duration) {
        for Budget(account) in self.chain() {
            let Clocks { running_deadline, idle, .. } = &account.clocks;
            idle.set(idle.get().saturating_add(time));
            if let Some(due) = running_deadline.get() {
                running_deadline.set(due.checked_add(time));
                account.choose_deadline();
            }
        }
    }

    /// Ends what [`put_off_deadline`](Self::put_off_deadline) began, as a wait does.
    pub(crate) fn stop_putting_off_deadlines(&self) {
        self.chain().for_each(|budget| budget.0.first_look.set(None));
    }

    /// The earliest wall-clock deadline of this budget and those that enclose it. A wait must end by then.
    pub(crate) fn earliest_deadline(&self) -> Option<Instant> {
        self.stop_putting_off_deadlines();
        self.chain().filter_map(|budget| budget.0.clocks.wall_deadline.get()).min()
    }

    /// Whether this budget, or one that encloses it, has a deadline of either kind.
    pub(crate) fn limits_time(&self) -> bool {
        self.earliest_deadline().is_some() || self.chain().any(|budget| budget.0.deadline.get().is_some())
    }
}
