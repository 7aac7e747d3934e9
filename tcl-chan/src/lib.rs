//! Tcl channels, files, processes and sockets.

mod channel;
mod commands;
#[cfg(feature = "zlib")]
mod compress;
mod drivers;
mod encoding;
#[cfg(feature = "fs")]
mod fs;
mod library;
#[cfg(feature = "net")]
mod net;
mod posix;
#[cfg(feature = "process")]
mod process;
mod reflect;
#[cfg(feature = "share")]
mod share;
mod system;

pub use channel::{Access, Channel, Direction, finish_output};
pub use drivers::{Driver, FdDriver, MemoryDriver};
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
    #[cfg(feature = "net")]
    interp.install(net::COMMANDS)?;
    #[cfg(feature = "zlib")]
    interp.install(compress::COMMANDS)?;
    #[cfg(feature = "fs")]
    interp.install(fs::COMMANDS)?;
    #[cfg(feature = "process")]
    interp.install(process::COMMANDS)?;
    #[cfg(feature = "share")]
    share::install(interp);
    system::install(interp)
}
