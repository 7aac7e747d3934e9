//! Rust values that scripts use as commands: `$object method ?arg ...?`.
//!
//! Copies of an interpreter share its commands, so an object's command holds nothing. Each
//! interpreter keeps its own values in a registry, by the id of the command.

mod commands;
mod definition;
mod handle;
mod instance;
mod method;
mod registry;
pub(crate) mod saving;

pub use definition::ObjectType;
pub use handle::Object;
pub use method::{IntoInstance, Method};
