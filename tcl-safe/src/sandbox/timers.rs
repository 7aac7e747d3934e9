//! Running a sandbox's timers from the host's loop, and hearing of their errors.

#![expect(clippy::disallowed_types, reason = "at most `MOST_ERRORS_KEPT`")]

use std::time::Instant;

use tcl_core::{Extension, Interp, Value};

use super::{Error, Sandbox, ScriptError};

/// A host need never ask for them, so there has to be a bound.
const MOST_ERRORS_KEPT: usize = 32;

#[derive(Default)]
struct Unreported(Vec<ScriptError>);

impl Extension for Unreported {}

pub(super) fn note_background_error(interp: &mut Interp, error: &tcl_core::Error) {
    if interp.engine_extension_mut::<Unreported>().0.len() < MOST_ERRORS_KEPT
        && let Error::Script(error) = error.clone().into()
    {
        interp.engine_extension_mut::<Unreported>().0.push(error.abridged());
    }
}

impl Sandbox {
    /// When [`run_timers`](Self::run_timers) next has something to do. That may be in the past.
    pub fn next_timer(&self) -> Option<Instant> {
        self.interp.next_timer()
    }

    /// Runs the `after` scripts that are due, as one call under the limits, without waiting. A timer
    /// that one of them sets is left for the next call.
    ///
    /// One that fails does not stop the others. The result is what
    /// [`take_background_errors`](Self::take_background_errors) would give afterwards.
    ///
    /// # Errors
    /// A limit, a cancellation or `exit`. The timers that have not run yet stay due.
    pub fn run_timers(&mut self) -> Result<Vec<ScriptError>, Error> {
        self.run::<()>(|interp| interp.run_due_timers().map(|()| Value::EMPTY))?;
        Ok(self.take_background_errors())
    }

    /// Takes the errors of timers and other callbacks, also of those that a script ran with `update` or
    /// `vwait`, and whether or not it has a `bgerror`.
    ///
    /// The first 32 since they were last taken are kept, and their texts are cut at 4 KiB.
    pub fn take_background_errors(&mut self) -> Vec<ScriptError> {
        std::mem::take(&mut self.interp.engine_extension_mut::<Unreported>().0)
    }
}
