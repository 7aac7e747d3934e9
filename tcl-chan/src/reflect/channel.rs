//! `chan create` and `chan postevent`: a channel whose device is a script.

use std::io::SeekFrom;

use rustix::io::Errno;
use tcl_core::{Buffer, Choices, Error, Extension, Interp, Result, Table, Value, budget};

use super::handler::{Handler, Kind, Methods, as_fault, direction_list, self_named};
use crate::channel::device::{Device, Fault, bad_option};
use crate::{Access, Channel, Direction};

const METHODS: Methods = &self_named([
    "blocking",
    "cget",
    "cgetall",
    "configure",
    "finalize",
    "initialize",
    "read",
    "seek",
    "watch",
    "write",
]);

/// The channels whose handlers an interpreter runs, wherever they have been transferred to.
#[derive(Default)]
struct Served(Table<Channel>);

impl Extension for Served {}

struct Reflected(Handler);

/// Reads a list of `read` and `write`, which messages call by `noun`.
fn parse_directions(list: &Value, noun: &'static str) -> Result<Access> {
    let choices = Choices::new(noun, &[("read", Direction::Read), ("write", Direction::Write)]);
    let words = list.to_list()?;
    if words.is_empty() {
        return Err(Error::new(format!("bad {noun} list: is empty")));
    }
    words.iter().map(|word| budget::work(4).and_then(|()| choices.pick(word))).collect()
}

pub(crate) fn create(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let access = parse_directions(&args[0], "mode")?;
    let required = ["initialize", "finalize", "watch"];
    let handler = Handler::initialize(interp, Kind::Channel, &args[1], access, METHODS, &required)?;
    for method in access.directions().map(Direction::verb) {
        handler.demand(handler.supports(method), &message!("lacks a \"{method}\" method"))?;
    }
    handler.demand_companion("cget", "cgetall")?;
    handler.demand_companion("cgetall", "cget")?;
    let name = handler.handle.clone();
    let channel = Channel::open_device(interp, &name, access, Reflected(handler))?;
    interp.extension_mut::<Served>().0.insert(name, channel.clone())?;
    Ok(channel.into())
}

pub(crate) fn post_event(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    let channel = interp.extension_mut::<Served>().0.get(&name).cloned().ok_or_else(|| {
        Error::new(message!("can not find reflected channel named \"{name}\""))
            .with_code(["TCL", "LOOKUP", "CHANNEL", &name])
    })?;
    let events = parse_directions(&args[1], "event")?;
    if events.directions().any(|direction| !channel.interest().allows(direction)) {
        return Err(Error::new(message!("tried to post events channel \"{name}\" is not interested in")));
    }
    channel.notify(interp, events);
    Ok(Value::EMPTY)
}

impl Device for Reflected {
    fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault> {
        let data = self.0.call(interp, "read", &[most.into()], |data| data.to_bytes()).map_err(as_fault)?;
        if data.len() > most {
            return Err(Error::new("read delivered more than requested").into());
        }
        Ok(bytes.extend_from_slice(&data)?)
    }

    fn write(&self, interp: &mut Interp, bytes: &[u8]) -> Result<usize, Fault> {
        // Output that a deleted interpreter left for its own handler has nobody left to miss it.
        if self.0.is_orphaned(interp) {
            return Ok(bytes.len());
        }
        let written = self
            .0
            .call(interp, "write", &[Value::bytes(bytes)?], |count| count.to_i32())
            .map_err(as_fault)?;
        match usize::try_from(written) {
            Err(_) => Err(Errno::INVAL.into()),
            Ok(0) => Err(Error::new("write wrote nothing").into()),
            Ok(written) if written > bytes.len() => Err(Error::new("write wrote more than requested").into()),
            Ok(written) => Ok(written),
        }
    }

    fn is_seekable(&self) -> bool {
        self.0.supports("seek")
    }

    fn seek(&self, interp: &mut Interp, to: SeekFrom) -> Result<u64, Fault> {
        if !self.is_seekable() {
            return Err(Errno::INVAL.into());
        }
        let (offset, origin) = match to {
            SeekFrom::Start(offset) => (offset as i64, "start"),
            SeekFrom::Current(offset) => (offset, "current"),
            SeekFrom::End(offset) => (offset, "end"),
        };
        let position =
            self.0.call(interp, "seek", &[offset.into(), origin.into()], |position| position.to_i64())?;
        position.try_into().map_err(|_| Error::new("Tried to seek before origin").into())
    }

    fn set_blocking(&self, interp: &mut Interp, is_blocking: bool) -> Result<(), Fault> {
        if self.0.supports("blocking") {
            self.0.call(interp, "blocking", &[is_blocking.into()], |_| Ok(()))?;
        }
        Ok(())
    }

    fn options(&self, interp: &mut Interp) -> Result<Buffer<Value>> {
        if !self.0.supports("cgetall") {
            return Ok(Buffer::new());
        }
        let words = self.0.call(interp, "cgetall", &[], |words| words.to_list())?;
        match words.len() {
            count if count.is_multiple_of(2) => {
                Buffer::from_slice(&Value::from(words).imported()?.to_list()?)
            }
            count => Err(Error::new(format!(
                "Expected list with even number of elements, got {count} element{} instead",
                if count == 1 { "" } else { "s" }
            ))),
        }
    }

    fn option(&self, interp: &mut Interp, name: &Value) -> Result<Value> {
        if !self.0.supports("cget") {
            return Err(bad_option(name, &[]));
        }
        self.0.call(interp, "cget", std::slice::from_ref(name), Ok)?.imported()
    }

    fn set_option(&self, interp: &mut Interp, name: &Value, value: &Value) -> Result<()> {
        if !self.0.supports("configure") {
            return Err(bad_option(name, &[]));
        }
        interp.check_export(&[name.clone(), value.clone()])?;
        self.0.call(interp, "configure", &[name.clone(), value.clone()], |_| Ok(()))
    }

    fn watch(&self, interp: &mut Interp, interest: Access) {
        // What ends a script here ends it again at its next command.
        let _ = direction_list(interest).and_then(|events| self.0.inform(interp, "watch", &[events]));
    }

    fn close(&self, interp: &mut Interp) -> Result<(), Fault> {
        let outcome = self.0.finalize(interp);
        if interp.exists(self.0.owner) {
            interp.with_interp(self.0.owner, |interp| {
                interp.extension_mut::<Served>().0.remove(&self.0.handle)
            });
        }
        Ok(outcome?)
    }
}
