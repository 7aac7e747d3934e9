//! The stack under a channel: a driver or script at the bottom, and transforms on top of it.

use std::any::Any;
use std::cell::RefCell;
use std::io::{self, SeekFrom};
use std::rc::Rc;

use rustix::io::Errno;
use tcl_core::{Buffer, Charge, Error, Interp, Result, Value};

pub(crate) use super::queue::Queue;
use crate::{Access, Direction, posix};

/// Why a device could not do what was asked.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    System(#[from] io::Error),
    /// A handler's error or an exceeded limit, which is passed on as it is.
    #[error(transparent)]
    Script(#[from] Error),
}

impl Fault {
    pub(crate) fn would_block(&self) -> bool {
        matches!(self, Self::System(cause) if cause.kind() == io::ErrorKind::WouldBlock)
    }

    pub(crate) fn is_interruption(&self) -> bool {
        matches!(self, Self::System(cause) if cause.kind() == io::ErrorKind::Interrupted)
    }

    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self, Self::Script(error) if error.is_fatal())
    }

    /// The error, with no word of what was being done. It may have arisen in the background, at another's cost.
    pub(crate) fn into_error(self) -> Error {
        match self {
            Self::System(cause) => posix::bare_error(cause),
            Self::Script(error) => error.imported(),
        }
    }
}

impl From<Errno> for Fault {
    fn from(errno: Errno) -> Self {
        Self::System(errno.into())
    }
}

/// Like a [`Driver`](crate::Driver), but free to run scripts, which may call it again. By default
/// a transform leaves each job to the layer below.
pub(crate) trait Device: Any {
    /// The layer that it transforms.
    fn below(&self) -> Option<&Rc<Layer>> {
        None
    }

    /// Appends up to `most` bytes. Appending none means the end of the file.
    fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault>;

    /// Whether a read that gives less than was asked for means that no more has arrived.
    fn reads_all_available(&self) -> bool {
        true
    }

    /// Whether nobody can tell how much it is asked for at a time.
    fn takes_any_size(&self) -> bool {
        false
    }

    /// Takes at least one of `bytes`, and returns how many.
    fn write(&self, interp: &mut Interp, bytes: &[u8]) -> Result<usize, Fault>;

    /// Whether reading and writing share a position.
    fn is_seekable(&self) -> bool {
        false
    }

    fn seek(&self, _interp: &mut Interp, _to: SeekFrom) -> Result<u64, Fault> {
        Err(Errno::INVAL.into())
    }

    fn truncate(&self, _len: u64) -> Result<(), Fault> {
        Err(Errno::INVAL.into())
    }

    fn set_blocking(&self, interp: &mut Interp, is_blocking: bool) -> Result<(), Fault> {
        self.below().map_or(Ok(()), |below| below.device().set_blocking(interp, is_blocking))
    }

    /// The names and values of its own options, in turn.
    fn options(&self, interp: &mut Interp) -> Result<Buffer<Value>> {
        self.below().map_or(Ok(Buffer::new()), |below| below.device().options(interp))
    }

    fn option(&self, interp: &mut Interp, name: &Value) -> Result<Value> {
        match self.below() {
            Some(below) => below.device().option(interp, name),
            None => Err(bad_option(name, &[])),
        }
    }

    fn set_option(&self, interp: &mut Interp, name: &Value, value: &Value) -> Result<()> {
        match self.below() {
            Some(below) => below.device().set_option(interp, name, value),
            None => Err(bad_option(name, &[])),
        }
    }

    /// Hears which events the channel now waits for.
    fn watch(&self, interp: &mut Interp, interest: Access) {
        if let Some(below) = self.below() {
            below.device().watch(interp, interest);
        }
    }

    /// Whether it can be read without reading the layer below.
    fn holds_input(&self) -> bool {
        false
    }

    fn close_side(&self, _direction: Direction) -> Result<(), Fault> {
        Err(Errno::INVAL.into())
    }

    /// Ends this device, but not those below.
    fn close(&self, interp: &mut Interp) -> Result<(), Fault>;
}

