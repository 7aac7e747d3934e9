//! From a variable's name to the slot that holds it.

use std::rc::Rc;

use super::{Content, Home, Slot, Variable, VariableName, Variables};
use crate::engine::namespace::names;
use crate::{Interp, NamespaceId, Result, Text};

/// Where a variable is, or would be made.
pub(crate) enum Location {
    /// A register of the given scope.
    Register(usize, usize),
    /// A local of the given scope that has no register.
    Extra(usize, Text),
    Namespace {
        id: NamespaceId,
        name: Text,
        is_fallback: bool,
    },
}

/// What a lookup makes if it is missing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Nothing.
    Inspect,
    /// Only an element, whose array's traces may yet supply it.
    Read,
    Create,
}

/// A variable as a shared cell, with the array that it was reached through.
pub(crate) struct Target {
    pub(crate) variable: Rc<Variable>,
    pub(crate) array: Option<Rc<Variable>>,
}

impl Interp {
    /// `None` means that the namespace it would be in does not exist.
    #[inline]
    pub(crate) fn locate(&self, name: &VariableName) -> Option<Location> {
        let fiber = &self.state.fiber;
        match name.register {
            Some(register) if !fiber.registers[register].is_unbound() => {
                Some(Location::Register(fiber.current_scope, register))
            }
            _ => self.locate_in_scope(fiber.current_scope, &name.base),
        }
    }

    pub(crate) fn locate_in_scope(&self, index: usize, name: &Text) -> Option<Location> {
        let scope = &self.state.fiber.scopes[index];
        let Some(locals) = &scope.locals else {
            return self.locate_from_namespace(scope.namespace, name, true);
        };
        if let Some(register) = locals.local_register(name) {
            Some(Location::Register(index, scope.base + register))
        } else if !names::is_plainly_simple(name) && names::is_qualified(name) {
            self.locate_from_namespace(scope.namespace, name, true)
        } else if is_among(scope.declared_variables(), name)
            && scope.extra.as_ref().is_none_or(|extra| extra.get(name).is_none())
        {
            self.locate_from_namespace(scope.namespace, name, false)
        } else {
            Some(Location::Extra(index, name.clone()))
        }
    }

    /// A name that is not found from `start` is tried from the global namespace, if `may_fall_back`.
    pub(crate) fn locate_from_namespace(
        &self,
        start: NamespaceId,
        name: &Text,
        may_fall_back: bool,
    ) -> Option<Location> {
        let namespaces = &self.state.namespaces;
        let (qualifiers, tail) =
            if names::is_plainly_simple(name) { ("", "") } else { names::split_tail(name) };
        let name = if qualifiers.is_empty() { name.clone() } else { Text::from(tail) };
        let near = namespaces.descend(start, qualifiers);
        let has_it = |&id: &NamespaceId| {
            namespaces.get(id).and_then(|home| home.variables.get(&name)).is_some_and(Slot::is_occupied)
        };
        if may_fall_back
            && start != namespaces.global()
            && !qualifiers.starts_with("::")
            && near.filter(has_it).is_none()
            && let Some(id) = namespaces.descend(namespaces.global(), qualifiers).filter(has_it)
        {
            return Some(Location::Namespace { id, name, is_fallback: true });
        }
        Some(Location::Namespace { id: near?, name, is_fallback: false })
    }

    #[inline]
    pub(crate) fn slot_at(&self, location: &Location) -> Option<&Slot> {
        match location {
            Location::Register(_, register) => self.state.fiber.registers.get(*register),
            Location::Extra(scope, name) => self.state.fiber.scopes[*scope].extra.as_ref()?.get(name),
            Location::Namespace { id, name, .. } => self.state.namespaces.get(*id)?.variables.get(name),
        }
    }

    #[inline]
    pub(super) fn slot_at_mut(&mut self, location: &Location) -> Option<&mut Slot> {
        match location {
            Location::Register(_, register) => self.state.fiber.registers.get_mut(*register),
            _ => self.table_at(location).and_then(|(table, name)| table.get_mut(name)),
        }
    }

