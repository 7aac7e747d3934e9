//! Saving objects and classes. An object is known by its namespace, which is never renamed.

use std::rc::Rc;

use super::invoke::ObjectCommand;
use super::method::{Method, Native};
use super::world::{Class, Declaration, Definition, Object, ObjectId, Owner, World};
use super::{core_methods, roots, slots};
use crate::base::stored::{Decoder, Encoder, malformed, mismatch};
use crate::budget::Map;
use crate::engine::command::Implementation;
use crate::engine::command::procedure::Procedure;
use crate::engine::interp::State;
use crate::engine::saving::{Restorer, Saver};
use crate::engine::source::Locator;
use crate::{Buffer, Command, Interp, NamespaceId, Result, Table, Text, budget};

const OBJECTS: &str = "objects";

// The kinds of method.
const PROCEDURE: u8 = 0;
const FORWARD: u8 = 1;
const NATIVE: u8 = 2;
const GETTER: u8 = 3;
const SETTER: u8 = 4;

fn world_of(state: &State) -> Option<&World> {
    (state.objects.as_deref()? as &dyn std::any::Any).downcast_ref()
}

/// The methods written in Rust, by the class that has them at first.
fn natives() -> [&'static [Native]; 4] {
    let constructor = std::slice::from_ref(&core_methods::CLASS_CONSTRUCTOR);
    [core_methods::OF_OBJECTS, core_methods::OF_CLASSES, slots::METHODS, constructor]
}

/// Whether `command` is that of an object that will be saved, or its `my`.
pub(crate) fn claims(saver: &Saver<'_>, command: &Command) -> bool {
    let Some(&(ObjectCommand::Public(id) | ObjectCommand::Private(id))) = command.handler() else {
        return false;
    };
    world_of(saver.state).and_then(|world| world.objects.get(id)).is_some_and(|object| {
        saver.is_named(object.namespace) && [object.command, object.my].contains(&Some(command.id()))
    })
}

pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let Some(world) = world_of(saver.state) else { return Ok(()) };
    let base = world_of(saver.base);
    let former = |id| base.and_then(|base| base.objects.get(id));
    let differs = |&(id, object): &(ObjectId, &Object)| {
        saver.is_named(object.namespace) && former(id).is_none_or(|former| !is_same_object(object, former))
    };
    let mut changed = Buffer::collect(world.objects.iter().filter(differs).map(Ok))?;
    changed.sort_by_key(|(_, object)| object.serial);
    if changed.is_empty() && world.serial == base.map_or(0, |base| base.serial) {
        return Ok(());
    }
    saver.out.section(OBJECTS)?;
    saver.out.number(world.serial)?;
    let has_made_roots = !world.roots.is_empty() && base.is_none_or(|base| base.roots.is_empty());
    saver.out.flag(has_made_roots)?;
    if has_made_roots {
        saver.optional_namespace(world.helpers)?;
    }
    let added = Buffer::collect(changed.iter().filter(|&&(id, _)| former(id).is_none()).map(Ok))?;
    saver.out.count(added.len())?;
    for &&(id, object) in added.iter() {
        let root = world.roots.iter().position(|&root| root == id);
        saver.namespace(object.namespace)?;
        saver.out.number(object.serial)?;
        saver.out.count(root.map_or(0, |position| position + 1))?;
        saver.command(object.command.filter(|_| root.is_none()))?;
        saver.command(object.my)?;
    }
    saver.out.count(changed.len())?;
    for (_, object) in changed.iter() {
        saver.namespace(object.namespace)?;
        saver.out.flag(object.as_class.is_some())?;
    }
    changed.iter().try_for_each(|(_, object)| save_object(saver, world, object))
}

