//! A metered Tcl 8.6 evaluator that needs no operating system.
//!
//! ```
//! use tcl_core::{Interp, Value};
//!
//! let mut interp = Interp::new();
//! interp.define_fn("double", |_, args| Ok(Value::from(args[0].to_i64()? * 2)))?;
//! assert_eq!(interp.eval("expr {[double 20] + 2}")?.to_i64()?, 42);
//!
//! interp.budget().set_work_limit(Some(100_000));
//! assert_eq!(interp.eval("while 1 {}").unwrap_err().to_string(), "work limit exceeded");
//! # Ok::<(), tcl_core::Error>(())
//! ```

#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]

mod arithmetic;
pub mod budget;
mod builtin;
mod choice;
#[cfg(feature = "clock")]
mod clock;
mod command;
mod commands;
mod compile;
pub mod convert;
mod error;
mod event;
pub mod glob;
mod index;
mod interp;
mod namespace;
#[cfg(feature = "oo")]
mod oo;
#[cfg_attr(not(feature = "regexp"), path = "regexp/absent.rs")]
mod regexp;
mod source;
mod text;
mod value;
mod variable;
mod vm;
#[cfg(feature = "zlib")]
pub mod zlib;

pub use budget::{Budget, Buffer, CancelHandle, Charge, Limit};
pub use builtin::Builtin;
pub use choice::Choices;
pub use command::{Command, CommandId, Forwarding, Handler};
pub use error::{Code, Error, ErrorKind, Result};
pub use event::EventSource;
pub use interp::{Extension, Interp, InterpId, Snapshot};
pub use namespace::NamespaceId;
pub use value::{Bytes, Dict, DictRef, Key, List, Table, Text, TextBuffer, Value};
pub use variable::{IntoVariableName, Operation, VariableName};
pub use vm::Step;
