//! A driver for file descriptors: files, pipes, terminals.

use std::any::Any;
use std::io::{self, SeekFrom};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::rc::Rc;

use rustix::fs::{self, OFlags};
use rustix::io::Errno;
use rustix::stdio;
use tcl_core::{Interp, Result};

use super::Driver;
use crate::{Direction, posix};

/// A [`Driver`] that reads and writes file descriptors, and closes them with the channel.
#[derive(Debug)]
pub struct FdDriver {
    ends: Ends,
    /// Dropped with the descriptors.
    _lease: Option<Rc<dyn Any>>,
}

#[derive(Debug)]
enum Ends {
    One(OwnedFd),
    Two {
        input: Option<OwnedFd>,
        output: Option<OwnedFd>,
    },
    /// One of the process's standard streams.
    Inherited(BorrowedFd<'static>),
}

impl FdDriver {
    /// Reads and writes one descriptor, such as a [`File`](std::fs::File).
    pub fn new(descriptor: impl Into<OwnedFd>) -> Self {
        Self::with_ends(Ends::One(descriptor.into()))
    }

    /// Reads one descriptor and writes another. Each can be closed alone.
    pub fn pair(input: Option<OwnedFd>, output: Option<OwnedFd>) -> Self {
        Self::with_ends(Ends::Two { input, output })
    }

    pub(crate) fn inherited(descriptor: BorrowedFd<'static>) -> Self {
        Self::with_ends(Ends::Inherited(descriptor))
    }

    fn with_ends(ends: Ends) -> Self {
        Self { ends, _lease: None }
    }

    pub(crate) fn holding(self, lease: Rc<dyn Any>) -> Self {
        Self { _lease: Some(lease), ..self }
    }

    fn end(&self, direction: Direction) -> io::Result<BorrowedFd<'_>> {
        self.descriptor(direction).ok_or_else(|| Errno::BADF.into())
    }

    fn only_end(&self) -> io::Result<BorrowedFd<'_>> {
        if matches!(self.ends, Ends::Two { .. }) {
            Err(Errno::INVAL.into())
        } else {
            self.end(Direction::Read)
        }
    }
}

impl Driver for FdDriver {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(rustix::io::read(self.end(Direction::Read)?, buffer)?)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(rustix::io::write(self.end(Direction::Write)?, bytes)?)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            SeekFrom::Start(offset) => fs::SeekFrom::Start(offset),
            SeekFrom::Current(offset) => fs::SeekFrom::Current(offset),
            SeekFrom::End(offset) => fs::SeekFrom::End(offset),
        };
        Ok(fs::seek(self.only_end()?, to)?)
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        Ok(fs::ftruncate(self.only_end()?, len)?)
    }

    fn set_blocking(&mut self, is_blocking: bool) -> io::Result<()> {
        for descriptor in Direction::BOTH.into_iter().filter_map(|direction| self.descriptor(direction)) {
            let mut flags = fs::fcntl_getfl(descriptor)?;
            flags.set(OFlags::NONBLOCK, !is_blocking);
            fs::fcntl_setfl(descriptor, flags)?;
        }
        Ok(())
    }

    fn descriptor(&self, direction: Direction) -> Option<BorrowedFd<'_>> {
        match (&self.ends, direction) {
            (Ends::One(descriptor), _) => Some(descriptor.as_fd()),
            (Ends::Inherited(descriptor), _) => Some(*descriptor),
            (Ends::Two { input: end, .. }, Direction::Read)
            | (Ends::Two { output: end, .. }, Direction::Write) => end.as_ref().map(AsFd::as_fd),
        }
    }

    fn close_side(&mut self, direction: Direction) -> io::Result<()> {
        match (&mut self.ends, direction) {
            (Ends::Two { input: end, .. }, Direction::Read)
            | (Ends::Two { output: end, .. }, Direction::Write) => {
                *end = None;
                Ok(())
            }
            _ => Err(Errno::INVAL.into()),
        }
    }

    fn close(mut self: Box<Self>, _: &mut Interp) -> Result<()> {
        let Ends::Inherited(descriptor) = self.ends else { return Ok(()) };
        let outcome =
            self.set_blocking(true).and_then(|()| replace_standard(descriptor.as_raw_fd() as usize, None));
        outcome.map_err(posix::bare_error)
    }
}

/// Makes a standard descriptor of the process a duplicate of `stream`. With none, the other end of the
/// old one sees it close, while its number stays taken, as Rust requires.
pub(crate) fn replace_standard(number: usize, stream: Option<OwnedFd>) -> io::Result<()> {
    let stream = stream
        .map_or_else(|| fs::open("/dev/null", OFlags::RDWR | OFlags::CLOEXEC, fs::Mode::empty()), Ok)?;
    let replacers = [stdio::dup2_stdin, stdio::dup2_stdout, stdio::dup2_stderr];
    Ok(replacers.get(number).map_or(Ok(()), |replace| replace(stream))?)
}
