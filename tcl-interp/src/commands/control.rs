//! The subcommands that run code in one interpreter, or change what it may run.

use tcl_core::{Choices, Error, Interp, InterpId, Result, Step, Text, Value};

use super::done;
use crate::calls::{begin_eval_in, begin_hidden, manage};
use crate::fault::Fault;
use crate::node::Node;
use crate::{expose_in, hide_in};

fn require_trust(interp: &Interp, refusal: Fault) -> Result<()> {
    if interp.is_safe() { Err(refusal.into()) } else { Ok(()) }
}

pub(super) fn eval(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    match args {
        [script] => begin_eval_in(interp, id, script),
        _ => begin_eval_in(interp, id, &Value::concat(args)?),
    }
}

pub(super) fn invokehidden(interp: &mut Interp, id: InterpId, mut args: &[Value]) -> Result<Step> {
    #[derive(Clone, Copy)]
    enum Switch {
        Global,
        Namespace,
        End,
    }
    const SWITCHES: Choices<Switch> = Choices::new(
        "option",
        &[("-global", Switch::Global), ("-namespace", Switch::Namespace), ("--", Switch::End)],
    );
    let mut namespace = None;
    while let [first, rest @ ..] = args
        && first.text()?.starts_with('-')
    {
        args = rest;
        match SWITCHES.pick(first)? {
            Switch::Global => namespace = Some(Text::from("::")),
            Switch::Namespace => {
                let (name, rest) = args.split_first().ok_or_else(Error::usage)?;
                (namespace, args) = (Some(name.text()?), rest);
            }
            Switch::End => break,
        }
    }
    if args.is_empty() {
        return Err(Error::usage());
    }
    require_trust(interp, Fault::UnsafeInvocation)?;
    begin_hidden(interp, id, namespace.as_deref(), args)
}

pub(super) fn hide(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    require_trust(interp, Fault::Unsafe("hide commands"))?;
    done(hide_in(interp, id, &args[0].text()?, &args[args.len() - 1].text()?))
}

pub(super) fn expose(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    require_trust(interp, Fault::Unsafe("expose commands"))?;
    done(expose_in(interp, id, &args[0].text()?, &args[args.len() - 1].text()?))
}

pub(super) fn hidden(interp: &mut Interp, id: InterpId, _: &[Value]) -> Result<Step> {
    manage(interp, id, |target| Value::list(target.hidden_commands().map(|command| command.name())))
        .map(Step::from)
}

pub(super) fn issafe(interp: &mut Interp, id: InterpId, _: &[Value]) -> Result<Step> {
    manage(interp, id, |target| Ok(Value::from(target.is_safe()).into()))
}

pub(super) fn marktrusted(interp: &mut Interp, id: InterpId, _: &[Value]) -> Result<Step> {
    require_trust(interp, Fault::Unsafe("mark trusted"))?;
    interp.manage_interp(id, |target| target.mark_safe(false));
    done(Ok(()))
}

pub(super) fn recursionlimit(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    let Some(word) = args.first() else {
        return manage(interp, id, |target| Ok(Value::from(target.recursion_limit()).into()));
    };
    require_trust(interp, Fault::UnsafeRecursionLimit)?;
    let limit =
        u32::try_from(word.to_i32()?).ok().filter(|&limit| limit > 0).ok_or(Fault::BadRecursionLimit)?;
    interp.manage_interp(id, |target| target.set_recursion_limit(limit));
    if id == interp.id() && interp.recursion_depth() > limit {
        return Err(Fault::FallingBack.into());
    }
    Ok(word.clone().into())
}

pub(super) fn bgerror(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    if let Some(prefix) = args.first() {
        match prefix.to_list() {
            Err(error) if error.is_fatal() => return Err(error),
            Ok(words) if !words.is_empty() => interp.check_export(args)?,
            _ => return Err(Fault::EmptyPrefix.into()),
        }
        interp.manage_interp(id, |target| target.set_background_handler(prefix.clone()));
    }
    manage(interp, id, |target| target.background_handler().imported().map(Step::from))
}

/// Positions are always tracked, so the setting changes nothing but itself.
pub(super) fn debug(interp: &mut Interp, id: InterpId, args: &[Value]) -> Result<Step> {
    const OPTIONS: Choices<()> = Choices::new("debug option", &[("-frame", ())]);
    let is_on = &mut Node::of_mut(interp, id)?.debugs_frames;
    let Some(option) = args.first() else {
        return Value::list(["-frame".into(), Value::from(*is_on)]).map(Step::from);
    };
    OPTIONS.pick(option)?;
    *is_on |= args.get(1).map_or(Ok(false), Value::to_bool)?;
    Ok(Value::from(*is_on).into())
}
