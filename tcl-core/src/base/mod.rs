//! The ground floor: budgets, text, values and their operations. It knows nothing of interpreters.

// It comes first for the sake of its macro.
#[macro_use]
pub(crate) mod error;

pub(crate) mod arena;
pub(crate) mod arithmetic;
pub mod budget;
pub(crate) mod choice;
pub mod glob;
pub(crate) mod index;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod order;
#[cfg_attr(not(feature = "async"), path = "pause/absent.rs")]
pub(crate) mod pause;
pub(crate) mod source;
pub(crate) mod stored;
pub(crate) mod text;
pub(crate) mod value;