    /// The table of a location that is not a register, and the name in it.
    pub(super) fn table_at<'l>(&mut self, location: &'l Location) -> Option<(&mut Variables, &'l Text)> {
        match location {
            Location::Register(..) => None,
            Location::Extra(scope, name) => {
                Some((self.state.fiber.scopes[*scope].extra.get_or_insert_with(Variables::boxed), name))
            }
            Location::Namespace { id, name, .. } => {
                Some((&mut self.state.namespaces.get_mut(*id)?.variables, name))
            }
        }
    }

    /// The variable at `location` as a shared cell. It is made, undefined, if it is missing.
    pub(crate) fn promote_at(&mut self, location: &Location) -> Result<Option<Rc<Variable>>> {
        if let Some(variable) = self.slot_at(location).and_then(Slot::share) {
            return Ok(Some(variable));
        }
        let home = match *location {
            Location::Register(scope, _) | Location::Extra(scope, _) => {
                self.state.fiber.scopes[scope].has_shared_locals = true;
                Home::Procedure
            }
            Location::Namespace { id, .. } if id == self.global_namespace() => Home::Global,
            Location::Namespace { .. } => Home::Namespace,
        };
        if let Location::Register(_, register) = *location {
            return Ok(Some(self.state.fiber.registers[register].promote(home, false)));
        }
        self.table_at(location).map(|(table, name)| table.promote(name, home, false)).transpose()
    }

    /// The variable that `name` means. `verb` is for the error message.
    pub(crate) fn find_target(
        &mut self,
        name: &VariableName,
        purpose: Purpose,
        verb: &str,
    ) -> Result<Target> {
        let location = self.locate(name);
        self.target_at(location.as_ref(), name, purpose, verb)
    }

    pub(super) fn is_compiled_local(&self, name: &VariableName) -> bool {
        let (fiber, Some(register)) = (&self.state.fiber, name.register) else { return false };
        let scope = fiber.scope();
        scope
            .locals
            .as_ref()
            .is_some_and(|code| (scope.base..scope.base + code.registers.len()).contains(&register))
            && !names::is_qualified(&name.base)
    }

    pub(super) fn target_at(
        &mut self,
        location: Option<&Location>,
        name: &VariableName,
        purpose: Purpose,
        verb: &str,
    ) -> Result<Target> {
        let may_create = purpose == Purpose::Create;
        let missing =
            |interp: &Self, reason| name.missing_fault(verb, reason, interp.is_compiled_local(name));
        let location =
            location.filter(|location| may_create || self.slot_at(location).is_some_and(Slot::is_occupied));
        let Some(variable) = location.map(|location| self.promote_at(location)).transpose()?.flatten() else {
            return Err(missing(
                self,
                if may_create { "parent namespace doesn't exist" } else { "no such variable" },
            ));
        };
        let Some(index) = &name.index else { return Ok(Target { variable, array: None }) };
        if !variable.is_defined() && !variable.is_element {
            if !may_create {
                return Err(missing(self, "no such variable"));
            }
            variable.make_array(name, verb)?;
        }
        let element = variable.with_elements(|elements| {
            let is_wanted = purpose != Purpose::Inspect || elements.get(index).is_some();
            is_wanted.then(|| elements.promote(index, variable.home, true))
        });
        match element {
            Some(Some(element)) => Ok(Target { variable: element?, array: Some(variable) }),
            Some(None) => Err(name
                .fault(verb, "no such element in array")
                .with_code(["TCL", "LOOKUP", "ELEMENT", index])),
            None => Err(missing(self, "variable isn't array")),
        }
    }
}

fn is_among(names: &[Text], name: &Text) -> bool {
    crate::budget::accrue(names.len() * (1 + name.len() / 64) / 4);
    names.contains(name)
}

impl Variable {
    /// Turns an undefined variable into an empty array.
    pub(crate) fn make_array(&self, name: &VariableName, verb: &str) -> Result<()> {
        if self.is_orphaned.get() {
            return Err(name.lookup_fault(verb, self.orphan_reason()));
        }
        if self.is_element || self.is_defined() {
            return Err(name.lookup_fault(verb, "variable isn't array"));
        }
        self.content.replace(Content::Array(Variables::boxed()));
        Ok(())
    }

    pub(super) fn orphan_reason(&self) -> &'static str {
        if self.is_element {
            "upvar refers to element in deleted array"
        } else {
            "upvar refers to variable in deleted namespace"
        }
    }
}

impl Target {
    /// Ends the use of an element, and makes it a plain value again if nothing else needs the cell.
    pub(crate) fn release(self, name: &VariableName) {
        let (Some(array), Some(index)) = (self.array, &name.index) else { return };
        let element = self.variable;
        let is_private = Rc::strong_count(&element) == 2 && element.is_plain.get();
        let value = element.scalar().filter(|_| is_private);
        let address = Rc::as_ptr(&element);
        drop(element);
        array.with_elements(|elements| match (value, elements.get_mut(index)) {
            (Some(value), Some(slot)) if slot.variable().is_some_and(|held| std::ptr::eq(held, address)) => {
                *slot = value.into()
            }
            _ => elements.forget_if_vacant(index),
        });
    }
}
