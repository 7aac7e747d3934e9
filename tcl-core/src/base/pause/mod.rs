//! Pausing a call: it runs on a stack of its own, which it can leave wherever it checks its budget or waits.
//!
//! Only the call's own budgets pause it. So work that nobody pays for runs to its end, and so does
//! another engine that host code has called.

mod alarm;
mod switch;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::task::Waker;
use std::time::{Duration, Instant};

use alarm::Alarm;
pub(crate) use switch::{Pausable, Stack};

use super::value;
use crate::budget::{self, Budget, Limit};

thread_local! {
    /// Host code is running, and may hold what another call needs.
    static IS_HELD: Cell<bool> = const { Cell::new(false) };
    /// The calls that are paused because their slice has ended.
    static INTERRUPTED: Cell<usize> = const { Cell::new(0) };
}

/// What a call's future shares with the code on its stack.
struct Call {
    /// The budget that encloses all those of its engine.
    root: Budget,
    slice: Duration,
    resumed: Cell<Instant>,
    waker: RefCell<Waker>,
    /// Its future has been dropped, so it has to end without pausing again.
    is_abandoned: Cell<bool>,
}

impl Call {
    /// The call that is running, and the budget of its own that is paying.
    fn current() -> Option<(Rc<Self>, Budget)> {
        let (call, payer) = (switch::running()?, budget::current()?);
        // Both of these are states of the thread, which other calls must not find.
        let is_settled = !std::thread::panicking() && !value::is_dropping();
        (is_settled && payer.outermost().is_same(&call.root)).then_some((call, payer))
    }

    /// Gives the thread back, and returns when the call is polled again or abandoned.
    fn pause(&self, payer: &Budget) {
        if !self.is_abandoned.get() {
            let start = Instant::now();
            keeping_thread_state(switch::suspend);
            payer.book_idle_time(self.resumed.get().saturating_duration_since(start));
        }
        if self.is_abandoned.get() {
            self.root.trip(Limit::Time);
        }
    }
}

/// Runs `switch` with nobody paying, and then puts back what belongs to this stack.
fn keeping_thread_state<R>(switch: impl FnOnce() -> R) -> R {
    let (payer, may_overdraw) = (budget::activate(None), budget::allow_overdrawing(false));
    let _released = Hold::set(false);
    let result = switch();
    budget::allow_overdrawing(may_overdraw);
    budget::activate(payer);
    result
}

/// Whether a call that can pause is running on this thread.
#[inline]
pub(crate) fn is_possible() -> bool {
    switch::is_running()
}

/// Whether a wait would pause the running script, and not block the thread.
pub(crate) fn can_wait() -> bool {
    Call::current().is_some()
}

/// Whether some call of this thread may be paused in the middle of an instruction.
pub(crate) fn is_any_interrupted() -> bool {
    INTERRUPTED.get() > 0
}

/// Pauses the running call if its slice is over, and gives the length of its slices.
#[inline(never)]
pub(crate) fn offer() -> Option<Duration> {
    let call = switch::running()?;
    let is_over = call.is_abandoned.get() || !IS_HELD.get() && call.resumed.get().elapsed() >= call.slice;
    if is_over && let Some((call, payer)) = Call::current() {
        call.waker.borrow().wake_by_ref();
        INTERRUPTED.set(INTERRUPTED.get() + 1);
        call.pause(&payer);
        INTERRUPTED.set(INTERRUPTED.get() - 1);
    }
    Some(call.slice)
}

/// What ends a [`rest`] of the running call.
pub(crate) fn waker() -> Option<Waker> {
    Call::current().map(|(call, _)| call.waker.borrow().clone())
}

/// Pauses the running call until it is woken or cancelled, and for at most `timeout`.
/// Says whether there was such a call.
pub(crate) fn rest(timeout: Option<Duration>) -> bool {
    let Some((call, payer)) = Call::current() else { return false };
    let waker = call.waker.borrow().clone();
    let _alarm =
        timeout.and_then(|timeout| Instant::now().checked_add(timeout)).map(|due| Alarm::set(due, &waker));
    payer.cancel_handles().for_each(|handle| handle.set_waker(Some(waker.clone())));
    if !payer.cancel_handles().any(|handle| handle.is_requested()) {
        call.pause(&payer);
    }
    payer.cancel_handles().for_each(|handle| handle.set_waker(None));
    true
}

/// Decides, until it is dropped, whether the end of a slice is put off.
pub(crate) struct Hold(bool);

impl Hold {
    #[inline]
    pub(crate) fn set(is_held: bool) -> Self {
        Self(IS_HELD.replace(is_held))
    }
}

impl Drop for Hold {
    #[inline]
    fn drop(&mut self) {
        IS_HELD.set(self.0);
    }
}
