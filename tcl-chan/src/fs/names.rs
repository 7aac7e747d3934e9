//! Taking file names apart and putting them together, without asking the file system.

use tcl_core::{Buffer, Error, Interp, Result, Text, TextBuffer, Value, budget};

use super::backend::FileSystem;
use crate::system::paths;

/// The text of a name, once scanning it has been paid for.
fn scanned(name: &Value) -> Result<Text> {
    let name = name.text()?;
    budget::work_bytes(name.len())?;
    Ok(name)
}

pub(super) fn is_absolute(name: &str) -> bool {
    name.starts_with(['/', '~'])
}

/// Adds `name` to `path` as `file join` does.
pub(super) fn push(path: &mut TextBuffer, name: &str) -> Result<()> {
    let mut name = name;
    if is_absolute(name) {
        path.clear();
    } else if !path.is_empty() && name.starts_with("./~") {
        name = &name[2..];
    }
    if name.starts_with('/') {
        path.push('/')?;
    }
    push_parts(path, name)
}

/// Adds the parts of `name` below `path`, whatever they begin with.
pub(super) fn push_parts(path: &mut TextBuffer, name: &str) -> Result<()> {
    for part in name.split('/') {
        budget::work(1)?;
        if !part.is_empty() && !path.is_empty() && !path.ends_with('/') {
            path.push('/')?;
        }
        path.push_str(part)?;
    }
    Ok(())
}

/// The path of `name` in `directory`. Either may be empty.
pub(super) fn below(directory: &str, name: &str) -> Result<Text> {
    let mut path = TextBuffer::new();
    path.push_str(directory)?;
    if !directory.is_empty() && !directory.ends_with('/') && !name.is_empty() {
        path.push('/')?;
    }
    path.push_str(name)?;
    Ok(path.into())
}

/// A part that is not the first, spelled so that it cannot be taken for a home directory.
fn guarded(part: &str) -> Result<Value> {
    let mut name = TextBuffer::new();
    name.push_str(if part.starts_with('~') { "./" } else { "" })?;
    name.push_str(part)?;
    Ok(name.into())
}

/// The directory and the last part of a name. Either may be empty.
pub(super) fn split_last(name: &str) -> Result<(&str, &str)> {
    let mut trimmed = name;
    while let Some(shorter) = trimmed.strip_suffix('/') {
        budget::work(1)?;
        trimmed = shorter;
    }
    Ok(match memchr::memrchr(b'/', trimmed.as_bytes()) {
        Some(slash) => trimmed.split_at(slash + 1),
        None if trimmed.is_empty() => (name, ""),
        None => ("", trimmed),
    })
}

/// A bare home directory has a parent and a last part only once it is expanded.
pub(super) fn with_bare_home_expanded(interp: &Interp, name: &Value) -> Result<Text> {
    let name = scanned(name)?;
    if name.starts_with('~') && split_last(&name)?.0.is_empty() && !interp.is_safe() {
        return paths::expand_home(&name);
    }
    Ok(name)
}

pub(super) fn join(args: &[Value]) -> Result<Value> {
    let mut path = TextBuffer::new();
    args.iter().try_for_each(|name| push(&mut path, &scanned(name)?))?;
    Ok(path.into())
}

pub(super) fn split(args: &[Value]) -> Result<Value> {
    let name = scanned(&args[0])?;
    let mut parts = Buffer::<Value>::new();
    if name.starts_with('/') {
        parts.push("/".into())?;
    }
    for part in name.split('/') {
        budget::work(2)?;
        if !part.is_empty() {
            parts.push(if parts.is_empty() { Value::string(part) } else { guarded(part) }?)?;
        }
    }
    Ok(parts.into())
}

pub(super) fn dirname(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = with_bare_home_expanded(interp, &args[0])?;
    let mut path = TextBuffer::new();
    push(&mut path, split_last(&name)?.0)?;
    Ok(if path.is_empty() { ".".into() } else { path.into() })
}

pub(super) fn tail(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    guarded(split_last(&with_bare_home_expanded(interp, &args[0])?)?.1)
}

/// The name up to its extension, and the extension with its dot.
pub(super) fn split_extension(name: &str) -> (&str, &str) {
    let dot = memchr::memrchr2(b'.', b'/', name.as_bytes()).filter(|&at| name.as_bytes()[at] == b'.');
    name.split_at(dot.unwrap_or(name.len()))
}

pub(super) fn extension(args: &[Value]) -> Result<Value> {
    Value::string(split_extension(&scanned(&args[0])?).1)
}

pub(super) fn rootname(args: &[Value]) -> Result<Value> {
    Value::string(split_extension(&scanned(&args[0])?).0)
}

pub(super) fn pathtype(args: &[Value]) -> Result<Value> {
    Ok(if is_absolute(&args[0].text()?) { "absolute" } else { "relative" }.into())
}

pub(super) fn nativename<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let files: &dyn FileSystem = &F::of(interp);
    join(&[files.expand_home(&args[0].text()?)?.into()])
}

pub(super) fn separator(args: &[Value]) -> Result<Value> {
    args.iter().try_for_each(check_recognised).map(|()| "/".into())
}

pub(super) fn system(args: &[Value]) -> Result<Value> {
    check_recognised(&args[0]).map(|()| "native".into())
}

fn check_recognised(name: &Value) -> Result<()> {
    if name.is_empty() {
        return Err(Error::new("unrecognised path").with_code(["TCL", "LOOKUP", "FILESYSTEM", ""]));
    }
    Ok(())
}
