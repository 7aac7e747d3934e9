//! Matching a pattern without braces against the file system, one directory level at a time.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use tcl_core::{Buffer, Result, Text, TextBuffer, Value, budget, glob};

use super::below;
use super::filter::Filter;
use crate::posix;
use crate::system::{SYSTEM_CALL, native, paths};

/// The directory that a search starts in. Both names are empty for the working directory.
pub(super) struct Start {
    pub(super) path: PathBuf,
    /// What the results begin with.
    pub(super) shown: Text,
}

impl Start {
    fn locate(&self, relative: &str) -> Result<PathBuf> {
        let base = if self.path.as_os_str().is_empty() { Path::new(".") } else { &self.path };
        Ok(base.join(paths::literal(relative)?))
    }
}

/// Drops the backslash of each escape.
pub(super) fn unescape(pattern: &str) -> Result<Text> {
    let (mut text, mut characters) = (TextBuffer::new(), pattern.chars());
    while let Some(character) = characters.next() {
        if let Some(character) = if character == '\\' { characters.next() } else { Some(character) } {
            text.push(character)?;
        }
    }
    Ok(text.into())
}

/// An escaped separator separates all the same.
fn without_dangling_escape(part: &str) -> &str {
    let backslashes = part.len() - part.trim_end_matches('\\').len();
    &part[..part.len() - backslashes % 2]
}

/// Adds what `pattern` matches to `found`.
pub(super) fn search(start: &Start, pattern: &str, filter: &Filter, found: &mut Buffer<Value>) -> Result<()> {
    let mut parts =
        pattern.split('/').map(without_dangling_escape).filter(|part| !part.is_empty()).peekable();
    let wants_directories = parts.peek().is_some() && pattern.ends_with('/');
    let mut matches = Buffer::from_slice(&[Text::default()])?;
    let mut is_listed = false;
    while let Some(part) = parts.next() {
        is_listed = part.contains(['*', '?', '[']);
        let wants_hidden =
            part.starts_with('.') || part.starts_with("\\.") || filter.wants_hidden && parts.peek().is_none();
        for directory in std::mem::take(&mut matches).iter() {
            budget::work(SYSTEM_CALL)?;
            if is_listed {
                list(start, directory, part, wants_hidden, &mut matches)?;
            } else {
                matches.push(below(directory, &unescape(part)?)?)?;
            }
        }
    }
    for relative in matches.iter() {
        budget::work(SYSTEM_CALL)?;
        let path = if relative.is_empty() && !start.shown.is_empty() {
            start.path.clone()
        } else {
            start.locate(relative)?
        };
        let exists =
            if wants_directories { path.is_dir() } else { is_listed || path.symlink_metadata().is_ok() };
        let is_hidden =
            relative.is_empty() || relative.rsplit('/').next().is_some_and(|name| name.starts_with('.'));
        if exists && (is_hidden || !filter.wants_hidden) && filter.accepts(&path) {
            let mut name = Value::from(below(&start.shown, relative)?);
            name.append_str(if name.is_empty() {
                "."
            } else if wants_directories {
                "/"
            } else {
                ""
            })?;
            found.push(name)?;
        }
    }
    Ok(())
}

/// Adds the entries of `directory` that match `pattern`, either the hidden ones or the others.
fn list(
    start: &Start,
    directory: &str,
    pattern: &str,
    wants_hidden: bool,
    matches: &mut Buffer<Text>,
) -> Result<()> {
    let path = start.locate(directory)?;
    let entries = match fs::read_dir(&path) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && path.is_dir() => {
            let shown = below(&start.shown, directory)?;
            return Err(posix::error(format_args!("couldn't read directory \"{shown}\""), error));
        }
        Err(_) => return Ok(()),
        Ok(entries) => entries.map_while(|entry| Some(entry.ok()?.file_name())),
    };
    for name in [".".into(), "..".into()].into_iter().chain(entries) {
        budget::work(20)?;
        let name = native::text(&name)?;
        if name.starts_with('.') == wants_hidden && glob::matches(pattern, &name)? {
            matches.push(below(directory, &name)?)?;
        }
    }
    Ok(())
}
