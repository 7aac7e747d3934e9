//! Pushing transforms onto a channel, and popping them.

use std::rc::Rc;

use tcl_core::{Error, Interp, Result};

use super::device::{Device, Fault, Layer};
use super::{Channel, Direction};

/// Each layer calls the one below on the native stack.
const MOST_LAYERS: usize = 64;

impl Channel {
    /// Stacks the transform that `make` builds on the present top. Buffered input passes through it.
    pub(crate) fn push<D: Device>(
        &self,
        interp: &mut Interp,
        make: impl FnOnce(Rc<Layer>) -> D,
    ) -> Result<()> {
        if self.top().downwards().count() >= MOST_LAYERS {
            return Err(Error::new(message!("too many transforms on channel \"{}\"", self.name()))
                .with_code(["TCL", "LIMIT", "TRANSFORMS"]));
        }
        self.pass_output_down(interp).map_err(|fault| self.explain("flushing", fault))?;
        if self.state().is_closing {
            return Err(self.not_opened_for(Direction::Read));
        }
        let below = self.top();
        below.unread(self.state().input.take_all())?;
        self.state().top = Layer::new(make(below));
        Ok(())
    }

    /// Removes the top transform, if there is one, and the input that it has produced.
    pub(crate) fn pop(&self, interp: &mut Interp) -> Result<()> {
        if self.top().device().below().is_none() {
            return Ok(());
        }
        self.pass_output_down(interp).map_err(|fault| self.explain("flushing", fault))?;
        self.unstack(interp).map_err(Fault::into_error)?;
        self.send_due(interp).map_err(|fault| self.explain("flushing", fault))
    }

    /// Empties the output buffer into the present top, even if the channel is stalled.
    fn pass_output_down(&self, interp: &mut Interp) -> Result<(), Fault> {
        self.send_all(interp)?;
        let top = self.top();
        let stalled = self.state().output.discard();
        if stalled.is_empty() {
            Ok(())
        } else {
            top.send(interp, &stalled).and_then(|()| self.send_due(interp))
        }
    }

    pub(super) fn unstack(&self, interp: &mut Interp) -> Result<(), Fault> {
        let top = self.top();
        let Some(below) = top.device().below() else { return Ok(()) };
        let mut state = self.state();
        state.input.take_all();
        state.top = below.clone();
        drop(state);
        top.device().close(interp)
    }
}
