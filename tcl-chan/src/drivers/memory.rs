//! A driver that keeps its bytes in memory.

#![expect(clippy::disallowed_types, clippy::disallowed_methods, reason = "the host sets the cap")]

use std::cell::RefCell;
use std::io::{self, SeekFrom};
use std::rc::Rc;

use rustix::io::Errno;

use super::Driver;

/// A [`Driver`] that acts like a file on a disk of fixed size. Clones share the contents, and each
/// has its own position, so a host keeps one to see what a script has written.
///
/// The contents belong to the host: the cap bounds them, and no interpreter is charged for them.
#[derive(Clone, Debug)]
pub struct MemoryDriver {
    contents: Rc<RefCell<Vec<u8>>>,
    cap: usize,
    position: usize,
}

impl MemoryDriver {
    /// Starts empty. A write beyond `cap` bytes fails with `no space left on device`.
    pub fn new(cap: usize) -> Self {
        Self { contents: Rc::default(), cap, position: 0 }
    }

    /// Starts with `contents`, and cannot grow.
    pub fn with_contents(contents: impl Into<Vec<u8>>) -> Self {
        let contents = contents.into();
        Self { cap: contents.len(), contents: Rc::new(RefCell::new(contents)), position: 0 }
    }

    /// A copy of the contents. Output that a channel still buffers is not among them.
    pub fn contents(&self) -> Vec<u8> {
        self.contents.borrow().clone()
    }
}

impl Driver for MemoryDriver {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len =
            io::Read::read(&mut self.contents.borrow().get(self.position..).unwrap_or_default(), buffer)?;
        self.position += len;
        Ok(len)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = bytes.len().min(self.cap.saturating_sub(self.position));
        if len == 0 {
            return Err(Errno::NOSPC.into());
        }
        let (mut contents, end) = (self.contents.borrow_mut(), self.position + len);
        if contents.len() < end {
            contents.resize(end, 0);
        }
        contents[self.position..end].copy_from_slice(&bytes[..len]);
        self.position = end;
        Ok(len)
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (base, offset) = match to {
            SeekFrom::Start(offset) => (0, offset as i64),
            SeekFrom::Current(offset) => (self.position, offset),
            SeekFrom::End(offset) => (self.contents.borrow().len(), offset),
        };
        let position = (base as i64).checked_add(offset).and_then(|position| position.try_into().ok());
        self.position = position.ok_or(Errno::INVAL)?;
        Ok(self.position as u64)
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        let len = usize::try_from(len).ok().filter(|&len| len <= self.cap).ok_or(Errno::NOSPC)?;
        tcl_core::budget::accrue(len.saturating_sub(self.contents.borrow().len()) / 64);
        self.contents.borrow_mut().resize(len, 0);
        Ok(())
    }
}
