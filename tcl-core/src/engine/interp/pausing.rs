//! Evaluating as a future, and waiting for one from inside a command.

#![expect(clippy::disallowed_types, reason = "the spare berths of a thread have a fixed number")]

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use super::native_stack::{DEFAULT_ALLOWANCE, Gauge};
use super::{Interp, State};
use crate::base::pause::{self, Hold, Pausable, Stack};
use crate::budget::Paying;
use crate::engine::command::CommandRegistry;
use crate::engine::namespace::Namespaces;
use crate::{Budget, Error, Result, budget};

/// Room beyond the allowance, for the command that is running. The usual sum is less than a huge page.
const HEADROOM: usize = 768 << 10;
/// What a call uses of its stack below the last look of the guard, as a rule.
const USUAL_DEPTH: usize = 16 << 10;
/// A stack that has been used to a greater depth is not kept, so that its pages go back to the system.
const DEEPEST_KEPT: usize = 32 << 10;
const MOST_KEPT: usize = 256;

/// What a call needs for as long as it lasts, and the next one can use again.
struct Berth {
    stack: Stack,
    /// It takes the engine's place while the call has that.
    stand_in: Interp,
}

thread_local! {
    static SPARE_BERTHS: RefCell<Vec<Berth>> = const { RefCell::new(Vec::new()) };
}

impl Berth {
    fn take(allowance: usize) -> Result<Self> {
        let spare = || SPARE_BERTHS.try_with(|spare| spare.borrow_mut().pop()).ok()?;
        if let Some(berth) = (allowance == DEFAULT_ALLOWANCE).then(spare).flatten() {
            return Ok(berth);
        }
        let size = allowance.saturating_add(HEADROOM).min(isize::MAX as usize);
        let stack = Stack::new(size).map_err(|cause| {
            Error::new(format!("cannot make a stack for the call: {cause}")).with_code(["TCL", "MEMORY"])
        })?;
        let _unmetered = Paying::nobody();
        let mut state = State::new(Budget::new(None), Namespaces::new(), CommandRegistry::default());
        state.is_deleted = true;
        Ok(Self { stack, stand_in: Interp::with_state(state) })
    }

    fn keep(self) {
        let _ = SPARE_BERTHS.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MOST_KEPT {
                spare.push(self);
            }
        });
    }
}

/// A call under way. It owns the engine, so that nobody can reach that half-way through a command,
/// even if the call is leaked.
struct Call<'a, R: 'static> {
    home: &'a mut Interp,
    pausable: Option<Pausable<(Interp, std::thread::Result<R>)>>,
    allowance: usize,
    gauge: Gauge,
    budget: Budget,
    /// The bytes of stack that the budget holds while the call is paused.
    held: usize,
}

impl<R> Call<'_, R> {
    fn resume(&mut self, waker: &Waker) -> Option<std::thread::Result<R>> {
        let pausable = self.pausable.as_mut()?;
        self.budget.hold_stack(std::mem::take(&mut self.held), 0);
        let Some(ended) = self.gauge.watch(|| pausable.resume(waker)) else {
            self.held = self.gauge.deepest() + USUAL_DEPTH;
            self.budget.hold_stack(0, self.held);
            return None;
        };
        let stack = self.pausable.take()?.into_stack();
        Some(ended.and_then(|(engine, outcome)| {
            let stand_in = std::mem::replace(self.home, engine);
            if self.allowance == DEFAULT_ALLOWANCE && self.gauge.deepest() <= DEEPEST_KEPT {
                Berth { stack, stand_in }.keep();
            }
            outcome
        }))
    }
}

impl<R> Drop for Call<'_, R> {
    fn drop(&mut self) {
        if let Some(pausable) = &mut self.pausable {
            pausable.abandon();
            self.resume(Waker::noop());
        }
    }
}

impl Interp {
    /// Runs `work` so that the scripts it evaluates can pause. They give the thread back after each
    /// `slice` of running time, and for as long as they wait. They cannot tell, except by the clock.
    ///
    /// Dropping the future stops them as an exceeded time limit does, and returns when `work` has.
    /// While they are paused, [`Budget::memory_used`] includes their native stack.
    ///
    /// # Errors
    /// Fails when the system refuses a stack for the call.
    pub async fn run_async<R: 'static>(
        &mut self,
        slice: Duration,
        work: impl FnOnce(&mut Self) -> R + 'static,
    ) -> Result<R> {
        let (allowance, budget) = (self.stack_allowance, self.budget().clone());
        let Berth { stack, stand_in } = Berth::take(allowance)?;
        let mut engine = Box::new(std::mem::replace(self, stand_in));
        let pausable = Some(Pausable::new(stack, &budget, slice, {
            let work = Box::new(work);
            move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&mut engine)));
                (*engine, outcome)
            }
        }));
        let mut call = Call { home: self, pausable, allowance, gauge: Gauge::default(), budget, held: 0 };
        let ended =
            std::future::poll_fn(|context| call.resume(context.waker()).map_or(Poll::Pending, Poll::Ready));
        Ok(ended.await.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// Pauses the running script until `future` is ready. Call it from a command, under
    /// [`run_async`](Self::run_async).
    ///
    /// # Errors
    /// Fails, and drops the future, when the script must stop or is not one that can pause.
    pub fn wait_for<F: Future>(&mut self, future: F) -> Result<F::Output> {
        let mut future = pin!(future);
        loop {
            self.check_limits()?;
            let waker = pause::waker().ok_or_else(cannot_pause)?;
            let _held = Hold::set(true);
            if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
                budget::look_again();
                return Ok(output);
            }
            pause::rest(
                self.budget().earliest_deadline().map(|due| due.saturating_duration_since(Instant::now())),
            );
        }
    }

    pub(crate) fn check_can_pause(&self) -> Result<()> {
        if pause::can_wait() { Ok(()) } else { Err(cannot_pause()) }
    }
}

fn cannot_pause() -> Error {
    Error::new("cannot wait for an async host function: the script was not started by an async call")
        .with_code(["HOST", "ASYNC"])
}
