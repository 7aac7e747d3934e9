//! `chan push`: a transform that is a script.

use std::cell::{Cell, RefCell};
use std::io::SeekFrom;
use std::rc::Rc;

use rustix::io::Errno;
use tcl_core::{Buffer, Bytes, Interp, Result, Value};

use super::handler::{Handler, Kind, Methods, self_named};
use crate::channel::device::{Device, Fault, Layer, Queue};
use crate::{Access, Channel, Direction};

const METHODS: Methods =
    &self_named(["clear", "drain", "finalize", "flush", "initialize", "limit?", "read", "write"]);

struct Transform {
    handler: Handler,
    below: Rc<Layer>,
    access: Access,
    /// What the handler has made of the input, beyond what was asked for.
    surplus: RefCell<Queue>,
    /// The handler holds back no input, since `drain` has been called after the last `read`.
    is_drained: Cell<bool>,
    /// The layer below has ended, which is passed on after the surplus.
    is_ending: Cell<bool>,
    /// `flush` is running, and must not be called again if it pops the transform.
    is_flushing: Cell<bool>,
}

pub(crate) fn push(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let channel = Channel::named(interp, &args[0])?;
    let access = channel.access();
    let handler =
        Handler::initialize(interp, Kind::Transform, &args[1], access, METHODS, &["initialize", "finalize"])?;
    let is_accessible = access.directions().map(Direction::verb).any(|method| handler.supports(method));
    handler.demand(is_accessible, "makes the channel inaccessible")?;
    handler.demand_companion("drain", "read")?;
    handler.demand_companion("flush", "write")?;
    channel.push(interp, |below| Transform {
        handler,
        below,
        access,
        surplus: RefCell::default(),
        is_drained: Cell::new(false),
        is_ending: Cell::new(false),
        is_flushing: Cell::new(false),
    })?;
    Ok(channel.into())
}

impl Transform {
    fn convert(&self, interp: &mut Interp, method: &str, arguments: &[Value]) -> Result<Bytes> {
        self.handler.call(interp, method, arguments, |data| data.to_bytes())
    }

    /// Adds to the surplus what the handler makes of one read of the layer below.
    fn refill(&self, interp: &mut Interp, mut most: usize) -> Result<(), Fault> {
        if self.handler.supports("limit?") {
            let limit = self.handler.call(interp, "limit?", &[], |limit| limit.to_i32())?;
            most = usize::try_from(limit).map_or(most, |limit| limit.min(most));
        }
        if most == 0 {
            self.is_ending.set(true);
            return Ok(());
        }
        let mut input = Buffer::new();
        self.below.read(interp, most, &mut input)?;
        self.is_ending.set(input.is_empty());
        let was_drained = self.is_drained.replace(input.is_empty());
        let output = match input.is_empty() {
            false if self.handler.supports("read") => self.convert(interp, "read", &[input.into()])?,
            false => Value::from(input).to_bytes()?,
            true if !was_drained && self.handler.supports("drain") => self.convert(interp, "drain", &[])?,
            true => return Ok(()),
        };
        Ok(self.surplus.borrow_mut().push(&output)?)
    }

    /// Drops the input that has been transformed ahead.
    fn clear(&self, interp: &mut Interp) -> Result<()> {
        if self.handler.supports("clear") {
            self.handler.inform(interp, "clear", &[])?;
            self.surplus.borrow_mut().clear();
            self.is_drained.set(false);
            self.is_ending.set(false);
        }
        Ok(())
    }

    /// The output that the handler has held back.
    fn flush(&self, interp: &mut Interp) -> Result<Option<Bytes>> {
        let is_wanted = self.handler.supports("flush") && self.access.allows(Direction::Write);
        if !is_wanted || self.handler.is_finalized() || self.is_flushing.replace(true) {
            return Ok(None);
        }
        let rest = self.convert(interp, "flush", &[]);
        self.is_flushing.set(false);
        rest.map(Some)
    }

    fn wind_up(&self, interp: &mut Interp) -> Result<(), Fault> {
        if self.handler.supports("drain")
            && self.access.allows(Direction::Read)
            && !self.is_drained.replace(true)
        {
            self.convert(interp, "drain", &[])?;
        }
        self.flush(interp)?.map_or(Ok(()), |rest| self.below.send(interp, &rest))
    }
}

impl Device for Transform {
    fn below(&self) -> Option<&Rc<Layer>> {
        Some(&self.below)
    }

    fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault> {
        while self.surplus.borrow().is_empty() && !self.is_ending.take() {
            interp.check_limits()?;
            self.refill(interp, most)?;
            if self.handler.is_finalized() {
                // The handler has popped itself, so the read starts again from the new top.
                return Err(Errno::INTR.into());
            }
        }
        Ok(self.surplus.borrow_mut().pour(most, bytes)?)
    }

    fn reads_all_available(&self) -> bool {
        false
    }

    fn write(&self, interp: &mut Interp, bytes: &[u8]) -> Result<usize, Fault> {
        self.clear(interp)?;
        if self.handler.supports("write") {
            let output = self.convert(interp, "write", &[Value::bytes(bytes)?])?;
            self.below.send(interp, &output)?;
        } else {
            self.below.send(interp, bytes)?;
        }
        Ok(bytes.len())
    }

    fn is_seekable(&self) -> bool {
        self.below.device().is_seekable()
    }

    fn seek(&self, interp: &mut Interp, to: SeekFrom) -> Result<u64, Fault> {
        if to != SeekFrom::Current(0) && self.is_seekable() {
            self.clear(interp)?;
            self.surplus.borrow_mut().clear();
            self.is_ending.set(false);
            self.flush(interp)?;
        }
        self.below.seek(interp, to)
    }

    fn holds_input(&self) -> bool {
        !self.surplus.borrow().is_empty() || self.is_ending.get()
    }

    fn close(&self, interp: &mut Interp) -> Result<(), Fault> {
        let outcome = if self.handler.is_orphaned(interp) { Ok(()) } else { self.wind_up(interp) };
        outcome.and(self.handler.finalize(interp).map_err(Fault::from))
    }
}
