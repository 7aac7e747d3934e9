//! The whole file system, as the process sees it.

use std::fs::{self, File};
use std::os::unix::fs::{chown, symlink};
use std::path::{Path, PathBuf};
use std::{env, io};

use nix::sys::stat::{Mode, SFlag, mknod};
use rustix::fs::{Access, AtFlags, CWD, OFlags, Timestamps};
use tcl_core::{Buffer, Interp, Result, Text, budget};

use super::{Answer, FileSystem, Sieve, Status, mode_of, names_in, open_at};
use crate::fs::names::below;
use crate::fs::open::OpenMode;
use crate::system::{SYSTEM_CALL, environment, native, paths};
use crate::{Channel, FdDriver};

pub(in crate::fs) struct Host;

/// Makes one system call on `path`.
fn at<T, E: Into<io::Error>>(path: &str, call: impl FnOnce(&Path) -> Result<T, E>) -> Answer<T> {
    budget::work(SYSTEM_CALL)?;
    Ok(call(&paths::literal(path)?).map_err(Into::into))
}

fn as_text(path: io::Result<PathBuf>) -> Answer<Text> {
    path.map_or_else(|cause| Ok(Err(cause)), |path| native::name(path.as_os_str()).map(Ok))
}

impl FileSystem for Host {
    fn of(_: &Interp) -> Self {
        Self
    }

    fn is_confined(&self) -> bool {
        false
    }

    fn working_directory(&self) -> Answer<Text> {
        as_text(env::current_dir())
    }

    fn change_directory(&self, _: &mut Interp, path: &str) -> Answer<()> {
        at(path, |path| env::set_current_dir(path))
    }

    /// `TMPDIR` if files can be made there, or else `/tmp`.
    fn temporary_directory(&self) -> Result<Text> {
        match environment::get("TMPDIR")? {
            Some(named)
                if <dyn FileSystem>::is_directory(self, &named)?
                    && self.allows(&named, Access::WRITE_OK)? =>
            {
                Ok(named)
            }
            _ => Ok("/tmp".into()),
        }
    }

    fn absolute(&self, path: &str) -> Answer<Text> {
        if path.starts_with('/') {
            return Text::new(path).map(Ok);
        }
        self.working_directory()?.map_or_else(|cause| Ok(Err(cause)), |start| below(&start, path).map(Ok))
    }

    fn canonical(&self, path: &str) -> Answer<Text> {
        as_text(at(path, |path| fs::canonicalize(path))?)
    }

    fn status(&self, path: &str) -> Answer<Status> {
        at(path, |path| Status::at(CWD, path, AtFlags::empty()))
    }

    fn link_status(&self, path: &str) -> Answer<Status> {
        at(path, |path| Status::at(CWD, path, AtFlags::SYMLINK_NOFOLLOW))
    }

    fn allows(&self, path: &str, access: Access) -> Result<bool> {
        Ok(at(path, |path| rustix::fs::access(path, access))?.is_ok())
    }

    fn list(&self, path: &str, sieve: Sieve<'_>) -> Answer<Buffer<Text>> {
        names_in(at(path, |path| open_at(CWD, path, OFlags::DIRECTORY, 0))?, sieve)
    }

    fn read_link(&self, path: &str) -> Answer<Text> {
        as_text(at(path, |path| fs::read_link(path))?)
    }

    fn open(&self, path: &str, flags: OFlags, permissions: u32) -> Answer<File> {
        at(path, |path| open_at(CWD, path, flags, permissions).map(File::from))
    }

    fn open_channel(&self, interp: &mut Interp, path: &str, mode: &OpenMode) -> Answer<Channel> {
        match self.open(path, mode.all_flags(), mode.permissions)? {
            Ok(file) => Channel::open_file(interp, mode.access, FdDriver::new(mode.positioned(file))).map(Ok),
            Err(cause) => Ok(Err(cause)),
        }
    }

    fn make_directory(&self, path: &str, permissions: u32) -> Answer<()> {
        at(path, |path| rustix::fs::mkdir(path, mode_of(permissions)))
    }

    fn make_link(&self, path: &str, target: &str) -> Answer<()> {
        let target = paths::literal(target)?;
        at(path, |path| symlink(target, path))
    }

    fn make_hard_link(&self, path: &str, target: &str) -> Answer<()> {
        let target = paths::literal(target)?;
        at(path, |path| fs::hard_link(target, path))
    }

    fn make_special(&self, path: &str, model: &Status) -> Answer<()> {
        let kind = SFlag::from_bits_truncate(model.st_mode as _) & SFlag::S_IFMT;
        at(path, |path| mknod(path, kind, Mode::S_IRUSR, model.st_rdev as _))
    }

    fn remove_file(&self, path: &str) -> Answer<()> {
        at(path, |path| rustix::fs::unlink(path))
    }

    fn remove_directory(&self, path: &str) -> Answer<()> {
        at(path, |path| rustix::fs::rmdir(path))
    }

    fn rename(&self, from: &str, to: &str) -> Answer<()> {
        let to = paths::literal(to)?;
        at(from, |from| rustix::fs::rename(from, to))
    }

    fn set_permissions(&self, path: &str, permissions: u32) -> Answer<()> {
        at(path, |path| rustix::fs::chmod(path, mode_of(permissions)))
    }

    fn set_times(&self, path: &str, times: &Timestamps) -> Answer<()> {
        at(path, |path| rustix::fs::utimensat(CWD, path, times, AtFlags::empty()))
    }

    fn set_owners(&self, path: &str, user: Option<u32>, group: Option<u32>) -> Answer<()> {
        at(path, |path| chown(path, user, group))
    }
}
