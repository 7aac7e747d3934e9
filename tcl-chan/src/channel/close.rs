//! Closing channels, and making sure that their output gets out.

#![expect(clippy::disallowed_types, reason = "an entry for each open channel, and failures are capped")]

use std::time::{Duration, Instant};

use rustix::io::Errno;
use tcl_core::{Error, Interp, Result};

use super::device::Fault;
use super::registry::Registry;
use super::{Access, Channel, Direction, Native, standard};

/// How long the last flush waits for a reader that takes nothing from a non-blocking channel.
const PATIENCE_AT_EXIT: Duration = Duration::from_millis(500);
const UNENDING_PATIENCE: &str = "TCL_FLUSH_NONBLOCKING_ON_EXIT";

/// Writes what all the engine's channels have buffered, and ends their transforms, which may have a
/// trailer to write. Dropping the engine does the same, but cannot report failures, so call this first.
///
/// A non-blocking channel is given up once its reader has taken nothing for half a second, unless
/// the environment variable `TCL_FLUSH_NONBLOCKING_ON_EXIT` is set to something other than 0.
///
/// # Errors
/// The failed writes that no script has been told of, among them those of deleted interpreters.
pub fn finish_output(interp: &mut Interp) -> Result<(), Vec<Error>> {
    // The newest go first, since their handlers may write to older ones.
    for channel in Registry::of(interp).open.clone().values().rev() {
        if let Err(fault) = channel.finish_output(interp) {
            Registry::of(interp).remember_failure(&channel.explain("flushing", fault));
        }
    }
    let failures = Registry::of(interp).take_failures();
    if failures.is_empty() { Ok(()) } else { Err(failures) }
}

/// Gives another try to the closed channels that still have output. Their readers may have gone with
/// an interpreter, and the host may never run the event loop that would notice.
pub(super) fn retry_lingering(interp: &mut Interp) {
    let registry = Registry::of(interp);
    let lingering: Vec<_> =
        registry.lingering.iter().filter_map(|serial| registry.watched.get(serial)).cloned().collect();
    lingering.iter().for_each(|channel| channel.notify(interp, Access::WRITE));
}

impl Channel {
    /// Ends the current interpreter's hold, and closes the channel if it was the last.
    pub(super) fn release(&self, interp: &mut Interp) -> Result<(), Fault> {
        self.state().holders -= 1;
        self.stop_event_scripts(interp, interp.id());
        self.stop_copies(interp, Access::READ_WRITE, Some(interp.id()));
        if self.state().holders > 0 {
            return Ok(());
        }
        // The standard channels outlast the interpreters that did not close them.
        if !interp.exists(interp.id()) && standard::is_standard(interp, self) {
            return self.send_all(interp);
        }
        self.shut(interp)
    }

    /// Closes the channel, now or once its output has been written in the background.
    pub(crate) fn shut(&self, interp: &mut Interp) -> Result<(), Fault> {
        self.stop_copies(interp, Access::READ_WRITE, None);
        self.stop_listeners(interp, |_| true);
        standard::vacate(interp, self);
        let mut state = self.state();
        (state.access, state.is_closing) = (Access::NONE, true);
        state.input.take_all();
        let finished = state.output.finish().map_err(Fault::from);
        let earlier = state.unreported.take().map_or(finished, Err);
        drop(state);
        earlier.and(self.dismantle(interp))
    }

    /// Closes the layers from the top down, each when all its output has been passed on.
    fn dismantle(&self, interp: &mut Interp) -> Result<(), Fault> {
        let mut outcome = Ok(());
        loop {
            outcome = outcome.and(self.send_all(interp));
            let top = self.top();
            if self.state().output.is_stalled {
                Registry::of(interp).lingering.insert(self.0.serial);
                let is_native = top.bottom().device_as::<Native>().is_some();
                return if is_native { outcome.and(self.set_blocking(interp, false)) } else { outcome };
            }
            self.state().output.discard();
            match top.device().below() {
                Some(below) => self.state().top = below.clone(),
                None => Registry::of(interp).forget(self),
            }
            outcome = outcome.and(top.device().close(interp));
            if top.device().below().is_none() {
                return outcome;
            }
        }
    }

