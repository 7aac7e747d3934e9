//! `file delete`.

use std::io::ErrorKind;

use rustix::io::Errno;
use tcl_core::{Interp, Result, Text, Value};

use super::backend::FileSystem;
use super::names;
use super::tree::{self, TreeError};
use crate::posix;

pub(super) fn delete<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (is_forced, names) = super::take_force(args)?;
    let files = F::of(interp);
    names.iter().try_for_each(|name| delete_one(&files, name.text()?, is_forced))?;
    Ok(Value::EMPTY)
}

fn delete_one(files: &dyn FileSystem, name: Text, is_forced: bool) -> Result<()> {
    let path = files.path(&name)?;
    let outcome = match names::split_last(&path)?.1 {
        // No system removes a directory by such a name, so it must not be emptied either.
        last @ ("." | "..") if files.is_directory(&path)? => {
            let errno = if last == ".." && !is_forced { Errno::NOTEMPTY } else { Errno::INVAL };
            Err(TreeError::File(path.clone(), errno.into()))
        }
        _ if is_forced => tree::remove(files, &path),
        _ => tree::remove_entry(files, &path),
    };
    let (culprit, error) = match outcome {
        Ok(()) => return Ok(()),
        Err(TreeError::Budget(error)) => return Err(error),
        Err(TreeError::File(culprit, error)) => (if culprit == path { name } else { culprit }, error),
    };
    let refusal = format!("error deleting \"{culprit}\"");
    Err(match error.kind() {
        ErrorKind::DirectoryNotEmpty => {
            posix::error(&refusal, Errno::EXIST).with_message(format!("{refusal}: directory not empty"))
        }
        _ => posix::error(refusal, error),
    })
}
