//! Tcl channels, files, processes and sockets.

mod channel;
mod commands;
mod drivers;
mod encoding;
#[cfg(feature = "fs")]
mod fs;
mod library;
mod posix;
#[cfg(feature = "process")]
mod process;
mod system;

pub use channel::{Access, Channel, Direction, flush_all};
pub use drivers::{Driver, FdDriver};
pub use encoding::Encoding;
#[cfg(feature = "fs")]
pub use fs::read_script;
pub use library::install_library;
use tcl_core::{Interp, Result};

/// Defines this crate's commands in the current interpreter.
///
/// # Errors
/// Fails when they do not fit the interpreter's budget.
pub fn install(interp: &mut Interp) -> Result<()> {
    commands::install(interp)?;
    #[cfg(feature = "fs")]
    interp.install(fs::COMMANDS)?;
    #[cfg(feature = "process")]
    interp.install(process::COMMANDS)?;
    system::install(interp)
}