fn is_same_object(present: &Object, former: &Object) -> bool {
    fn is_same_option<T>(present: Option<&T>, former: Option<&T>, is_same: fn(&T, &T) -> bool) -> bool {
        present
            .zip(former)
            .map_or(present.is_none() && former.is_none(), |(present, former)| is_same(present, former))
    }
    fn address(method: &Option<Rc<Method>>) -> Option<*const Method> {
        method.as_ref().map(Rc::as_ptr)
    }
    fn is_same_definition(present: &Definition, former: &Definition) -> bool {
        let methods = [present, former].map(|either| {
            either
                .methods
                .iter()
                .map(|(name, declared)| (name, declared.is_public, address(&declared.method)))
        });
        let [present_methods, former_methods] = methods;
        present.mixins[..] == former.mixins[..]
            && present.filters[..] == former.filters[..]
            && present.variables[..] == former.variables[..]
            && present_methods.eq(former_methods)
    }
    fn is_same_class(present: &Class, former: &Class) -> bool {
        present.superclasses[..] == former.superclasses[..]
            && address(&present.constructor) == address(&former.constructor)
            && address(&present.destructor) == address(&former.destructor)
            && is_same_definition(&present.definition, &former.definition)
    }
    (&present.name, present.class, present.has_run_destructor)
        == (&former.name, former.class, former.has_run_destructor)
        && is_same_option(present.own.as_deref(), former.own.as_deref(), is_same_definition)
        && is_same_option(present.as_class.as_deref(), former.as_class.as_deref(), is_same_class)
}

fn save_object(saver: &mut Saver<'_>, world: &World, object: &Object) -> Result<()> {
    saver.out.text(&object.name)?;
    saver.out.flag(object.has_run_destructor)?;
    save_classes(saver, world, &[object.class])?;
    saver.out.flag(object.own.is_some())?;
    object.own.as_deref().map_or(Ok(()), |own| save_definition(saver, world, own))?;
    let Some(class) = &object.as_class else { return Ok(()) };
    save_classes(saver, world, &class.superclasses)?;
    save_method(saver, class.constructor.as_ref())?;
    save_method(saver, class.destructor.as_ref())?;
    save_definition(saver, world, &class.definition)
}

/// Writes those of `ids` that are still classes.
fn save_classes(saver: &mut Saver<'_>, world: &World, ids: &[ObjectId]) -> Result<()> {
    let classes = ids.iter().filter_map(|&id| world.objects.get(id));
    let classes = classes.filter(|class| class.as_class.is_some() && saver.is_named(class.namespace));
    let namespaces = Buffer::collect(classes.map(|class| Ok(class.namespace)))?;
    saver.out.count(namespaces.len())?;
    namespaces.iter().try_for_each(|&id| saver.namespace(id))
}

fn save_definition(saver: &mut Saver<'_>, world: &World, definition: &Definition) -> Result<()> {
    save_classes(saver, world, &definition.mixins)?;
    saver.out.texts(&definition.filters)?;
    saver.out.once(&definition.variables, |out, names| out.texts(names))?;
    saver.out.count(definition.methods.len())?;
    for (name, declaration) in definition.methods.iter() {
        saver.out.text(name)?;
        saver.out.flag(declaration.is_public)?;
        save_method(saver, declaration.method.as_ref())?;
    }
    Ok(())
}

fn save_method(saver: &mut Saver<'_>, method: Option<&Rc<Method>>) -> Result<()> {
    saver.out.flag(method.is_some())?;
    method.map_or(Ok(()), |method| saver.out.once(method, |out, method| method.save(out, &mut saver.locator)))
}

impl Method {
    fn save(&self, out: &mut Encoder, locator: &mut Locator) -> Result<()> {
        match self {
            Self::Procedure(procedure) => out.byte(PROCEDURE).and_then(|()| procedure.save(out, locator)),
            Self::Forward(forward) => {
                out.byte(FORWARD)?;
                out.count(forward.prefix.len())?;
                forward.prefix.iter().try_for_each(|word| out.value(word))
            }
            Self::Native(native) => {
                let has_it = |table: &&[Native]| table.iter().any(|other| std::ptr::eq(other, *native));
                out.byte(NATIVE)?;
                out.count(natives().iter().position(has_it).unwrap_or_default())?;
                out.text(&native.name.into())
            }
            Self::Getter(slot) => out.byte(GETTER).and_then(|()| out.text(&slot.name.into())),
            Self::Setter(slot) => out.byte(SETTER).and_then(|()| out.text(&slot.name.into())),
        }
    }

