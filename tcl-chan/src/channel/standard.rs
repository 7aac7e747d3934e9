//! `stdin`, `stdout` and `stderr`, which all the trusted interpreters of an engine share.

use rustix::stdio;
use tcl_core::{Extension, Interp, Result};

use super::output::Buffering;
use super::{Access, Channel, Direction, Native};
use crate::drivers::replace_standard;
use crate::{Driver, FdDriver, posix};

const NAMES: [&str; 3] = ["stdin", "stdout", "stderr"];
const DIRECTIONS: [Direction; 3] = [Direction::Read, Direction::Write, Direction::Write];

#[derive(Default)]
struct Standard {
    /// Unset until first used. A channel that a script has closed leaves a vacancy.
    slots: Option<[Option<Channel>; 3]>,
    /// Which of the process's standard descriptors are duplicates of a channel that filled a vacancy.
    is_duplicate: [bool; 3],
}

impl Extension for Standard {}

fn slots(interp: &mut Interp) -> &mut [Option<Channel>; 3] {
    let is_made = interp.engine_extension_mut::<Standard>().slots.is_some();
    let made = (!is_made).then(|| {
        let mut inherit = |name: &str, descriptor, access, buffering| {
            let channel =
                Channel::unheld(interp, name.into(), access, Native::new(FdDriver::inherited(descriptor)));
            channel.state().output.buffering = buffering;
            Some(channel)
        };
        [
            inherit(NAMES[0], stdio::stdin(), Access::READ, Buffering::Line),
            inherit(NAMES[1], stdio::stdout(), Access::WRITE, Buffering::Line),
            inherit(NAMES[2], stdio::stderr(), Access::WRITE, Buffering::None),
        ]
    });
    interp.engine_extension_mut::<Standard>().slots.get_or_insert_with(|| made.unwrap_or_default())
}

pub(super) fn channels(interp: &mut Interp) -> impl Iterator<Item = Channel> + use<> {
    slots(interp).clone().into_iter().flatten()
}

pub(super) fn is_standard(interp: &Interp, channel: &Channel) -> bool {
    let slots = interp.engine_extension::<Standard>().and_then(|standard| standard.slots.as_ref());
    slots.into_iter().flatten().flatten().any(|standard| standard.is_same(channel))
}

/// Notes that `channel` has been closed.
pub(super) fn vacate(interp: &mut Interp, channel: &Channel) {
    drop_duplicates(interp, channel, Access::READ_WRITE);
    for slot in interp.engine_extension_mut::<Standard>().slots.iter_mut().flatten() {
        slot.take_if(|standard| standard.is_same(channel));
    }
}

/// Lets the other end of `channel` see that these directions are closed.
pub(super) fn drop_duplicates(interp: &mut Interp, channel: &Channel, closed: Access) {
    let Standard { slots, is_duplicate } = interp.engine_extension_mut();
    for (number, slot) in slots.iter().flatten().enumerate() {
        let is_closed = slot.as_ref().is_some_and(|standard| standard.is_same(channel))
            && closed.allows(DIRECTIONS[number]);
        if is_closed && is_duplicate[number] {
            is_duplicate[number] = replace_standard(number, None).is_err();
        }
    }
}

impl Channel {
    /// As [`open`](Self::open), but taking the name, place and descriptor of the first standard channel
    /// that a script has closed, if there is one.
    pub(crate) fn open_in_vacancy(
        interp: &mut Interp,
        name: &str,
        access: Access,
        driver: impl Driver,
    ) -> Result<Self> {
        let vacancy = if interp.is_safe() { None } else { slots(interp).iter().position(Option::is_none) };
        let channel = Self::open(interp, vacancy.map_or(name, |slot| NAMES[slot]), access, driver)?;
        if let Some(slot) = vacancy {
            slots(interp)[slot] = Some(channel.clone());
            if let Some(stream) = channel.descriptor(DIRECTIONS[slot]) {
                replace_standard(slot, Some(stream)).map_err(posix::bare_error)?;
                interp.engine_extension_mut::<Standard>().is_duplicate[slot] = true;
            }
        }
        Ok(channel)
    }
}
