//! Evaluating from Rust: the ways into the VM that return only when the script is done.

use std::cell::OnceCell;

use super::Interp;
use super::native_stack::Origin;
use crate::base::pause::Hold;
use crate::budget::Paying;
use crate::{Code, Error, ErrorKind, Result, Step, Value, budget};

impl Interp {
    /// Evaluates a script in the current frame.
    ///
    /// # Errors
    /// What the script raises. Called from inside a command, that includes `return`, `break` and
    /// `continue`; from outside, they are settled as at the top of a file.
    pub fn eval(&mut self, script: impl Into<Value>) -> Result<Value> {
        self.run(|interp| interp.begin_eval(&script.into()))
    }

    /// Evaluates a script at the global level.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn eval_global(&mut self, script: impl Into<Value>) -> Result<Value> {
        self.run(|interp| {
            interp.enter_global_level();
            interp.begin_eval(&script.into())
        })
    }

    /// Evaluates an expression, as `expr` does.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn eval_expr(&mut self, expression: impl Into<Value>) -> Result<Value> {
        self.run(|interp| interp.begin_expr(&expression.into()))
    }

    /// Calls the command that `words` spell, with no substitution.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn invoke(&mut self, words: &[Value]) -> Result<Value> {
        if self.is_running() {
            return self
                .run(|interp| interp.begin_invoke(words))
                .map_err(|error| self.log_words(error, words));
        }
        // The trace has to be complete by the time the outermost call records it.
        self.run(|interp| interp.begin_eval(&Value::list_from_slice(words)?))
    }

    /// As [`invoke`](Self::invoke), with words that are made inside the call, and so under its limits.
    #[inline]
    pub(crate) fn invoke_made<Words: AsRef<[Value]>>(
        &mut self,
        make: impl FnOnce(&mut Self) -> Result<Words>,
    ) -> Result<Value> {
        let words = OnceCell::new();
        self.run_amending(
            |interp| make(interp).and_then(|made| interp.begin_invoke(words.get_or_init(|| made).as_ref())),
            |interp, error| {
                words.get().into_iter().fold(error, |error, words| interp.log_words(error, words.as_ref()))
            },
        )
    }

    /// Runs to its end whatever `begin` starts, charging the current interpreter. A coroutine cannot
    /// yield across this call.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn run(&mut self, begin: impl FnOnce(&mut Self) -> Result<Step>) -> Result<Value> {
        self.run_amending(begin, |_, error| error)
    }

    /// `amend` gets an error before it is recorded.
    #[inline(always)]
    fn run_amending(
        &mut self,
        begin: impl FnOnce(&mut Self) -> Result<Step>,
        amend: impl FnOnce(&Self, Error) -> Error,
    ) -> Result<Value> {
        let _origin = Origin::mark();
        self.check_native_stack()?;
        // Host code that runs a script must expect anything to happen meanwhile.
        let _free_to_pause = Hold::set(false);
        let _paying = (!self.state.budget.is_paying()).then(|| Paying::by(&self.state.budget));
        self.runs = self.runs.wrapping_add(1);
        let is_outermost = self.state.entries == 0;
        self.push_host_frame()?;
        self.state.count_entry();
        let chain = std::mem::take(&mut self.native_chain);
        // Bookkeeping may overdraw, but not a trace that it sets off.
        let may_overdraw = budget::allow_overdrawing(false);
        let begun = self.check_limits().and_then(|()| begin(self));
        if begun.is_ok() {
            self.count_leading_commands();
        }
        let mut result = self.drive(begun).map_err(|error| amend(self, error));
        budget::allow_overdrawing(may_overdraw);
        self.native_chain = chain;
        if let Err(error) = &result
            && let ErrorKind::Exit(status) = error.kind()
            && (!is_outermost || self.is_engine_running_elsewhere())
        {
            // Whoever called may swallow the error, as an unset trace does.
            self.exiting = Some(status);
            self.state.epochs.outdate_variables();
        }
        if is_outermost {
            result = result.or_else(Error::leave_procedure).map_err(Error::into_unexpected);
            result = self.leave_interp(result);
            if let Some(status) = self.exiting.filter(|_| !self.is_engine_running_elsewhere()) {
                self.exiting = None;
                result = Err(result.err().into_iter().fold(Error::exit(status), Error::in_place_of));
            }
        } else {
            self.state.entries -= 1;
        }
        result
    }

    fn is_engine_running_elsewhere(&self) -> bool {
        self.interps.values().flatten().any(|state| state.entries > 0)
    }

    /// Whether a call is under way in the current interpreter.
    pub fn is_running(&self) -> bool {
        self.state.entries > 0
    }

    #[inline(always)]
    fn set_error_variable(&mut self, full_name: &str, value: Value) -> Result<()> {
        let global = self.state.namespaces.get_mut(self.global_namespace());
        let written = match global.and_then(|global| global.variables.get_mut(&full_name[2..].into())) {
            Some(slot) => slot.write(value),
            None => Err(value),
        };
        written.or_else(|value| self.set_global(full_name, value).map(drop))
    }

    /// Sets `errorInfo` and `errorCode` from an error that is being handled or reported.
    pub fn record_error(&mut self, error: &Error) {
        if error.is_error() && !self.state.is_deleted {
            (self.state.error_stack, self.state.error_line) = (error.stack(), error.line());
            // A trace on these variables cannot be allowed to replace the error.
            let _ = self.set_error_variable("::errorInfo", error.trace().clone());
            let _ = self.set_error_variable("::errorCode", error.error_code());
        } else if error.code() == Code::RETURN && !error.stack().is_empty() {
            self.state.error_stack = error.stack();
        }
    }
}
