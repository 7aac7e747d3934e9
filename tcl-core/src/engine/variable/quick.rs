//! What the fast tier does with shared variables. Each way declines when an error or a trace may be due.

use std::rc::Rc;

use super::{Content, Home, Slot, Variable, Variables};
use crate::base::value::Binding;
use crate::engine::interp::State;
use crate::engine::namespace::names;
use crate::{Key, NamespaceId, Text, Value};

impl Variable {
    /// Whether its end may run a trace, or has to cut links to its elements.
    #[inline]
    pub(super) fn needs_unsetting(&self) -> bool {
        !self.is_plain.get() || self.with_elements(|elements| elements.has_shared()) == Some(true)
    }
}

impl Slot {
    /// Unsets a scalar that exists.
    pub(crate) fn unset_plainly(&mut self) -> Option<()> {
        if self.take_value().is_some() {
            return Some(());
        }
        let variable = self.plain_variable().filter(|variable| !variable.is_bound_relatively.get())?;
        let content = &mut *variable.content.borrow_mut();
        matches!(content, Content::Scalar(_)).then(|| {
            *content = Content::Undefined;
            variable.is_declared.set(false);
        })
    }

    /// The value of an element of an array, if neither is traced.
    #[inline(always)]
    pub(crate) fn read_element(&self, index: Key<'_>) -> Option<Value> {
        match &*self.plain_variable()?.content.try_borrow().ok()? {
            Content::Array(elements) => elements.get(index)?.read(),
            _ => None,
        }
    }

    /// Sets an element of an array, if neither is traced.
    #[inline(always)]
    pub(crate) fn write_element(&self, index: &Text, value: Value) -> Option<()> {
        match &mut *self.plain_variable()?.content.try_borrow_mut().ok()? {
            Content::Array(elements) => elements.write(index, value).ok()?.ok(),
            _ => None,
        }
    }

    /// Makes an empty array of a local or a shared variable that has no value.
    pub(crate) fn become_array(&mut self) -> Option<()> {
        if self.is_unset() {
            self.promote(Home::Procedure, false);
        }
        let variable =
            self.plain_variable().filter(|variable| !variable.is_element && !variable.is_defined())?;
        variable.content.replace(Content::Array(Variables::boxed()));
        Some(())
    }

    /// Makes an unset local stand for `variable`.
    #[inline(always)]
    pub(crate) fn link_plainly(&mut self, variable: Rc<Variable>, declares: bool) -> Option<()> {
        if !self.is_unset() {
            return None;
        }
        self.link_unset(variable, declares);
        Some(())
    }

    /// The same, for one that is known to be unset.
    #[inline(always)]
    pub(crate) fn link_unset(&mut self, variable: Rc<Variable>, declares: bool) {
        variable.is_declared.set(declares | variable.is_declared.get());
        self.fill(Self::shared(variable, Binding::Link));
    }
}

impl State {
    /// The slot of the variable that `name`, which is not an element's, means in `namespace` alone.
    #[inline]
    pub(crate) fn slot_in_namespace(&self, namespace: NamespaceId, name: &str) -> Option<&Slot> {
        let (qualifiers, tail) = names::split_tail(name);
        self.namespaces.get(self.namespaces.descend(namespace, qualifiers)?)?.variables.get(Key::from(tail))
    }

    /// Whether the innermost scope has locals whose end takes more than dropping them.
    #[inline(never)]
    pub(crate) fn has_locals_to_unset(&self) -> bool {
        let (fiber, Some(scope)) = (&self.fiber, self.fiber.scopes.last()) else { return false };
        let count = scope.locals.as_ref().map_or(0, |code| code.registers.len());
        let extra = scope.extra.iter().filter(|extra| extra.has_shared()).flat_map(|extra| extra.iter());
        let mut slots = fiber.registers[scope.base..][..count].iter().chain(extra.map(|(_, slot)| slot));
        slots.any(|slot| {
            slot.variable()
                .is_some_and(|variable| slot.binding() == Some(Binding::Owner) && variable.needs_unsetting())
        })
    }
}
