//! Safe Tcl interpreters: a [`Sandbox`] for Rust hosts, the [`Profile`]s that say what a safe
//! interpreter contains, and the Safe Base for hosts written in Tcl.
//!
//! ```
//! use tcl_safe::{Error, Limit, Limits, Sandbox};
//!
//! let mut sandbox = Sandbox::builder()
//!     .limits(Limits::new().work(100_000))
//!     .function("price", |sku: String, count: u32| sku.len() as u32 * count)
//!     .build()?;
//! sandbox.eval("proc total {sku} {expr {[price $sku 2] + 1}}")?;
//! assert!(matches!(sandbox.eval("while 1 {}"), Err(Error::Limit(Limit::Work))));
//! assert_eq!(sandbox.call::<u32>("total", ("cake",))?, 9);
//! # Ok::<(), Error>(())
//! ```
//!
//! [`install`] is for a host whose own Tcl code makes the safe children:
//!
//! ```
//! use tcl_core::Interp;
//!
//! let mut interp = Interp::new();
//! tcl_interp::install(&mut interp, |_child| Ok(()))?;
//! tcl_safe::install(&mut interp)?;
//!
//! interp.eval("interp create -safe guest")?;
//! assert_eq!(interp.eval("guest eval {expr {6 * 7}}")?.to_i64()?, 42);
//! let error = interp.eval("guest eval {load {} Anything}").unwrap_err();
//! assert_eq!(error.to_string(), r#"invalid command name "load""#);
//! # Ok::<(), tcl_core::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]
#![cfg_attr(not(test), warn(clippy::disallowed_types, clippy::disallowed_macros, clippy::disallowed_methods))]

#[cfg(feature = "chan")]
mod base;
#[cfg(feature = "async")]
#[expect(clippy::disallowed_types, reason = "the host's orders and sandboxes, within the pool's own limits")]
pub mod pool;
#[expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the host's lists, applied to an interpreter that the host made"
)]
mod profile;
mod sandbox;

#[cfg(feature = "async")]
pub use pool::Pool;
pub use profile::{Access, Profile};
pub use sandbox::{Builder, Canceler, Error, Limits, Sandbox, SaveOptions, ScriptError, Template, Usage};
#[cfg(feature = "jit")]
pub use tcl_core::NativeCode;
use tcl_core::Result;
pub use tcl_core::state::{Omission, OmissionKind, StateError};
// Whatever a host can meet through this crate's signatures, so that it needs no other dependency.
pub use tcl_core::{
    Budget, Buffer, Builtin, Bytes, CancelHandle, Charge, Choices, Code, Command, CommandId, Dict, DictRef,
    Error as TclError, ErrorKind, EventSource, Excerpt, Extension, Forwarding, Frame, Handler, Interp,
    InterpId, IntoInstance, IntoVariableName, Key, Limit, List, Method, NamespaceId, Object, ObjectType,
    Operation, Order, Position, Result as TclResult, Script, Snapshot, Step, SyntaxError, Table, Text,
    TextBuffer, Traceback, Value, VariableName, budget, check, convert,
};

/// Makes `interp create -safe` work, with the default [`Profile`]. With the feature `chan` it also
/// defines the Safe Base, `::safe::interpCreate` and the rest.
///
/// # Errors
/// Fails when the commands do not fit the budget.
pub fn install(interp: &mut Interp) -> Result<()> {
    tcl_interp::set_safe_policy(interp, |prototype| Profile::default().restrict(prototype));
    #[cfg(feature = "chan")]
    interp.install_restorable(base::COMMANDS)?;
    Ok(())
}

/// Runs the examples of the README and the embedding guide.
#[cfg(all(doctest, feature = "chan", feature = "serde", feature = "clock", feature = "async"))]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/embedding.md")]
#[doc = include_str!("../../docs/hosting.md")]
#[doc = include_str!("../../docs/scripts.md")]
#[doc = include_str!("../../docs/json.md")]
#[doc = include_str!("../../docs/state.md")]
struct Guides;

#[cfg(all(doctest, feature = "async"))]
#[doc = include_str!("../../docs/async.md")]
struct AsyncGuide;
