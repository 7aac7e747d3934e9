//! Tcl channels, files, processes and sockets.

mod channel;
mod commands;
mod drivers;
mod encoding;
mod posix;

pub use channel::{Access, Channel, Direction, flush_all};
pub use drivers::{Driver, FdDriver};
pub use encoding::Encoding;
use tcl_core::{Interp, Result};

/// Defines this crate's commands in the current interpreter.
///
/// # Errors
/// Fails when they do not fit the interpreter's budget.
pub fn install(interp: &mut Interp) -> Result<()> {
    commands::install(interp)?;
    Ok(())
}
