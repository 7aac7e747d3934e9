//! The subcommands that only `interp` has: making, finding, stopping and connecting interpreters.

use tcl_core::{Choices, Error, Interp, InterpId, Result, Step, Value, budget};

use crate::calls::manage;
use crate::fault::Fault;
use crate::node::Node;
use crate::setup::Setup;
use crate::{Handover, children, children_of, delete_child, resolve_path};

pub(super) fn create(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const SWITCHES: Choices<bool> = Choices::new("option", &[("-safe", true), ("--", false)]);
    let (mut is_safe, mut takes_switches, mut path) = (interp.is_safe(), true, None);
    for word in args {
        if takes_switches && word.text()?.starts_with('-') {
            takes_switches = SWITCHES.pick(word)?;
            is_safe |= takes_switches;
        } else if path.replace(word.clone()).is_some() {
            return Err(Error::usage());
        }
    }
    let (path, parent, name) = match path {
        None => children::unused_name(interp).map(|name| (Value::from(&name), interp.id(), name))?,
        Some(path) => match &path.to_list()?[..] {
            [above @ .., name] if !above.is_empty() => {
                (path.clone(), resolve_path(interp, &Value::list(above)?)?, name.text()?)
            }
            _ => (path.clone(), interp.id(), path.text()?),
        },
    };
    let debugs_frames = !is_safe && interp.var_exists("::env(TCL_INTERP_DEBUG_FRAME)")?;
    let child = manage(interp, parent, |parent| children::create(parent, name, is_safe))?;
    Node::of_mut(interp, child)?.debugs_frames = debugs_frames;
    Ok(path)
}

pub(super) fn delete(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for path in args {
        budget::work(100)?;
        match resolve_path(interp, path)? {
            id if id == interp.id() => return Err(Fault::DeleteSelf.into()),
            id => delete_child(interp, id),
        }
    }
    Ok(Value::EMPTY)
}

pub(super) fn exists(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match args.first().map(|path| resolve_path(interp, path)) {
        Some(Err(error)) if error.is_fatal() => Err(error),
        found => Ok(found.is_none_or(|found| found.is_ok()).into()),
    }
}

pub(super) fn children(interp: &mut Interp, id: InterpId, _: &[Value]) -> Result<Step> {
    Value::list(children_of(interp, id).map(|(name, _)| name)).map(Step::from)
}

pub(super) fn cancel(interp: &mut Interp, mut args: &[Value]) -> Result<Value> {
    const SWITCHES: Choices<bool> = Choices::new("option", &[("-unwind", true), ("--", false)]);
    let mut unwinds = false;
    while let [first, rest @ ..] = args
        && first.text()?.starts_with('-')
    {
        args = rest;
        if !SWITCHES.pick(first)? {
            break;
        }
        unwinds = true;
    }
    if args.len() > 2 {
        return Err(Error::usage());
    }
    let id = args.first().map_or(Ok(interp.id()), |path| resolve_path(interp, path))?;
    let message = args.get(1).map(Value::text).transpose()?;
    if let Some(budget) = interp.budget_of(id) {
        match unwinds {
            true => budget.cancel_handle().unwind(message.as_deref()),
            false => budget.cancel_handle().interrupt(message.as_deref()),
        }
    }
    interp.check_limits().map(|()| Value::EMPTY)
}

pub(super) fn share(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    hand_over(interp, Handover::Share, args)
}

pub(super) fn transfer(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    hand_over(interp, Handover::Transfer, args)
}

fn hand_over(interp: &mut Interp, handover: Handover, args: &[Value]) -> Result<Value> {
    let (giver, receiver) = (resolve_path(interp, &args[0])?, resolve_path(interp, &args[2])?);
    let mover = Setup::of(interp, interp.id()).channel_mover.ok_or(Fault::NoChannels)?;
    mover(interp, handover, giver, &args[1], receiver).map(|()| Value::EMPTY)
}
