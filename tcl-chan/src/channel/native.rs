//! A [`Driver`] as a device: this is where a blocking channel waits, within the script's limits.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::io::{self, SeekFrom};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::FileType;
use rustix::io::Errno;
use tcl_core::{Buffer, Interp, Result, Value, budget};

use super::device::{Device, Fault, bad_option};
use crate::{Direction, Driver};

/// How often a driver with no descriptor is asked whether it has become ready.
pub(super) const RETRY_INTERVAL: Duration = Duration::from_millis(5);
/// What a pipe that is ready for writing takes without blocking.
const ATOMIC_WRITE: usize = rustix::pipe::PIPE_BUF;
/// The work of one call to the operating system.
const CALL_WORK: usize = 100;

pub(super) struct Native {
    driver: RefCell<Option<Box<dyn Driver>>>,
    is_blocking: Cell<bool>,
    is_seekable: OnceCell<bool>,
    /// Whether its descriptors can keep a caller waiting, as a regular file's cannot.
    can_stall: OnceCell<bool>,
}

pub(super) fn poll_flags(direction: Direction) -> PollFlags {
    if direction == Direction::Read { PollFlags::IN } else { PollFlags::OUT }
}

/// Waits for any of `descriptors`, and tells whether one is ready. A signal or a pause ends the wait early.
pub(crate) fn wait_for(descriptors: &mut [PollFd<'_>], timeout: Option<Duration>) -> bool {
    budget::wait(timeout, |timeout| {
        let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
        rustix::event::poll(descriptors, timeout.as_ref()).is_ok_and(|ready| ready > 0)
    })
}

impl Native {
    pub(super) fn new(driver: impl Driver) -> Self {
        Self {
            driver: RefCell::new(Some(Box::new(driver))),
            is_blocking: Cell::new(true),
            is_seekable: OnceCell::new(),
            can_stall: OnceCell::new(),
        }
    }

    /// The driver, unless it has been closed or is in use. No script may run while it is held.
    pub(super) fn driver(&self) -> Option<RefMut<'_, dyn Driver>> {
        RefMut::filter_map(self.driver.try_borrow_mut().ok()?, |driver| driver.as_deref_mut()).ok()
    }

    pub(super) fn with_driver<R>(&self, visit: impl FnOnce(&mut dyn Driver) -> R) -> Option<R> {
        Some(visit(&mut *self.driver()?))
    }

    #[expect(clippy::disallowed_methods, reason = "a fixed cost, in loops that check")]
    fn call<R>(&self, call: impl FnOnce(&mut dyn Driver) -> io::Result<R>) -> io::Result<R> {
        budget::accrue(CALL_WORK);
        self.with_driver(call).unwrap_or_else(|| Err(Errno::BADF.into()))
    }

    fn can_stall(&self) -> bool {
        let is_stream = |driver: &mut dyn Driver| {
            let descriptors =
                Direction::BOTH.into_iter().filter_map(|direction| driver.descriptor(direction));
            let mut statuses = descriptors.flat_map(rustix::fs::fstat);
            statuses.any(|status| FileType::from_raw_mode(status.st_mode) != FileType::RegularFile)
        };
        *self.can_stall.get_or_init(|| self.with_driver(is_stream).unwrap_or(false))
    }

    /// Waits up to `timeout`, and tells whether trying again may help.
    pub(super) fn wait_briefly(&self, direction: Direction, timeout: Option<Duration>) -> bool {
        let waited = self.with_driver(|driver| match driver.descriptor(direction) {
            Some(descriptor) => wait_for(&mut [PollFd::new(&descriptor, poll_flags(direction))], timeout),
            None => {
                budget::sleep(timeout.map_or(RETRY_INTERVAL, |timeout| timeout.min(RETRY_INTERVAL)));
                driver.wake();
                driver.is_ready(direction)
            }
        });
        waited.unwrap_or(true)
    }

    /// Repeats `attempt` until it does not block. It is told whether it must not take long.
    fn transfer(
        &self,
        interp: &mut Interp,
        direction: Direction,
        mut attempt: impl FnMut(&mut dyn Driver, bool) -> io::Result<usize>,
    ) -> Result<usize, Fault> {
        let mut was_blocked = false;
        loop {
            // A deleted interpreter has no limits left to end a wait, so it does not start one.
            let is_deleted = !interp.exists(interp.id());
            let patience = if is_deleted { Some(Duration::ZERO) } else { interp.longest_wait() };
            let is_guarded = self.is_blocking.get() && patience.is_some() && self.can_stall();
            if !(was_blocked || is_guarded) || self.wait_briefly(direction, patience) {
                match self.call(|driver| attempt(driver, is_guarded)) {
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    Err(cause) if cause.kind() == io::ErrorKind::WouldBlock && self.is_blocking.get() => {
                        was_blocked = true;
                    }
                    outcome => return Ok(outcome?),
                }
            }
            if is_deleted {
                return Err(Errno::AGAIN.into());
            }
            interp.check_limits()?;
        }
    }
}

