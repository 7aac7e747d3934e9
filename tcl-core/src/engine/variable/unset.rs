//! Unsetting variables, one at a time or with their frame or namespace.

use std::rc::Rc;

use super::lookup::Location;
use super::{Content, IntoVariableName, Purpose, Slot, Target, Variable, VariableName, Variables, tolerate};
use crate::{Buffer, Interp, NamespaceId, Result, Text};

impl Interp {
    /// Unsets a variable of the current frame, as `unset` does.
    ///
    /// # Errors
    /// Fails when it does not exist.
    pub fn unset_var(&mut self, name: impl IntoVariableName) -> Result<()> {
        let name = name.into_variable_name()?;
        let location = self.locate(&name);
        if location.as_ref().is_some_and(|location| self.unset_plainly(location, &name)) {
            return Ok(());
        }
        self.let_host_fill(location.as_ref(), &name)?;
        let target = self.target_at(location.as_ref(), &name, Purpose::Inspect, "unset")?;
        let (existed, is_element) = (target.variable.is_defined(), target.array.is_some());
        if target.variable.is_bound_relatively.take() {
            // Its name may now mean a global variable.
            self.state.epochs.outdate_variables();
        }
        self.unset_target(&target, &name);
        target.release(&name);
        if let Some((table, key)) = location.as_ref().and_then(|location| self.table_at(location)) {
            table.forget_if_vacant(key);
        }
        if existed {
            return Ok(());
        }
        let reason = if is_element { "no such element in array" } else { "no such variable" };
        Err(name.fault("unset", reason).with_code(["TCL", "UNSET", "VARNAME"]))
    }

    /// As [`unset_var`](Self::unset_var), where a variable that does not exist is no error.
    pub(crate) fn unset_quietly(&mut self, name: impl IntoVariableName) -> Result<()> {
        let name = name.into_variable_name()?;
        if self.locate(&name).is_none_or(|location| self.slot_at(&location).is_none_or(Slot::is_unset)) {
            return Ok(());
        }
        tolerate(self.unset_var(name)).map(drop)
    }

    /// Discards the variables of `namespace` that `keep` does not want, with their traces, which do
    /// not run. It is asked about each name, and then about each element of an array that it keeps.
    pub fn retain_variables(
        &mut self,
        namespace: NamespaceId,
        mut keep: impl FnMut(&str, Option<&str>) -> bool,
    ) {
        let Some(home) = self.state.namespaces.get_mut(namespace) else { return };
        home.variables.discard_unless(|name| keep(name, None));
        for (name, variable) in home.variables.shared().iter() {
            if let Content::Array(elements) = &mut *variable.content.borrow_mut() {
                elements.discard_unless(|index| keep(name, Some(index)));
            }
        }
        self.state.epochs.outdate_variables();
    }

    fn unset_plainly(&mut self, location: &Location, name: &VariableName) -> bool {
        match (&name.index, location) {
            (Some(index), _) => {
                let array = self.slot_at(location);
                array.and_then(|array| {
                    array.with_plain_elements(|elements| Some(elements.remove_plain(index)))
                }) == Some(true)
            }
            (None, Location::Register(_, register)) => {
                self.state.fiber.registers[*register].take_value().is_some()
            }
            (None, _) => self.table_at(location).is_some_and(|(table, key)| table.remove_plain(key)),
        }
    }

    /// The variable is gone, and has no traces, by the time its unset traces run.
    fn unset_target(&mut self, target: &Target, name: &VariableName) {
        let variable = &target.variable;
        let content = variable.content.take();
        let traces = variable.take_traces();
        variable.is_declared.set(false);
        self.run_unset_traces(target.array.as_deref(), &traces, name);
        let Content::Array(elements) = content else { return };
        for (index, element) in elements.shared().iter() {
            element.content.take();
            let traces = element.take_traces();
            element.orphan();
            self.run_unset_traces(None, &traces, &VariableName::element(name.base.clone(), index.clone()));
        }
    }

    /// Unsets a variable whose frame or namespace has ended.
    pub(crate) fn unset_departed(&mut self, name: &Text, variable: &Rc<Variable>) {
        let target = Target { variable: variable.clone(), array: None };
        self.unset_target(&target, &VariableName::whole(name.clone()));
    }

    /// The locals of the innermost scope that may have traces to run, or elements that are linked to.
    pub(crate) fn shared_locals(&self) -> Buffer<(Text, Rc<Variable>)> {
        let fiber = &self.state.fiber;
        let Some(scope) = fiber.scopes.last() else { return Buffer::new() };
        let in_registers =
            scope.locals.iter().flat_map(|locals| locals.locals()).filter_map(|(name, register)| {
                let slot = &fiber.registers[scope.base + register];
                let is_own = slot.binding() == Some(crate::base::value::Binding::Owner);
                (is_own && slot.variable()?.needs_unsetting())
                    .then(|| slot.share().map(|variable| (name.clone(), variable)))?
            });
        let extra = scope
            .extra
            .iter()
            .flat_map(|extra| extra.each_shared())
            .filter(|(_, variable)| variable.needs_unsetting());
        Buffer::collect_overdrawing(in_registers.chain(extra))
    }

    pub(crate) fn delete_namespace_variables(&mut self, id: NamespaceId) {
        let Some(home) = self.state.namespaces.get(id).filter(|home| !home.variables.is_empty()) else {
            return;
        };
        // With no traces to run and no code bound to them, nothing can notice how they go.
        if home.variables.is_unobserved() {
            if let Some(home) = self.state.namespaces.get_mut(id) {
                home.variables = Variables::default();
            }
            return;
        }
        for (name, variable) in home.variables.shared().iter() {
            let full_name = match self.state.namespaces.get(id).filter(|_| variable.needs_unsetting()) {
                Some(home) => home.qualify(name).and_then(|full_name| full_name.text()).unwrap_or_default(),
                None => name.clone(),
            };
            self.unset_departed(&full_name, variable);
            variable.content.take();
            variable.take_traces();
            variable.orphan();
        }
        if let Some(home) = self.state.namespaces.get_mut(id) {
            std::mem::take(&mut home.variables).each_shared().for_each(|(_, late)| late.orphan());
        }
        self.state.epochs.outdate_variables();
    }
}