/// The error for an option that is neither a standard one nor among `extra`.
pub(crate) fn bad_option(name: &Value, extra: &[&str]) -> Error {
    let names = [&["-blocking", "-buffering", "-buffersize", "-encoding", "-eofchar", "-translation"], extra]
        .concat();
    let (others, last) = (names[..names.len() - 1].join(", "), names[names.len() - 1]);
    match name.text() {
        Ok(name) => Error::new(message!("bad option \"{name}\": should be one of {others}, or {last}")),
        Err(error) => error,
    }
}

/// A device, and the bytes that wait between it and the transform above it.
pub(crate) struct Layer {
    device: Box<dyn Device>,
    /// Read from the device before the transform was pushed, or beyond what the transform needed.
    unread: RefCell<Queue>,
    /// Written by the transform while the device would have blocked.
    unsent: RefCell<Queue>,
    _charge: Charge,
}

impl Layer {
    pub(crate) fn new(device: impl Device) -> Rc<Self> {
        let _charge = Charge::overdraw(size_of::<Self>() + size_of_val(&device));
        Rc::new(Self {
            _charge,
            device: Box::new(device),
            unread: RefCell::default(),
            unsent: RefCell::default(),
        })
    }

    pub(crate) fn device(&self) -> &dyn Device {
        &*self.device
    }

    pub(crate) fn device_as<D: Device>(&self) -> Option<&D> {
        (self.device() as &dyn Any).downcast_ref()
    }

    /// This layer and those below it.
    pub(crate) fn downwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |layer| layer.device.below().map(Rc::as_ref))
    }

    pub(crate) fn bottom(&self) -> &Self {
        self.downwards().last().unwrap_or(self)
    }

    /// As [`Device::read`].
    pub(crate) fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault> {
        if self.unread.borrow().is_empty() {
            return self.device.read(interp, most, bytes);
        }
        Ok(self.unread.borrow_mut().pour(most, bytes)?)
    }

    /// Makes `bytes` the next to be read.
    pub(crate) fn unread(&self, bytes: Queue) -> Result<()> {
        self.unread.borrow_mut().put_back(bytes)
    }

    pub(crate) fn discard_unread(&self) {
        self.unread.borrow_mut().clear();
    }

    pub(crate) fn unread_len(&self) -> usize {
        self.unread.borrow().len()
    }

    pub(crate) fn holds_input(&self) -> bool {
        self.downwards().any(|layer| layer.unread_len() > 0 || layer.device.holds_input())
    }

    /// Writes all of `bytes`, now or in the background.
    pub(crate) fn send(&self, interp: &mut Interp, bytes: &[u8]) -> Result<(), Fault> {
        self.unsent.borrow_mut().push(bytes)?;
        self.send_unsent(interp).or_else(|fault| if fault.would_block() { Ok(()) } else { Err(fault) })
    }

    pub(crate) fn send_unsent(&self, interp: &mut Interp) -> Result<(), Fault> {
        let mut unsent = self.unsent.take();
        while !unsent.is_empty() {
            match self.device.write(interp, &unsent) {
                Ok(len) => unsent.consume(len),
                Err(fault) if fault.would_block() || fault.is_fatal() => {
                    self.unsent.borrow_mut().put_back(unsent)?;
                    return Err(fault);
                }
                Err(fault) => return Err(fault),
            }
        }
        Ok(())
    }

    pub(crate) fn unsent_len(&self) -> usize {
        self.downwards().map(|layer| layer.unsent.borrow().len()).sum()
    }

    /// Moves to `to`, where the current position is that of the next byte to be read.
    pub(crate) fn seek(&self, interp: &mut Interp, to: SeekFrom) -> Result<u64, Fault> {
        let ahead = self.unread_len() as u64;
        let to = match to {
            SeekFrom::Current(0) => return Ok(self.device.seek(interp, to)?.saturating_sub(ahead)),
            SeekFrom::Current(offset) => SeekFrom::Current(offset.saturating_sub_unsigned(ahead)),
            _ => to,
        };
        self.discard_unread();
        self.device.seek(interp, to)
    }
}
