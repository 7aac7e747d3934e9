//! Making one name stand for another variable: `upvar`, `global` and `variable`, and the bindings
//! through which compiled code reaches variables that are not its own.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::lookup::Location;
use super::{Home, IntoVariableName, Purpose, Slot, Variable, VariableName};
use crate::base::value::Binding;
use crate::engine::namespace::names;
use crate::{Error, Interp, NamespaceId, Result, Text, Value};

/// The namespace variable that a name last meant.
#[derive(Clone, Default)]
pub(crate) struct VariableCache(pub(crate) RefCell<Meaning>);

#[derive(Clone, Default)]
pub(crate) struct Meaning {
    epoch: u64,
    namespace: NamespaceId,
    name: Text,
    variable: Weak<Variable>,
}

impl Meaning {
    #[inline(always)]
    pub(crate) fn get(&self, epoch: u64, namespace: NamespaceId, name: &Value) -> Option<Rc<Variable>> {
        if self.name.as_value().is_identical(name) {
            self.get_whatever_its_name(epoch, namespace)
        } else {
            None
        }
    }

    #[inline(always)]
    fn get_whatever_its_name(&self, epoch: u64, namespace: NamespaceId) -> Option<Rc<Variable>> {
        if self.epoch == epoch && self.namespace == namespace { self.variable.upgrade() } else { None }
    }
}

impl VariableCache {
    #[inline]
    pub(crate) fn get(&self, epoch: u64, namespace: NamespaceId, name: &Value) -> Option<Rc<Variable>> {
        self.0.try_borrow().ok()?.get(epoch, namespace, name)
    }

    /// As [`get`](Self::get), for a cache that only ever sees one name.
    #[inline(always)]
    pub(crate) fn get_whatever_its_name(&self, epoch: u64, namespace: NamespaceId) -> Option<Rc<Variable>> {
        self.0.try_borrow().ok()?.get_whatever_its_name(epoch, namespace)
    }

    pub(crate) fn set(&self, epoch: u64, namespace: NamespaceId, name: &Text, variable: &Rc<Variable>) {
        self.0.replace(Meaning { epoch, namespace, name: name.clone(), variable: Rc::downgrade(variable) });
    }
}

impl Interp {
    /// Points an unbound register at the variable that `name` means, if that exists or `may_create`,
    /// and will go on being what it means.
    pub(crate) fn bind_register(
        &mut self,
        register: usize,
        name: &Text,
        cache: &VariableCache,
        may_create: bool,
    ) -> Result<()> {
        let scope = self.state.fiber.scope();
        let (namespace, is_procedure) = (scope.namespace, scope.locals.is_some());
        let is_namespace_variable = !is_procedure || names::is_qualified(name);
        let mut variable = cache
            .get(self.state.epochs.running, namespace, name.as_value())
            .filter(|_| is_namespace_variable);
        if variable.is_none()
            && let Some(location) = self.locate_in_scope(self.state.fiber.current_scope, name)
            && !matches!(location, Location::Namespace { is_fallback: true, .. })
            && (may_create || self.slot_at(&location).is_some_and(Slot::is_occupied))
        {
            variable = self.promote_at(&location)?;
            if let Some(variable) =
                variable.as_ref().filter(|variable| is_namespace_variable && variable.is_defined())
            {
                cache.set(self.state.epochs.running, namespace, name, variable);
            }
        }
        if let Some(variable) = variable {
            if is_namespace_variable && variable.home == Home::Namespace && !name.starts_with("::") {
                variable.is_bound_relatively.set(true);
            }
            self.state.fiber.registers[register] = Slot::shared(variable, Binding::Cached);
        }
        Ok(())
    }

    /// The variable that `name` means in a scope, made if it is missing.
    pub(crate) fn variable_in_scope(
        &mut self,
        scope: usize,
        name: impl IntoVariableName,
    ) -> Result<Rc<Variable>> {
        let name = name.into_variable_name()?;
        let location = self.locate_in_scope(scope, &name.base);
        self.let_host_fill(location.as_ref(), &name)?;
        Ok(self.target_at(location.as_ref(), &name, Purpose::Create, "access")?.variable)
    }

