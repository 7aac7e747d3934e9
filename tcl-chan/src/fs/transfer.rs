//! `file copy` and `file rename`.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, symlink};
use std::path::Path;

use nix::sys::stat::{Mode, SFlag, mknod};
use rustix::fs::{AtFlags, CWD, Timespec, Timestamps};
use rustix::io::Errno;
use tcl_core::{Buffer, Error, Interp, Result, Text, TextBuffer, Value, budget};

use super::delete::{self, TreeError};
use super::names;
use crate::posix;
use crate::system::{SYSTEM_CALL, native, paths};

/// Bytes copied between two looks at the budget.
const STRIDE: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Transfer {
    Copy,
    Rename,
}

pub(super) fn copy(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Transfer::Copy.run(interp, args)
}

pub(super) fn rename(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Transfer::Rename.run(interp, args)
}

impl Transfer {
    fn refusal(self) -> &'static str {
        match self {
            Self::Copy => "error copying",
            Self::Rename => "error renaming",
        }
    }

    fn run(self, interp: &Interp, args: &[Value]) -> Result<Value> {
        let (is_forced, [sources @ .., target]) = super::take_force(args)? else {
            return Err(Error::usage());
        };
        let target = target.text()?;
        match sources {
            [] => return Err(Error::usage()),
            _ if paths::resolve(&target)?.is_dir() => {
                for source in sources {
                    let mut inside = TextBuffer::new();
                    names::push(&mut inside, &target)?;
                    let name = names::with_bare_home_expanded(interp, source)?;
                    names::push_parts(&mut inside, names::split_last(&name)?.1)?;
                    self.run_one(&source.text()?, &inside.into(), is_forced)?;
                }
            }
            [source] => self.run_one(&source.text()?, &target, is_forced)?,
            _ => {
                let message = format!("{}: target \"{target}\" is not a directory", self.refusal());
                return Err(posix::bare_error(Errno::NOTDIR).with_message(message));
            }
        }
        Ok(Value::EMPTY)
    }

    fn run_one(self, source: &Text, target: &Text, is_forced: bool) -> Result<()> {
        let (from, to) = (paths::resolve(source)?, paths::resolve(target)?);
        let about_source = format!("{} \"{source}\"", self.refusal());
        let about_both = format!("{about_source} to \"{target}\"");
        let status = from.symlink_metadata().map_err(|error| posix::error(&about_source, error))?;
        match to.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(posix::error(about_both, error)),
            Ok(_) if !is_forced => {
                return Err(posix::error(
                    if source == target { about_source } else { about_both },
                    Errno::EXIST,
                ));
            }
            Ok(old) if (old.dev(), old.ino()) == (status.dev(), status.ino()) => return Ok(()),
            Ok(old) if old.is_dir() != status.is_dir() => {
                let [old, new] = if old.is_dir() { ["directory", "file"] } else { ["file", "directory"] };
                let message = format!("can't overwrite {old} \"{target}\" with {new} \"{source}\"");
                return Err(posix::bare_error(Errno::ISDIR).with_message(message));
            }
            Ok(_) => {}
        }
        if status.is_dir() && lies_within(&to, &from) {
            let what = if self == Self::Copy { "copy a" } else { "rename a volume or move a" };
            let message = format!("{about_both}: trying to {what} directory into itself");
            return Err(posix::bare_error(Errno::INVAL).with_message(message));
        }
        if self == Self::Rename {
            match fs::rename(&from, &to) {
                Err(error) if error.kind() == ErrorKind::CrossesDevices => {}
                Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => {
                    return Err(posix::error(about_both, Errno::EXIST));
                }
                outcome => return outcome.map_err(|error| posix::error(about_both, error)),
            }
        }
        let explain = |error| match error {
            TreeError::Budget(error) => error,
            TreeError::File(culprit, error) if culprit == to => posix::error(&about_both, error),
            TreeError::File(culprit, error) if culprit == from => posix::error(&about_source, error),
            TreeError::File(culprit, error) => match native::text(culprit.as_os_str()) {
                Ok(culprit) => posix::error(format_args!("{about_both}: \"{culprit}\""), error),
                Err(error) => error,
            },
        };
        copy_tree(&from, &to).map_err(explain)?;
        if self == Self::Rename {
            delete::remove(&from, true).map_err(|error| match error {
                TreeError::Budget(error) => error,
                TreeError::File(_, error) => posix::error(format_args!("can't unlink \"{source}\""), error),
            })?;
        }
        Ok(())
    }
}

