//! Setting the mode and times of a granted file, which no link that takes its place can redirect.

use std::os::fd::{AsRawFd, OwnedFd};

use rustix::fs::{self, AtFlags, CWD, OFlags, Timestamps};
use rustix::io::Errno;

use super::super::{SET_ID, Status, mode_of};
use super::require_ordinary;
use super::walk::{HOLD, Place, Stop};
use crate::Direction;

/// A file whose mode or times are to be set.
pub(super) struct Changed {
    file: OwnedFd,
    /// One that may be neither read nor written is only held, and reached through `/proc`. The second
    /// wall could not guard that way, and so refuses it.
    is_open: bool,
}

impl Changed {
    pub(super) fn at(place: &Place) -> Result<Self, Stop> {
        require_ordinary(place.existing()?)?;
        place.require(Direction::Write)?;
        let opened = place.open(OFlags::RDONLY, 0).or_else(|_| place.open(OFlags::WRONLY, 0));
        let is_open = opened.is_ok();
        let file = opened.or_else(|_| place.open(HOLD, 0))?;
        require_ordinary(Status::of(&file)?).map(|()| Self { file, is_open })
    }

    pub(super) fn set_permissions(&self, permissions: u32) -> Result<(), Stop> {
        if permissions & SET_ID != 0 && !Status::of(&self.file)?.is_directory() {
            return Err(Errno::PERM.into());
        }
        let mode = mode_of(permissions);
        if self.is_open {
            Ok(fs::fchmod(&self.file, mode)?)
        } else {
            self.by_path(|path| fs::chmod(path, mode))
        }
    }

    pub(super) fn set_times(&self, times: &Timestamps) -> Result<(), Stop> {
        if self.is_open {
            return Ok(fs::futimens(&self.file, times)?);
        }
        self.by_path(|path| fs::utimensat(CWD, path, times, AtFlags::empty()))
    }

    fn by_path(&self, call: impl FnOnce(String) -> rustix::io::Result<()>) -> Result<(), Stop> {
        match call(format!("/proc/self/fd/{}", self.file.as_raw_fd())) {
            Err(Errno::NOSYS | Errno::NOENT) => Err(Errno::ACCESS.into()),
            outcome => Ok(outcome?),
        }
    }
}
