//! Linking a local to a variable of a namespace, where that is shared already.

use std::rc::Rc;

use super::{Frameless, Level};
use crate::engine::compile::Operand;
use crate::engine::interp::State;
use crate::engine::namespace::names;
use crate::engine::variable::{Variable, VariableCache};
use crate::engine::vm::fast::indirect::MOST_WORDS;
use crate::engine::vm::fast::registers::Registers;
use crate::{Key, NamespaceId, Value, budget};

impl Frameless<'_> {
    /// Does a `variable` if `declare`, and else a `global`.
    ///
    /// # Safety
    /// `level` must be the topmost, and `registers` its own.
    #[inline(always)]
    pub(in crate::engine::vm::fast) unsafe fn link_namespace(
        &self,
        level: *mut Level,
        mut registers: Registers<'_>,
        [local, name]: [Operand; 2],
        declare: bool,
    ) -> Option<()> {
        let state = self.state();
        // SAFETY: the caller vouches for the level.
        let home = if declare { unsafe { (*level).namespace } } else { state.namespaces.global() };
        if !registers.get_mut(local).is_unset() {
            return None;
        }
        match cached(&registers.declaration(local).cache, state, home, registers.get(name).value()?) {
            Some(variable) => registers.get_mut(local).link_unset(variable, declare),
            None => return registers.link_uncached(state, home, [local, name], declare),
        }
        Some(())
    }

    /// Does a `LinkWithin`.
    ///
    /// # Safety
    /// `level` must be the topmost, and nothing else may use its registers meanwhile.
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn link_within(
        &self,
        level: *mut Level,
        local: Operand,
        home: Operand,
        name: Operand,
        declare: bool,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let (state, own, mut registers) = unsafe { (self.state(), &*level, (*level).registers()) };
        let (register, path) = (registers.declaration(local), registers.value(home)?);
        // The register's cache serves a full path, from no namespace, to a variable of the register's name.
        let known = match register.name.as_value().is_identical(registers.get(name).value()?) {
            true => cached(&register.cache, state, NamespaceId::default(), path),
            false => None,
        };
        let variable = match known {
            Some(variable) => variable,
            None => registers.find_within(state, own.namespace, [local, home, name])?,
        };
        registers.get_mut(local).link_plainly(variable, declare)?;
        registers.consume(home);
        Some(())
    }
}

/// As [`VariableCache::get`], without marking the cache as borrowed.
#[inline(always)]
fn cached(
    cache: &VariableCache,
    state: &State,
    namespace: NamespaceId,
    name: &Value,
) -> Option<Rc<Variable>> {
    // SAFETY: nothing changes the cache during the look.
    unsafe { cache.0.try_borrow_unguarded() }.ok()?.get(state.epochs.running, namespace, name)
}

impl Registers<'_> {
    #[inline(never)]
    fn link_uncached(
        mut self,
        state: &State,
        home: NamespaceId,
        [local, name]: [Operand; 2],
        declare: bool,
    ) -> Option<()> {
        let name = self.text(name)?;
        let variable = state.slot_in_namespace(home, &name)?.share()?;
        self.declaration(local).cache.set(state.epochs.running, home, &name, &variable);
        self.get_mut(local).link_plainly(variable, declare)
    }

    #[inline(never)]
    fn find_within(
        &self,
        state: &State,
        current: NamespaceId,
        [local, home, name]: [Operand; 3],
    ) -> Option<Rc<Variable>> {
        let (path, name, register) = (self.text(home)?, self.value(name)?, self.declaration(local));
        if path.is_empty() || path.ends_with(':') && path != "::" {
            return None;
        }
        let found = budget::forgiving(|| state.namespaces.descend(current, &path))?;
        let variable = state.namespaces.get(found)?.variables.get(Key::of(name)?)?.share()?;
        if register.name.as_value().is_identical(name)
            && path.starts_with("::")
            && names::may_be_cached(&path)
        {
            register.cache.set(state.epochs.running, NamespaceId::default(), &path, &variable);
        }
        Some(variable)
    }

    /// Does an object's `variable` method, for locals that have registers.
    pub(super) fn declare_all(&mut self, state: &State, home: NamespaceId, wanted: &[Value]) -> Option<()> {
        let (code, home) = (self.code(), state.namespaces.get(home)?);
        let mut links = arrayvec::ArrayVec::<_, MOST_WORDS>::new();
        for name in wanted {
            let name = name.cheap_text().filter(|name| !names::is_qualified(name))?;
            let local = Operand::variable(
                code.local_register(&name).filter(|&at| at >= code.parameter_count)? as u32,
            );
            let variable = home.variables.get(&name)?.share().filter(|_| self.get(local).is_unset())?;
            links.try_push((local, variable)).ok()?;
        }
        for (local, variable) in links {
            // A name that is given twice is linked already.
            self.get_mut(local).link_plainly(variable, true);
        }
        Some(())
    }
}