    fn restore(input: &mut Decoder<'_>) -> Result<Rc<Self>> {
        let unknown = || malformed("a method is of no known kind");
        Ok(Rc::new(match input.byte()? {
            PROCEDURE => Self::Procedure(Procedure::restore(input)?),
            FORWARD => {
                let prefix = input.list(Decoder::value)?;
                return if prefix.is_empty() {
                    Err(malformed("a forward has no words"))
                } else {
                    Self::forward(&prefix)
                };
            }
            NATIVE => {
                let (table, name) = (*input.one_of(&natives())?, input.text()?);
                Self::Native(table.iter().find(|native| name == native.name).ok_or_else(unknown)?)
            }
            kind @ (GETTER | SETTER) => {
                let name = input.text()?;
                let slot = slots::SLOTS.iter().find(|slot| name == slot.name).ok_or_else(unknown)?;
                if kind == GETTER { Self::Getter(slot) } else { Self::Setter(slot) }
            }
            _ => return Err(unknown()),
        }))
    }
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    let has_section = restorer.input.section(OBJECTS);
    if !has_section && interp.existing_world().is_none() {
        return Ok(());
    }
    let inherited = interp.world().objects.iter().map(|(id, object)| Ok((id, object.namespace)));
    let mut objects = Map::default();
    for &(id, namespace) in Buffer::collect(inherited)?.iter() {
        budget::work(2)?;
        if interp.state.namespaces.get(namespace).is_none() {
            interp.world().remove(id);
        } else if has_section {
            objects.insert(namespace, id)?;
        }
    }
    if has_section { Reader { restorer, interp, objects }.all() } else { Ok(()) }
}

struct Reader<'r, 'a> {
    restorer: &'r mut Restorer<'a>,
    interp: &'r mut Interp,
    objects: Map<NamespaceId, ObjectId>,
}

impl Reader<'_, '_> {
    fn all(&mut self) -> Result<()> {
        let serial = self.restorer.input.counter()?;
        let root_commands = if self.restorer.input.flag()? { self.begin_roots()? } else { Buffer::new() };
        for _ in 0..self.restorer.input.count()? {
            self.add_object(serial, &root_commands)?;
        }
        let world = self.interp.world();
        world.serial = world.serial.max(serial);
        // Every object is cut loose before any is given its parents, so that no order of changes makes a loop.
        let changed = Buffer::collect((0..self.restorer.input.count()?).map(|_| self.loosen_object()))?;
        changed.iter().try_for_each(|&id| self.define_object(id))
    }

    /// Makes room for the predefined objects, and gives their commands.
    fn begin_roots(&mut self) -> Result<Buffer<crate::CommandId>> {
        let helpers = self.restorer.optional_namespace(self.interp)?;
        let commands = roots::commands_in(self.restorer.base.state());
        let commands = commands.ok_or_else(|| mismatch("the command", "::oo::class"))?;
        let world = self.interp.world();
        if !world.roots.is_empty() {
            return Err(mismatch("a sandbox whose builder has not used", "::oo::class"));
        }
        world.helpers = helpers;
        world.roots.resize(commands.len(), ObjectId::default());
        Buffer::from_slice(commands)
    }

    fn add_object(&mut self, newest: u64, root_commands: &[crate::CommandId]) -> Result<()> {
        let (namespace, serial) =
            (self.restorer.namespace(self.interp)?, self.restorer.input.at_most(newest)?);
        let root = (self.restorer.input.at_most(root_commands.len() as u64)? as usize).checked_sub(1);
        if self.interp.world().roots.is_empty() {
            return Err(mismatch("a sandbox whose builder has used", "::oo::class"));
        } else if namespace == self.interp.global_namespace() || self.objects.get(&namespace).is_some() {
            return Err(mismatch("for an object the namespace", &self.interp.namespace_name(namespace)));
        }
        let id = self.interp.settle_object(namespace, serial, false)?;
        self.objects.insert(namespace, id)?;
        let mut commands = [None; 2];
        for (command, handler) in
            commands.iter_mut().zip([ObjectCommand::Public(id), ObjectCommand::Private(id)])
        {
            if let listed @ Some(_) = self.restorer.command()? {
                *command = Some(self.restorer.claim(
                    self.interp,
                    listed,
                    Implementation::Custom(Rc::new(handler)),
                )?);
            }
        }
        let world = self.interp.world();
        if let Some(position) = root {
            if commands[0].is_some() || world.objects.get(world.roots[position]).is_some() {
                return Err(malformed("a predefined object is defined twice"));
            }
            (world.roots[position], commands[0]) = (id, Some(root_commands[position]));
        }
        world.objects.get_mut(id).into_iter().for_each(|object| [object.command, object.my] = commands);
        Ok(())
    }

