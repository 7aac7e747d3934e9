//! `source`, and reading a script however its editor saved it.

use std::fs::File;
use std::io::{self, Read};

use rustix::fs::OFlags;
use tcl_core::{
    Buffer, Choices, Error, Extension, Interp, Result, Step, Table, Text, TextBuffer, Value, budget,
};

use super::backend::{FileSystem, Host};
use crate::{Encoding, posix};

const END_OF_SCRIPT: u8 = 0x1A;
const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// Bytes read between two looks at the budget.
const STRIDE: usize = 256 << 10;

/// The file name and the encoding.
fn parse_arguments(args: &[Value]) -> Result<(&Value, Option<Text>)> {
    const OPTIONS: Choices<()> = Choices::new("option", &[("-encoding", ())]).exact();
    match args {
        [name] => Ok((name, None)),
        [option, encoding, name] => Ok((name, Some(OPTIONS.pick(option).and_then(|()| encoding.text())?))),
        _ => Err(Error::usage()),
    }
}

pub(super) fn source<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (name, encoding) = parse_arguments(args)?;
    let (files, path) = (F::of(interp), name.text()?);
    let mut script = read(&files, interp, &path, encoding.as_deref())?;
    // What is kept would count against a sandbox's memory.
    if path.ends_with("/pkgIndex.tcl") && !files.is_confined() {
        script = interp.extension_mut::<PackageIndexes>().reuse(&path, script)?;
    }
    interp.begin_source(&script, name, false)
}

/// Each search for a package sources every index again. A script that is kept keeps its bytecode.
#[derive(Default)]
struct PackageIndexes(Table<Value>);

impl Extension for PackageIndexes {}

impl PackageIndexes {
    /// The script that was last read from `path` if it is the same as `script`, or else `script`.
    fn reuse(&mut self, path: &Text, script: Value) -> Result<Value> {
        let known = self.0.get_or_insert_with(path, || script.clone())?;
        if !known.equals(&script)? {
            *known = script;
        }
        Ok(known.clone())
    }
}

/// Reads a script file as `source` does, in the encoding named or else the system's.
///
/// A byte-order mark is dropped, and chooses UTF-8 or UTF-16 unless another encoding is named. Any
/// line ending becomes a newline, and the script ends at a control-Z.
///
/// # Errors
/// `couldn't read file "NAME": REASON`, or `unknown encoding "NAME"`.
pub fn read_script(interp: &Interp, name: &Text, encoding: Option<&str>) -> Result<Value> {
    read(&Host, interp, name, encoding)
}

fn read(files: &dyn FileSystem, interp: &Interp, name: &Text, encoding: Option<&str>) -> Result<Value> {
    let file = files.open(&files.path(name)?, OFlags::RDONLY, 0)?.map_err(|cause| unreadable(name, cause))?;
    decode(interp, read_bytes(file, name)?, encoding)
}

/// Makes a script of the bytes of a file, as [`read_script`] does.
///
/// # Errors
/// `unknown encoding "NAME"`.
pub fn decode_script(interp: &Interp, bytes: &[u8], encoding: Option<&str>) -> Result<Value> {
    decode(interp, Buffer::from_slice(bytes)?, encoding)
}

fn decode(interp: &Interp, mut bytes: Buffer<u8>, encoding: Option<&str>) -> Result<Value> {
    let named = encoding.map(Encoding::find).transpose()?;
    let follows_mark = matches!(encoding, None | Some("utf-8" | "unicode"));
    let encoding = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] if follows_mark => Encoding::UTF_8,
        [first @ 0xFF, second @ 0xFE, ..] | [first @ 0xFE, second @ 0xFF, ..] if follows_mark => {
            if u16::from_ne_bytes([first, second]) != BYTE_ORDER_MARK as u16 {
                budget::work_bytes(bytes.len())?;
                bytes.chunks_exact_mut(2).for_each(|unit| unit.swap(0, 1));
            }
            Encoding::find("unicode")?
        }
        _ => named.unwrap_or_else(|| Encoding::system(interp)),
    };
    tidy(encoding.decode(&bytes)?.text()?)
}

fn unreadable(name: &Text, cause: io::Error) -> Error {
    posix::error(format_args!("couldn't read file \"{name}\""), cause)
}

fn read_bytes(mut file: File, name: &Text) -> Result<Buffer<u8>> {
    let size = file.metadata().map_or(0, |status| status.len() as usize);
    let stride = size.clamp(4096, STRIDE);
    let mut bytes = Buffer::new();
    loop {
        let start = bytes.len();
        bytes.resize(start + stride, 0)?;
        let outcome = file.read(&mut bytes[start..]);
        bytes.truncate(start + outcome.as_ref().map_or(0, |&count| count));
        match outcome {
            Ok(0) => return Ok(bytes),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(unreadable(name, error)),
            _ => budget::work_bytes(stride)?,
        }
    }
}

fn tidy(text: Text) -> Result<Value> {
    budget::work_bytes(text.len())?;
    let script = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
    if script.len() == text.len()
        && ![END_OF_SCRIPT, b'\r'].iter().any(|byte| script.as_bytes().contains(byte))
    {
        return Ok(text.into());
    }
    let script = &script[..memchr::memchr(END_OF_SCRIPT, script.as_bytes()).unwrap_or(script.len())];
    let mut tidied = TextBuffer::with_capacity(script.len())?;
    for (position, piece) in script.split('\r').enumerate() {
        budget::work(2)?;
        tidied.push_str(if position == 0 || piece.starts_with('\n') { "" } else { "\n" })?;
        tidied.push_str(piece)?;
    }
    Ok(tidied.into())
}
