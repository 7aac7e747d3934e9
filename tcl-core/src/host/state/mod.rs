//! Saved state: interpreters as bytes, which `docs/state-format.md` describes.
//!
//! Most hosts want `Sandbox::save` of `tcl-safe`. This is for the layers between: a [`Writer`] saves each
//! interpreter as its differences from the [`Snapshot`] that it is a copy of, and a layer adds sections
//! for what it keeps itself. A [`Reader`] gives those differences to a fresh copy of a snapshot.
//!
//! ```
//! use tcl_core::Interp;
//! use tcl_core::state::{Reader, SavedState, Writer};
//!
//! let base = Interp::new().snapshot()?;
//! let mut first = Interp::from_snapshot(&base)?;
//! first.eval("proc visit {} {incr ::visits}; visit")?;
//! let state = Writer::save(&first, None, None, |writer| writer.interp(first.id(), "", &base, |_| false))?;
//! let mut bytes = Vec::new();
//! state.write_to(&mut bytes)?;
//!
//! let state = SavedState::read_from(&bytes[..], None)?;
//! let (mut second, mut reader) = (Interp::from_snapshot(&base)?, Reader::new(&state, &base));
//! reader.interp(&mut second, &base)?;
//! reader.finish()?;
//! assert_eq!(second.eval("visit")?.to_i64()?, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Snapshot`]: crate::Snapshot

mod envelope;
mod error;
mod reader;
mod sections;
mod writer;

pub use envelope::SavedState;
pub use error::StateError;
pub use reader::Reader;
pub use writer::Writer;

pub use crate::engine::saving::{Omission, OmissionKind};
