//! One object's value, and what it pays for that.

use std::any::Any;
use std::cell::{Cell, OnceCell, Ref, RefCell, RefMut};
use std::rc::Rc;

use super::ObjectType;
use crate::convert::function::{busy, contained};
use crate::{Charge, CommandId, Error, Interp, Result, Value, budget};

/// The counts of its allocation, and its entry in a registry whose nodes may be half empty.
const RECORD_BYTES: usize = 96;

pub(super) struct Instance<T> {
    /// It is taken when the object ends, however many handles there still are.
    value: RefCell<Option<T>>,
    has_ended: Cell<bool>,
    /// Set when it is first given to an interpreter.
    pub(super) home: OnceCell<Home<T>>,
    charge: RefCell<Charge>,
}

pub(super) struct Home<T> {
    pub(super) definition: Rc<ObjectType<T>>,
    pub(super) command: CommandId,
}

/// An instance of any type.
pub(super) trait AnyInstance: Any {
    fn type_name(&self) -> &str;

    /// Runs the method that `words` spell, after the object's name.
    fn call(self: Rc<Self>, interp: &mut Interp, words: &[Value]) -> Result<Value>;

    fn can_fork(&self) -> bool;

    /// A copy, for an interpreter that has the same command.
    fn fork(&self) -> Option<Rc<dyn AnyInstance>>;

    fn can_be_saved(&self) -> bool;

    /// Its value as data. `None` means that its type offers no way.
    fn save(&self) -> Option<Result<Value>>;

    /// Drops the value.
    fn end(&self);
}

impl<T: 'static> Instance<T> {
    pub(super) fn new(value: T) -> Rc<Self> {
        let (value, charge) = (RefCell::new(Some(value)), RefCell::default());
        Rc::new(Self { value, has_ended: Cell::new(false), home: OnceCell::new(), charge })
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended.get()
    }

    pub(super) fn borrow(&self) -> Result<Ref<'_, T>> {
        let value = self.value.try_borrow().map_err(|_| in_use())?;
        Ref::filter_map(value, |value| value.as_ref().filter(|_| !self.has_ended())).map_err(|_| destroyed())
    }

    pub(super) fn borrow_mut(&self) -> Result<RefMut<'_, T>> {
        let value = self.value.try_borrow_mut().map_err(|_| in_use())?;
        RefMut::filter_map(value, |value| value.as_mut().filter(|_| !self.has_ended()))
            .map_err(|_| destroyed())
    }

    /// What an object with this value takes, apart from its command.
    pub(super) fn size(definition: &ObjectType<T>, value: &T) -> usize {
        let owned = definition.heap_size.as_ref().map_or(0, |measure| measure(value));
        (RECORD_BYTES + size_of::<Self>()).saturating_add(owned)
    }

    /// Makes it the object behind `command`, which `charge` has paid for.
    pub(super) fn settle(&self, definition: Rc<ObjectType<T>>, command: CommandId, charge: Charge) {
        self.home.get_or_init(|| Home { definition, command });
        self.charge.replace(charge);
    }

    /// Has whoever pays for the object pay for `value`, which it has become.
    pub(super) fn measure_again(&self, value: &T) {
        if let Some(Home { definition, .. }) = self.home.get()
            && definition.heap_size.is_some()
            && !self.has_ended()
        {
            let bytes = Self::size(definition, value);
            self.charge.borrow_mut().resize_overdrawing(bytes);
        }
    }
}

impl<T: 'static> AnyInstance for Instance<T> {
    fn type_name(&self) -> &str {
        self.home.get().map_or("", |home| &home.definition.name)
    }

    fn call(self: Rc<Self>, interp: &mut Interp, words: &[Value]) -> Result<Value> {
        super::commands::call_method(interp, &super::Object(self), words)
    }

    fn can_fork(&self) -> bool {
        self.home.get().is_some_and(|home| home.definition.clone.is_some()) && self.borrow().is_ok()
    }

    fn fork(&self) -> Option<Rc<dyn AnyInstance>> {
        let Home { definition, command } = self.home.get()?;
        let value = (definition.clone?)(&*self.borrow().ok()?);
        let mut charge = Charge::default();
        charge.resize_overdrawing(Self::size(definition, &value));
        let copy = Self::new(value);
        copy.settle(definition.clone(), *command, charge);
        Some(copy)
    }

    fn can_be_saved(&self) -> bool {
        self.home.get().is_some_and(|home| home.definition.saving.is_some())
    }

    fn save(&self) -> Option<Result<Value>> {
        let definition = &self.home.get()?.definition;
        self.borrow().map_or_else(|refusal| Some(Err(refusal)), |value| definition.save(&value))
    }

    fn end(&self) {
        self.has_ended.set(true);
        self.charge.take();
        // A value that the host is borrowing goes with the host's handle.
        let value = self.value.try_borrow_mut().ok().and_then(|mut value| value.take());
        // Deleting a command cannot fail, so there is nobody to tell of a panic.
        let _ = contained(|| {
            drop(value);
            Ok(())
        });
        budget::look_again();
    }
}

#[cold]
fn in_use() -> Error {
    busy("object is already in use")
}

#[cold]
pub(super) fn destroyed() -> Error {
    Error::new("object has been destroyed").with_code(["HOST", "OBJECT", "DESTROYED"])
}
