//! A metered Tcl 8.6 evaluator that needs no operating system.
//!
//! ```
//! use tcl_core::Interp;
//!
//! let mut interp = Interp::new();
//! interp.define_function("double", |number: i32| i64::from(number) * 2)?;
//! assert_eq!(interp.eval("expr {[double 20] + 2}")?.to_i64()?, 42);
//!
//! interp.budget().set_work_limit(Some(100_000));
//! assert_eq!(interp.eval("while 1 {}").unwrap_err().to_string(), "work limit exceeded");
//! # Ok::<(), tcl_core::Error>(())
//! ```

#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]
#![cfg_attr(not(test), warn(clippy::disallowed_types, clippy::disallowed_macros, clippy::disallowed_methods))]

#[expect(clippy::disallowed_methods, reason = "its callers check what it counts")]
#[macro_use]
mod base;
mod builtins;
#[expect(clippy::disallowed_methods, reason = "its callers and the VM check what it counts")]
mod engine;
mod host;

pub use base::budget::{Budget, Buffer, CancelHandle, Charge, Limit};
pub use base::choice::Choices;
#[doc(hidden)]
pub use base::error::message::write_message;
pub use base::error::{Code, Error, ErrorKind, Result};
pub use base::order::Order;
pub use base::source::{Frame, Traceback};
pub use base::value::{Bytes, Dict, DictRef, Key, List, Table, Text, TextBuffer, Value};
pub use base::{budget, glob};
#[cfg(feature = "zlib")]
pub use builtins::zlib;
pub use engine::builtin::Builtin;
pub use engine::command::{Command, CommandId, Forwarding, Handler};
pub use engine::event::EventSource;
pub use engine::interp::{Extension, Interp, InterpId, Snapshot};
pub use engine::namespace::NamespaceId;
pub use engine::variable::{IntoVariableName, Operation, VariableName};
#[cfg(feature = "jit")]
pub use engine::vm::NativeCode;
pub use engine::vm::Step;
pub use host::object::{IntoInstance, Method, Object, ObjectType};
pub use host::script::Script;
pub use host::{convert, state};
pub use tcl_parse::{Excerpt, Position, SyntaxError, check};
