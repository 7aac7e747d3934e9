//! The shell's input and output, through whichever channels are the script's standard ones.

use tcl_chan::Channel;
use tcl_core::{Error, Interp, Result, Value};

use crate::layers::scripts;

pub use tcl_chan::install;

/// The next line, or nothing at the end of the input or if there is no input any more.
pub fn read_line(interp: &mut Interp) -> Result<Option<Value>> {
    read_blocking(interp, Channel::read_line)
}

/// The first line. A script in UTF-16 cannot be read by lines, so that is read whole.
pub fn read_opening(interp: &mut Interp) -> Result<Option<Value>> {
    read_blocking(interp, |input, interp| {
        let first = input.read(interp, Some(1))?;
        match first.text()?.as_str() {
            "" => Ok(None),
            "\n" => Ok(Some(Value::EMPTY)),
            // Either half of the mark, which is not valid UTF-8 and so has been read as Latin-1.
            "\u{FE}" | "\u{FF}" => {
                input.configure(interp, "-translation", "binary")?;
                let bytes = [&first.to_bytes()?[..], &input.read(interp, None)?.to_bytes()?[..]].concat();
                scripts::decode(interp, &bytes, None).map(Some)
            }
            first => {
                let rest = input.read_line(interp)?.unwrap_or_default();
                Ok(Some(format!("{first}{}", rest.text()?).into()))
            }
        }
    })
}

fn read_blocking(
    interp: &mut Interp,
    read: impl FnOnce(&Channel, &mut Interp) -> Result<Option<Value>>,
) -> Result<Option<Value>> {
    let Ok(input) = Channel::find(interp, "stdin") else { return Ok(None) };
    if input.is_blocking() {
        return read(&input, interp);
    }
    input.configure(interp, "-blocking", true)?;
    let text = read(&input, interp);
    input.configure(interp, "-blocking", false).and(text)
}

pub fn set_input_encoding(interp: &mut Interp, encoding: &str) -> Result<()> {
    Channel::find(interp, "stdin")?.configure(interp, "-encoding", encoding)
}

#[cfg(feature = "editor")]
pub fn has_buffered_input(interp: &mut Interp) -> bool {
    Channel::find(interp, "stdin").is_ok_and(|input| input.pending(tcl_chan::Direction::Read) > 0)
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
