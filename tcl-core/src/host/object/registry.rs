//! The types and the living objects of one interpreter.

use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::commands::{ObjectCommand, TypeCommand};
use super::instance::{AnyInstance, Instance, destroyed};
use super::saving::AnyType;
use super::{Object, ObjectType};
use crate::engine::command::Implementation;
use crate::{Charge, CommandId, Error, Extension, Interp, NamespaceId, Result, Text, Value, budget};

#[derive(Default)]
pub(super) struct Registry {
    pub(super) types: Vec<Rc<dyn AnyType>>,
    pub(super) living: BTreeMap<CommandId, Rc<dyn AnyInstance>>,
    /// The number in the latest name. None is used twice, so an old name never finds a new object.
    pub(super) made: u64,
}

impl Registry {
    pub(super) fn instance(&self, command: CommandId) -> Option<&Rc<dyn AnyInstance>> {
        self.living.get(&command)
    }

    pub(super) fn end(&mut self, command: CommandId) {
        if let Some(instance) = self.living.remove(&command) {
            instance.end();
        }
    }
}

impl Extension for Registry {
    fn check_fork(&self, interp: &Interp) -> Result<()> {
        let Some((&id, instance)) = self.living.iter().find(|(_, instance)| !instance.can_fork()) else {
            return Ok(());
        };
        let (kind, name) = (instance.type_name(), interp.object_name(id)?.text()?);
        Err(Error::new(format!("cannot copy an interpreter that has the {kind} object \"{name}\""))
            .with_code(["TCL", "SNAPSHOT"]))
    }

    fn fork(&self) -> Option<Box<dyn Extension>> {
        let living = self.living.iter().filter_map(|(&id, instance)| Some((id, instance.fork()?))).collect();
        Some(Box::new(Self { types: self.types.clone(), living, made: self.made }))
    }
}

/// The newest go first, since they may depend on the others.
impl Drop for Registry {
    fn drop(&mut self) {
        self.living.values().rev().for_each(|instance| instance.end());
    }
}

impl Interp {
    /// Lets the current interpreter have objects of type `T`, and defines the type's command if it has
    /// a constructor. A later definition of the same type holds for the objects made after it.
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn define_type<T: 'static>(&mut self, definition: ObjectType<T>) -> Result<()> {
        let definition = Rc::new(definition);
        if definition.constructor.is_some() {
            self.define(&definition.name, TypeCommand(definition.clone()))?;
        }
        let types = &mut self.extension_mut::<Registry>().types;
        types.retain(|other| !(&**other as &dyn Any).is::<ObjectType<T>>());
        types.push(definition);
        Ok(())
    }

    pub(super) fn object_type<T: 'static>(&self) -> Result<Rc<ObjectType<T>>> {
        let mut types = self.extension::<Registry>().into_iter().flat_map(|registry| &registry.types);
        types.find_map(|definition| (definition.clone() as Rc<dyn Any>).downcast().ok()).ok_or_else(|| {
            Error::new("the host has not defined the type of this object")
                .with_code(["HOST", "OBJECT", "TYPE"])
        })
    }

    pub(super) fn object_name(&self, command: CommandId) -> Result<Value> {
        self.command_full_name(&self.command(command).ok_or_else(destroyed)?)
    }

    /// A place that no object has had and no command has, such as `::Counter#7`.
    pub(super) fn next_object_place(&mut self, type_name: &str) -> Result<(NamespaceId, Text)> {
        loop {
            budget::work(10)?;
            let made = &mut self.extension_mut::<Registry>().made;
            *made = made.wrapping_add(1);
            let name = format!("{type_name}#{made}");
            let (namespace, name) = self.place_for(self.global_namespace(), &name)?;
            if self.is_free(namespace, &name) {
                return Ok((namespace, name));
            }
        }
    }

    pub(super) fn is_free(&self, namespace: NamespaceId, name: &Text) -> bool {
        self.state.namespaces.get(namespace).is_none_or(|home| home.commands.get(name).is_none())
    }

    pub(super) fn add_unnamed_object<T: 'static>(&mut self, object: &Object<T>) -> Result<CommandId> {
        let definition = self.object_type::<T>()?;
        let place = self.next_object_place(&definition.name)?;
        self.add_object(object, definition, place)
    }

    /// Gives an object that has no interpreter yet a command, at a place that is free.
    pub(super) fn add_object<T: 'static>(
        &mut self,
        object: &Object<T>,
        definition: Rc<ObjectType<T>>,
        (namespace, name): (NamespaceId, Text),
    ) -> Result<CommandId> {
        let charge = Charge::new(Instance::size(&definition, &*object.borrow()?))?;
        let id = self.create_command(namespace, name, Implementation::Custom(Rc::new(ObjectCommand)))?;
        object.0.settle(definition, id, charge);
        self.extension_mut::<Registry>().living.insert(id, object.0.clone());
        Ok(id)
    }
}