/// Whether `path`, which need not exist, would be somewhere below `directory`.
fn lies_within(path: &Path, directory: &Path) -> bool {
    let parent = path.parent().and_then(|parent| parent.join(".").canonicalize().ok());
    parent.zip(directory.canonicalize().ok()).is_some_and(|(parent, directory)| parent.starts_with(directory))
}

fn copy_tree(from: &Path, to: &Path) -> Result<(), TreeError> {
    let mut pending = Buffer::from_slice(&[(from.to_owned(), to.to_owned())])?;
    let mut directories = Buffer::new();
    while let Some((from, to)) = pending.pop() {
        budget::work(4 * SYSTEM_CALL)?;
        let status = from.symlink_metadata().map_err(TreeError::at(&from))?;
        if !status.is_dir() {
            copy_leaf(&from, &to, &status)?;
            continue;
        }
        fs::DirBuilder::new().mode(0o700).create(&to).map_err(TreeError::at(&to))?;
        for entry in fs::read_dir(&from).map_err(TreeError::at(&from))? {
            budget::work(SYSTEM_CALL)?;
            let name = entry.map_err(TreeError::at(&from))?.file_name();
            pending.push((from.join(&name), to.join(name)))?;
        }
        directories.push((to, status))?;
    }
    // Last, since a directory's own permissions may forbid filling it.
    directories
        .iter()
        .rev()
        .try_for_each(|(path, status)| copy_status(path, status).map_err(TreeError::at(path)))
}

fn copy_leaf(from: &Path, to: &Path, status: &Metadata) -> Result<(), TreeError> {
    let (blame_source, blame_target) = (TreeError::at(from), TreeError::at(to));
    // Opened first, so that an unreadable source leaves the old target alone.
    let source = status.is_file().then(|| File::open(from)).transpose().map_err(&blame_source)?;
    delete::remove(to, false)?;
    if status.is_symlink() {
        return symlink(fs::read_link(from).map_err(blame_source)?, to).map_err(blame_target);
    }
    if let Some(source) = source {
        let target =
            File::options().write(true).create_new(true).mode(0o600).open(to).map_err(&blame_target)?;
        copy_contents(&source, &target, to).inspect_err(|_| drop(fs::remove_file(to)))?;
    } else {
        let kind = SFlag::from_bits_truncate(status.mode() as _) & SFlag::S_IFMT;
        mknod(to, kind, Mode::S_IRUSR, status.rdev() as _).map_err(|error| blame_target(error.into()))?;
    }
    copy_status(to, status).map_err(blame_target)
}

fn copy_contents(source: &File, mut target: &File, path: &Path) -> Result<(), TreeError> {
    loop {
        match io::copy(&mut source.take(STRIDE as u64), &mut target).map_err(TreeError::at(path))? {
            0 => return Ok(()),
            copied => budget::work_bytes(copied as usize)?,
        }
    }
}

fn copy_status(path: &Path, status: &Metadata) -> io::Result<()> {
    fs::set_permissions(path, status.permissions())?;
    let [last_access, last_modification] =
        [status.atime(), status.mtime()].map(|seconds| Timespec { tv_sec: seconds, tv_nsec: 0 });
    Ok(rustix::fs::utimensat(CWD, path, &Timestamps { last_access, last_modification }, AtFlags::empty())?)
}
