//! What the system knows of one file.

use std::io;
use std::ops::Deref;
use std::os::fd::AsFd;
use std::path::Path;

use rustix::fs::{self, AtFlags, FileType, Stat};

/// Tells a file from all others, whatever its names.
pub(in crate::fs) type Identity = (u64, u64);

#[derive(Clone, Copy)]
pub(in crate::fs) struct Status(Stat);

#[allow(clippy::unnecessary_cast, reason = "the types of the fields differ between systems")]
impl Status {
    pub(super) fn at(directory: impl AsFd, path: &Path, flags: AtFlags) -> io::Result<Self> {
        Ok(Self(fs::statat(directory, path, flags)?))
    }

    pub(super) fn of(file: impl AsFd) -> io::Result<Self> {
        Ok(Self(fs::fstat(file)?))
    }

    pub(in crate::fs) fn identity(&self) -> Identity {
        (self.st_dev as u64, self.st_ino as u64)
    }

    /// Its type and permissions.
    pub(in crate::fs) fn mode(&self) -> u32 {
        self.st_mode as u32
    }

    pub(in crate::fs) fn size(&self) -> u64 {
        self.st_size as u64
    }

    fn kind(&self) -> FileType {
        FileType::from_raw_mode(self.st_mode)
    }

    pub(in crate::fs) fn is_file(&self) -> bool {
        self.kind() == FileType::RegularFile
    }

    pub(in crate::fs) fn is_directory(&self) -> bool {
        self.kind() == FileType::Directory
    }

    pub(in crate::fs) fn is_link(&self) -> bool {
        self.kind() == FileType::Symlink
    }

    /// As `file type` gives it.
    pub(in crate::fs) fn type_name(&self) -> &'static str {
        match self.kind() {
            FileType::RegularFile => "file",
            FileType::Directory => "directory",
            FileType::Symlink => "link",
            FileType::CharacterDevice => "characterSpecial",
            FileType::BlockDevice => "blockSpecial",
            FileType::Fifo => "fifo",
            FileType::Socket => "socket",
            FileType::Unknown => "unknown",
        }
    }
}

impl Deref for Status {
    type Target = Stat;

    fn deref(&self) -> &Stat {
        &self.0
    }
}
