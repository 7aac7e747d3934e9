//! A channel: buffers and settings on top of a stack of devices.
//!
//! Devices may run scripts, which may do anything to the channel. So its state is borrowed only
//! between calls to a device, and nothing learnt before such a call is trusted after it.

mod access;
mod close;
mod configure;
mod copy;
pub(crate) mod device;
mod input;
mod listen;
mod native;
mod output;
mod poll;
mod queue;
mod read;
mod registry;
mod seek;
mod stack;
mod standard;
mod table;
mod write;

use std::any::Any;
use std::cell::{RefCell, RefMut};
use std::os::fd::{AsRawFd, OwnedFd};
use std::rc::Rc;

pub use access::{Access, Direction};
pub use close::finish_output;
use device::{Device, Fault, Layer};
use input::Input;
use native::Native;
#[cfg(feature = "net")]
pub(crate) use native::wait_for;
use output::Output;
use registry::Registry;
use rustix::io::Errno;
pub(crate) use table::names;
#[cfg(feature = "share")]
pub(crate) use table::not_found;
use tcl_core::{Charge, Error, Interp, Result, Text, Value};

use crate::{Driver, Encoding, posix};

const DEFAULT_BUFFER_SIZE: usize = 4096;
/// A channel's entries in the engine's tables.
const REGISTRY_BYTES: usize = 128;

/// An open channel. Clones refer to the same one.
///
/// Each interpreter has its own names for channels. A channel closes when the last interpreter
/// that holds it closes it or is deleted.
#[derive(Clone)]
pub struct Channel(Rc<Shared>);

struct Shared {
    name: Text,
    /// Tells it from the other channels of its engine.
    serial: u64,
    state: RefCell<State>,
    _charge: Charge,
}

struct State {
    top: Rc<Layer>,
    access: Access,
    input: Input,
    output: Output,
    is_blocking: bool,
    /// It has been closed, though output may still be on its way.
    is_closing: bool,
    buffer_size: usize,
    /// Interpreters that have a name for it.
    holders: usize,
    /// Why output failed in the background. The next operation reports it.
    unreported: Option<Fault>,
    listeners: listen::Listeners,
    /// The events that the device was last told to watch for.
    interest: Access,
    /// The `fcopy` that is using each direction.
    copies: [Option<Rc<copy::Transfer>>; 2],
}

impl State {
    #[inline]
    fn is_busy(&self, direction: Direction) -> bool {
        self.copies[direction as usize].is_some()
    }

    #[inline]
    fn is_left_to_background(&self) -> bool {
        self.output.is_stalled && !self.is_blocking
    }
}

/// How lines end outside the channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Translation {
    Auto,
    Lf,
    Cr,
    CrLf,
}

impl Channel {
    /// Opens a channel onto `driver`, which the current interpreter knows as `name`. It may be
    /// `stdout` or the like in an interpreter that has no such channel.
    ///
    /// # Errors
    /// Fails if the name is taken, or the channel does not fit the budget.
    pub fn open(interp: &mut Interp, name: &str, access: Access, driver: impl Driver) -> Result<Self> {
        Self::open_device(interp, name, access, Native::new(driver))
    }

    /// As [`open_in_vacancy`](Self::open_in_vacancy), named `fileN` after the driver's descriptor.
    pub(crate) fn open_file(interp: &mut Interp, access: Access, driver: impl Driver) -> Result<Self> {
        let descriptor = Direction::BOTH.into_iter().find_map(|direction| driver.descriptor(direction));
        let name = format!("file{}", descriptor.map_or(0, |descriptor| descriptor.as_raw_fd()));
        Self::open_in_vacancy(interp, &name, access, driver)
    }

    pub(crate) fn open_device(
        interp: &mut Interp,
        name: &str,
        access: Access,
        device: impl Device,
    ) -> Result<Self> {
        let channel = Self::unheld(interp, Text::new(name)?, access, device);
        channel.register(interp).map(|()| channel)
    }

