//! `file normalize`: the one absolute name of a file, which need not exist.

use std::fs;

use tcl_core::{Interp, Result, Text, TextBuffer, Value, budget};

use super::{directories, names};
use crate::system::{SYSTEM_CALL, native, paths};

pub(super) fn normalize(_: &mut Interp, args: &[Value]) -> Result<Value> {
    normalized(&args[0].text()?).map(Value::from)
}

/// Links are followed in every part but the last.
pub(crate) fn normalized(name: &Text) -> Result<Text> {
    if name.is_empty() {
        return Ok(name.clone());
    }
    let name = paths::expand_home(name)?;
    let mut path = TextBuffer::new();
    path.push_str(&if name.starts_with('/') { "/".into() } else { directories::current()? })?;
    let mut is_last_resolved = true;
    for part in name.split('/') {
        budget::work(1)?;
        if part.is_empty() {
            continue;
        }
        if part != "." && !std::mem::replace(&mut is_last_resolved, part == "..") {
            resolve_link(&mut path)?;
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
fn resolve_link(path: &mut TextBuffer) -> Result<()> {
    budget::work(SYSTEM_CALL)?;
    let link = paths::literal(path)?;
    if link.is_symlink()
        && let Ok(target) = fs::canonicalize(link)
    {
        path.clear();
        path.push_str(&native::text(target.as_os_str())?)?;
    }
    Ok(())
}
