//! The commands of a type and of its objects. Their words and messages are those of TclOO.

use std::rc::Rc;

use super::instance::destroyed;
use super::registry::Registry;
use super::{Object, ObjectType};
use crate::convert::Context;
use crate::convert::function::contained;
use crate::{Command, Error, Handler, Interp, NamespaceId, Result, Step, Text, Value, budget};

const DESTROY: &str = "destroy";

/// `TYPE new ?arg ...?` and `TYPE create objectName ?arg ...?`.
pub(super) struct TypeCommand<T>(pub(super) Rc<ObjectType<T>>);

impl<T: 'static> Handler for TypeCommand<T> {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        let (Self(definition), method) = (self, method_of(words)?);
        let (place, skip) = match (method.as_str(), words.get(2)) {
            ("new", _) => (interp.next_object_place(&definition.name)?, 2),
            ("create", Some(name)) => (chosen_place(interp, &name.text()?)?, 3),
            ("create", None) => return Err(Error::wrong_args(words, "objectName ?arg ...?")),
            _ => return Err(unknown_method(&method, vec!["create", "new"])),
        };
        let id = call_host(interp, words, skip, |interp, arguments| {
            let construct = definition.constructor.as_ref().ok_or_else(Error::usage)?;
            let object = Object::new(construct(&Context::new(interp), arguments)?);
            interp.add_object(&object, definition.clone(), place)
        })?;
        interp.object_name(id).map(Step::from)
    }
}

fn chosen_place(interp: &mut Interp, name: &str) -> Result<(NamespaceId, Text)> {
    let (namespace, tail) = interp.place_for(interp.current_namespace(), name)?;
    if tail.is_empty() {
        return Err(Error::new("object name must not be empty").with_code(["TCL", "OO", "EMPTY_NAME"]));
    }
    if !interp.is_free(namespace, &tail) {
        let message =
            Value::join_strs(&["can't create object \"", name, "\": command already exists with that name"])?;
        return Err(Error::new(message).with_code(["TCL", "OO", "OVERWRITE_OBJECT"]));
    }
    Ok((namespace, tail))
}

/// `$object method ?arg ...?`.
pub(super) struct ObjectCommand;

impl Handler for ObjectCommand {
    fn call(&self, interp: &mut Interp, command: &Command, words: &[Value]) -> Result<Step> {
        let instance = interp.extension::<Registry>().and_then(|registry| registry.instance(command.id()));
        instance.ok_or_else(destroyed)?.clone().call(interp, words).map(Step::from)
    }

    fn on_delete(&self, interp: &mut Interp, command: &Command) {
        interp.extension_mut::<Registry>().end(command.id());
    }
}

pub(super) fn call_method<T: 'static>(
    interp: &mut Interp,
    object: &Object<T>,
    words: &[Value],
) -> Result<Value> {
    let (home, name) = (object.0.home.get().ok_or_else(destroyed)?, method_of(words)?);
    let methods = &home.definition.methods;
    let result = match methods.get(name.as_str()) {
        Some(method) => {
            let outcome = call_host(interp, words, 2, |interp, arguments| {
                method(object, &mut Context::new(interp), arguments)
            });
            interp.import_from_host(outcome)?
        }
        None if name != DESTROY => {
            return Err(unknown_method(&name, methods.keys().map(String::as_str).chain([DESTROY]).collect()));
        }
        None if words.len() > 2 => return Err(Error::wrong_args(&words[..2], "")),
        None => Value::EMPTY,
    };
    if name == DESTROY {
        interp.delete_command(home.command);
    }
    Ok(result)
}

fn method_of(words: &[Value]) -> Result<Text> {
    words.get(1).ok_or_else(|| Error::wrong_args(words, "method ?arg ...?"))?.text()
}

/// Calls host code with the words after the first `skip`, on the terms of a host function.
fn call_host<R>(
    interp: &mut Interp,
    words: &[Value],
    skip: usize,
    host_code: impl FnOnce(&mut Interp, &[Value]) -> Result<R>,
) -> Result<R> {
    let (name, arguments) = words.split_at(skip);
    interp.check_export(arguments)?;
    let result = contained(|| host_code(interp, arguments));
    budget::look_again();
    result.map_err(|error| error.complete_usage(name, "?arg ...?"))
}

fn unknown_method(name: &Text, mut known: Vec<&str>) -> Error {
    known.sort_unstable();
    known.dedup();
    let choices = match &known[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => known.concat(),
    };
    match Value::join_strs(&["unknown method \"", name, "\": must be ", &choices]) {
        Ok(message) => {
            Error::new(message).with_code(["TCL".into(), "LOOKUP".into(), "METHOD".into(), name.clone()])
        }
        Err(refusal) => refusal,
    }
}