    /// A channel for a command's own use, which no script can name.
    #[cfg(any(feature = "net", feature = "process"))]
    pub(crate) fn private(interp: &mut Interp, access: Access, driver: impl Driver) -> Self {
        Self::unheld(interp, "pipeline".into(), access, Native::new(driver))
    }

    fn unheld(interp: &mut Interp, name: Text, access: Access, device: impl Device) -> Self {
        let encoding = Encoding::system(interp);
        let state = RefCell::new(State {
            top: Layer::new(device),
            access,
            input: Input::new(encoding),
            output: Output::new(encoding),
            is_blocking: true,
            is_closing: false,
            buffer_size: DEFAULT_BUFFER_SIZE,
            holders: 0,
            unreported: None,
            listeners: listen::Listeners::default(),
            interest: Access::NONE,
            copies: [None, None],
        });
        let serial = Registry::of(interp).next_serial();
        let charge = Charge::overdraw(size_of::<Shared>() + REGISTRY_BYTES);
        Self(Rc::new(Shared { name, serial, state, _charge: charge }))
    }

    /// What scripts call it.
    pub fn name(&self) -> &Text {
        &self.0.name
    }

    /// The directions that are still open.
    pub fn access(&self) -> Access {
        self.state().access
    }

    /// Calls `visit` with the channel's driver, if it is a `D` and has not been closed.
    pub fn with_driver<D: Driver, R>(&self, visit: impl FnOnce(&mut D) -> R) -> Option<R> {
        self.with_any_driver(|driver| (driver as &mut dyn Any).downcast_mut().map(visit))?
    }

    fn with_any_driver<R>(&self, visit: impl FnOnce(&mut dyn Driver) -> R) -> Option<R> {
        self.top().bottom().device_as::<Native>()?.with_driver(visit)
    }

    /// A duplicate of the descriptor behind one direction, if there is one. It bypasses the buffers.
    pub fn descriptor(&self, direction: Direction) -> Option<OwnedFd> {
        let duplicate =
            self.with_any_driver(|driver| driver.descriptor(direction)?.try_clone_to_owned().ok());
        duplicate.flatten().filter(|_| self.access().allows(direction))
    }

    #[inline]
    fn state(&self) -> RefMut<'_, State> {
        self.0.state.borrow_mut()
    }

    pub(crate) fn top(&self) -> Rc<Layer> {
        self.state().top.clone()
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Fails unless the channel is open in `direction`.
    #[inline]
    pub(crate) fn require(&self, direction: Direction) -> Result<()> {
        if self.access().allows(direction) { Ok(()) } else { Err(self.not_opened_for(direction)) }
    }

    #[cold]
    fn not_opened_for(&self, direction: Direction) -> Error {
        Error::new(message!("channel \"{}\" wasn't opened for {}", self.name(), direction.gerund()))
    }

    /// The state, for an operation in `direction` that nothing stands in the way of.
    #[inline]
    fn begin(&self, direction: Direction) -> Result<RefMut<'_, State>, Fault> {
        let state = self.state();
        if state.access.allows(direction) && state.unreported.is_none() && !state.is_busy(direction) {
            return Ok(state);
        }
        drop(state);
        self.require(direction)?;
        self.take_unreported()?;
        Err(Errno::BUSY.into())
    }

    fn take_unreported(&self) -> Result<(), Fault> {
        self.state().unreported.take().map_or(Ok(()), Err)
    }

    /// `error ACTION "NAME": REASON`, unless a script has said it in its own words.
    #[cold]
    pub(crate) fn explain(&self, action: &str, fault: Fault) -> Error {
        match fault {
            Fault::System(cause) => posix::error(format_args!("error {action} \"{}\"", self.name()), cause),
            fault => fault.into_error(),
        }
    }
}

impl From<Channel> for Value {
    fn from(channel: Channel) -> Self {
        channel.name().clone().into()
    }
}

impl std::fmt::Debug for Channel {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Channel").field(self.name()).finish()
    }
}
