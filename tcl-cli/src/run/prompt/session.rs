//! What holds between commands: whether the shell is interactive, and that only `exit` ends it.

use std::cell::Cell;

use tcl_core::{Error, Interp, Operation, Result};

use crate::layers::console;
use crate::status;

/// Passes on `exit`, and hands any other outcome to the caller to look at.
pub fn survive<T>(outcome: Result<T>) -> Result<Result<T>> {
    match outcome {
        Err(error) if status::requested_by(&error).is_some() => Err(error),
        outcome => Ok(outcome),
    }
}

pub fn report(interp: &mut Interp, error: &Error) {
    // A script is free to close the channel.
    let _ = console::write_line(interp, "stderr", error.value());
}

pub fn is_interactive(interp: &mut Interp) -> bool {
    interp.get_global("tcl_interactive").and_then(|flag| flag.to_bool()).unwrap_or(false)
}

/// Sets `tcl_interactive`, and keeps it a boolean.
pub fn guard_interactive(interp: &mut Interp, is_terminal: bool) -> Result<()> {
    interp.set_global("tcl_interactive", is_terminal)?;
    let last = Cell::new(is_terminal);
    interp.trace_var("tcl_interactive", &[Operation::Write], move |interp, name, _| {
        if let Ok(flag) = interp.get_var(name)?.to_bool() {
            last.set(flag);
            return Ok(());
        }
        interp.set_var(name, last.get())?;
        Err(Error::new("variable must have boolean value"))
    })
}
