//! Writing: filling the output buffer, and sending it to the device now or in the background.

use tcl_core::{Interp, Result, Value};

use super::device::Fault;
use super::output::Output;
use super::{Channel, Direction};
use crate::encoding::{self, SLICE};

impl Channel {
    /// Writes `value` as `puts -nonewline` does.
    ///
    /// # Errors
    /// Fails if the channel is not writable, its driver fails, or a limit is exceeded.
    pub fn write(&self, interp: &mut Interp, value: &Value) -> Result<()> {
        self.try_write(interp, value, false).map_err(|fault| self.explain("writing", fault))
    }

    /// Writes `value` and a line end, as `puts` does.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn write_line(&self, interp: &mut Interp, value: &Value) -> Result<()> {
        self.try_write(interp, value, true).map_err(|fault| self.explain("writing", fault))
    }

    #[inline]
    pub(super) fn try_write(&self, interp: &mut Interp, value: &Value, ends_line: bool) -> Result<(), Fault> {
        let state = self.begin(Direction::Write)?;
        let (is_bytewise, has_input, buffering) =
            (state.input.encoding().is_bytewise(), state.input.len() > 0, state.output.buffering);
        drop(state);
        if has_input {
            self.rewind_unused_input(interp)?;
        }
        let slack = if is_bytewise && value.is_pure_bytes() {
            let bytes = value.to_bytes()?;
            for slice in bytes.chunks(SLICE) {
                self.produce(interp, usize::MAX, |output| output.push_bytes(slice))?;
            }
            buffering.slack(&bytes, ends_line)
        } else {
            let text = value.text()?;
            if text.len() <= SLICE {
                return self.produce(interp, buffering.slack(text.as_bytes(), ends_line), |output| {
                    output.push_text(&text)?;
                    if ends_line { output.push_text("\n") } else { Ok(()) }
                });
            }
            for slice in encoding::slices(&text) {
                self.produce(interp, usize::MAX, |output| output.push_text(slice))?;
            }
            buffering.slack(text.as_bytes(), ends_line)
        };
        self.produce(interp, slack, |output| output.push_text(if ends_line { "\n" } else { "" }))
    }

    /// Has `fill` add to the output, and sends what that makes due. Up to `slack` bytes may stay buffered.
    #[inline]
    pub(super) fn produce(
        &self,
        interp: &mut Interp,
        slack: usize,
        fill: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<(), Fault> {
        let mut state = self.state();
        fill(&mut state.output)?;
        let buffer_size = state.buffer_size;
        let is_due = state.output.schedule(slack, buffer_size) && !state.is_left_to_background();
        drop(state);
        if is_due { self.send_due(interp) } else { Ok(()) }
    }

    /// Writes what is buffered. What a non-blocking channel cannot write yet follows in the background.
    ///
    /// # Errors
    /// As for [`write`](Self::write).
    pub fn flush(&self, interp: &mut Interp) -> Result<()> {
        let begun = self.begin(Direction::Write).map(drop);
        begun
            .and_then(|()| self.produce(interp, 0, |_| Ok(())))
            .map_err(|fault| self.explain("flushing", fault))
    }

    pub(super) fn send_all(&self, interp: &mut Interp) -> Result<(), Fault> {
        self.state().output.schedule(0, usize::MAX);
        self.send_due(interp)
    }

    /// Writes as much of what is due as the device takes. Output that it refuses is dropped, and the
    /// fault says why. After a limit, the rest stays queued.
    pub(super) fn send_due(&self, interp: &mut Interp) -> Result<(), Fault> {
        if std::mem::replace(&mut self.state().output.is_sending, true) {
            return Ok(());
        }
        let outcome = self.send_until_blocked(interp);
        let is_stalled = outcome.as_ref().is_err_and(Fault::would_block);
        let mut state = self.state();
        state.output.is_sending = false;
        let was_stalled = std::mem::replace(&mut state.output.is_stalled, is_stalled);
        if outcome.as_ref().is_err_and(|fault| !is_stalled && !fault.is_fatal()) {
            state.output.discard();
        }
        drop(state);
        if was_stalled != is_stalled {
            self.update_interest(interp);
        }
        if is_stalled { Ok(()) } else { outcome }
    }

    fn send_until_blocked(&self, interp: &mut Interp) -> Result<(), Fault> {
        loop {
            let top = self.top();
            if top.unsent_len() > 0 {
                top.downwards().try_for_each(|layer| layer.send_unsent(interp))?;
            }
            let mut state = self.state();
            let due = state.output.due.min(state.output.len());
            if due == 0 {
                state.output.due = 0;
                return Ok(());
            }
            // Scripts can see how output is cut up, so they get it a buffer at a time.
            let step = if top.device_as::<super::Native>().is_some() { 8 * SLICE } else { state.buffer_size };
            let mut queue = std::mem::take(&mut state.output.queue);
            state.output.due = 0;
            drop(state);
            let outcome = top.device().write(interp, &queue[..due.min(step)]);
            let written = *outcome.as_ref().unwrap_or(&0);
            queue.consume(written);
            let output = &mut self.state().output;
            output.due += if output.due > 0 { queue.len() } else { due.saturating_sub(written) };
            output.queue.put_back(queue)?;
            outcome?;
        }
    }
}
