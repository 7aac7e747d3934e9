//! An open file of a granted directory, which pays for what it takes of the disk.

use std::fs::File;
use std::io::{self, SeekFrom};
use std::os::fd::BorrowedFd;
use std::rc::Weak;

use rustix::io::Errno;
use tcl_core::Budget;

use super::super::Status;
use crate::{Direction, Driver, FdDriver};

pub(super) struct GrantedFile {
    file: FdDriver,
    /// That of the interpreter which opened it, whoever writes, and also when no script is running.
    budget: Budget,
    appends: bool,
    /// Counts it among the open files.
    _lease: Weak<()>,
}

impl GrantedFile {
    pub(super) fn new(file: File, budget: Budget, appends: bool, lease: Weak<()>) -> Self {
        Self { file: FdDriver::new(file), budget, appends, _lease: lease }
    }

    /// How far `position` is past the end. The gap may take no room at first, but does once it is copied.
    fn gap_to(&self, position: u64) -> io::Result<u64> {
        let descriptor = self.descriptor(Direction::Write).ok_or(Errno::BADF)?;
        Ok(position.saturating_sub(Status::of(descriptor)?.size()))
    }

    fn pay(&self, bytes: u64) -> io::Result<()> {
        self.budget
            .charge_disk(bytes)
            .map_err(|error| io::Error::new(io::ErrorKind::QuotaExceeded, error.message()))
    }
}

impl Driver for GrantedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let position = if self.appends { 0 } else { self.file.seek(SeekFrom::Current(0))? };
        self.pay(self.gap_to(position)?.saturating_add(bytes.len() as u64))?;
        self.file.write(bytes)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.pay(self.gap_to(len)?)?;
        self.file.truncate(len)
    }

    fn descriptor(&self, direction: Direction) -> Option<BorrowedFd<'_>> {
        self.file.descriptor(direction)
    }
}
