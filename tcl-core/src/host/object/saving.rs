//! Turning objects into values and back, for saved state.

use std::rc::Rc;

use super::commands::ObjectCommand;
use super::instance::{AnyInstance, Instance};
use super::registry::Registry;
use super::{IntoInstance, ObjectType};
use crate::base::stored::{malformed, mismatch};
use crate::convert::function::contained;
use crate::convert::{FromValue, ToValue};
use crate::engine::command::Implementation;
use crate::engine::interp::State;
use crate::engine::saving::{OmissionKind, Restorer, Saver};
use crate::{Buffer, Charge, Command, CommandId, Interp, Result, Value, budget};

const OBJECTS: &str = "host objects";

type Save<T> = Box<dyn Fn(&T) -> Result<Value>>;
type Restore<T> = Box<dyn Fn(&Value) -> Result<T>>;

pub(super) struct Saving<T> {
    save: Save<T>,
    restore: Restore<T>,
}

impl<T: 'static> ObjectType<T> {
    /// Lets saved state keep the objects, as the data that `save` gives and `restore` takes. The type is
    /// found again by its name.
    ///
    /// Saved bytes are not trusted: whoever writes them can have any object that `restore` accepts. So it
    /// should check what it gets, and a type that stands for a permission should not be saved.
    pub fn saved_as<Data: ToValue + FromValue, Restored: IntoInstance<T>>(
        self,
        save: impl Fn(&T) -> Data + 'static,
        restore: impl Fn(Data) -> Restored + 'static,
    ) -> Self {
        let saving = Saving {
            save: Box::new(move |value| save(value).to_value()),
            restore: Box::new(move |data| restore(Data::from_value(data)?).into_instance()),
        };
        Self { saving: Some(saving), ..self }
    }

    /// `None` means that the type offers no way.
    pub(super) fn save(&self, value: &T) -> Option<Result<Value>> {
        self.saving.as_ref().map(|saving| contained(|| (saving.save)(value)))
    }
}

/// A definition of any type.
pub(super) trait AnyType: std::any::Any {
    fn name(&self) -> &str;

    fn can_be_saved(&self) -> bool;

    /// Makes of saved data the object behind `command`.
    fn restore(self: Rc<Self>, command: CommandId, data: &Value) -> Result<Rc<dyn AnyInstance>>;
}

impl<T: 'static> AnyType for ObjectType<T> {
    fn name(&self) -> &str {
        &self.name
    }

    fn can_be_saved(&self) -> bool {
        self.saving.is_some()
    }

    fn restore(self: Rc<Self>, command: CommandId, data: &Value) -> Result<Rc<dyn AnyInstance>> {
        let saving = self.saving.as_ref().ok_or_else(|| mismatch("the type", &self.name))?;
        let (value, bytes) = contained(|| {
            let value = (saving.restore)(data)?;
            let bytes = Instance::size(&self, &value);
            Ok((value, bytes))
        })?;
        budget::look_again();
        let instance = Instance::new(value);
        instance.settle(self, command, Charge::new(bytes)?);
        Ok(instance)
    }
}

/// The type of that name, if its objects can be saved.
fn saved_type<'a>(state: &'a State, name: &str) -> Option<&'a Rc<dyn AnyType>> {
    state.extension::<Registry>()?.types.iter().rfind(|kind| kind.name() == name && kind.can_be_saved())
}

/// Says of the command of an object whether it will be saved.
pub(crate) fn claims(saver: &Saver<'_>, command: &Command) -> Option<Result<(), OmissionKind>> {
    let instance = saver.state.extension::<Registry>()?.instance(command.id())?;
    let is_saved = instance.can_be_saved() && saved_type(saver.base, instance.type_name()).is_some();
    Some(if is_saved { Ok(()) } else { Err(OmissionKind::Object) })
}

/// Nothing tells whether an object of the base has changed, so those are written too.
pub(crate) fn save(saver: &mut Saver<'_>) -> Result<()> {
    let (state, base) = (saver.state, saver.base);
    let Some(registry) = state.extension::<Registry>() else { return Ok(()) };
    let mut saved = Buffer::new();
    for (&id, instance) in &registry.living {
        let (Some(command), Some(former)) = (state.commands.get(id), base.commands.get(id)) else { continue };
        match claims(saver, command) {
            Some(Ok(())) if !former.is_hidden() => saved.push((id, instance))?,
            _ => saver.omit_member(OmissionKind::Object, command.namespace(), command.name())?,
        }
    }
    for id in saver.listed.iter().map(|command| command.id()).filter(|&id| base.commands.get(id).is_none()) {
        registry.instance(id).map_or(Ok(()), |instance| saved.push((id, instance)))?;
    }
    if saved.is_empty() && registry.made == base.extension().map_or(0, |former: &Registry| former.made) {
        return Ok(());
    }
    saver.out.section(OBJECTS)?;
    saver.out.number(registry.made)?;
    saver.out.count(saved.len())?;
    for &(id, instance) in saved.iter() {
        saver.command(Some(id))?;
        saver.out.value(&Value::string(instance.type_name())?)?;
        saver.out.value(&instance.save().unwrap_or(Ok(Value::EMPTY))?)?;
    }
    Ok(())
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    let inherited = interp.extension::<Registry>().into_iter().flat_map(|registry| registry.living.keys());
    let has_lost_command =
        |&&id: &&CommandId| interp.command(id).is_none_or(|it| it.handler::<ObjectCommand>().is_none());
    for &id in Buffer::collect(inherited.filter(has_lost_command).map(|&id| Ok(id)))?.iter() {
        interp.extension_mut::<Registry>().end(id);
    }
    if !restorer.input.section(OBJECTS) {
        return Ok(());
    }
    let made = restorer.input.counter()?;
    for _ in 0..restorer.input.count()? {
        let (id, name, data) = (restorer.command()?, restorer.input.text()?, restorer.input.value()?);
        let kind = saved_type(&interp.state, &name).cloned().ok_or_else(|| mismatch("the type", &name))?;
        let former = id.and_then(|id| Some((id, interp.extension::<Registry>()?.instance(id)?)));
        let id = match former {
            Some((id, former)) if name == former.type_name() => id,
            Some(_) => return Err(malformed("an object changes its type")),
            None => restorer.claim(interp, id, Implementation::Custom(Rc::new(ObjectCommand)))?,
        };
        interp.check_export(std::slice::from_ref(&data))?;
        let (instance, registry) = (kind.restore(id, &data)?, interp.extension_mut::<Registry>());
        registry.end(id);
        registry.living.insert(id, instance);
    }
    let registry = interp.extension_mut::<Registry>();
    registry.made = registry.made.max(made);
    Ok(())
}
