//! The host's hold on an object, and its conversions.

use std::any::Any;
use std::cell::RefMut;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use super::instance::{Instance, destroyed};
use super::registry::Registry;
use crate::convert::{Context, FromValue, ToValue};
use crate::{Error, Interp, Result, Value};

/// An object of an [`ObjectType`](crate::ObjectType), as an argument or a result.
///
/// As an argument it accepts only the name of a living object of type `T`, which no script can make
/// up. As a result it is the object's name; a [`new`](Self::new) one gets its command then.
///
/// The host may keep it, but that does not keep the object from ending. It stands for this one object
/// and never for a copy's, so it is not `Clone`: state that is cloned for a fork cannot hold one.
pub struct Object<T>(pub(super) Rc<Instance<T>>);

impl<T: 'static> Object<T> {
    /// An object that will belong to the first interpreter that it is given to.
    pub fn new(value: T) -> Self {
        Self(Instance::new(value))
    }

    /// Borrows the value.
    ///
    /// # Errors
    /// Fails when the object has ended, or is being changed.
    pub fn borrow(&self) -> Result<impl Deref<Target = T>> {
        self.0.borrow()
    }

    /// Borrows the value for a change, after which its size is measured again.
    ///
    /// # Errors
    /// Fails when the object has ended, or is borrowed already.
    pub fn borrow_mut(&self) -> Result<impl DerefMut<Target = T>> {
        Ok(Change { instance: &self.0, value: self.0.borrow_mut()? })
    }

    /// Whether it has been destroyed, or its interpreter has ended.
    pub fn has_ended(&self) -> bool {
        self.0.has_ended()
    }
}

struct Change<'a, T: 'static> {
    instance: &'a Instance<T>,
    value: RefMut<'a, T>,
}

impl<T> Deref for Change<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Change<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T> Drop for Change<'_, T> {
    fn drop(&mut self) {
        // Also after a panic, or a method that grew and then panicked would get its memory for nothing.
        let _ = crate::convert::function::contained(|| {
            self.instance.measure_again(&self.value);
            Ok(())
        });
    }
}

fn without_interp() -> Error {
    Error::new("an object converts only in an interpreter").with_code(["HOST", "OBJECT", "DETACHED"])
}

impl<T: 'static> ToValue for Object<T> {
    fn to_value(&self) -> Result<Value> {
        Err(without_interp())
    }

    fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
        let interp = context.interp_mut().ok_or_else(without_interp)?;
        let id = match self.0.home.get() {
            _ if self.has_ended() => return Err(destroyed()),
            None => interp.add_unnamed_object(self)?,
            Some(home) if interp.object_at::<T>(home.command).is_some_and(|own| own == *self) => home.command,
            Some(_) => {
                let message = "object belongs to another interpreter";
                return Err(Error::new(message).with_code(["HOST", "OBJECT", "FOREIGN"]));
            }
        };
        interp.object_name(id)
    }
}

impl<T: 'static> FromValue for Object<T> {
    const NOUN: &'static str = "object";

    fn from_value(_: &Value) -> Result<Self> {
        Err(without_interp())
    }

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        let interp = context.interp().ok_or_else(without_interp)?;
        let command = interp.find_command(&value.text()?).map(|found| interp.state.origin_of(&found));
        match command
            .filter(|command| !command.is_hidden())
            .and_then(|command| interp.object_at(command.id()))
        {
            Some(object) => Ok(object),
            None => Err(value.expected(&format!("{} object", interp.object_type::<T>()?.name), "OBJECT")),
        }
    }
}

impl Interp {
    fn object_at<T: 'static>(&self, command: crate::CommandId) -> Option<Object<T>> {
        let instance: Rc<dyn Any> = self.extension::<Registry>()?.instance(command)?.clone();
        instance.downcast().ok().map(Object)
    }
}

/// Whether both stand for the same object.
impl<T> PartialEq for Object<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Object<T> {}

impl<T: 'static> std::fmt::Debug for Object<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Object").field("has_ended", &self.has_ended()).finish_non_exhaustive()
    }
}