    /// The variable that `name` means in `namespace` alone, made if it is missing.
    pub(crate) fn variable_in_namespace(
        &mut self,
        namespace: NamespaceId,
        name: impl IntoVariableName,
        verb: &str,
    ) -> Result<Rc<Variable>> {
        let name = name.into_variable_name()?;
        let location = self.locate_from_namespace(namespace, &name.base, false);
        self.let_host_fill(location.as_ref(), &name)?;
        Ok(self.target_at(location.as_ref(), &name, Purpose::Create, verb)?.variable)
    }

    /// Makes `name`, in the current frame, stand for `variable`.
    pub(crate) fn link_variable(&mut self, name: &Text, variable: Rc<Variable>) -> Result<()> {
        let bad_name = |reason, code| {
            Error::new(message!("bad variable name \"{name}\": {reason}")).with_code(["TCL", "UPVAR", code])
        };
        let (index, scope) = (self.state.fiber.current_scope, self.state.fiber.scope());
        let is_local = scope.locals.is_some() && !names::is_qualified(name);
        if !is_local && variable.home == Home::Procedure {
            return Err(bad_name(
                "can't create namespace variable that refers to procedure variable",
                "INVERTED",
            ));
        }
        if VariableName::split(name).is_some() {
            return Err(bad_name(
                "can't create a scalar variable that looks like an array element",
                "LOCAL_ELEMENT",
            ));
        }
        let location = match scope.locals.as_ref().and_then(|locals| locals.local_register(name)) {
            Some(register) => Some(Location::Register(index, scope.base + register)),
            None if is_local => Some(Location::Extra(index, name.clone())),
            None => self.locate_from_namespace(scope.namespace, name, false),
        };
        let slot = match &location {
            Some(Location::Register(_, register)) => Some(&mut self.state.fiber.registers[*register]),
            Some(location) => {
                self.table_at(location).map(|(table, key)| table.slot_to_share(key)).transpose()?
            }
            None => None,
        };
        let slot = slot.ok_or_else(|| {
            VariableName::whole(name.clone()).lookup_fault("create", "parent namespace doesn't exist")
        })?;
        if relink(slot, name, variable)? {
            self.state.epochs.outdate_variables();
        }
        Ok(())
    }

    /// As [`link_variable`](Self::link_variable), for a local whose register is known.
    #[inline]
    pub(crate) fn link_register(
        &mut self,
        register: usize,
        name: &Text,
        variable: Rc<Variable>,
    ) -> Result<()> {
        if relink(&mut self.state.fiber.registers[register], name, variable)? {
            self.state.epochs.outdate_variables();
        }
        Ok(())
    }
}

/// Says whether the slot stood for another shared variable, to which code may be bound.
#[inline]
fn relink(slot: &mut Slot, name: &Text, variable: Rc<Variable>) -> Result<bool> {
    let fault = |message: String, code| Err(Error::new(message).with_code(["TCL", "UPVAR", code]));
    let old = slot.variable();
    let is_same = old.is_some_and(|old| std::ptr::eq(old, &*variable));
    if slot.binding() == Some(Binding::Link) {
        if is_same {
            return Ok(false);
        }
    } else if is_same {
        return fault("can't upvar from variable to itself".to_owned(), "SELF");
    } else if old.is_some_and(|old| old.traces.borrow().has_any()) {
        return fault(message!("variable \"{name}\" has traces: can't use for upvar"), "TRACED");
    } else if slot.is_defined() {
        return fault(message!("variable \"{name}\" already exists"), "EXISTS");
    }
    let was_shared = old.is_some();
    *slot = Slot::shared(variable, Binding::Link);
    Ok(was_shared)
}
