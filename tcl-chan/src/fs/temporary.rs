//! Temporary files, for `file tempfile` and for the redirections of a pipeline.

use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind;

use rustix::fs::OFlags;
use tcl_core::{Interp, Result, Text, TextBuffer, Value};

use super::backend::{Answer, FileSystem};
use super::names::{self, below};
use super::open::OpenMode;
use crate::{Access, posix};

const NEW_FILE: OpenMode = OpenMode {
    access: Access::READ_WRITE,
    flags: OFlags::CREATE.union(OFlags::EXCL),
    permissions: 0o600,
    starts_at_end: false,
    is_binary: false,
};

/// A file that has no name, and so goes when it is closed.
#[cfg(feature = "process")]
pub(crate) fn anonymous() -> Result<std::fs::File> {
    let files = super::Host;
    let (path, file) =
        create(&files, "", |path| files.open(path, NEW_FILE.all_flags(), NEW_FILE.permissions))?;
    files.remove_file(&path).map(|_| file)
}

pub(super) fn tempfile<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let files = F::of(interp);
    let template = args.get(1).map_or_else(|| Ok(Text::default()), Value::text)?;
    let (path, channel) = create(&files, &template, |path| files.open_channel(interp, path, &NEW_FILE))?;
    let named = args.first().map(|variable| interp.set_var(variable, path.clone()));
    if !matches!(named, Some(Ok(_))) {
        let _ = files.remove_file(&path)?;
    }
    named.transpose().inspect_err(|_| drop(channel.close(interp)))?;
    Ok(channel.into())
}

/// Has `open` make a file, by a name that follows `template` and was not taken.
fn create<T>(
    files: &dyn FileSystem,
    template: &str,
    mut open: impl FnMut(&str) -> Answer<T>,
) -> Result<(Text, T)> {
    let (directory, name) = template.split_at(template.rfind('/').map_or(0, |slash| slash + 1));
    let (stem, extension) = names::split_extension(name);
    let directory = if directory.is_empty() {
        files.temporary_directory()?
    } else {
        files.path(&Text::new(directory)?)?
    };
    let start = below(&directory, if stem.is_empty() { "tcl" } else { stem })?;
    loop {
        let mut path = TextBuffer::new();
        [&start, "_", &random_letters(), extension].into_iter().try_for_each(|piece| path.push_str(piece))?;
        match open(&path)? {
            Ok(opened) => return Ok((path.into(), opened)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(posix::error("can't create temporary file", error)),
        }
    }
}

fn random_letters() -> String {
    const LETTERS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let random = RandomState::new();
    (0..6).map(|place| char::from(LETTERS[random.hash_one(place) as usize % LETTERS.len()])).collect()
}
