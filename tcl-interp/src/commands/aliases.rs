//! The subcommands that make, describe and delete aliases.

use tcl_core::{Error, Interp, InterpId, Result, Step, Value};

use super::done;
use crate::fault::Fault;
use crate::{alias_target, aliases_of, create_alias, delete_alias, path_to, resolve_path};

pub(super) fn alias(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (source, name) = (resolve_path(interp, &args[0])?, args[1].text()?);
    match &args[2..] {
        [] => describe(interp, source, &name),
        [path] if path.text()?.is_empty() => done(delete_alias(interp, source, &name)),
        [_] => Err(Error::usage()),
        [path, prefix @ ..] => create(interp, source, &name, resolve_path(interp, path)?, prefix),
    }
}

pub(super) fn alias_to_parent(interp: &mut Interp, source: InterpId, args: &[Value]) -> Result<Step> {
    let name = args[0].text()?;
    match &args[1..] {
        [] => describe(interp, source, &name),
        prefix if !prefix[0].text()?.is_empty() => create(interp, source, &name, interp.id(), prefix),
        [_] => done(delete_alias(interp, source, &name)),
        _ => Err(Error::usage()),
    }
}

fn create(
    interp: &mut Interp,
    source: InterpId,
    name: &str,
    target: InterpId,
    prefix: &[Value],
) -> Result<Step> {
    create_alias(interp, source, name, target, prefix).map(|token| Value::from(token).into())
}

fn describe(interp: &mut Interp, source: InterpId, token: &str) -> Result<Step> {
    Value::list(alias_target(interp, source, token).into_iter().flat_map(|target| target.prefix))?
        .imported()
        .map(Step::from)
}

pub(super) fn tokens(interp: &mut Interp, source: InterpId, _: &[Value]) -> Result<Step> {
    Value::list(aliases_of(interp, source)).map(Step::from)
}

pub(super) fn target(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (source, path, token) = (resolve_path(interp, &args[0])?, args[0].text()?, args[1].text()?);
    let Some(target) = alias_target(interp, source, &token) else {
        return Err(Fault::NoAliasInPath { token, path }.into());
    };
    let names = path_to(interp, target.interp).ok_or(Fault::TargetShrouded { token, path })?;
    Value::list(names)
}
