//! `fcopy`: moving data from one channel to another, at once or in the background.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustix::io::Errno;
use tcl_core::{Buffer, Charge, Error, Interp, InterpId, Result, TextBuffer, Value};

use super::device::{Fault, Queue};
use super::input::Harvest;
use super::listen::Listener;
use super::{Access, Channel, Direction, Native, State};
use crate::Encoding;
use crate::encoding::{Decoder, SLICE};

pub(super) struct Transfer {
    source: Channel,
    target: Channel,
    owner: InterpId,
    /// What a copy in the background calls at its end.
    callback: Option<Value>,
    left: Cell<Option<u64>>,
    copied: Cell<u64>,
    /// Whether the source and the target were blocking before.
    were_blocking: [bool; 2],
    /// The start of a character, when bytes are being read as UTF-8.
    partial: RefCell<Queue>,
    waiting: RefCell<Option<(Channel, Rc<Listener>)>>,
    _charge: Charge,
}

enum Progress {
    Continues,
    Starved,
    Finished,
}

impl Channel {
    /// Copies `size` units, or all that is left, to `target`. With a `callback` it only starts to.
    pub(crate) fn copy_to(
        &self,
        interp: &mut Interp,
        target: &Self,
        size: Option<u64>,
        callback: Option<Value>,
    ) -> Result<Value> {
        let ends = [(self, Direction::Read), (target, Direction::Write)];
        if let Some((busy, _)) = ends.iter().find(|(channel, direction)| channel.state().is_busy(*direction))
        {
            return Err(crate::posix::bare_error(Errno::BUSY)
                .with_message(message!("channel \"{}\" is busy", busy.name())));
        }
        let transfer = Rc::new(Transfer {
            source: self.clone(),
            target: target.clone(),
            owner: interp.id(),
            callback,
            left: Cell::new(size),
            copied: Cell::new(0),
            were_blocking: [self, target].map(|channel| channel.state().is_blocking_for_scripts()),
            partial: RefCell::default(),
            waiting: RefCell::default(),
            _charge: Charge::new(size_of::<Transfer>())?,
        });
        for (channel, direction) in ends {
            channel.state().copies[direction as usize] = Some(transfer.clone());
        }
        let is_blocking = transfer.callback.is_none();
        let prepared = ends.iter().try_for_each(|(channel, _)| channel.change_blocking(interp, is_blocking));
        let outcome = match prepared.map_err(Fault::into_error) {
            Ok(()) if !is_blocking => {
                transfer.wait(interp, self, None);
                return Ok(Value::EMPTY);
            }
            prepared => prepared.and_then(|()| transfer.run_to_end(interp)),
        };
        transfer.stop(interp);
        outcome.map(|()| transfer.total())
    }

    fn change_blocking(&self, interp: &mut Interp, is_blocking: bool) -> Result<(), Fault> {
        if self.is_blocking() == is_blocking { Ok(()) } else { self.set_blocking(interp, is_blocking) }
    }

    /// Abandons the copies that use the channel in `directions`, or only those that `owner` started.
    pub(super) fn stop_copies(&self, interp: &mut Interp, directions: Access, owner: Option<InterpId>) {
        for direction in directions.directions() {
            let transfer = self.state().copies[direction as usize].clone();
            if let Some(transfer) =
                transfer.filter(|transfer| owner.is_none_or(|owner| owner == transfer.owner))
            {
                transfer.stop(interp);
            }
        }
    }
}

impl State {
    /// What `-blocking` was set to, though a copy may have overridden it for now.
    pub(super) fn is_blocking_for_scripts(&self) -> bool {
        let mut before_copies =
            self.copies.iter().enumerate().filter_map(|(end, copy)| Some(copy.as_ref()?.were_blocking[end]));
        before_copies.next().unwrap_or(self.is_blocking)
    }
}

impl Transfer {
    fn total(&self) -> Value {
        Value::from(self.copied.get() as i64)
    }

    fn is_active(&self) -> bool {
        let state = self.source.state();
        state.copies[Direction::Read as usize].as_deref().is_some_and(|current| std::ptr::eq(current, self))
    }

    fn run_to_end(&self, interp: &mut Interp) -> Result<()> {
        while self.is_active() && !matches!(self.step(interp)?, Progress::Finished) {
            interp.check_limits()?;
        }
        Ok(())
    }

    /// Copies what one read of the source gives.
    fn step(&self, interp: &mut Interp) -> Result<Progress> {
        if self.left.get() == Some(0) {
            return Ok(Progress::Finished);
        }
        let (count, data) =
            self.read(interp).map_err(|fault| self.source.explain_always("reading", fault))?;
        let is_at_end = self.source.is_at_end();
        if self.is_active() {
            self.write(interp, data, is_at_end)
                .map_err(|fault| self.target.explain_always("writing", fault))?;
        }
        self.copied.set(self.copied.get() + count);
        self.left.set(self.left.get().map(|left| left - count));
        Ok(match count {
            0 if is_at_end => Progress::Finished,
            0 => Progress::Starved,
            _ if is_at_end && self.source.pending(Direction::Read) == 0 => Progress::Finished,
            _ => Progress::Continues,
        })
    }

    fn encodings(&self) -> [&'static str; 2] {
        [&self.source, &self.target].map(|channel| channel.state().input.encoding().name())
    }

