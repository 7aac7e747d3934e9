//! What channels open onto.

mod fd;
mod memory;

use std::any::Any;
use std::io::{self, SeekFrom};
use std::os::fd::BorrowedFd;

pub use fd::FdDriver;
pub(crate) use fd::replace_standard;
pub use memory::MemoryDriver;
use rustix::io::Errno;
use tcl_core::{Interp, Result, Value};

use crate::Direction;

/// The source and destination of a [`Channel`](crate::Channel)'s bytes. The channel adds buffering,
/// encodings, line endings, events and limits.
///
/// A driver that cannot make progress should return [`io::ErrorKind::WouldBlock`]. A blocking
/// channel then waits under the script's limits, which it cannot do while the driver itself blocks.
pub trait Driver: Any {
    /// Fills the start of `buffer`, and returns how much of it. Zero means the end of the file.
    ///
    /// # Errors
    /// What the script is to be told, or `WouldBlock`.
    fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
        Err(Errno::BADF.into())
    }

    /// Takes the start of `bytes`, and returns how much of it.
    ///
    /// # Errors
    /// What the script is to be told, or `WouldBlock`.
    fn write(&mut self, _bytes: &[u8]) -> io::Result<usize> {
        Err(Errno::BADF.into())
    }

    /// Moves the one position at which it reads and writes.
    ///
    /// # Errors
    /// By default it always fails: reading and writing are then separate streams.
    fn seek(&mut self, _to: SeekFrom) -> io::Result<u64> {
        Err(Errno::INVAL.into())
    }

    /// Sets the length of the contents.
    ///
    /// # Errors
    /// By default it always fails.
    fn truncate(&mut self, _len: u64) -> io::Result<()> {
        Err(Errno::INVAL.into())
    }

    /// Hears that the channel's `-blocking` option has been set.
    ///
    /// # Errors
    /// What the script is to be told.
    fn set_blocking(&mut self, _is_blocking: bool) -> io::Result<()> {
        Ok(())
    }

    /// The descriptor to wait on, and to give to a process that is redirected to the channel.
    fn descriptor(&self, _direction: Direction) -> Option<BorrowedFd<'_>> {
        None
    }

    /// Gets a turn to catch up with what has happened, after a wait and before [`is_ready`](Self::is_ready).
    fn wake(&mut self) {}

    /// Whether reading or writing would make progress. With a descriptor it is asked when that is
    /// ready, and without one every few milliseconds while a script waits.
    fn is_ready(&self, _direction: Direction) -> bool {
        true
    }

    /// The names and values of the options that it adds to `fconfigure`.
    #[expect(clippy::disallowed_types, reason = "the driver's own options")]
    fn options(&mut self) -> Vec<(&'static str, Value)> {
        Vec::new()
    }

    /// The value of an option that channels do not have by themselves, if the driver has it.
    fn option(&mut self, name: &str) -> Option<Result<Value>> {
        self.options().into_iter().find(|&(known, _)| known == name).map(|(_, value)| Ok(value))
    }

    /// Sets such an option, if the driver has it and it can be set.
    fn set_option(&mut self, _name: &str, _value: &Value) -> Option<Result<()>> {
        None
    }

    /// Ends one direction of a channel that has both.
    ///
    /// # Errors
    /// By default it always fails.
    fn close_side(&mut self, _direction: Direction) -> io::Result<()> {
        Err(Errno::INVAL.into())
    }

    /// Ends the channel, after its output has been written.
    ///
    /// # Errors
    /// What `close` is to raise.
    fn close(self: Box<Self>, _interp: &mut Interp) -> Result<()> {
        Ok(())
    }
}
