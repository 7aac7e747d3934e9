//! One run of the shell, from its arguments to its exit status.

mod check;
#[cfg(all(feature = "safe", feature = "fs"))]
mod open_files;
mod program;
mod prompt;
#[cfg_attr(not(all(feature = "safe", feature = "fs")), path = "no_sandbox.rs")]
mod sandboxed;
#[cfg(all(feature = "safe", feature = "fs"))]
mod state;
mod trusted;
#[cfg(all(feature = "safe", feature = "fs"))]
mod untrusted_text;

use crate::arguments::Arguments;

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    if arguments.only_checks {
        return check::run(arguments);
    }
    if arguments.is_safe { sandboxed::run(arguments) } else { trusted::run(arguments) }
}
