//! Closing channels, and making sure that their output gets out.

use tcl_core::{Error, Extension, Interp, Result};

use super::device::Fault;
use super::{Access, Channel, Direction, standard};

/// Failures that had no script to report to.
#[derive(Default)]
struct Failures(Vec<Error>);

impl Extension for Failures {}

pub(super) fn remember_failure(interp: &mut Interp, error: Error) {
    interp.engine_extension_mut::<Failures>().0.push(error);
}

/// Writes what the engine's channels have buffered. Call it before the process ends.
///
/// # Errors
/// Every failure to write that no script has been told of.
pub fn flush_all(interp: &mut Interp) -> Result<(), Vec<Error>> {
    let names: Vec<_> = super::names(interp).into_iter().flatten().cloned().collect();
    for name in names {
        if let Ok(channel) = Channel::find(interp, &name)
            && let Err(fault) = channel.send_all_blocking(interp)
        {
            remember_failure(interp, channel.explain("flushing", fault));
        }
    }
    let failures = std::mem::take(&mut interp.engine_extension_mut::<Failures>().0);
    if failures.is_empty() { Ok(()) } else { Err(failures) }
}

impl Channel {
    pub(super) fn release(&self, interp: &mut Interp, stays_open: bool) -> Result<()> {
        self.state().holders -= 1;
        if self.state().holders > 0 {
            return Ok(());
        }
        if stays_open {
            return self.send_all(interp).map_err(Fault::into_error);
        }
        standard::vacate(interp, self);
        self.state().output.finish()?;
        let mut outcome = self.send_all_blocking(interp);
        self.state().access = Access::NONE;
        for layer in self.top().downwards() {
            outcome = outcome.and(layer.device().close(interp));
        }
        outcome.map_err(Fault::into_error)
    }

    pub(crate) fn close_side(&self, interp: &mut Interp, direction: Direction) -> Result<()> {
        self.send_all_blocking(interp).map_err(Fault::into_error)?;
        self.top().device().close_side(direction).map_err(Fault::into_error)?;
        let mut state = self.state();
        state.access = state.access.without(direction);
        Ok(())
    }
}
