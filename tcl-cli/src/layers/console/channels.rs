//! The shell's input and output, through whichever channels are the script's standard ones.

use tcl_chan::Channel;
use tcl_core::{Error, Interp, Result, Value};

pub use tcl_chan::install;

/// The next line, or nothing at the end of the input or if there is no input any more.
pub fn read_line(interp: &mut Interp) -> Result<Option<Value>> {
    let Ok(input) = Channel::find(interp, "stdin") else { return Ok(None) };
    if input.is_blocking() {
        return input.read_line(interp);
    }
    input.configure(interp, "-blocking", true)?;
    let line = input.read_line(interp);
    input.configure(interp, "-blocking", false).and(line)
}

pub fn has_input(interp: &mut Interp) -> bool {
    Channel::find(interp, "stdin").is_ok()
}

/// Writes to `stdout` and flushes it.
pub fn show(interp: &mut Interp, text: &str) -> Result<()> {
    let output = Channel::find(interp, "stdout")?;
    output.write(interp, &text.into())?;
    output.flush(interp)
}

pub fn write_line(interp: &mut Interp, channel: &str, line: &Value) -> Result<()> {
    Channel::find(interp, channel)?.write_line(interp, line)
}

/// Writes what is still buffered, and returns the failures that no script has heard of.
pub fn flush_all(interp: &mut Interp) -> Vec<Error> {
    tcl_chan::finish_output(interp).err().unwrap_or_default()
}
