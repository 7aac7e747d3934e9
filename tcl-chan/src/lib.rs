//! Tcl channels, and what they open onto: files, processes, sockets, scripts and the host's own drivers.
//!
//! [`install`] gives an interpreter the commands. A host opens channels of its own on a [`Driver`],
//! such as [`MemoryDriver`], and passes them between interpreters with [`Channel::share`] and
//! [`Channel::transfer`].
//!
//! ```
//! use tcl_chan::{Access, Channel, MemoryDriver};
//! use tcl_core::Interp;
//!
//! let mut interp = Interp::new();
//! tcl_chan::install(&mut interp)?;
//!
//! let report = MemoryDriver::new(16);
//! Channel::open(&mut interp, "names", Access::READ, MemoryDriver::with_contents("ada\r\nalan\r\n"))?;
//! Channel::open(&mut interp, "report", Access::WRITE, report.clone())?;
//!
//! interp.eval("while {[gets names name] >= 0} {puts report [string totitle $name]}; flush report")?;
//! assert_eq!(report.contents(), b"Ada\nAlan\n");
//!
//! let error = interp.eval("puts report {far too much}; close report").unwrap_err();
//! assert_eq!(error.to_string(), "no space left on device");
//! # Ok::<(), tcl_core::Error>(())
//! ```
//!
//! Buffers are charged to the interpreter that fills them, and a blocking read or write ends at a
//! time limit or a cancellation. Trusted interpreters share the process's standard streams; safe ones
//! start with no channels. Call [`finish_output`] before the process ends.
//!
//! | feature | adds |
//! |---|---|
//! | `fs` | `open`, `file`, `glob`, `source`, `cd`, `pwd`, and `Directories` for confining them |
//! | `process` | `exec`, `pid`, command pipelines |
//! | `net` | `socket` |
//! | `share` | `interp share` and `interp transfer`, for `tcl-interp` |
//! | `zlib` | `zlib push` |
//!
//! All are on by default. The crate runs on Unix.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unreachable_pub, clippy::missing_errors_doc)]
#![cfg_attr(not(test), warn(clippy::disallowed_types, clippy::disallowed_macros, clippy::disallowed_methods))]

#[macro_use(message)]
extern crate tcl_core;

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
#[expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    reason = "a host's addresses; no safe interpreter has sockets"
)]
mod net;
mod posix;
#[cfg(feature = "process")]
#[expect(clippy::disallowed_types, reason = "no safe interpreter has processes")]
mod process;
mod reflect;
#[cfg(feature = "share")]
mod share;
mod system;

pub use channel::{Access, Channel, Direction, finish_output};
pub use drivers::{Driver, FdDriver, MemoryDriver};
pub use encoding::Encoding;
#[cfg(feature = "fs")]
pub use fs::{Directories, decode_script, read_script};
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
