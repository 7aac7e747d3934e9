//! The position in a channel, as the script sees it through the buffers.

use std::io::SeekFrom;

use rustix::io::Errno;
use tcl_core::{Interp, Result};

use super::device::Fault;
use super::{Channel, Direction};

impl Channel {
    /// Moves to another byte, after writing what is buffered, and returns its offset.
    ///
    /// # Errors
    /// Fails if the driver cannot seek, or cannot write.
    pub fn seek(&self, interp: &mut Interp, to: SeekFrom) -> Result<u64> {
        self.check_idle()
            .and_then(|()| self.try_seek(interp, to))
            .map_err(|fault| self.explain("during seek on", fault))
    }

    fn try_seek(&self, interp: &mut Interp, to: SeekFrom) -> Result<u64, Fault> {
        let top = self.top();
        if !top.device().is_seekable() {
            return top.device().seek(interp, to);
        }
        let ahead = self.pending(Direction::Read) as u64;
        self.state().input.take_all();
        top.discard_unread();
        let to = match to {
            SeekFrom::Current(offset) => SeekFrom::Current(offset.saturating_sub_unsigned(ahead)),
            _ => to,
        };
        self.while_blocking(interp, |interp| {
            self.send_all(interp)?;
            top.device().seek(interp, to)
        })
    }

    /// Fails if the channel is being copied, or its output has failed in the background.
    fn check_idle(&self) -> Result<(), Fault> {
        self.take_unreported()?;
        if self.state().copies.iter().any(Option::is_some) { Err(Errno::BUSY.into()) } else { Ok(()) }
    }

    /// Does `work`, with the device blocking even if the channel is not.
    fn while_blocking<R>(
        &self,
        interp: &mut Interp,
        work: impl FnOnce(&mut Interp) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        if self.is_blocking() {
            return work(interp);
        }
        self.set_blocking(interp, true)?;
        let outcome = work(interp);
        let restored = self.set_blocking(interp, false);
        outcome.and_then(|result| restored.map(|()| result))
    }

    /// The offset of the next byte to be read or written, if the channel has offsets.
    pub(crate) fn position(&self, interp: &mut Interp) -> Result<Option<u64>> {
        let top = self.top();
        let found = self.check_idle().and_then(|()| match top.device().is_seekable() {
            true => top.device().seek(interp, SeekFrom::Current(0)),
            false => Err(Errno::INVAL.into()),
        });
        match found {
            Ok(offset) => {
                let offset = offset.saturating_add(self.pending(Direction::Write) as u64);
                Ok(offset.checked_sub(self.pending(Direction::Read) as u64))
            }
            Err(Fault::System(_)) => Ok(None),
            Err(Fault::Script(error)) => Err(error),
        }
    }

    /// Gives back what was read ahead, so that a write lands where the script has read to.
    pub(super) fn rewind_unused_input(&self, interp: &mut Interp) -> Result<(), Fault> {
        if self.pending(Direction::Read) > 0 && self.top().device().is_seekable() {
            self.try_seek(interp, SeekFrom::Current(0))?;
        }
        Ok(())
    }

    pub(crate) fn truncate(&self, interp: &mut Interp, len: u64) -> Result<()> {
        let mut attempt = || {
            if !self.access().allows(Direction::Write) {
                return Err(Errno::INVAL.into());
            }
            self.rewind_unused_input(interp)?;
            self.send_all(interp)?;
            self.top().device().truncate(len)
        };
        attempt().map_err(|fault| self.explain("during truncate on", fault))
    }
}
