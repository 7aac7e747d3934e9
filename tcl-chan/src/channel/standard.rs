//! `stdin`, `stdout` and `stderr`, which all the trusted interpreters of an engine share.

use rustix::stdio;
use tcl_core::{Extension, Interp, Result};

use super::output::Buffering;
use super::{Access, Channel, Native};
use crate::{Driver, FdDriver};

const NAMES: [&str; 3] = ["stdin", "stdout", "stderr"];

/// Unset until first used. A channel that a script has closed leaves a vacancy.
#[derive(Default)]
struct Standard(Option<[Option<Channel>; 3]>);

impl Extension for Standard {}

fn slots(interp: &mut Interp) -> &mut [Option<Channel>; 3] {
    let is_made = interp.engine_extension_mut::<Standard>().0.is_some();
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
    interp.engine_extension_mut::<Standard>().0.get_or_insert_with(|| made.unwrap_or_default())
}

pub(super) fn channels(interp: &mut Interp) -> impl Iterator<Item = Channel> + use<> {
    slots(interp).clone().into_iter().flatten()
}

pub(super) fn is_standard(interp: &Interp, channel: &Channel) -> bool {
    let slots = interp.engine_extension::<Standard>().and_then(|standard| standard.0.as_ref());
    slots.into_iter().flatten().flatten().any(|standard| standard.is_same(channel))
}

/// Notes that `channel` has been closed.
pub(super) fn vacate(interp: &mut Interp, channel: &Channel) {
    for slot in interp.engine_extension_mut::<Standard>().0.iter_mut().flatten() {
        slot.take_if(|standard| standard.is_same(channel));
    }
}

impl Channel {
    /// As [`open`](Self::open), but taking the name and place of the first standard channel that a
    /// script has closed, if there is one.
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
        }
        Ok(channel)
    }
}
