//! What this crate tells `tcl-interp`: how to pass a channel on, and when new children would differ.

use tcl_core::{Interp, InterpId, Result, Value};
use tcl_interp::Handover;

use crate::Channel;
use crate::system::environment;

pub(crate) fn install(interp: &mut Interp) {
    tcl_interp::set_channel_mover(interp, hand_over);
    tcl_interp::set_equipment_version(interp, environment::settings_version);
}

fn hand_over(
    interp: &mut Interp,
    handover: Handover,
    giver: InterpId,
    name: &Value,
    receiver: InterpId,
) -> Result<()> {
    let name = name.text()?;
    let outcome = interp.with_interp(giver, |interp| {
        let channel = Channel::find(interp, &name)?;
        match handover {
            Handover::Share => channel.share(interp, receiver),
            Handover::Transfer => channel.transfer(interp, receiver),
        }
    });
    outcome.unwrap_or_else(|| Err(crate::channel::not_found(&name)))
}
