//! The shell's input and output in a build without channels, and the least that a script needs.

use std::io::{self, BufRead, Write};

use tcl_core::{Builtin, Error, Interp, Result, Value};

use crate::layers::scripts;
use crate::text::lenient_text;

static COMMANDS: &[Builtin] = &[
    Builtin::plain("exit", "?returnCode?", |_, args| {
        Err(Error::exit(args.first().map_or(Ok(0), Value::to_i32)?))
    }),
    Builtin::plain("puts", "?-nonewline? ?channelId? string", puts),
];

pub fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)
}

fn puts(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let omits_newline = args.len() > 1 && args[0].is_word("-nonewline");
    let (channel, text) = match &args[usize::from(omits_newline)..] {
        [text] => ("stdout".into(), text),
        [channel, text] => (channel.text()?, text),
        _ => return Err(Error::usage()),
    };
    write(&channel, &text.text()?, if omits_newline { "" } else { "\n" }).map(Value::from)
}

fn write(channel: &str, text: &str, ending: &str) -> Result<()> {
    let stream: &mut dyn Write = match channel {
        "stdout" => &mut io::stdout(),
        "stderr" => &mut io::stderr(),
        _ => return Err(Error::new(format!("can not find channel named \"{channel}\""))),
    };
    let written = write!(stream, "{text}{ending}").and_then(|()| stream.flush());
    written.map_err(|error| Error::new(format!("error writing \"{channel}\": {error}")))
}

/// The next line, or nothing at the end of the input.
pub fn read_line(_: &mut Interp) -> Result<Option<Value>> {
    let line = io::stdin().lock().split(b'\n').next().transpose();
    let line = line.map_err(|error| Error::new(format!("error reading \"stdin\": {error}")))?;
    Ok(line.map(|line| lenient_text(line.strip_suffix(b"\r").unwrap_or(&line)).replace('\r', "\n").into()))
}

pub use read_line as read_opening;

pub fn set_input_encoding(interp: &mut Interp, encoding: &str) -> Result<()> {
    scripts::decode(interp, b"", Some(encoding)).map(drop)
}

#[cfg(feature = "editor")]
pub fn has_buffered_input(_: &mut Interp) -> bool {
    false
}

pub fn has_input(_: &mut Interp) -> bool {
    true
}

pub fn show(_: &mut Interp, text: &str) -> Result<()> {
    write("stdout", text, "")
}

pub fn write_line(_: &mut Interp, channel: &str, line: &Value) -> Result<()> {
    write(channel, &line.text()?, "\n")
}

/// Nothing is ever left buffered.
pub fn flush_all(_: &mut Interp) -> Vec<Error> {
    Vec::new()
}