    /// Goes on with stalled output, and with any closing that waits for it.
    pub(super) fn send_in_background(&self, interp: &mut Interp) {
        if self.state().is_closing {
            if let Err(fault) = self.dismantle(interp) {
                self.report_late(interp, fault);
            }
            return;
        }
        let outcome = self.send_due(interp).and(self.close_drained_side());
        if let Err(fault) = outcome {
            self.state().unreported.get_or_insert(fault);
        }
    }

    /// Keeps a failed write for [`finish_output`], since no script is there to hear of it.
    pub(super) fn report_late(&self, interp: &mut Interp, fault: Fault) {
        // How a process ended is not a failed write.
        let is_process_status =
            |error: &Error| error.error_code().text().is_ok_and(|code| code.starts_with("CHILD"));
        if !matches!(&fault, Fault::Script(error) if is_process_status(error)) {
            Registry::of(interp).remember_failure(&self.explain("closing", fault));
        }
    }

    /// Closes one direction of a channel that has both.
    pub(crate) fn close_side(&self, interp: &mut Interp, direction: Direction) -> Result<()> {
        let top = self.top();
        if top.device().below().is_some() {
            return Err(Error::new("half-close not applicable to stack of transformations"));
        }
        let mut attempt = || {
            if direction == Direction::Read {
                top.device().close_side(direction)?;
                self.state().input.take_all();
                return Ok(());
            }
            self.state().output.finish()?;
            let sent = self.send_all(interp);
            self.state().output.is_closing = true;
            self.close_drained_side().and(sent)
        };
        attempt().map_err(Fault::into_error)?;
        standard::drop_duplicates(interp, self, direction.into());
        self.stop_copies(interp, direction.into(), None);
        self.stop_listening_to(interp, direction);
        let mut state = self.state();
        state.access = state.access.without(direction);
        Ok(())
    }

    fn close_drained_side(&self) -> Result<(), Fault> {
        let mut state = self.state();
        if state.output.is_stalled || !std::mem::take(&mut state.output.is_closing) {
            return Ok(());
        }
        state.top.device().close_side(Direction::Write)
    }

    pub(super) fn finish_output(&self, interp: &mut Interp) -> Result<(), Fault> {
        self.stop_copies(interp, Access::READ_WRITE, None);
        self.state().output.finish()?;
        let mut outcome = self.state().unreported.take().map_or(Ok(()), Err);
        // A handler could push transforms for ever, so only those that are there now are popped.
        for _ in self.top().downwards() {
            outcome = outcome.and(self.send_patiently(interp));
            outcome = outcome.and(self.unstack(interp));
        }
        if !self.is_blocking() && self.top().device_as::<Native>().is_some() {
            // Other processes may share the descriptor, and do not expect it to be non-blocking.
            outcome = outcome.and(self.set_blocking(interp, true));
        }
        outcome
    }

    /// Writes everything, unless the reader of a non-blocking channel has stopped reading.
    fn send_patiently(&self, interp: &mut Interp) -> Result<(), Fault> {
        let is_unending =
            self.is_blocking() || std::env::var_os(UNENDING_PATIENCE).is_some_and(|setting| setting != "0");
        let top = self.top();
        let (mut left, mut last_progress) = (usize::MAX, Instant::now());
        loop {
            self.send_all(interp)?;
            if !self.state().output.is_stalled {
                return Ok(());
            }
            let unwritten = self.pending(Direction::Write) + top.unsent_len();
            if unwritten < left {
                (left, last_progress) = (unwritten, Instant::now());
            }
            match top.bottom().device_as::<Native>() {
                Some(native) if is_unending || last_progress.elapsed() < PATIENCE_AT_EXIT => {
                    native.wait_briefly(Direction::Write, Some(PATIENCE_AT_EXIT));
                }
                _ => {
                    self.state().output.discard();
                    return Err(Errno::AGAIN.into());
                }
            }
        }
    }
}
