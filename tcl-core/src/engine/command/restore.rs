//! Built-ins that belong to Tcl's library, which auto-loading brings back after a script deletes one.

use std::rc::Rc;

use crate::{Builtin, Extension, Interp, Result};

/// The tables that an interpreter was given, which its copies share.
#[derive(Clone, Default)]
#[expect(clippy::disallowed_types, reason = "only the host adds tables")]
struct Restorable(Rc<Vec<&'static [Builtin]>>);

impl Extension for Restorable {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(self.clone()))
    }
}

impl Interp {
    /// As [`install`](Self::install), for commands that [`restore_command`](Self::restore_command)
    /// may define again.
    ///
    /// # Errors
    /// Fails when the commands do not fit the budget.
    pub fn install_restorable(&mut self, builtins: &'static [Builtin]) -> Result<()> {
        if !self.is_safe() {
            Rc::make_mut(&mut self.extension_mut::<Restorable>().0).push(builtins);
        }
        self.install(builtins)
    }

    /// Defines the restorable command that was declared as `name`, and says whether there is one.
    /// A safe interpreter never gets back what was taken from it.
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn restore_command(&mut self, name: &str) -> Result<bool> {
        let tables = self.extension::<Restorable>().filter(|_| !self.is_safe());
        let found =
            tables.and_then(|tables| tables.0.iter().copied().flatten().find(|builtin| builtin.name == name));
        found.map_or(Ok(false), |builtin| self.install(std::slice::from_ref(builtin)).map(|()| true))
    }
}
