//! Enforcing limits between commands, where their handlers may run.

use super::Interp;
use crate::budget::{self, Breach};
use crate::{Error, ErrorKind, Limit, Result, Value};

impl Interp {
    /// The check on the hot path: one look at the countdown.
    #[inline]
    pub(crate) fn poll(&mut self) -> Result<()> {
        if budget::is_due() { self.check_limits() } else { Ok(()) }
    }

    /// Charges work between two steps of a command, where a trace could run. Unlike [`budget::work`],
    /// it lets a limit's handler run too, so the command can be longer than what that grants at a time.
    #[inline]
    pub(crate) fn pace(&mut self, units: usize) -> Result<()> {
        budget::accrue(units);
        self.poll()
    }

    /// Looks at the clock, cancellation and every limit. The handler of an exceeded limit runs, and
    /// may do anything, so call this only where a script could run: between the steps of a wait, say.
    ///
    /// # Errors
    /// Fails when the script must stop.
    #[inline(never)]
    pub fn check_limits(&mut self) -> Result<()> {
        loop {
            self.check_alive()?;
            match budget::check() {
                None => return Ok(()),
                Some(Breach::Stopped(error)) => return Err(error),
                Some(Breach::Limit(budget, limit)) => self.appeal(&budget, limit, 0)?,
            }
        }
    }

    /// As [`check_limits`](Self::check_limits), also when the host calls while no script is running.
    pub(crate) fn check_own_limits(&mut self) -> Result<()> {
        if self.is_running() && self.state.budget.is_paying() {
            return self.check_limits();
        }
        self.run(|_| Ok(Value::EMPTY.into())).map(drop)
    }

    #[inline]
    pub(crate) fn check_alive(&self) -> Result<()> {
        if self.is_alive() { Ok(()) } else { Err(self.cause_of_death()) }
    }

    #[inline(always)]
    pub(crate) fn is_alive(&self) -> bool {
        !self.state.is_deleted && self.exiting.is_none()
    }

    #[cold]
    fn cause_of_death(&self) -> Error {
        let message = "attempt to call eval in deleted interpreter";
        self.exiting.map_or_else(|| Error::new(message).with_code(["TCL", "IDELETE", message]), Error::exit)
    }

    /// Whether a script may trap `error`, which then counts as handled: `errorInfo` is set, and an
    /// interruption is over. Limits, unwinding, `exit` and deletion cannot be trapped from inside.
    pub fn trap(&mut self, error: &Error) -> bool {
        self.settle_refusal(error);
        if matches!(error.kind(), ErrorKind::Exit(_))
            || self.check_alive().is_err()
            || self.state.fiber.is_discarded
            || self.state.budget.is_unwinding()
        {
            return false;
        }
        if error.kind() == ErrorKind::Canceled {
            self.state.budget.cancel_handles().for_each(|handle| handle.acknowledge());
        }
        self.record_error(error);
        true
    }

    /// Checks that values about to leave the interpreter are no bomb for whoever receives them:
    /// their texts together have to fit the interpreter's memory limit.
    ///
    /// # Errors
    /// The memory limit's error, if it does not.
    #[inline]
    pub fn check_export(&self, values: &[Value]) -> Result<()> {
        let is_plain = self.state.budget.plainly_exports(|| values.iter().map(Value::known_text_size));
        if is_plain { Ok(()) } else { self.measure_export(values) }
    }

    fn measure_export(&self, values: &[Value]) -> Result<()> {
        let Some((budget, allowed)) = self.state.budget.tightest_memory_limit() else { return Ok(()) };
        if fit_within(values, allowed)? { Ok(()) } else { Err(budget.trip(Limit::Memory)) }
    }

    /// Has the interpreter pay for the outcome of a call into another.
    pub(super) fn import_outcome(
        &mut self,
        mut result: Result<Value>,
        mut options: Option<&mut Value>,
    ) -> Result<Value> {
        if let Err(error) = &result
            && error.is_fatal()
        {
            return result.map_err(Error::imported);
        }
        self.retrying(|_| {
            options.iter_mut().try_for_each(|options| options.import())?;
            result.as_mut().map_or_else(Error::import, Value::import)
        })?;
        result
    }

    /// Has the interpreter pay for the outcome of the host's code, which may have been made anywhere.
    #[inline]
    pub(crate) fn import_from_host(&mut self, result: Result<Value>) -> Result<Value> {
        let is_free = result.as_ref().is_ok_and(Value::is_inline) || self.state.budget.fence().is_none();
        if is_free { result } else { self.import_outcome(result, None) }
    }

    /// Calls `work` with `words` that another interpreter has sent, once this one has paid for them.
    ///
    /// # Errors
    /// Fails when they do not fit the budget, or with what `work` does.
    #[inline]
    pub fn with_imported<R>(
        &mut self,
        words: &[Value],
        work: impl FnOnce(&mut Self, &[Value]) -> Result<R>,
    ) -> Result<R> {
        if words.iter().all(Value::is_inline) || self.state.budget.fence().is_none() {
            return work(self, words);
        }
        let words = self.retrying(|_| Value::list_from_slice(words)?.imported()?.to_list())?;
        work(self, &words)
    }

    /// As [`check_export`](Self::check_export), for an error: gives it back, or the limit's error in
    /// its place. A stack and options that are too large are left behind.
    #[must_use]
    pub fn export_error(&self, error: Error) -> Error {
        if error.is_fatal() {
            // A budget that has run out cannot pay for the check, so only plain text may leave.
            return error.without_structure();
        }
        let Some((_, allowed)) = self.state.budget.tightest_memory_limit() else { return error };
        match fit_within(error.values(), allowed) {
            Ok(true) => error,
            Ok(false) => {
                let error = error.without_structure();
                let checked =
                    error.values().try_for_each(|value| self.check_export(std::slice::from_ref(value)));
                match checked {
                    Ok(()) => error,
                    Err(refusal) => refusal.in_place_of(error),
                }
            }
            Err(refusal) => refusal.in_place_of(error),
        }
    }
}

fn fit_within<'a>(values: impl IntoIterator<Item = &'a Value>, mut bytes: usize) -> Result<bool> {
    for value in values {
        let Some(left) = bytes.checked_sub(value.export_size()?) else { return Ok(false) };
        bytes = left;
    }
    Ok(true)
}
