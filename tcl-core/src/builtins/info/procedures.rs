//! What `info` tells about a procedure.

use std::rc::Rc;

use crate::engine::command::Implementation;
use crate::engine::command::procedure::Procedure;
use crate::{Error, Interp, Result, Value, budget};

fn find(interp: &Interp, name: &Value) -> Result<Rc<Procedure>> {
    let name = name.text()?;
    let command = interp.find_command(&name).map(|command| interp.state.origin_of(&command));
    match command.as_ref().map(|command| command.implementation()) {
        Some(Implementation::Procedure(procedure)) => Ok(procedure.clone()),
        _ => Err(Error::new(message!("\"{name}\" isn't a procedure")).with_code([
            "TCL",
            "LOOKUP",
            "PROCEDURE",
            &name,
        ])),
    }
}

pub(super) fn args(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Value::list(find(interp, &args[0])?.parameters.iter().map(|parameter| &parameter.name))
}

pub(super) fn body(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    // A copy, since code cached in the body's own value would outlive its use.
    Value::string(&find(interp, &args[0])?.body)
}

pub(super) fn default(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (procedure, name) = (find(interp, &args[0])?, args[1].text()?);
    budget::work(procedure.parameters.len().saturating_mul(1 + name.len() / 64))?;
    let Some(parameter) = procedure.parameters.iter().find(|parameter| parameter.name == name) else {
        let message = message!("procedure \"{}\" doesn't have an argument \"{name}\"", args[0].text()?);
        return Err(Error::new(message).with_code(["TCL", "LOOKUP", "ARGUMENT", &name]));
    };
    interp.set_var(&args[2], parameter.default.clone().unwrap_or_default())?;
    Ok(parameter.default.is_some().into())
}
