//! `glob` for granted directories.

use tcl_core::{Buffer, Choices, Interp, Result, Text, Value, budget};

use super::{Place, file};
use crate::Access;
use crate::fs::glob::{Options, below};

/// Whether a type stands for directories.
const TYPES: Choices<bool> = Choices::new("type", &[("d", true), ("f", false)]).exact();

pub(super) fn glob(interp: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let options = Options::take(&mut args)?;
    let types = Buffer::collect(options.types.to_list()?.iter().map(|word| TYPES.pick(word)))?;
    options.gather(args, |pattern, found| {
        for tail in matches(interp, options.directory(), pattern)?.iter() {
            let path = Value::from(below(options.directory(), tail)?);
            match file::status(interp, &path, Access::READ) {
                Err(error) if error.is_fatal() => return Err(error),
                Ok(status) if types.is_empty() || types.contains(&status.is_dir()) => {
                    found.push(if options.gives_tails { tail.into() } else { path })?;
                }
                _ => {}
            }
        }
        Ok(())
    })
}

/// The paths below `start` that may match `pattern`. Parts with no wildcard are not looked for.
fn matches(interp: &Interp, start: &str, pattern: &str) -> Result<Buffer<Text>> {
    let root = if start.is_empty() && pattern.starts_with('/') { "/" } else { "" };
    let mut paths = Buffer::from_slice(&[Text::from(root)])?;
    for part in pattern.split('/').filter(|part| !part.is_empty()) {
        let mut next = Buffer::new();
        for path in paths.iter() {
            budget::work(4)?;
            if part.contains(['*', '?', '[', '\\']) {
                entries(interp, &below(start, path)?, part)?
                    .iter()
                    .try_for_each(|name| next.push(below(path, name)?))?;
            } else {
                next.push(below(path, part)?)?;
            }
        }
        paths = next;
    }
    Ok(paths)
}

/// The names in a directory that match `pattern`, sorted so that runs repeat.
fn entries(interp: &Interp, directory: &str, pattern: &str) -> Result<Buffer<Text>> {
    let place = Place::find(interp, if directory.is_empty() { "." } else { directory }, Access::READ)?;
    let mut names = Buffer::new();
    for entry in place
        .and_then(|place| place.directory.read_dir(&place.path))
        .into_iter()
        .flatten()
        .map_while(std::io::Result::ok)
    {
        budget::work(50)?;
        let name = entry.file_name();
        let name = name.to_str().filter(|name| !name.starts_with('.') || pattern.starts_with('.'));
        if let Some(name) = name
            && tcl_core::glob::matches(pattern, name)?
        {
            names.push(Text::new(name)?)?;
        }
    }
    budget::prepay(names.len() * 20)?;
    names.sort_unstable_by(|left, right| left.as_str().cmp(right));
    Ok(names)
}
