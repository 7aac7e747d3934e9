//! Reading lines and characters, and fetching input from the device as they need it.

use rustix::io::Errno;
use tcl_core::{Buffer, Interp, Result, TextBuffer, Value};

use super::device::Fault;
use super::input::Harvest;
use super::{Channel, Direction};

/// The most bytes that are asked of a file at once, unless its buffer is larger.
const LARGEST_FETCH: usize = 1 << 16;

impl Channel {
    /// The next line, without its end, as `gets` reads it. There is none at the end of the file, or
    /// while a non-blocking channel has less than a line.
    ///
    /// # Errors
    /// Fails if the channel is not readable, its driver fails, or a limit is exceeded.
    #[inline]
    pub fn read_line(&self, interp: &mut Interp) -> Result<Option<Value>> {
        self.try_read_line(interp).map_err(|fault| self.explain("reading", fault))
    }

    #[inline]
    fn try_read_line(&self, interp: &mut Interp) -> Result<Option<Value>, Fault> {
        let mut state = self.begin(Direction::Read)?;
        state.input.begin();
        loop {
            if let Some(line) = state.input.take_line()? {
                state.input.is_blocked = false;
                return Ok(Some(line));
            }
            drop(state);
            if !self.fetch(interp, None)? {
                return Ok(None);
            }
            state = self.state();
        }
    }

    /// The next `count` characters, or all that are left, as `read` reads them. There are fewer at
    /// the end of the file, or when a non-blocking channel has no more for now.
    ///
    /// # Errors
    /// As for [`read_line`](Self::read_line).
    #[inline]
    pub fn read(&self, interp: &mut Interp, count: Option<usize>) -> Result<Value> {
        self.try_read(interp, count).map_err(|fault| self.explain("reading", fault))
    }

    #[inline]
    fn try_read(&self, interp: &mut Interp, wanted: Option<usize>) -> Result<Value, Fault> {
        let mut state = self.begin(Direction::Read)?;
        state.input.begin();
        if let Some(count) = wanted.filter(|_| state.input.is_verbatim())
            && let Some(bytes) = state.input.take_bytes(count)?
        {
            return Ok(bytes);
        }
        drop(state);
        self.gather(interp, wanted)
    }

    fn gather(&self, interp: &mut Interp, mut wanted: Option<usize>) -> Result<Value, Fault> {
        let mut state = self.state();
        let mut harvest = match state.input.encoding().is_bytewise() {
            true => Harvest::Bytes(Buffer::new()),
            false => Harvest::Text(TextBuffer::new()),
        };
        let (mut fetched, mut may_hurry) = (0, None);
        loop {
            state.input.take(&mut wanted, &mut harvest)?;
            if wanted == Some(0) {
                state.input.is_blocked = false;
                break;
            }
            // A long read of a file takes several buffers at a time, but none that it would not have got to.
            let buffers = fetched.min(LARGEST_FETCH).min(wanted.unwrap_or(usize::MAX)) / state.buffer_size;
            let hurries = buffers > 1
                && state.is_blocking
                && state.input.eof_char.is_none()
                && *may_hurry.get_or_insert_with(|| state.top.device().takes_any_size());
            let size = state.buffer_size * if hurries { buffers } else { 1 };
            drop(state);
            if !self.fetch(interp, Some(size))? {
                break;
            }
            fetched += size;
            state = self.state();
            if state.is_closing && state.input.len() > 0 {
                return Err(Errno::INVAL.into());
            }
        }
        Ok(match harvest {
            Harvest::Bytes(bytes) => bytes.into(),
            Harvest::Text(text) => text.into(),
        })
    }

    /// Reads the device once, and tells whether the operation under way should look again.
    pub(super) fn fetch(&self, interp: &mut Interp, size: Option<usize>) -> Result<bool, Fault> {
        let mut state = self.state();
        if state.input.is_at_end || state.is_closing {
            state.input.is_blocked = false;
            return Ok(false);
        }
        if state.input.is_blocked && !state.is_blocking {
            state.input.is_starved = true;
            return Ok(false);
        }
        let (top, size, has_output) =
            (state.top.clone(), size.unwrap_or(state.buffer_size), state.output.len() > 0);
        let mut bytes = std::mem::take(&mut state.input.spare);
        drop(state);
        interp.check_limits()?;
        if has_output && top.device().is_seekable() {
            self.send_all(interp)?;
        }
        let outcome = top.read(interp, size, &mut bytes);
        let input = &mut self.state().input;
        match outcome {
            Ok(()) => {
                input.is_at_end = bytes.is_empty();
                input.is_blocked = bytes.len() < size && top.device().reads_all_available();
            }
            Err(fault) if fault.is_interruption() => return Ok(true),
            Err(fault) if fault.would_block() => {
                (input.is_blocked, input.is_starved) = (true, true);
                return Ok(false);
            }
            Err(fault) => return Err(fault),
        }
        input.accept(bytes)?;
        Ok(true)
    }

    /// Whether the last read met the end of the file.
    pub fn is_at_end(&self) -> bool {
        self.state().input.is_at_end
    }

    /// Whether the last read got less than it wanted because no more had arrived.
    pub fn is_blocked(&self) -> bool {
        self.state().input.is_blocked
    }

    /// The bytes buffered in `direction`.
    pub fn pending(&self, direction: Direction) -> usize {
        let state = self.state();
        match direction {
            Direction::Read => state.input.len() + state.top.unread_len(),
            Direction::Write => state.output.len(),
        }
    }
}