impl Device for Native {
    fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault> {
        let start = bytes.len();
        bytes.resize(start + most, 0)?;
        let outcome = self.transfer(interp, Direction::Read, |driver, _| driver.read(&mut bytes[start..]));
        bytes.truncate(start.saturating_add(*outcome.as_ref().unwrap_or(&0)));
        outcome.map(drop)
    }

    fn write(&self, interp: &mut Interp, bytes: &[u8]) -> Result<usize, Fault> {
        let written = self.transfer(interp, Direction::Write, |driver, is_guarded| {
            driver.write(if is_guarded { &bytes[..bytes.len().min(ATOMIC_WRITE)] } else { bytes })
        })?;
        if written == 0 { Err(Errno::NOSPC.into()) } else { Ok(written.min(bytes.len())) }
    }

    fn takes_any_size(&self) -> bool {
        self.with_driver(|driver| driver.descriptor(Direction::Read).is_some()) == Some(true)
            && !self.can_stall()
    }

    fn is_seekable(&self) -> bool {
        *self.is_seekable.get_or_init(|| self.call(|driver| driver.seek(SeekFrom::Current(0))).is_ok())
    }

    fn seek(&self, _: &mut Interp, to: SeekFrom) -> Result<u64, Fault> {
        Ok(self.call(|driver| driver.seek(to))?)
    }

    fn truncate(&self, len: u64) -> Result<(), Fault> {
        Ok(self.call(|driver| driver.truncate(len))?)
    }

    fn set_blocking(&self, _: &mut Interp, is_blocking: bool) -> Result<(), Fault> {
        self.call(|driver| driver.set_blocking(is_blocking))?;
        self.is_blocking.set(is_blocking);
        Ok(())
    }

    fn options(&self, _: &mut Interp) -> Result<Buffer<Value>> {
        let options = self.with_driver(|driver| driver.options()).unwrap_or_default();
        Buffer::collect(options.into_iter().flat_map(|(name, value)| [Ok(name.into()), Ok(value)]))
    }

    #[expect(clippy::disallowed_types, reason = "the driver's own options")]
    fn option(&self, _: &mut Interp, name: &Value) -> Result<Value> {
        let wanted = name.text()?;
        self.with_driver(|driver| driver.option(&wanted)).flatten().unwrap_or_else(|| {
            let options = self.with_driver(|driver| driver.options()).unwrap_or_default();
            Err(bad_option(name, &options.iter().map(|&(name, _)| name).collect::<Vec<_>>()))
        })
    }

    fn set_option(&self, _: &mut Interp, name: &Value, value: &Value) -> Result<()> {
        let wanted = name.text()?;
        let outcome = self.with_driver(|driver| driver.set_option(&wanted, value));
        outcome.flatten().unwrap_or_else(|| Err(bad_option(name, &[])))
    }

    fn close_side(&self, direction: Direction) -> Result<(), Fault> {
        Ok(self.call(|driver| driver.close_side(direction))?)
    }

    fn close(&self, interp: &mut Interp) -> Result<(), Fault> {
        let driver = self.driver.try_borrow_mut().ok().and_then(|mut driver| driver.take());
        Ok(driver.map_or(Ok(()), |driver| driver.close(interp))?)
    }
}
