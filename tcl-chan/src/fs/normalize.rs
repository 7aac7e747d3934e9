//! `file normalize`: the one absolute name of a file, which need not exist.

use tcl_core::{Interp, Result, Text, TextBuffer, Value, budget};

use super::backend::{FileSystem, Host};
use super::{directories, names};

pub(super) fn normalize<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    normalized(&F::of(interp), &args[0].text()?).map(Value::from)
}

pub(crate) fn on_host(name: &Text) -> Result<Text> {
    normalized(&Host, name)
}

/// Links are followed in every part but the last.
fn normalized(files: &dyn FileSystem, name: &Text) -> Result<Text> {
    if name.is_empty() {
        return Ok(name.clone());
    }
    let name = files.absolute(&files.expand_home(name)?)?.map_err(directories::lost)?;
    let mut path = TextBuffer::new();
    path.push('/')?;
    let mut is_last_resolved = true;
    for part in name.split('/') {
        budget::work(1)?;
        if part.is_empty() {
            continue;
        }
        if part != "." && !std::mem::replace(&mut is_last_resolved, part == "..") {
            resolve_link(files, &mut path)?;
        }
        match part {
            "." => {}
            ".." => path.truncate(path.rfind('/').unwrap_or(0).max(1)),
            _ => names::push_parts(&mut path, part)?,
        }
    }
    Ok(path.into())
}

/// Replaces `path` by where it leads, if it is a link that leads somewhere.
fn resolve_link(files: &dyn FileSystem, path: &mut TextBuffer) -> Result<()> {
    if files.is_link(path)?
        && let Ok(target) = files.canonical(path)?
    {
        path.clear();
        path.push_str(&target)?;
    }
    Ok(())
}
