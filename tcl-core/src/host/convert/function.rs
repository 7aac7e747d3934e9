//! Typed closures as commands.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{FromValue, ToValue};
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
}

impl<T: ToValue> IntoOutcome for T {
    fn into_outcome(self) -> Result<Value> {
        self.to_value()
    }
}

impl<T: ToValue, E: Into<Box<dyn std::error::Error>>> IntoOutcome for Result<T, E> {
    fn into_outcome(self) -> Result<Value> {
        self.map_err(|error| match error.into().downcast::<Error>() {
            Ok(error) => *error,
            Err(other) => Error::new(other.to_string()).with_code(["HOST", "ERROR"]),
        })?
        .to_value()
    }
}

/// A closure of up to eight [`FromValue`] parameters that returns an [`IntoOutcome`].
/// `Parameters` is the tuple of their types.
pub trait Function<Parameters>: 'static {
    /// Counts and converts the arguments, and calls the closure.
    ///
    /// # Errors
    /// Tcl's usual message for wrong arguments, or the closure's error.
    fn call(&mut self, arguments: &[Value]) -> Result<Value>;
}

/// Checks the number of arguments against each parameter's noun, and whether it may be missing.
fn count(arguments: &[Value], parameters: &[(&str, bool)]) -> Result<()> {
    let required =
        parameters.iter().rposition(|&(_, may_be_missing)| !may_be_missing).map_or(0, |last| last + 1);
    if (required..=parameters.len()).contains(&arguments.len()) {
        return Ok(());
    }
    let spell = |(position, &(noun, _)): (usize, &(&str, bool))| {
        if position < required { noun.to_owned() } else { format!("?{noun}?") }
    };
    Err(Error::usage_with(parameters.iter().enumerate().map(spell).collect::<Vec<_>>().join(" ")))
}

fn argument<T: FromValue>(arguments: &[Value], position: usize) -> Result<T> {
    arguments.get(position).map_or_else(|| T::missing().ok_or_else(Error::usage), T::from_value)
}

macro_rules! functions {
    ($(($($type:ident $position:tt)*))*) => {$(
        impl<Closure, Outcome, $($type: FromValue),*> Function<($($type,)*)> for Closure
        where
            Closure: FnMut($($type),*) -> Outcome + 'static,
            Outcome: IntoOutcome,
        {
            fn call(&mut self, arguments: &[Value]) -> Result<Value> {
                count(arguments, &[$(($type::NOUN, $type::missing().is_some())),*])?;
                self($(argument(arguments, $position)?),*).into_outcome()
            }
        }
    )*};
}

functions! {
    ()
    (A 0)
    (A 0 B 1)
    (A 0 B 1 C 2)
    (A 0 B 1 C 2 D 3)
    (A 0 B 1 C 2 D 3 E 4)
    (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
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
            let busy = |_| Error::new("host function is already running").with_code(["HOST", "BUSY"]);
            let mut function = function.try_borrow_mut().map_err(busy)?;
            // The closure cannot reach the engine, so a panic leaves that whole. Its text is the
            // host's business, and is not shown to the script.
            catch_unwind(AssertUnwindSafe(|| function.call(arguments)))
                .unwrap_or_else(|_| Err(Error::new("host function panicked").with_code(["HOST", "PANIC"])))
        })
    }
}
