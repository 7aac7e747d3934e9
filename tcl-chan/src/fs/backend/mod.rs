//! The two file systems that the commands work on: the host's, and the directories that it has granted.

mod granted;
mod host;
mod status;

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use rustix::fs::{Access, Dir, Mode, OFlags, Timestamps};
use tcl_core::{Buffer, Interp, Result, Text, budget};

use super::open::OpenMode;
use crate::Channel;
use crate::system::{SYSTEM_CALL, native, paths};
pub use granted::Directories;
pub(super) use granted::Granted;
pub(super) use host::Host;
pub(super) use status::{Identity, Status};

/// The outer error is the budget's, and the inner one what the script is to be told.
pub(super) type Answer<T> = Result<io::Result<T>>;

/// Chooses among the names in a directory.
pub(super) type Sieve<'a> = &'a dyn Fn(&str) -> Result<bool>;

/// The set-user-ID and set-group-ID bits, which make a program run with its owner's rights.
pub(super) const SET_ID: u32 = 0o6000;

/// Steps of about one system call, each of which pays for itself. Only those that say so follow a link
/// in the last part of a path.
pub(super) trait FileSystem {
    /// The one that the current interpreter sees.
    fn of(interp: &Interp) -> Self
    where
        Self: Sized;

    /// Whether it knows nothing of the host's users and programs.
    fn is_confined(&self) -> bool;

    fn working_directory(&self) -> Answer<Text>;

    fn change_directory(&self, interp: &mut Interp, path: &str) -> Answer<()>;

    fn temporary_directory(&self) -> Result<Text>;

    /// `path` from the root, with its dots and links as they are.
    fn absolute(&self, path: &str) -> Answer<Text>;

    /// The path, with no dots or links, of the existing file that `path` leads to.
    fn canonical(&self, path: &str) -> Answer<Text>;

    /// Follows links.
    fn status(&self, path: &str) -> Answer<Status>;

    fn link_status(&self, path: &str) -> Answer<Status>;

    /// Follows links.
    fn allows(&self, path: &str, access: Access) -> Result<bool>;

    /// Whether `glob` is to pass over it.
    fn hides(&self, _path: &str) -> Result<bool> {
        Ok(false)
    }

    /// The names in a directory, without `.` and `..`. Follows links.
    fn list(&self, path: &str, sieve: Sieve<'_>) -> Answer<Buffer<Text>>;

    fn read_link(&self, path: &str) -> Answer<Text>;

    /// Follows links. Whoever writes to the file [pays](Self::pay_for_bytes) first.
    fn open(&self, path: &str, flags: OFlags, permissions: u32) -> Answer<File>;

    /// Follows links.
    fn open_channel(&self, interp: &mut Interp, path: &str, mode: &OpenMode) -> Answer<Channel>;

    /// Pays for bytes that are about to be written.
    fn pay_for_bytes(&self, _count: u64) -> Result<()> {
        Ok(())
    }

    fn make_directory(&self, path: &str, permissions: u32) -> Answer<()>;

    fn make_link(&self, path: &str, target: &str) -> Answer<()>;

    fn make_hard_link(&self, path: &str, target: &str) -> Answer<()>;

    /// Makes a pipe, a socket or a device like `model`.
    fn make_special(&self, path: &str, model: &Status) -> Answer<()>;

    fn remove_file(&self, path: &str) -> Answer<()>;

    fn remove_directory(&self, path: &str) -> Answer<()>;

    fn rename(&self, from: &str, to: &str) -> Answer<()>;

    /// Follows links.
    fn set_permissions(&self, path: &str, permissions: u32) -> Answer<()>;

    /// Follows links.
    fn set_times(&self, path: &str, times: &Timestamps) -> Answer<()>;

    /// Follows links.
    fn set_owners(&self, path: &str, user: Option<u32>, group: Option<u32>) -> Answer<()>;
}

impl dyn FileSystem + '_ {
    pub(super) fn expand_home(&self, name: &Text) -> Result<Text> {
        if self.is_confined() { Ok(name.clone()) } else { paths::expand_home(name) }
    }

    /// The path that a script means by `name`.
    pub(super) fn path(&self, name: &Text) -> Result<Text> {
        paths::without_final_slashes(self.expand_home(name)?)
    }

    pub(super) fn is_directory(&self, path: &str) -> Result<bool> {
        Ok(self.status(path)?.is_ok_and(|status| status.is_directory()))
    }

    pub(super) fn is_link(&self, path: &str) -> Result<bool> {
        Ok(self.link_status(path)?.is_ok_and(|status| status.is_link()))
    }
}

fn mode_of(permissions: u32) -> Mode {
    Mode::from_bits_truncate(permissions as _)
}

fn open_at(directory: impl AsFd, path: &Path, flags: OFlags, permissions: u32) -> io::Result<OwnedFd> {
    Ok(rustix::fs::openat(directory, path, flags | OFlags::CLOEXEC, mode_of(permissions))?)
}

/// The names in an open directory, in the system's order.
fn names_in(directory: io::Result<OwnedFd>, sieve: Sieve<'_>) -> Answer<Buffer<Text>> {
    budget::work(SYSTEM_CALL)?;
    let entries = match directory.and_then(|directory| Ok(Dir::new(directory)?)) {
        Ok(entries) => entries,
        Err(cause) => return Ok(Err(cause)),
    };
    let mut names = Buffer::new();
    for entry in entries {
        budget::work(30)?;
        let name = match entry {
            Ok(entry) => native::name(OsStr::from_bytes(entry.file_name().to_bytes()))?,
            Err(cause) => return Ok(Err(cause.into())),
        };
        if name != "." && name != ".." && sieve(&name)? {
            names.push(name)?;
        }
    }
    Ok(Ok(names))
}
