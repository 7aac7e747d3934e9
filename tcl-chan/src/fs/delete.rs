//! `file delete`, and the removal of whole trees.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::io::Errno;
use tcl_core::{Buffer, Error, Interp, Result, Value, budget};

use crate::posix;
use crate::system::{SYSTEM_CALL, native, paths};

/// Why work on a tree stopped.
#[derive(Debug, thiserror::Error)]
pub(super) enum TreeError {
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
    #[error(transparent)]
    Budget(#[from] Error),
}

impl TreeError {
    /// Blames a failure on the file at `path`.
    pub(super) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        |error| Self::File(path.to_owned(), error)
    }
}

pub(super) fn delete(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let (is_forced, names) = super::take_force(args)?;
    for name in names {
        let name = name.text()?;
        let path = paths::resolve(&name)?;
        let (culprit, error) = match remove(&path, is_forced) {
            Ok(()) => continue,
            Err(TreeError::Budget(error)) => return Err(error),
            Err(TreeError::File(culprit, error)) if culprit == path => (name, error),
            Err(TreeError::File(culprit, error)) => (native::text(culprit.as_os_str())?, error),
        };
        let refusal = format!("error deleting \"{culprit}\"");
        return Err(match error.kind() {
            ErrorKind::DirectoryNotEmpty => {
                posix::error(&refusal, Errno::EXIST).with_message(format!("{refusal}: directory not empty"))
            }
            _ => posix::error(refusal, error),
        });
    }
    Ok(Value::EMPTY)
}

/// Removes a file, a link or a directory. It is no failure if there is none.
pub(super) fn remove(path: &Path, is_recursive: bool) -> Result<(), TreeError> {
    let status = match path.symlink_metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        status => status.map_err(TreeError::at(path))?,
    };
    if !status.is_dir() {
        return fs::remove_file(path).map_err(TreeError::at(path));
    }
    match fs::remove_dir(path) {
        Err(error) if is_recursive && error.kind() == ErrorKind::DirectoryNotEmpty => {
            // If this is refused, so will be the removal, with the better message.
            let _ = fs::set_permissions(path, Permissions::from_mode(status.mode() | 0o700));
            remove_tree(path).inspect_err(|_| drop(fs::set_permissions(path, status.permissions())))
        }
        outcome => outcome.map_err(TreeError::at(path)),
    }
}

fn remove_tree(root: &Path) -> Result<(), TreeError> {
    let mut pending = Buffer::from_slice(&[(root.to_owned(), false)])?;
    while let Some((directory, is_emptied)) = pending.pop() {
        let blame = TreeError::at(&directory);
        if is_emptied {
            fs::remove_dir(&directory).map_err(blame)?;
            continue;
        }
        pending.push((directory.clone(), true))?;
        for entry in fs::read_dir(&directory).map_err(&blame)? {
            budget::work(SYSTEM_CALL)?;
            let entry = entry.map_err(&blame)?;
            let path = entry.path();
            if entry.file_type().map_err(TreeError::at(&path))?.is_dir() {
                pending.push((path, false))?;
            } else {
                fs::remove_file(&path).map_err(TreeError::at(&path))?;
            }
        }
    }
    Ok(())
}
