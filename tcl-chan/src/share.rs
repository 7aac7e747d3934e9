//! What `interp share` and `interp transfer` do.

use tcl_core::{Interp, InterpId, Result, Value};
use tcl_interp::Handover;

use crate::Channel;

pub(crate) fn install(interp: &mut Interp) {
    tcl_interp::set_channel_mover(interp, hand_over);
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
