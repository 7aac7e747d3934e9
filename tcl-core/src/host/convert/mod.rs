//! Converting between Rust's types and values, and making commands of typed closures.
//!
//! ```
//! use std::collections::BTreeMap;
//! use tcl_core::Interp;
//! use tcl_core::convert::FromValue;
//!
//! let mut interp = Interp::new();
//! interp.define_function("total", |prices: BTreeMap<String, f64>, rate: Option<f64>| {
//!     prices.values().sum::<f64>() * rate.unwrap_or(1.0)
//! })?;
//! assert_eq!(f64::from_value(&interp.eval("total {tea 1.5 cake 3} 2")?)?, 9.0);
//! let error = interp.eval("total").unwrap_err();
//! assert_eq!(error.to_string(), r#"wrong # args: should be "total dictionary ?number?""#);
//! # Ok::<(), tcl_core::Error>(())
//! ```

pub(super) mod arguments;
#[cfg(feature = "async")]
mod async_function;
mod callback;
mod collections;
mod context;
pub(super) mod function;
#[cfg(feature = "serde")]
mod json;
mod parameter;
mod scalars;
#[cfg(feature = "serde")]
mod serde;
mod signature;
mod state;

pub use callback::Callback;
pub use context::Context;
pub use function::{Function, IntoOutcome};
#[cfg(feature = "serde")]
pub use json::Json;
pub use parameter::{Optional, Parameter, Rest};
pub use scalars::ByteString;
#[cfg(feature = "serde")]
pub use serde::Serde;
pub use signature::{Named, Signature, named};
pub use state::State;

use crate::{Interp, Result, Value};

/// A Rust type that can become a value.
///
/// Sequences and tuples become lists, maps become dictionaries, and `None` the empty string.
pub trait ToValue {
    /// Converts it.
    ///
    /// # Errors
    /// Fails when the value does not fit the budget.
    fn to_value(&self) -> Result<Value>;

    /// Converts it for an interpreter. Only a type that holds an [`Object`](crate::Object) needs this.
    ///
    /// # Errors
    /// As for [`to_value`](Self::to_value).
    #[inline]
    fn to_value_in(&self, _context: &mut Context<'_>) -> Result<Value> {
        self.to_value()
    }
}

/// A Rust type that can be read from a value.
///
/// An `Option` is `None` for the empty string and, as a trailing parameter, for a missing argument.
pub trait FromValue: Sized {
    /// What a "wrong # args" message calls a parameter of this type.
    const NOUN: &'static str = "value";

    /// Converts it.
    ///
    /// # Errors
    /// Tcl's usual message for a value of the wrong kind.
    fn from_value(value: &Value) -> Result<Self>;

    /// Converts a value of an interpreter. Only a type that holds an [`Object`](crate::Object) needs this.
    ///
    /// # Errors
    /// As for [`from_value`](Self::from_value).
    #[inline]
    fn from_value_in(value: &Value, _context: &Context<'_>) -> Result<Self> {
        Self::from_value(value)
    }

    /// What a missing argument stands for, if it may be missing.
    fn missing() -> Option<Self> {
        None
    }
}

/// The arguments of a call: a tuple, or a slice, array or vector.
pub trait ToArguments {
    /// Converts each argument.
    ///
    /// # Errors
    /// Fails when the values do not fit the budget.
    fn to_arguments(&self) -> Result<Vec<Value>>;

    /// Converts each argument for an interpreter.
    ///
    /// # Errors
    /// As for [`to_arguments`](Self::to_arguments).
    fn to_arguments_in(&self, _context: &mut Context<'_>) -> Result<Vec<Value>> {
        self.to_arguments()
    }

    /// Converts the arguments and calls `command`, all in one run. A tuple does so without allocating.
    #[doc(hidden)]
    fn pass_to(&self, interp: &mut Interp, command: &str) -> Result<Value> {
        interp.invoke_made(|interp| {
            let mut words = self.to_arguments_in(&mut Context::new(interp))?;
            words.insert(0, Value::string(command)?);
            Ok(words)
        })
    }
}
