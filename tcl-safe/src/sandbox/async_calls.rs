//! Calls that are futures: they give the thread back at the end of each slice, and while they wait.

use std::cell::Cell;
use std::rc::Rc;

use tcl_core::convert::{Context, FromValue, IntoOutcome, Signature, ToArguments};
use tcl_core::{Budget, Interp, Script, Value};

use super::{Builder, Error, Meter, Sandbox, enclose, perform};

/// A call under way, which is ended properly however its future does.
struct Call<'a> {
    sandbox: &'a mut Sandbox,
    meter: Option<Meter>,
    has_panicked: Rc<Cell<bool>>,
}

impl<'a> Call<'a> {
    fn begin(sandbox: &'a mut Sandbox) -> Result<Self, Error> {
        let meter = Some(sandbox.begin_call()?);
        // It stays so if the future is leaked, and the interpreter with it.
        sandbox.is_poisoned = true;
        Ok(Self { sandbox, meter, has_panicked: Rc::default() })
    }

    async fn run<T: FromValue + 'static>(
        self,
        work: impl FnOnce(&mut Interp) -> tcl_core::Result<Value> + 'static,
    ) -> Result<T, Error> {
        let (attachments, has_panicked) = (self.sandbox.attachments.clone(), self.has_panicked.clone());
        let outcome = self.sandbox.interp.run_async(self.sandbox.limits.slice, move |interp| {
            let outcome = perform(interp, |interp| enclose(interp, &attachments, work));
            has_panicked.set(outcome.as_ref().is_err_and(|failure| matches!(failure.error, Error::Poisoned)));
            outcome
        });
        outcome.await?.map_err(|failure| self.sandbox.note_failure(*failure))
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        self.sandbox.is_poisoned = self.has_panicked.get();
        if let Some(meter) = self.meter.take() {
            self.sandbox.end_call(meter);
        }
    }
}

impl Builder {
    /// As [`function`](Self::function), from a closure that returns a future. The script sees an ordinary
    /// command, and pauses until the future is ready. A deadline or a cancellation drops the future.
    ///
    /// The future cannot borrow from the closure or its arguments, so clone what it needs. Under a call
    /// that is not async, the command fails with the code `HOST ASYNC`.
    pub fn async_function<Parameters: 'static>(
        self,
        name: &str,
        function: impl Signature<Parameters, Output: Future<Output: IntoOutcome>>,
    ) -> Self {
        let name = name.to_owned();
        self.setup(move |interp| interp.define_async_function(&name, function).map(drop))
    }
}

impl super::Template {
    pub(crate) fn memory_limit(&self) -> usize {
        self.limits.memory.unwrap_or(usize::MAX)
    }
}

impl Sandbox {
    pub(crate) fn budget(&self) -> &Budget {
        self.interp.budget()
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.limits.memory.unwrap_or(usize::MAX)
    }

    /// As [`eval`](Self::eval), without holding on to the thread: the script pauses after each
    /// [slice](crate::Limits::slice), in `after` and `vwait`, and for async host functions.
    ///
    /// Any executor can poll the future, which stays on the sandbox's thread. The limits count from the
    /// first poll. Dropping the future unwinds the script and leaves the sandbox usable.
    ///
    /// # Errors
    /// Whatever ended the script.
    pub async fn eval_async(&mut self, script: &str) -> Result<String, Error> {
        self.eval_as_async(script).await
    }

    /// As [`eval_async`](Self::eval_async), converting the result.
    ///
    /// # Errors
    /// Whatever ended the script, or [`Error::Conversion`].
    pub async fn eval_as_async<T: FromValue + 'static>(&mut self, script: &str) -> Result<T, Error> {
        let script = Box::<str>::from(script);
        self.run_async(move |interp| interp.eval(Value::string(&script)?)).await
    }

    /// As [`call`](Self::call), pausing as [`eval_async`](Self::eval_async) does.
    ///
    /// # Errors
    /// Whatever ended the command, or [`Error::Conversion`].
    pub async fn call_async<T: FromValue + 'static>(
        &mut self,
        command: &str,
        arguments: impl ToArguments,
    ) -> Result<T, Error> {
        let call = Call::begin(self)?;
        // What is borrowed cannot go to the call's own stack.
        let interp = &mut call.sandbox.interp;
        let words = interp.with_interp(interp.id(), |interp| {
            let mut words = arguments.to_arguments_in(&mut Context::new(interp))?;
            words.insert(0, Value::string(command)?);
            Ok::<_, tcl_core::Error>(words)
        });
        let words = words.ok_or(Error::Poisoned)?;
        call.run(move |interp| interp.invoke(&words?)).await
    }

    /// As [`run_script`](Self::run_script), pausing as [`eval_async`](Self::eval_async) does.
    ///
    /// # Errors
    /// Whatever ended the script, or [`Error::Conversion`].
    pub async fn run_script_async<T: FromValue + 'static>(&mut self, script: &Script) -> Result<T, Error> {
        let script = script.clone();
        self.run_async(move |interp| interp.run_script(&script)).await
    }

    /// As [`run`](Self::run), pausing as [`eval_async`](Self::eval_async) does. `work` may pause
    /// wherever it uses the interpreter or a value.
    ///
    /// # Errors
    /// What `work` fails with, [`Error::Conversion`], or [`Error::Poisoned`] if it panics.
    pub async fn run_async<T: FromValue + 'static>(
        &mut self,
        work: impl FnOnce(&mut Interp) -> tcl_core::Result<Value> + 'static,
    ) -> Result<T, Error> {
        Call::begin(self)?.run(work).await
    }
}
