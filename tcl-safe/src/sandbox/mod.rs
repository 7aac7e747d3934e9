//! The sandbox: one safe interpreter with limits, behind a typed interface.

#[cfg(feature = "async")]
mod async_calls;
mod builder;
mod cancel;
#[cfg_attr(not(feature = "chan"), path = "no_capabilities.rs")]
mod capabilities;
mod error;
mod hosting;
mod limits;
mod prototype;
mod saving;
mod scripts;
#[cfg(feature = "chan")]
mod streams;
mod timers;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

pub use builder::Builder;
pub use cancel::Canceler;
use capabilities::Attachments;
use error::Failure;
pub use error::{Error, ScriptError};
use limits::Meter;
pub use limits::{Limits, Usage};
use saving::Origin;
pub use saving::SaveOptions;
use tcl_core::convert::{Context, FromValue, ToArguments, ToValue};
use tcl_core::{Interp, Traceback, Value};

/// A safe interpreter for scripts that nobody trusts. It stays on the thread that made it.
///
/// It has no files, streams or environment unless its [`Builder`] grants them, and it is bounded by
/// [`Limits`]. Variables and procedures last from one call to the next, also after a limit has
/// stopped a script. Script code runs only during a call: dropping a sandbox runs no trace,
/// destructor or channel handler.
#[derive(Debug)]
pub struct Sandbox {
    /// Dropped before the interpreter, which then does not wait for the streams.
    attachments: Attachments,
    interp: Interp,
    origin: Rc<Origin>,
    limits: Limits,
    usage: Usage,
    traceback: Option<Traceback>,
    is_poisoned: bool,
    call_canceler: Option<Canceler>,
}

/// A frozen sandbox, from which fresh ones are forked in microseconds.
///
/// A fork has the template's procedures, variables, objects, limits and grants, and nothing that it
/// changes is seen by another. What the host's own closures keep is shared. Open channels, timers
/// and child interpreters are left behind.
///
/// ```
/// use tcl_safe::Sandbox;
///
/// let mut loaded = Sandbox::builder().build()?;
/// loaded.eval("set visits 0; proc visit {} {incr ::visits}")?;
/// let template = loaded.template()?;
/// for _request in 0..3 {
///     assert_eq!(template.fork()?.call::<u32>("visit", ())?, 1);
/// }
/// # Ok::<(), tcl_safe::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    origin: Rc<Origin>,
    limits: Limits,
    attachments: Attachments,
}

impl Template {
    /// A fresh sandbox.
    ///
    /// # Errors
    /// Fails when the standard streams were granted and cannot be had.
    pub fn fork(&self) -> Result<Sandbox, Error> {
        self.fork_of(&self.origin)
    }

    fn fork_of(&self, origin: &Rc<Origin>) -> Result<Sandbox, Error> {
        let mut interp = Interp::from_snapshot(&origin.snapshot)?;
        let attachments = self.attachments.attach(&mut interp)?;
        interp.set_background_listener(timers::note_background_error);
        Meter::close(interp.budget());
        Ok(Sandbox {
            interp,
            origin: origin.clone(),
            limits: self.limits,
            usage: Usage::default(),
            traceback: None,
            is_poisoned: false,
            call_canceler: None,
            attachments,
        })
    }
}

impl Sandbox {
    /// Starts with the default profile and limits, and nothing granted.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Evaluates a script at the global level, and gives its result as text.
    ///
    /// # Errors
    /// Whatever ended the script.
    pub fn eval(&mut self, script: &str) -> Result<String, Error> {
        self.eval_as(script)
    }

    /// As [`eval`](Self::eval), converting the result.
    ///
    /// # Errors
    /// Whatever ended the script, or [`Error::Conversion`].
    pub fn eval_as<T: FromValue>(&mut self, script: &str) -> Result<T, Error> {
        self.run(|interp| interp.eval(Value::string(script)?))
    }

    /// Calls a command. The arguments are passed as words, and are never parsed as script.
    ///
    /// # Errors
    /// Whatever ended the command, or [`Error::Conversion`].
    pub fn call<T: FromValue>(&mut self, command: &str, arguments: impl ToArguments) -> Result<T, Error> {
        self.run_alone(|interp| arguments.pass_to(interp, command))
    }

    /// Sets a global variable, or an element such as `config(mode)`.
    ///
    /// # Errors
    /// Fails when it cannot be set. The script's traces on it run, under the limits.
    pub fn set(&mut self, variable: &str, value: impl ToValue) -> Result<(), Error> {
        self.run(|interp| {
            let value = value.to_value_in(&mut Context::new(interp))?;
            interp.set_global(variable, value).map(|_| Value::EMPTY)
        })
    }

    /// Reads a global variable.
    ///
    /// # Errors
    /// Fails when it has no value, or not one of that type.
    pub fn get<T: FromValue>(&mut self, variable: &str) -> Result<T, Error> {
        self.run(|interp| interp.get_global(variable))
    }

