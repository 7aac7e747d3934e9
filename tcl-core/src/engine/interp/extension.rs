//! State that a layer keeps in an interpreter or an engine, found by its type.

use std::any::{Any, TypeId};
use std::cell::Cell;

use super::{Interp, InterpId, State};
use crate::Result;

/// State of a layer above the core. It costs nothing until it is first asked for.
pub trait Extension: Any {
    /// Lets the state refuse that its interpreter, the current one, be copied.
    ///
    /// # Errors
    /// What [`Interp::snapshot`] then fails with.
    fn check_fork(&self, _interp: &Interp) -> Result<()> {
        Ok(())
    }

    /// The state that a copy of the interpreter starts with. By default it starts without.
    fn fork(&self) -> Option<Box<dyn Extension>> {
        None
    }

    /// Releases what the state holds when its interpreter, which is the current one, is freed.
    /// That interpreter runs no more scripts.
    fn on_delete(self: Box<Self>, _interp: &mut Interp) {}
}

#[derive(Default)]
pub(super) struct Extensions {
    #[expect(clippy::disallowed_types, reason = "one entry for each type")]
    all: Vec<(TypeId, Box<dyn Extension>)>,
    /// The position of the last one found, which a loop is likely to want again.
    recent: Cell<usize>,
}

impl Extensions {
    #[inline]
    fn position<T: Extension>(&self) -> Option<usize> {
        let is_wanted = |(id, _): &(TypeId, _)| *id == TypeId::of::<T>();
        if !self.all.get(self.recent.get()).is_some_and(is_wanted) {
            self.recent.set(self.all.iter().position(is_wanted)?);
        }
        Some(self.recent.get())
    }

    #[inline]
    fn get<T: Extension>(&self) -> Option<&T> {
        let at = |position: usize| (&*self.all.get(position)?.1 as &dyn Any).downcast_ref();
        at(self.recent.get()).or_else(|| at(self.position::<T>()?))
    }

    #[inline]
    fn get_or_default<T: Extension + Default>(&mut self) -> &mut T {
        let position = self.position::<T>().unwrap_or_else(|| self.add_default::<T>());
        (&mut *self.all[position].1 as &mut dyn Any).downcast_mut().expect("extensions are filed by type")
    }

    #[cold]
    fn add_default<T: Extension + Default>(&mut self) -> usize {
        self.all.push((TypeId::of::<T>(), Box::new(T::default())));
        self.all.len() - 1
    }

    pub(super) fn check_fork(&self, interp: &Interp) -> Result<()> {
        self.all.iter().try_for_each(|(_, extension)| extension.check_fork(interp))
    }

    pub(super) fn fork(&self) -> Self {
        let forks = self.all.iter().filter_map(|(_, extension)| extension.fork());
        Self { all: forks.map(|fork| ((&*fork as &dyn Any).type_id(), fork)).collect(), recent: Cell::new(0) }
    }

    pub(super) fn pop(&mut self) -> Option<Box<dyn Extension>> {
        self.all.pop().map(|(_, extension)| extension)
    }
}

impl State {
    pub(crate) fn extension<T: Extension>(&self) -> Option<&T> {
        self.extensions.get()
    }
}

impl Interp {
    /// The current interpreter's state of type `T`, if it has been made.
    pub fn extension<T: Extension>(&self) -> Option<&T> {
        self.state.extensions.get()
    }

    /// The current interpreter's state of type `T`, made on first use.
    pub fn extension_mut<T: Extension + Default>(&mut self) -> &mut T {
        self.state.extensions.get_or_default()
    }

    /// Another interpreter's state of type `T`, if both exist.
    pub fn extension_of<T: Extension>(&self, id: InterpId) -> Option<&T> {
        self.state_of(id)?.extensions.get()
    }

    /// As [`extension_of`](Self::extension_of), for changing it.
    pub fn extension_of_mut<T: Extension>(&mut self, id: InterpId) -> Option<&mut T> {
        let state = self.interps.get_mut(id)?.as_mut().unwrap_or(&mut self.state);
        let position = state.extensions.position::<T>()?;
        (&mut *state.extensions.all[position].1 as &mut dyn Any).downcast_mut()
    }

    /// State of type `T` that all the engine's interpreters share, if it has been made.
    pub fn engine_extension<T: Extension>(&self) -> Option<&T> {
        self.engine_extensions.get()
    }

    /// State of type `T` that all the engine's interpreters share, made on first use.
    pub fn engine_extension_mut<T: Extension + Default>(&mut self) -> &mut T {
        self.engine_extensions.get_or_default()
    }
}
