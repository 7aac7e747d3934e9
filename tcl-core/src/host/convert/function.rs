//! Typed closures as commands.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::arguments::for_each_arity;
use super::{Context, Signature, ToValue};
use crate::base::pause::Hold;
use crate::{CommandId, Error, Interp, Result, Value};

/// What a host function may return: anything that is [`ToValue`], or a `Result` of that.
///
/// An [`Error`] is raised as it is. Any other error gives its message, and the code `HOST ERROR`.
pub trait IntoOutcome {
    /// Converts it.
    ///
    /// # Errors
    /// The function's error, or a failure to convert its result.
    fn into_outcome(self) -> Result<Value>;

    /// As [`into_outcome`](Self::into_outcome), for an interpreter.
    ///
    /// # Errors
    /// As for `into_outcome`.
    fn into_outcome_in(self, _context: &mut Context<'_>) -> Result<Value>
    where
        Self: Sized,
    {
        self.into_outcome()
    }
}

impl<T: ToValue> IntoOutcome for T {
    fn into_outcome(self) -> Result<Value> {
        self.to_value()
    }

    #[inline]
    fn into_outcome_in(self, context: &mut Context<'_>) -> Result<Value> {
        self.to_value_in(context)
    }
}

impl<T: ToValue, E: Into<Box<dyn std::error::Error>>> IntoOutcome for Result<T, E> {
    fn into_outcome(self) -> Result<Value> {
        self.into_outcome_in(&mut Context::detached())
    }

    #[inline]
    fn into_outcome_in(self, context: &mut Context<'_>) -> Result<Value> {
        self.map_err(|error| raised(error.into()))?.to_value_in(context)
    }
}

/// What a script sees of the host's error.
#[cold]
pub(crate) fn raised(error: Box<dyn std::error::Error>) -> Error {
    match error.downcast::<Error>() {
        Ok(error) => *error,
        Err(other) => Error::new(other.to_string()).with_code(["HOST", "ERROR"]),
    }
}

/// A closure of up to eight [`Parameter`](super::Parameter)s that returns an [`IntoOutcome`].
/// `Parameters` is the tuple of their types.
pub trait Function<Parameters>: 'static {
    /// Counts and converts the arguments, and calls the closure.
    ///
    /// # Errors
    /// Tcl's usual message for wrong arguments, or the closure's error.
    fn call(&mut self, arguments: &[Value]) -> Result<Value>;

    /// As [`call`](Self::call), in an interpreter.
    ///
    /// # Errors
    /// As for `call`.
    fn call_in(&mut self, _context: &mut Context<'_>, arguments: &[Value]) -> Result<Value> {
        self.call(arguments)
    }
}

macro_rules! function {
    ($($type:ident $position:tt)*) => {
        impl<Closure, $($type),*> Function<($($type,)*)> for Closure
        where
            Closure: Signature<($($type,)*), Output: IntoOutcome>,
        {
            fn call(&mut self, arguments: &[Value]) -> Result<Value> {
                self.call_in(&mut Context::detached(), arguments)
            }

            #[inline(always)]
            fn call_in(&mut self, context: &mut Context<'_>, arguments: &[Value]) -> Result<Value> {
                self.apply(context, arguments)?.into_outcome_in(context)
            }
        }
    };
}

for_each_arity!(function);

/// Runs host code that cannot reach the engine, so that a panic leaves that whole. The text of the
/// panic is the host's business, and is not shown to the script. No slice ends inside it.
#[inline(always)]
pub(crate) fn contained<T>(host_code: impl FnOnce() -> Result<T>) -> Result<T> {
    let _held = Hold::set(true);
    catch_unwind(AssertUnwindSafe(host_code))
        .unwrap_or_else(|_| Err(Error::new("host function panicked").with_code(["HOST", "PANIC"])))
}

/// Something of the host's is borrowed already.
#[cold]
pub(crate) fn busy(message: &str) -> Error {
    Error::new(message).with_code(["HOST", "BUSY"])
}

impl Interp {
    /// As [`define`](Self::define), from a typed closure, which may keep state.
    ///
    /// The text of each argument has to fit the interpreter's memory limit, which bounds what the
    /// conversion allocates. A panic in the closure becomes an error with the code `HOST PANIC`.
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn define_function<Parameters>(
        &mut self,
        name: &str,
        function: impl Function<Parameters>,
    ) -> Result<CommandId> {
        let function = RefCell::new(function);
        self.define_fn(name, move |interp, arguments| {
            interp.check_export(arguments)?;
            let mut function =
                function.try_borrow_mut().map_err(|_| busy("host function is already running"))?;
            contained(|| function.call_in(&mut Context::new(interp), arguments))
        })
    }
}
