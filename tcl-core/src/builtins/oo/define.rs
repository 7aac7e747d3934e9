//! `oo::define` and `oo::objdefine`, and the commands of their scripts other than the slots.

use std::rc::Rc;

use super::fault::Fault;
use super::method::Method;
use super::world::{Class, Declaration, ObjectId, Owner, Side, World};
use crate::base::error::Abridged;
use crate::engine::vm::{CallContext, Callee};
use crate::{Buffer, Builtin, Command, Error, Interp, NamespaceId, Result, Step, Text, Value, budget};

pub(super) const UNKNOWN_HANDLER: &str = "::oo::UnknownDefinition";

/// An error trace quotes this many bytes of the name of what is being defined.
const QUOTED_BYTES: usize = 30;

/// The table of commands that both sides have, and then those given.
macro_rules! definition_commands {
    ($side:expr, $($more:expr),+) => {
        &[
            Builtin::plain("deletemethod", "name ?name ...?", |interp, args| delete_methods(interp, $side, args)),
            Builtin::plain("export", "name ?name ...?", |interp, args| set_visibility(interp, $side, args, true)),
            Builtin::plain("forward", "name cmdName ?arg ...?", |interp, args| {
                declare(interp, $side, &args[0], |_| Method::forward(&args[1..]))
            }),
            Builtin::plain("method", "name args body", |interp, args| {
                declare(interp, $side, &args[0], |interp| Method::procedure(interp, &args[1], &args[2]))
            }),
            Builtin::plain("renamemethod", "oldName newName", |interp, args| rename_method(interp, $side, args)),
            Builtin::plain("unexport", "name ?name ...?", |interp, args| set_visibility(interp, $side, args, false)),
            $($more),+
        ]
    };
}

static FOR_CLASSES: &[Builtin] = definition_commands!(
    Side::Class,
    Builtin::plain("constructor", "arguments body", |interp, args| {
        set_special(interp, &args[0], &args[1], |class| &mut class.constructor)
    }),
    Builtin::plain("destructor", "body", |interp, args| {
        set_special(interp, &Value::EMPTY, &args[0], |class| &mut class.destructor)
    })
);

static FOR_OBJECTS: &[Builtin] =
    definition_commands!(Side::Object, Builtin::plain("class", "className", change_class));

fn namespace_name(side: Side) -> &'static str {
    match side {
        Side::Class => "::oo::define",
        Side::Object => "::oo::objdefine",
    }
}

pub(super) fn install(interp: &mut Interp) -> Result<()> {
    for (side, commands) in [(Side::Class, FOR_CLASSES), (Side::Object, FOR_OBJECTS)] {
        let id = interp.ensure_namespace(namespace_name(side))?;
        interp.install_in(id, commands)?;
        if let Some(namespace) = interp.state.namespaces.get_mut(id) {
            // Already a list, or the first copy of the interpreter to use it would pay for that for ever.
            namespace.unknown_handler = Some(Value::list([UNKNOWN_HANDLER])?);
        }
    }
    Ok(())
}

/// Marks the scope of a definition script.
struct Defining {
    id: ObjectId,
    noun: &'static str,
    /// For when the script deletes the object.
    first_name: Text,
}

impl CallContext for Defining {
    fn describe(&self, interp: &Interp) -> String {
        let name = interp.existing_world().and_then(|world: &World| world.name(self.id));
        let name = Abridged(name.unwrap_or(&self.first_name), QUOTED_BYTES);
        message!("in definition script for {} \"{name}\"", self.noun)
    }
}

impl Interp {
    /// The `side` of what the current frame defines.
    pub(super) fn subject(&mut self, side: Side) -> Result<Owner> {
        let id =
            self.context_of::<Defining>(self.state.fiber.current_scope).ok_or(Fault::OutsideDefinition)?.id;
        let is_class = self.world().object(id)?.as_class.is_some();
        if side == Side::Class && !is_class { Err(Fault::Misuse.into()) } else { Ok(Owner { id, side }) }
    }

    /// The class that `name` means to whoever began the definition. `rule` says why it must be one.
    pub(super) fn class_for_definition(&mut self, name: &Value, rule: &'static str) -> Result<ObjectId> {
        let fiber = &self.state.fiber;
        let mut scope = fiber.current_scope;
        while self.context_of::<Defining>(scope).is_some() {
            budget::work(1)?;
            scope = fiber.scopes[scope].caller as usize;
        }
        let id = self.require_object_in(fiber.scopes[scope].namespace, name)?;
        if self.world().class(id).is_some() {
            Ok(id)
        } else {
            Err(Fault::ClassNeeded { rule, name: name.text()? }.into())
        }
    }

    /// Begins the script, or the single command, that follows the first `skip` words.
    fn begin_definition(
        &mut self,
        owner: Owner,
        noun: &'static str,
        words: &[Value],
        skip: usize,
    ) -> Result<Step> {
        let namespace = self.find_namespace(namespace_name(owner.side)).ok_or(Fault::SupportDeleted)?;
        let first_name = self.world().object(owner.id)?.name.clone();
        let defining = Rc::new(Defining { id: owner.id, noun, first_name });
        self.enter_namespace_as(namespace, words, Callee::Context(defining.clone()))?;
        if let [script] = &words[skip..] {
            self.defer(move |interp, result| {
                result.map(Step::from).map_err(|error| error.within(defining.describe(interp)))
            })?;
            return self.begin_eval(script);
        }
        let begun = match self.find_abbreviated(namespace, &words[skip].text()?)? {
            Some(command) => self.begin_command(&command, &words[skip..]),
            None => self.begin_invoke(&words[skip..]),
        };
        begun.map_err(|error| error.respell_usage(&words[..=skip], 1))
    }

