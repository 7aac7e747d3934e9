//! The trampoline that hands each result to the frame that waits for it.

use std::ops::ControlFlow;

use super::fast::Words;
use super::fiber::{Frame, FrameKind, Loop};
use crate::engine::variable::Slot;
use crate::{Charge, Error, Interp, Result, Value};

/// What a control command leaves the VM with: a value, or a script or command that it has begun.
///
/// A control command never runs a script itself, and so uses no native stack and can be yielded
/// across. It may [`defer`](Interp::defer) a closure, and then returns either a value or what one
/// of the `begin_` methods of [`Interp`] gave it, without doing anything more.
///
/// ```
/// use tcl_core::{Builtin, Interp, Value};
///
/// static COMMANDS: &[Builtin] = &[Builtin::control("succeeds", "script", |interp, args| {
///     interp.defer(|interp, result| match result {
///         Err(error) if !interp.trap(&error) => Err(error),
///         result => Ok(Value::from(result.is_ok()).into()),
///     })?;
///     interp.begin_eval(&args[0])
/// })];
///
/// let mut interp = Interp::new();
/// interp.install(COMMANDS)?;
/// assert!(!interp.eval("succeeds {expr {1 / 0}}")?.to_bool()?);
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[must_use]
pub struct Step(Slot);

impl Step {
    /// The bytecode on top is ready to run.
    pub(super) const RUN: Self = Self(Slot::UNSET);

    #[inline(always)]
    pub(super) fn value(&self) -> Option<&Value> {
        self.0.value()
    }

    #[inline(always)]
    pub(super) fn into_value(self) -> Option<Value> {
        std::mem::ManuallyDrop::new(self).0.take_value()
    }
}

impl From<Value> for Step {
    #[inline]
    fn from(value: Value) -> Self {
        Self(value.into())
    }
}

impl std::fmt::Debug for Step {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Step").field(&self.0.value()).finish()
    }
}

impl Interp {
    /// Has `then` called with the outcome of the rest of the running control command. It is itself
    /// the rest of that command, and runs in the frame that is current now.
    ///
    /// # Errors
    /// Fails when the closure does not fit the budget.
    pub fn defer<F>(&mut self, then: F) -> Result<()>
    where
        F: FnOnce(&mut Interp, Result<Value>) -> Result<Step> + 'static,
    {
        if size_of::<F>() <= 2 * size_of::<Value>() {
            // A frame's own charge covers so little.
            return self.state.fiber.push(FrameKind::Continuation(Box::new(then)));
        }
        let charge = Charge::new(size_of::<F>() + 32)?;
        self.state.fiber.push(FrameKind::Continuation(Box::new(move |interp, result| {
            drop(charge);
            then(interp, result)
        })))
    }

    /// As [`defer`](Self::defer), without allocating.
    #[inline]
    pub(crate) fn defer_loop(&mut self, state: Box<dyn Loop>) -> Result<()> {
        self.state.fiber.push(FrameKind::Loop(state))
    }

    /// As [`defer`](Self::defer), and cheaper, for a function that has no use for a normal result.
    ///
    /// # Errors
    /// Fails when one more frame does not fit the budget.
    #[inline]
    pub fn defer_on_exception(&mut self, then: fn(&mut Interp, Error) -> Result<Step>) -> Result<()> {
        self.state.fiber.push(FrameKind::OnException(then))
    }

    /// Has an error from the rest of the running control command say that it came from `place`.
    #[inline]
    pub(crate) fn describe_rest(&mut self, place: &'static str) -> Result<()> {
        self.state.fiber.push(FrameKind::Within(place))
    }

    #[inline]
    pub(crate) fn push_host_frame(&mut self) -> Result<()> {
        self.state.fiber.push(FrameKind::Host)?;
        self.state.fiber.barriers += 1;
        Ok(())
    }

    /// Counts all the commands of a script that the host has just begun, as C Tcl does.
    pub(crate) fn count_leading_commands(&self) {
        if let Some(FrameKind::Activation(activation)) =
            self.state.fiber.frames.last().map(|frame| &frame.kind)
        {
            crate::budget::count_commands(activation.code.uncounted_commands);
        }
    }

    /// Runs until the latest host frame gets its result.
    pub(crate) fn drive(&mut self, mut outcome: Result<Step>) -> Result<Value> {
        let mut words = Words::new();
        loop {
            let result = match outcome {
                Ok(step) => match self.execute(step, &mut words) {
                    ControlFlow::Continue(next) => {
                        outcome = next;
                        continue;
                    }
                    ControlFlow::Break(value) => Ok(value),
                },
                Err(error) => Err(error),
            };
            let fiber = &mut *self.state.fiber;
            let Some(Frame { depth, scope, kind }) = fiber.frames.last() else {
                unreachable!("a host frame lies under all others")
            };
            (fiber.depth, fiber.current_scope) = (*depth, *scope as usize);
            outcome = match (kind, result) {
                (FrameKind::Activation(_), Err(error)) => self.unwind(error),
                (FrameKind::Host, result) => {
                    fiber.frames.pop();
                    fiber.barriers -= 1;
                    return result;
                }
                (_, result) => self.pop_frame(result),
            };
        }
    }

    /// Pops a frame that is neither bytecode nor the host's, and has it pass `result` on.
    #[inline(never)]
    fn pop_frame(&mut self, result: Result<Value>) -> Result<Step> {
        let fiber = &mut *self.state.fiber;
        match fiber.frames.pop().map(|frame| frame.kind) {
            Some(FrameKind::Continuation(then)) => then(self, result),
            Some(FrameKind::Loop(state)) => state.resume(self, result),
            Some(FrameKind::OnException(then)) => result.map(Step::from).or_else(|error| then(self, error)),
            Some(FrameKind::Words(words)) => result.map(Step::from).map_err(|error| match words.to_list() {
                Ok(words) => self.log_words(error, &words),
                Err(_) => error,
            }),
            Some(FrameKind::Within(place)) => result.map(Step::from).map_err(|error| error.within(place)),
            Some(FrameKind::Scope) => {
                self.pop_scope();
                result.map(Step::from)
            }
            Some(FrameKind::Entry(origin)) => {
                fiber.barriers -= 1;
                self.end_in(origin, result).map(Step::from)
            }
            Some(FrameKind::Coroutine) => self.end_coroutine(result).map(Step::from),
            Some(FrameKind::Activation(_) | FrameKind::Host) | None => unreachable!("`drive` has seen to it"),
        }
    }
}
