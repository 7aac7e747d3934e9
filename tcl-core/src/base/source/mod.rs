//! Tracing a command back to the place where it was written.
//!
//! Nothing is tracked while code runs. A script is traced, when someone asks, by finding it among the
//! literal words of the commands that were waiting for it.

mod literal;
mod path;
mod saving;
mod traceback;
mod trail;

pub(crate) use literal::find as find_literal;
pub(crate) use path::Path;
pub(crate) use saving::Locator;
pub use traceback::{Frame, Traceback};
pub(crate) use trail::{Link, Root, Trail};
