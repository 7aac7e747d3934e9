//! `file copy` and `file rename`.

use std::io::ErrorKind;

use rustix::io::Errno;
use tcl_core::{Error, Interp, Result, Text, TextBuffer, Value};

use super::backend::{FileSystem, Identity};
use super::names::{self, below};
use super::tree::{self, TreeError};
use crate::posix;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Transfer {
    Copy,
    Rename,
}

pub(super) fn copy<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Transfer::Copy.run(&F::of(interp), interp, args)
}

pub(super) fn rename<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Transfer::Rename.run(&F::of(interp), interp, args)
}

impl Transfer {
    fn refusal(self) -> &'static str {
        match self {
            Self::Copy => "error copying",
            Self::Rename => "error renaming",
        }
    }

    fn run(self, files: &dyn FileSystem, interp: &Interp, args: &[Value]) -> Result<Value> {
        let (is_forced, [sources @ .., target]) = super::take_force(args)? else {
            return Err(Error::usage());
        };
        let target = target.text()?;
        match sources {
            [] => return Err(Error::usage()),
            _ if files.is_directory(&files.path(&target)?)? => {
                for source in sources {
                    let mut inside = TextBuffer::new();
                    names::push(&mut inside, &target)?;
                    let name = names::with_bare_home_expanded(interp, source)?;
                    names::push_parts(&mut inside, names::split_last(&name)?.1)?;
                    self.run_one(files, &source.text()?, &inside.into(), is_forced, false)?;
                }
            }
            [source] => self.run_one(files, &source.text()?, &target, is_forced, true)?,
            _ => {
                let message = format!("{}: target \"{target}\" is not a directory", self.refusal());
                return Err(posix::bare_error(Errno::NOTDIR).with_message(message));
            }
        }
        Ok(Value::EMPTY)
    }

    fn run_one(
        self,
        files: &dyn FileSystem,
        source: &Text,
        target: &Text,
        is_forced: bool,
        is_target_named: bool,
    ) -> Result<()> {
        let (from, to) = (files.path(source)?, files.path(target)?);
        let about_source = format!("{} \"{source}\"", self.refusal());
        let about_both = format!("{about_source} to \"{target}\"");
        let status = files.link_status(&from)?.map_err(|error| posix::error(&about_source, error))?;
        match files.link_status(&to)? {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(posix::error(about_both, error)),
            Ok(_) if !is_forced => {
                let is_named_twice = source == target && is_target_named;
                return Err(posix::error(
                    if is_named_twice { about_source } else { about_both },
                    Errno::EXIST,
                ));
            }
            Ok(old) if old.identity() == status.identity() => return Ok(()),
            Ok(old) if old.is_directory() != status.is_directory() => {
                let [old, new] =
                    if old.is_directory() { ["directory", "file"] } else { ["file", "directory"] };
                let message = format!("can't overwrite {old} \"{target}\" with {new} \"{source}\"");
                return Err(posix::bare_error(Errno::ISDIR).with_message(message));
            }
            Ok(_) => {}
        }
        let into_itself = || {
            let what = if self == Self::Copy { "copy a" } else { "rename a volume or move a" };
            let message = format!("{about_both}: trying to {what} directory into itself");
            Err(posix::bare_error(Errno::INVAL).with_message(message))
        };
        if from.bytes().all(|byte| byte == b'/') {
            return into_itself();
        }
        if self == Self::Rename {
            match files.rename(&from, &to)? {
                Err(error) if error.kind() == ErrorKind::CrossesDevices => {}
                Err(error) if error.raw_os_error() == Some(Errno::INVAL.raw_os_error()) => {
                    return into_itself();
                }
                Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => {
                    return Err(posix::error(about_both, Errno::EXIST));
                }
                outcome => return outcome.map_err(|error| posix::error(about_both, error)),
            }
        }
        if status.is_directory() && lies_within(files, &to, status.identity())? {
            return into_itself();
        }
        if self == Self::Rename && matches!(names::split_last(&from)?.1, "." | "..") {
            return Err(posix::error(about_both, Errno::BUSY));
        }
        let explain = |error| match error {
            TreeError::Budget(error) => error,
            TreeError::File(culprit, error) if culprit == to => posix::error(&about_both, error),
            TreeError::File(culprit, error) if culprit == from => posix::error(&about_source, error),
            TreeError::File(culprit, error) => {
                posix::error(format_args!("{about_both}: \"{culprit}\""), error)
            }
        };
        tree::copy(files, &from, &to).map_err(explain)?;
        if self == Self::Rename {
            tree::remove(files, &from).map_err(|error| match error {
                TreeError::Budget(error) => error,
                TreeError::File(_, error) => posix::error(format_args!("can't unlink \"{source}\""), error),
            })?;
        }
        Ok(())
    }
}

/// Whether `path`, which need not exist, would be somewhere below `directory`.
fn lies_within(files: &dyn FileSystem, path: &str, directory: Identity) -> Result<bool> {
    let Ok(parent) = files.canonical(&below(names::split_last(path)?.0, ".")?)? else { return Ok(false) };
    // One directory may have several names.
    for (end, _) in parent.match_indices('/').chain([(parent.len(), "")]) {
        if files.status(&parent[..end.max(1)])?.is_ok_and(|status| status.identity() == directory) {
            return Ok(true);
        }
    }
    Ok(false)
}
