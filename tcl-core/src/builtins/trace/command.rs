//! `trace` on the renaming, deletion and execution of commands.

use std::rc::Rc;

use super::Operations;
use crate::engine::command::trace::{CommandTrace, Event};
use crate::{Buffer, Command, Error, Interp, Result, Value, budget};

pub(super) const NAMING: Operations<Event> = Operations {
    names: &[("delete", Event::Delete), ("rename", Event::Rename)],
    shown: &[Event::Rename, Event::Delete],
    advice: "delete or rename",
};

pub(super) const EXECUTION: Operations<Event> = Operations {
    names: &[
        ("enter", Event::Enter),
        ("leave", Event::Leave),
        ("enterstep", Event::EnterStep),
        ("leavestep", Event::LeaveStep),
    ],
    shown: &Event::EXECUTION,
    advice: "enter, leave, enterstep, or leavestep",
};

fn find(interp: &Interp, name: &Value) -> Result<Command> {
    let name = name.text()?;
    let command = interp.find_command(&name).and_then(|found| interp.command(found.id()));
    let command = command.ok_or_else(|| Error::unknown_command(&name))?;
    budget::work(1 + command.traces().len())?;
    Ok(command)
}

pub(super) fn add(interp: &mut Interp, kind: &Operations<Event>, args: &[Value]) -> Result<Value> {
    let trace = Rc::new(CommandTrace::new(&kind.parse(&args[1])?, args[2].text()?)?);
    let command = find(interp, &args[0])?;
    interp.revise_traces(command.id(), |traces| traces.push_overdrawing(trace));
    Ok(Value::EMPTY)
}

pub(super) fn remove(interp: &mut Interp, kind: &Operations<Event>, args: &[Value]) -> Result<Value> {
    let (events, prefix) = (kind.parse(&args[1])?, args[2].text()?);
    let command = find(interp, &args[0])?;
    budget::work(command.traces().len() * (prefix.len() / 64))?;
    let mut newest_first = command.traces().iter().rev();
    if let Some(doomed) = newest_first.find(|trace| trace.watches_exactly(&events) && trace.prefix == prefix)
    {
        interp.revise_traces(command.id(), |traces| traces.retain(|trace| !Rc::ptr_eq(trace, doomed)));
    }
    Ok(Value::EMPTY)
}

pub(super) fn list(interp: &mut Interp, kind: &Operations<Event>, name: &Value) -> Result<Value> {
    let mut described = Buffer::new();
    for trace in find(interp, name)?.traces().iter().rev() {
        let watched = kind.shown.iter().filter(|&&event| trace.watches(event));
        let watched = Value::list(watched.map(|event| event.name()))?;
        if !watched.is_empty() {
            described.push(Value::list([watched, Value::from(&trace.prefix)])?)?;
        }
    }
    Ok(described.into())
}
