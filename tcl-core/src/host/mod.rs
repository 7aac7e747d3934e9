//! The top floor: what a Rust host needs besides the engine.

pub mod convert;
pub(crate) mod object;
