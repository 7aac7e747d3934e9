//! Saving an interpreter as its differences from a snapshot, its base, and restoring those to a fresh copy
//! of a base. Each subsystem writes its own sections, in a `saving.rs` of its own; this is what they share.
//!
//! Whatever is written in Rust can only be named, and is looked up among the exposed commands of the base
//! that restores. That is why the bytes cannot give authority.

mod differences;
pub(crate) mod listings;
mod omission;
mod restorer;
mod saver;

pub(crate) use differences::Differences;
pub use omission::{Omission, OmissionKind};
pub(crate) use restorer::Restorer;
pub(crate) use saver::Saver;

// The ways to refer to a command. Those that the state lists follow, in their order.
const NO_COMMAND: usize = 0;
const BASE_COMMAND: usize = 1;
const FIRST_LISTED: usize = 2;
