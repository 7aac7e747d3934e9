//! The commands of `::tcl::unsupported` that programs use all the same.

use crate::engine::command::Implementation;
use crate::engine::vm::{CoroutineId, Resumption};
use crate::{Builtin, Error, Interp, Result, Value};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::plain("::tcl::unsupported::corotype", "coroName", corotype),
    Builtin::plain("::tcl::unsupported::inject", "coroName cmd ?arg1 arg2 ...?", inject),
    Builtin::pure("::tcl::unsupported::representation", "value", |args| Ok(args[0].representation())),
];

/// `action` is what the error says cannot be done to anything else.
fn coroutine_named(interp: &Interp, name: &Value, action: &str) -> Result<CoroutineId> {
    let name = name.text()?;
    match interp.find_command(&name).as_ref().map(|command| command.implementation()) {
        Some(&Implementation::Coroutine(id)) => Ok(id),
        _ => Err(Error::new(format!("can only {action} a coroutine")).with_code([
            "TCL",
            "LOOKUP",
            "COROUTINE",
            &name,
        ])),
    }
}

fn corotype(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = coroutine_named(interp, &args[0], "get coroutine type of")?;
    Ok(Value::from(match interp.state.coroutines.get(id).and_then(|coroutine| coroutine.suspension) {
        None => "active",
        Some(Resumption::Value) => "yield",
        Some(Resumption::List) => "yieldto",
    }))
}

fn inject(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = coroutine_named(interp, &args[0], "inject a command into")?;
    interp.inject_into_coroutine(id, Value::list_from_slice(&args[1..])?).map(Value::from)
}
