//! Procedures, tail calls and coroutines.

use std::rc::Rc;

use crate::engine::command::Implementation;
use crate::engine::command::procedure::Procedure;
use crate::engine::namespace::names;
use crate::engine::vm::Resumption;
use crate::{Error, Interp, NamespaceId, Result, Step, Text, Value};

/// The namespace and simple name of a new procedure or coroutine.
fn place_for_procedure(interp: &Interp, name: &Value) -> Result<(NamespaceId, Text)> {
    let name = name.text()?;
    let (qualifiers, tail) = names::split_tail(&name);
    match interp.state.namespaces.descend(interp.current_namespace(), qualifiers) {
        Some(home) => Ok((home, Text::new(tail)?)),
        None => Err(Error::new(message!("can't create procedure \"{name}\": unknown namespace"))
            .with_code(["TCL", "VALUE", "COMMAND"])),
    }
}

pub(super) fn proc(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (home, name) = place_for_procedure(interp, &args[0])?;
    let mut procedure = Procedure::new(&args[1], &args[2])
        .map_err(|error| error.with_context(format_args!("(creating proc \"{name}\")")))?;
    procedure.definition = interp.definition_trail()?;
    interp.create_command(home, name, Implementation::Procedure(Rc::new(procedure)))?;
    Ok(Value::EMPTY)
}

pub(super) fn rename(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    interp.rename_command(&args[0].text()?, &args[1].text()?).map(Value::from)
}

pub(super) fn tailcall(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let fiber = &mut interp.state.fiber;
    let scope = &mut fiber.scopes[fiber.current_scope];
    if scope.locals.is_none() {
        return Err(Error::new("tailcall can only be called from a proc, lambda or method")
            .with_code(["TCL", "TAILCALL", "ILLEGAL"]));
    }
    scope.tail_call = Some(Value::list_from_slice(args)?).filter(|_| !args.is_empty());
    interp.begin_return()
}

pub(super) fn coroutine(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (home, name) = place_for_procedure(interp, &args[0])
        .map_err(|error| error.with_code(["TCL", "LOOKUP", "NAMESPACE"]))?;
    interp.begin_coroutine(home, name, &args[1..])
}

pub(super) fn r#yield(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    interp.suspend_coroutine("yield", Resumption::Value)?;
    Ok(args.first().cloned().unwrap_or_default().into())
}

pub(super) fn yieldto(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let namespace = interp.current_namespace();
    if interp.state.fiber.coroutine.is_some() && !interp.state.namespaces.is_alive(namespace) {
        return Err(Error::new("yieldto called in deleted namespace").with_code([
            "TCL",
            "COROUTINE",
            "YIELDTO_IN_DELETED",
        ]));
    }
    interp.suspend_coroutine("yieldto", Resumption::List)?;
    // The call takes the place of the one that resumed the coroutine.
    interp.state.fiber.depth = interp.state.fiber.depth.saturating_sub(1);
    interp.begin_invoke_from(namespace, args)
}
