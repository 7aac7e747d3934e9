//! Tcl's interpreter hierarchy: children, aliases, hidden commands and limits.
//!
//! [`install`] gives an interpreter the `interp`, `load` and `unload` commands. What they do is also
//! there as typed calls, which act for the host and so need no permission.
//!
//! ```
//! use tcl_core::{Interp, Limit, Value};
//!
//! let mut interp = Interp::new();
//! tcl_interp::install(&mut interp, |_child| Ok(()))?;
//! interp.eval("proc price {item} {string length $item}")?;
//!
//! let (host, guest) = (interp.id(), tcl_interp::create_child(&mut interp, "guest")?);
//! tcl_interp::create_alias(&mut interp, guest, "price", host, &[Value::from("price")])?;
//! tcl_interp::set_limit(&mut interp, guest, Limit::Work, Some(100_000))?;
//!
//! assert_eq!(interp.eval("guest eval {price cake}")?.to_i64()?, 4);
//! let error = tcl_interp::eval_in(&mut interp, guest, "while 1 {catch {price tea}}").unwrap_err();
//! assert_eq!(error.to_string(), "work limit exceeded");
//! # Ok::<(), tcl_core::Error>(())
//! ```
//!
//! This crate does not decide what is safe: until a policy is given to [`set_safe_policy`], as
//! `tcl-safe` does, `interp create -safe` is an error.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]
#![cfg_attr(not(test), warn(clippy::disallowed_types, clippy::disallowed_macros, clippy::disallowed_methods))]

#[macro_use(message)]
extern crate tcl_core;

mod alias;
mod calls;
mod children;
mod commands;
mod fault;
mod limits;
mod node;
mod plugin;
mod saving;
mod setup;

pub use alias::{AliasTarget, alias_target, aliases_of, create_alias, delete_alias};
pub use calls::{eval_in, expose_in, hide_in, invoke_hidden};
pub use children::{
    MAX_DEPTH, children_of, create_child, create_child_from, create_safe_child, delete_child, parent_of,
    path_to, resolve_path,
};
pub use limits::{limit_of, set_limit, set_limit_callback};
pub use plugin::{Plugin, load_plugin, register_plugin, unload_plugin};
pub use saving::{restore_family, save_family};
pub use setup::{ChannelMover, Handover, install, set_channel_mover, set_equipment_version, set_safe_policy};