    fn object(&mut self) -> Result<ObjectId> {
        let namespace = self.restorer.namespace(self.interp)?;
        let id = self.objects.get(&namespace).copied();
        id.ok_or_else(|| mismatch("the object in", &self.interp.namespace_name(namespace)))
    }

    fn loosen_object(&mut self) -> Result<ObjectId> {
        let (id, is_class) = (self.object()?, self.restorer.input.flag()?);
        let world = self.interp.world();
        world.epoch += 1;
        world.receivers.outdate();
        if !is_class {
            world.remove_class(id);
        } else if let Some(object) = world.objects.get_mut(id) {
            object.as_class.get_or_insert_with(Class::boxed);
            world.set_superclasses(id, &[])?;
            world.set_mixins(Owner::class(id), &[])?;
        }
        Ok(id)
    }

    fn define_object(&mut self, id: ObjectId) -> Result<()> {
        budget::work(20)?;
        let facts = (self.restorer.input.text()?, self.restorer.input.flag()?);
        let class = self.classes(None)?.first().copied().unwrap_or_default();
        let world = self.interp.world();
        world
            .objects
            .get_mut(id)
            .into_iter()
            .for_each(|object| (object.name, object.has_run_destructor) = facts.clone());
        world.set_class(id, class);
        if self.restorer.input.flag()? {
            self.definition(Owner::object(id))?;
        }
        if self.interp.world().class(id).is_none() {
            return Ok(());
        }
        let superclasses = self.classes(Some(id))?;
        let methods = (self.method()?, self.method()?);
        let world = self.interp.world();
        if id == world.root_object() && !superclasses.is_empty() {
            return Err(malformed("the root object has a superclass"));
        }
        world.set_superclasses(id, &superclasses)?;
        let class = world.edit_class(id)?;
        (class.constructor, class.destructor) = methods;
        self.definition(Owner::class(id))
    }

    /// Reads classes. The class that is their `heir` must not be among their own ancestors.
    fn classes(&mut self, heir: Option<ObjectId>) -> Result<Buffer<ObjectId>> {
        Buffer::collect((0..self.restorer.input.count()?).map(|_| {
            let id = self.object()?;
            let world = self.interp.world();
            if world.class(id).is_none() {
                Err(malformed("an object stands for a class"))
            } else if heir.map_or(Ok(false), |heir| world.would_be_circular(heir, id))? {
                Err(malformed("classes form a loop"))
            } else {
                Ok(id)
            }
        }))
    }

    fn method(&mut self) -> Result<Option<Rc<Method>>> {
        self.restorer.input.optional(|input| input.once(Method::restore))
    }

    fn definition(&mut self, owner: Owner) -> Result<()> {
        let mixins = self.classes((owner == Owner::class(owner.id)).then_some(owner.id))?;
        let filters = self.restorer.input.list(Decoder::text)?;
        let variables = self.restorer.input.once(|input| input.list(declared_variable).map(Rc::new))?;
        let mut methods = Table::new();
        for _ in 0..self.restorer.input.count()? {
            let (name, is_public) = (self.restorer.input.text()?, self.restorer.input.flag()?);
            methods.insert(name, Declaration { method: self.method()?, is_public })?;
        }
        let world = self.interp.world();
        world.set_mixins(owner, &mixins)?;
        let definition = world.edit(owner)?;
        (definition.methods, definition.filters, definition.variables) = (methods, filters, variables);
        Ok(())
    }
}

fn declared_variable(input: &mut Decoder<'_>) -> Result<Text> {
    slots::checked_declaration(input.text()?)
}
