//! `fileevent` and `fcopy`.

use tcl_core::{Choices, Error, Interp, Result, Value};

use crate::{Channel, Direction};

pub(super) fn event(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const EVENTS: Choices<Direction> =
        Choices::new("event name", &[("readable", Direction::Read), ("writable", Direction::Write)]);
    let direction = EVENTS.pick(&args[1])?;
    let channel = Channel::named(interp, &args[0])?;
    if !channel.access().allows(direction) {
        let adjective = if direction == Direction::Read { "readable" } else { "writable" };
        return Err(Error::new(format!("channel is not {adjective}")));
    }
    match args.get(2) {
        Some(script) => channel.set_event_script(interp, direction, script).map(|()| Value::EMPTY),
        None => Ok(channel.event_script(interp, direction).unwrap_or_default()),
    }
}

pub(super) fn copy(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    #[derive(Clone, Copy)]
    enum Setting {
        Size,
        Command,
    }
    const SETTINGS: Choices<Setting> =
        Choices::new("option", &[("-size", Setting::Size), ("-command", Setting::Command)]);
    let (options, []) = args[2..].as_chunks() else { return Err(Error::usage()) };
    let source = Channel::named(interp, &args[0])?;
    source.require(Direction::Read)?;
    let target = Channel::named(interp, &args[1])?;
    target.require(Direction::Write)?;
    let (mut size, mut callback) = (None, None);
    for [option, value] in options {
        match SETTINGS.pick(option)? {
            Setting::Size => size = u64::try_from(value.to_i64()?).ok(),
            Setting::Command => callback = Some(value.clone()),
        }
    }
    source.copy_to(interp, &target, size, callback)
}