    fn read(&self, interp: &mut Interp) -> Result<(u64, Harvest), Fault> {
        self.source.take_unreported()?;
        let [from, to] = self.encodings();
        let is_bytewise = from == to || from == Encoding::BINARY.name();
        let mut data =
            if is_bytewise { Harvest::Bytes(Buffer::new()) } else { Harvest::Text(TextBuffer::new()) };
        // With nothing to be left over and no script to see it, reads can be larger than the buffer.
        let is_free = self.left.get().is_none() && self.source.top().device_as::<Native>().is_some();
        let read_size = if is_free { 2 * SLICE } else { self.source.state().buffer_size };
        let most = self.left.get().map_or(usize::MAX, |left| left.try_into().unwrap_or(usize::MAX));
        let mut wanted = Some(most);
        self.source.state().input.begin();
        loop {
            self.source.state().input.take(&mut wanted, &mut data)?;
            let count = most - wanted.unwrap_or(most);
            self.source.state().input.is_blocked &= count == 0;
            if count > 0 || !self.source.fetch(interp, Some(read_size))? {
                return Ok((count as u64, data));
            }
        }
    }

    /// Between an encoding and none, the bytes are taken to be UTF-8.
    fn write(&self, interp: &mut Interp, data: Harvest, is_last: bool) -> Result<(), Fault> {
        self.target.take_unreported()?;
        self.target.rewind_unused_input(interp)?;
        let [from, to] = self.encodings();
        self.target.produce(interp, 0, |output| match data {
            Harvest::Text(text) if to == Encoding::BINARY.name() => output.push_bytes(text.as_bytes()),
            Harvest::Text(text) => output.push_text(&text),
            Harvest::Bytes(bytes) if from == to => output.push_bytes(&bytes),
            Harvest::Bytes(bytes) => {
                let (mut partial, mut text) = (self.partial.borrow_mut(), TextBuffer::new());
                partial.push(&bytes)?;
                let used = Decoder::new(Encoding::UTF_8).decode(&partial, is_last, &mut None, &mut text)?;
                partial.consume(used);
                output.push_text(&text)
            }
        })
    }

    /// Has the event loop resume the copy when `channel` is ready in `direction`, or else at once.
    fn wait(self: &Rc<Self>, interp: &mut Interp, channel: &Channel, direction: Option<Direction>) {
        if !self.is_active() {
            return;
        }
        let transfer = self.clone();
        let listener = channel.listen(self.owner, direction, move |interp, _| transfer.resume(interp));
        self.replace_wait(interp, Some((channel.clone(), listener)));
        channel.update_interest(interp);
    }

    fn replace_wait(&self, interp: &mut Interp, next: Option<(Channel, Rc<Listener>)>) {
        if let Some((channel, listener)) = self.waiting.replace(next) {
            channel.stop_listener(interp, &listener);
        }
    }

    fn resume(self: &Rc<Self>, interp: &mut Interp) {
        // A handler of either channel may enter the event loop, which must not resume it again.
        self.replace_wait(interp, None);
        let mut progress = Progress::Finished;
        let outcome = interp.run(|interp| {
            progress = self.step(interp)?;
            Ok(Value::EMPTY.into())
        });
        let is_stalled = self.target.state().output.is_stalled;
        match (outcome, progress) {
            (Err(error), _) => self.conclude(interp, Some(error)),
            (Ok(_), Progress::Finished) => self.conclude(interp, None),
            _ if is_stalled => self.wait(interp, &self.target, Some(Direction::Write)),
            (Ok(_), Progress::Starved) => self.wait(interp, &self.source, Some(Direction::Read)),
            (Ok(_), Progress::Continues) => self.wait(interp, &self.source, None),
        }
    }

    fn conclude(&self, interp: &mut Interp, failure: Option<Error>) {
        let Some(mut call) = self.callback.clone().filter(|_| self.is_active()) else { return };
        self.stop(interp);
        let report = || {
            call.list_mut()?.push(self.total())?;
            match failure {
                Some(error) if error.is_fatal() => return Err(error),
                Some(error) => call.list_mut()?.push(error.value().clone())?,
                None => {}
            }
            interp.eval_global(call)
        };
        if let Err(error) = report() {
            interp.background_error(error);
        }
    }

    fn stop(&self, interp: &mut Interp) {
        if !self.is_active() {
            return;
        }
        let ends = [(&self.source, Direction::Read), (&self.target, Direction::Write)];
        for (channel, direction) in ends {
            channel.state().copies[direction as usize] = None;
        }
        self.replace_wait(interp, None);
        for ((channel, _), was_blocking) in ends.into_iter().zip(self.were_blocking) {
            // A copy in the other direction still needs the channel non-blocking, and restores it later.
            let is_needed = channel.state().copies.iter().any(Option::is_some);
            if !is_needed && let Err(fault) = channel.change_blocking(interp, was_blocking) {
                channel.state().unreported.get_or_insert(fault);
            }
        }
    }
}

impl Channel {
    /// As [`explain`](Self::explain), and naming the channel before a handler's words too.
    fn explain_always(&self, action: &str, fault: Fault) -> Error {
        match fault {
            Fault::Script(error) if !error.is_fatal() => {
                let message = message!("error {action} \"{}\": {error}", self.name());
                error.with_message(message)
            }
            fault => self.explain(action, fault),
        }
    }
}
