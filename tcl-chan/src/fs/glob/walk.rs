//! Matching a pattern without braces against the file system, one directory level at a time.

use std::io::ErrorKind;

use tcl_core::{Buffer, Result, Text, TextBuffer, Value, budget, glob};

use super::filter::Filter;
use crate::fs::backend::FileSystem;
use crate::fs::names::below;
use crate::posix;

/// The directory that a search starts in. Both names are empty for the working directory.
pub(super) struct Start<'a> {
    pub(super) files: &'a dyn FileSystem,
    pub(super) path: Text,
    /// What the results begin with.
    pub(super) shown: Text,
}

impl Start<'_> {
    fn locate(&self, relative: &str) -> Result<Text> {
        budget::work_bytes(self.path.len() + relative.len())?;
        below(if self.path.is_empty() { "." } else { &self.path }, relative)
    }
}

/// Drops the backslash of each escape.
pub(super) fn unescape(pattern: &str) -> Result<Text> {
    let (mut text, mut characters) = (TextBuffer::new(), pattern.chars());
    while let Some(character) = characters.next() {
        budget::work(1)?;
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
pub(super) fn search(
    start: &Start<'_>,
    pattern: &str,
    filter: &Filter,
    found: &mut Buffer<Value>,
) -> Result<()> {
    let mut parts =
        pattern.split('/').map(without_dangling_escape).filter(|part| !part.is_empty()).peekable();
    let wants_directories = parts.peek().is_some() && pattern.ends_with('/');
    let mut matches = Buffer::from_slice(&[Text::default()])?;
    let mut is_listed = false;
    while let Some(part) = parts.next() {
        budget::work(1 + part.len())?;
        is_listed = part.contains(['*', '?', '[']);
        let wants_hidden =
            part.starts_with('.') || part.starts_with("\\.") || filter.wants_hidden && parts.peek().is_none();
        for directory in std::mem::take(&mut matches).iter() {
            budget::work(4 + directory.len() / 8)?;
            if is_listed {
                list(start, directory, part, wants_hidden, &mut matches)?;
            } else {
                matches.push(below(directory, &unescape(part)?)?)?;
            }
        }
    }
    let files = start.files;
    for relative in matches.iter() {
        budget::work(20)?;
        let path = start.locate(relative)?;
        let exists = if wants_directories {
            files.is_directory(&path)?
        } else {
            is_listed || files.link_status(&path)?.is_ok()
        };
        let is_hidden =
            relative.is_empty() || relative.rsplit('/').next().is_some_and(|name| name.starts_with('.'));
        if exists
            && (is_hidden || !filter.wants_hidden)
            && filter.accepts(files, &path)?
            && !files.hides(&path)?
        {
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
    start: &Start<'_>,
    directory: &str,
    pattern: &str,
    wants_hidden: bool,
    matches: &mut Buffer<Text>,
) -> Result<()> {
    let path = start.locate(directory)?;
    let is_match = |name: &str| Ok(name.starts_with('.') == wants_hidden && glob::matches(pattern, name)?);
    let names = match start.files.list(&path, &is_match)? {
        Err(error) if error.kind() != ErrorKind::NotFound && start.files.is_directory(&path)? => {
            let shown = below(&start.shown, directory)?;
            return Err(posix::error(format_args!("couldn't read directory \"{shown}\""), error));
        }
        Err(_) => return Ok(()),
        Ok(names) => names,
    };
    for dots in [".", ".."] {
        if is_match(dots)? {
            matches.push(below(directory, dots)?)?;
        }
    }
    names.iter().try_for_each(|name| {
        budget::work(4 + directory.len() / 8)?;
        matches.push(below(directory, name)?)
    })
}
