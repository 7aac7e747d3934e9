//! What a sandbox holds of the host's, and the host of the sandbox's: state, objects and callbacks.

use std::ops::Deref;

use tcl_core::ObjectType;
use tcl_core::convert::{Callback, FromValue, ToArguments};

use super::{Builder, Error, Sandbox};

impl Builder {
    /// Lets scripts have Rust objects of type `T`.
    pub fn object_type<T: 'static>(self, definition: ObjectType<T>) -> Self {
        self.setup(|interp| interp.define_type(definition))
    }

    /// Gives the sandbox host state of type `T`, which functions borrow as a
    /// [`State<T>`](crate::convert::State). A fork starts with a clone of what its template had.
    pub fn state<T: Clone + 'static>(self, value: T) -> Self {
        self.setup(|interp| {
            interp.set_cloned_host_state(value);
            Ok(())
        })
    }

    /// As [`state`](Self::state), but the sandbox and each fork `make` their own when they first need it.
    pub fn fresh_state<T: 'static>(self, make: impl Fn() -> T + 'static) -> Self {
        self.setup(|interp| {
            interp.set_fresh_host_state(make);
            Ok(())
        })
    }
}

impl Sandbox {
    /// This sandbox's host state of type `T`, if it has any.
    pub fn state<T: 'static>(&self) -> Option<impl Deref<Target = T>> {
        self.interp.host_state()
    }

    /// As [`state`](Self::state), for changing it.
    pub fn state_mut<T: 'static>(&mut self) -> Option<&mut T> {
        self.interp.host_state_mut()
    }

    /// Sets this sandbox's host state of type `T`. Forks get what the builder said of that type, which
    /// is nothing if it said nothing.
    pub fn set_state<T: 'static>(&mut self, value: T) {
        self.interp.set_host_state(value);
    }

    /// Calls a command prefix that a script handed over, with `arguments` as further words.
    ///
    /// # Errors
    /// As for [`call`](Self::call).
    pub fn call_back<T: FromValue>(
        &mut self,
        callback: &Callback,
        arguments: impl ToArguments,
    ) -> Result<T, Error> {
        self.run(|interp| callback.call(interp, arguments))
    }
}
