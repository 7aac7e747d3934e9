//! The event loop, which all the interpreters of an engine share.
//!
//! Each callback runs in the interpreter that asked for it and at that interpreter's cost, whichever
//! one entered the loop.

mod background;
mod driving;
pub(crate) mod saving;
mod schedule;

use std::rc::Rc;
use std::time::{Duration, Instant};

pub(crate) use background::default_handler;
pub(crate) use saving::Clocks;
pub(crate) use schedule::{Action, Callback};
use schedule::{Schedule, Task};

use crate::base::pause;
use crate::{Error, Extension, Interp, Result, budget};

/// How often a wait looks for a cancellation from another thread.
const CANCEL_INTERVAL: Duration = Duration::from_millis(4);

/// Events from outside the engine, such as channels that become ready.
pub trait EventSource {
    /// Whether any handler is waiting for an event.
    fn is_watching(&self, interp: &Interp) -> bool;

    /// Waits at most `timeout` for events, runs their handlers, and says whether any ran.
    /// It should wait through [`budget::wait`], so as not to block an async call's thread.
    ///
    /// # Errors
    /// An error ends the `vwait` or `update` under way. A handler's own failure belongs in
    /// [`Interp::background_error`].
    fn poll(&self, interp: &mut Interp, timeout: Option<Duration>) -> Result<bool>;
}

#[derive(Default)]
struct EventLoop {
    source: Option<Rc<dyn EventSource>>,
    /// The source has had its turn while timers were due, so that neither starves the other.
    timers_are_next: bool,
    /// An `exit` in a callback, when no script was running that it could have unwound.
    exit: Option<Error>,
    listener: Option<fn(&mut Interp, &Error)>,
}

impl Extension for EventLoop {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self { source: Some(self.source.clone()?), ..Self::default() }))
    }
}

impl Interp {
    /// Sets the engine's source of outside events, replacing any other.
    pub fn set_event_source(&mut self, source: Rc<dyn EventSource>) {
        self.event_loop().source = Some(source);
    }

    fn event_loop(&mut self) -> &mut EventLoop {
        self.engine_extension_mut()
    }

    /// Runs one round of handlers: the source's, the timers that are due, or else the idle
    /// callbacks. Says whether any ran. With `may_wait` it first waits for one, unless nothing
    /// could ever end the wait.
    ///
    /// # Errors
    /// Fails when the current interpreter must stop, or a handler calls `exit`.
    pub fn do_one_event(&mut self, may_wait: bool) -> Result<bool> {
        self.in_event_loop(|interp| interp.next_round(may_wait))
    }

    /// How long a blocking call may sleep before it must call [`check_limits`](Self::check_limits).
    /// `None` means for ever.
    pub fn longest_wait(&self) -> Option<Duration> {
        shorter(self.longest_sleep(), pause::can_wait().then_some(CANCEL_INTERVAL))
    }

    /// The same for [`budget::sleep`], from which a cancellation wakes an async call.
    fn longest_sleep(&self) -> Option<Duration> {
        let until_deadline = self.budget().earliest_deadline().map(time_until);
        let interval = |_| if pause::can_wait() { Duration::MAX } else { CANCEL_INTERVAL };
        shorter(until_deadline, self.budget().cancel_handles().next().map(interval))
    }

    pub(crate) fn in_event_loop(&mut self, round: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        // A script that had used up the stack could otherwise make the handlers of others fail.
        self.check_native_headroom()?;
        let has_run = round(self)?;
        self.check_between_events().map(|()| has_run)
    }

    fn check_between_events(&mut self) -> Result<()> {
        self.event_loop().exit.take().map_or_else(|| self.check_own_limits(), Err)
    }

    fn next_round(&mut self, may_wait: bool) -> Result<bool> {
        loop {
            self.check_between_events()?;
            if std::mem::take(&mut self.event_loop().timers_are_next) && self.run_timers()? {
                return Ok(true);
            }
            let timeout = if may_wait && !self.schedule().has_idle_tasks() {
                shorter(self.schedule().next_timer().map(time_until), self.longest_sleep())
            } else {
                Some(Duration::ZERO)
            };
            let source = self.event_loop().source.clone().filter(|source| source.is_watching(self));
            match (source, timeout) {
                (Some(source), _) => {
                    if source.poll(self, timeout)? {
                        let is_due = self.schedule().next_timer().is_some_and(|due| due <= Instant::now());
                        self.event_loop().timers_are_next = is_due;
                        return Ok(true);
                    }
                }
                (None, Some(timeout)) => budget::sleep(timeout),
                (None, None) => return Ok(false),
            }
            let has_run = self.run_timers()? || self.run_idle_tasks()?;
            if has_run || !may_wait {
                return Ok(has_run);
            }
        }
    }

    fn run_timers(&mut self) -> Result<bool> {
        let now = Instant::now();
        self.run_tasks(|schedule| schedule.first_timer(now))
    }

    pub(crate) fn run_idle_tasks(&mut self) -> Result<bool> {
        self.run_tasks(Schedule::first_idle_task)
    }

    /// Runs the tasks that `first` picks, but none that is added meanwhile.
    fn run_tasks(&mut self, first: impl Fn(&Schedule) -> Option<Task>) -> Result<bool> {
        let newest = self.schedule().next_number();
        let mut has_run = false;
        while let Some(task) = first(self.schedule()).filter(|task| task.number < newest) {
            self.run_task(task);
            has_run = true;
            self.check_between_events()?;
        }
        Ok(has_run)
    }

    /// Sleeps without running events.
    pub(crate) fn sleep_until(&mut self, end: Instant) -> Result<()> {
        loop {
            self.budget().stop_putting_off_deadlines();
            self.check_limits()?;
            match shorter(Some(time_until(end)), self.longest_sleep()) {
                Some(time) if Instant::now() < end => budget::sleep(time),
                _ => return Ok(()),
            }
        }
    }
}

fn time_until(moment: Instant) -> Duration {
    moment.saturating_duration_since(Instant::now())
}

/// `None` stands for a wait without end.
fn shorter(first: Option<Duration>, second: Option<Duration>) -> Option<Duration> {
    first.into_iter().chain(second).min()
}
