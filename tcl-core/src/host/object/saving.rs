//! Turning objects into values and back, for saved state.
#![expect(dead_code, reason = "saved state is its only user")]

use std::rc::Rc;

use super::{IntoInstance, Object, ObjectType};
use crate::convert::function::contained;
use crate::convert::{FromValue, ToValue};
use crate::{CommandId, Interp, NamespaceId, Result, Text, Value};

type Save<T> = Box<dyn Fn(&T) -> Result<Value>>;
type Restore<T> = Box<dyn Fn(&Value) -> Result<T>>;

pub(super) struct Saving<T> {
    save: Save<T>,
    restore: Restore<T>,
}

impl<T: 'static> ObjectType<T> {
    /// Lets saved state keep the objects, as the data that `save` gives and `restore` takes. The type is
    /// found again by its name. Saved bytes are not trusted, so `restore` should check what it gets.
    pub(crate) fn saved_as<Data: ToValue + FromValue, Restored: IntoInstance<T>>(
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

    /// Makes an object of saved data, at a place that is free. `None` means that the type offers no way.
    fn restore(
        self: Rc<Self>,
        interp: &mut Interp,
        place: (NamespaceId, Text),
        data: &Value,
    ) -> Option<Result<CommandId>>;
}

impl<T: 'static> AnyType for ObjectType<T> {
    fn name(&self) -> &str {
        &self.name
    }

    fn restore(
        self: Rc<Self>,
        interp: &mut Interp,
        place: (NamespaceId, Text),
        data: &Value,
    ) -> Option<Result<CommandId>> {
        let restore = &self.saving.as_ref()?.restore;
        Some(contained(|| {
            interp.check_export(std::slice::from_ref(data))?;
            interp.add_object(&Object::new(restore(data)?), self.clone(), place)
        }))
    }
}
