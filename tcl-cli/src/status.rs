//! How the shell ends: its exit statuses, and its own messages.

use std::fmt::Display;
use std::io::{self, Write};

use tcl_core::{Error, ErrorKind};

pub const SUCCESS: i32 = 0;
pub const FAILURE: i32 = 1;
/// The arguments make no sense.
pub const MISUSE: i32 = 2;
/// A limit ended the script. `timeout` uses the same number.
#[cfg(all(feature = "safe", feature = "fs"))]
pub const LIMIT_EXCEEDED: i32 = 124;

/// The status that a script passed to `exit`, if that is what `error` is.
pub fn requested_by(error: &Error) -> Option<i32> {
    if let ErrorKind::Exit(status) = error.kind() { Some(status) } else { None }
}

/// Writes a line to the process's standard error, whatever scripts have done to their channels.
pub fn complain(message: impl Display) {
    // There is nowhere left to report a failure of this.
    let _ = writeln!(io::stderr(), "{message}");
}