    /// The command in `namespace` that is called `word`, or else the only one that begins with it.
    fn find_abbreviated(&self, namespace: NamespaceId, word: &Text) -> Result<Option<Command>> {
        let Some(home) = self.state.namespaces.get(namespace).filter(|_| !word.is_empty()) else {
            return Ok(None);
        };
        if let Some(command) = home.commands.get(word) {
            return Ok(Some(command.clone()));
        }
        let mut found = None;
        for (name, command) in home.commands.iter() {
            budget::work(1 + name.len().min(word.len()) / 64)?;
            if name.starts_with(word.as_str()) && found.replace(command).is_some() {
                return Ok(None);
            }
        }
        Ok(found.cloned())
    }
}

pub(super) fn define_class(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    let [_, name, _, ..] = words else {
        return Err(Error::wrong_args(&words[..1], "className arg ?arg ...?"));
    };
    let id = interp.require_class(name, Fault::NoClass)?;
    interp.begin_definition(Owner::class(id), "class", words, 2)
}

pub(super) fn define_object(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    let [_, name, _, ..] = words else {
        return Err(Error::wrong_args(&words[..1], "objectName arg ?arg ...?"));
    };
    let id = interp.require_object(name)?;
    interp.begin_definition(Owner::object(id), "object", words, 2)
}

/// `self` in a class's definition.
pub(super) fn define_class_object(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    if words.len() < 2 {
        return Err(Error::wrong_args(words, "arg ?arg ...?"));
    }
    let owner = interp.subject(Side::Object)?;
    interp.begin_definition(owner, "class object", words, 1)
}

/// The unknown handler of definition scripts.
pub(super) fn complete_abbreviation(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    let word = words.get(1).ok_or(Fault::BadUnknown)?.text()?;
    interp.subject(Side::Object)?;
    let command = interp.find_abbreviated(interp.current_namespace(), &word)?;
    let command = command.ok_or_else(|| Error::invalid_command(&word))?;
    let mut call = Buffer::from_slice(&words[1..])?;
    call[0] = command.name().into();
    interp.begin_command(&command, &call)
}

fn declare(
    interp: &mut Interp,
    side: Side,
    name: &Value,
    make: impl FnOnce(&Interp) -> Result<Rc<Method>>,
) -> Result<Value> {
    let (owner, name) = (interp.subject(side)?, name.text()?);
    let is_public = name.starts_with(|first: char| first.is_ascii_lowercase());
    let declaration = Declaration { method: Some(make(interp)?), is_public };
    interp.world().edit(owner)?.methods.insert(name, declaration)?;
    Ok(Value::EMPTY)
}

/// Sets the constructor or destructor. An empty body removes it.
fn set_special(
    interp: &mut Interp,
    parameters: &Value,
    body: &Value,
    place: fn(&mut Class) -> &mut Option<Rc<Method>>,
) -> Result<Value> {
    let owner = interp.subject(Side::Class)?;
    let method = (!body.is_empty()).then(|| Method::procedure(interp, parameters, body)).transpose()?;
    *place(interp.world().edit_class(owner.id)?) = method;
    Ok(Value::EMPTY)
}

fn set_visibility(interp: &mut Interp, side: Side, names: &[Value], is_public: bool) -> Result<Value> {
    let owner = interp.subject(side)?;
    let methods = &mut interp.world().edit(owner)?.methods;
    for name in names {
        budget::work(2)?;
        methods.get_or_insert_with(&name.text()?, || Declaration { method: None, is_public })?.is_public =
            is_public;
    }
    Ok(Value::EMPTY)
}

fn delete_methods(interp: &mut Interp, side: Side, names: &[Value]) -> Result<Value> {
    let owner = interp.subject(side)?;
    let methods = &mut interp.world().edit(owner)?.methods;
    for name in names {
        budget::work(2)?;
        let name = name.text()?;
        methods.remove(&name).ok_or(Fault::MissingMethod(name))?;
    }
    Ok(Value::EMPTY)
}

fn rename_method(interp: &mut Interp, side: Side, args: &[Value]) -> Result<Value> {
    let (owner, old, new) = (interp.subject(side)?, args[0].text()?, args[1].text()?);
    let methods = &mut interp.world().edit(owner)?.methods;
    let declaration = methods.get(&old).cloned().ok_or_else(|| Fault::MissingMethod(old.clone()))?;
    if methods.contains(&new) {
        return Err(if old == new { Fault::RenameToSelf } else { Fault::RenameOver(new) }.into());
    }
    methods.insert(new, declaration)?;
    methods.remove(&old);
    Ok(Value::EMPTY)
}

fn change_class(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = interp.subject(Side::Object)?.id;
    if id == interp.world().root_object() {
        return Err(Fault::Fixed("class of the root object class").into());
    }
    if id == interp.world().root_class() {
        return Err(Fault::Fixed("class of the class of classes").into());
    }
    let class = interp.class_for_definition(&args[0], "the class of an object must be a class")?;
    if class == id {
        return Err(Fault::OwnInstance.into());
    }
    let world = interp.world();
    let will_be_class = world.is_metaclass(class)?;
    world.set_class(id, class);
    match (world.class(id).is_some(), will_be_class) {
        (false, true) => {
            world.objects.get_mut(id).ok_or(Fault::Deleted)?.as_class = Some(Class::boxed());
            world.set_superclasses(id, &[world.root_object()])?;
        }
        (true, false) => {
            world.remove_mixin(id, id);
            interp.destroy_dependents(id);
            interp.world().remove_class(id);
            // Its new class may have been one of its own heirs.
            if interp.world().class(class).is_none() {
                interp.destroy_object(id);
            }
        }
        _ => {}
    }
    Ok(Value::EMPTY)
}