    /// Does anything else with the interpreter, as one call under the limits.
    ///
    /// # Errors
    /// What `work` fails with, [`Error::Conversion`], or [`Error::Poisoned`] if it panics.
    pub fn run<T: FromValue>(
        &mut self,
        work: impl FnOnce(&mut Interp) -> tcl_core::Result<Value>,
    ) -> Result<T, Error> {
        self.metered(|interp, attachments| perform(interp, |interp| enclose(interp, attachments, work)))
    }

    /// As [`run`](Self::run), and quicker, for `work` that does nothing outside one run of the interpreter.
    fn run_alone<T: FromValue>(
        &mut self,
        work: impl FnOnce(&mut Interp) -> tcl_core::Result<Value>,
    ) -> Result<T, Error> {
        if self.attachments.has_streams() {
            self.run(work)
        } else {
            self.metered(|interp, _| perform(interp, work))
        }
    }

    fn metered<T>(
        &mut self,
        call: impl FnOnce(&mut Interp, &Attachments) -> Result<T, Box<Failure>>,
    ) -> Result<T, Error> {
        let meter = self.begin_call()?;
        let outcome = call(&mut self.interp, &self.attachments);
        self.end_call(meter);
        outcome.map_err(|failure| self.note_failure(*failure))
    }

    #[cold]
    fn note_failure(&mut self, Failure { error, traceback }: Failure) -> Error {
        self.is_poisoned = matches!(error, Error::Poisoned);
        self.traceback = traceback.filter(|traceback| !traceback.frames().is_empty());
        error
    }

    #[inline]
    fn begin_call(&mut self) -> Result<Meter, Error> {
        if self.is_poisoned {
            return Err(Error::Poisoned);
        }
        self.traceback = None;
        Ok(Meter::start(self.interp.budget(), self.limits))
    }

    #[inline]
    fn end_call(&mut self, meter: Meter) {
        self.usage = meter.stop(self.interp.budget());
        self.retire_call_canceler();
    }

    /// What the last call spent, however it ended.
    pub fn usage(&self) -> Usage {
        self.usage
    }

    /// Where the script of the last call was when it failed: by an error, a limit, a cancellation or `exit`.
    ///
    /// ```
    /// use tcl_safe::{Limits, Sandbox};
    ///
    /// let mut sandbox = Sandbox::builder().limits(Limits::new().work(10_000)).build()?;
    /// assert!(sandbox.eval_named("spin.tcl", "proc spin {} {\n    while 1 {}\n}\nspin").is_err());
    /// assert_eq!(sandbox.traceback().unwrap().frames()[0].to_string(), "spin.tcl:2:5 in spin");
    /// # Ok::<(), tcl_safe::Error>(())
    /// ```
    pub fn traceback(&self) -> Option<&Traceback> {
        self.traceback.as_ref()
    }

    /// Changes the limits, from the next call on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Freezes a copy of the sandbox as it is now.
    ///
    /// # Errors
    /// Fails if it is poisoned, or has what cannot be copied: a coroutine, or a Rust object whose type
    /// is not [`cloneable`](crate::ObjectType::cloneable).
    pub fn template(&self) -> Result<Template, Error> {
        if self.is_poisoned {
            return Err(Error::Poisoned);
        }
        Ok(Template {
            origin: self.origin.descendant(self.interp.snapshot()?, self.interp.budget().memory_used()),
            limits: self.limits,
            attachments: self.attachments.blank(),
        })
    }
}

/// Makes one run of `work`, and of writing the output that it leaves.
fn enclose(
    interp: &mut Interp,
    attachments: &Attachments,
    work: impl FnOnce(&mut Interp) -> tcl_core::Result<Value>,
) -> tcl_core::Result<Value> {
    interp.run(|interp| {
        let result = work(interp);
        let flushed = attachments.flush(interp);
        result.and_then(|value| flushed.map(|()| value.into()))
    })
}

/// The part of a call that is under the limits. Printing or parsing a result can take as long as any
/// script, so that belongs to it too.
fn perform<T: FromValue>(
    interp: &mut Interp,
    run: impl FnOnce(&mut Interp) -> tcl_core::Result<Value>,
) -> Result<T, Box<Failure>> {
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        interp.with_interp(interp.id(), |interp| {
            run(interp).map(|value| T::from_value_in(&value, &Context::new(interp)))
        })
    }));
    match outcome {
        Ok(Some(Ok(Ok(result)))) => Ok(result),
        Ok(Some(Ok(Err(misfit)))) => Err(conversion_error(interp, misfit).into()),
        Ok(Some(Err(error))) => Err(Failure::of(error)),
        Ok(None) | Err(_) => Err(Error::Poisoned.into()),
    }
}

#[cold]
fn conversion_error(interp: &Interp, misfit: tcl_core::Error) -> Error {
    if misfit.is_fatal() {
        interp.budget().cancel_handle().reset();
        misfit.into()
    } else {
        Error::Conversion(misfit.message())
    }
}
