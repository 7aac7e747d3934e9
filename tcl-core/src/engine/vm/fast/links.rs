//! Linking a local to a variable of a namespace, where that is shared already.

use super::registers::Registers;
use crate::engine::compile::Operand;
use crate::engine::interp::State;
use crate::engine::namespace::names;
use crate::{NamespaceId, Value};

impl Registers<'_> {
    /// Does a `variable` or `global`, whose name is taken from `home`.
    #[inline(always)]
    pub(super) fn link_namespace(
        mut self,
        state: &State,
        home: NamespaceId,
        local: Operand,
        name: Operand,
        declare: bool,
    ) -> Option<()> {
        let cache = &self.code().registers[local.position()].cache;
        match cache.get(state.epochs.running, home, self.get(name).value()?) {
            Some(variable) => self.get_mut(local).link_plainly(variable, declare),
            None => self.link_uncached(state, home, [local, name], declare),
        }
    }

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
        self.code().registers[local.position()].cache.set(state.epochs.running, home, &name, &variable);
        self.get_mut(local).link_plainly(variable, declare)
    }

    #[inline(never)]
    pub(super) fn link_within(
        mut self,
        state: &State,
        current: NamespaceId,
        [local, home, name]: [Operand; 3],
        declare: bool,
    ) -> Option<()> {
        let (path, register) = (self.text(home)?, &self.code().registers[local.position()]);
        let (epoch, name) = (state.epochs.running, self.text(name)?);
        // The register's cache serves a full path, from no namespace, to a variable of the register's name.
        let (cache, nowhere) = (&register.cache, NamespaceId::default());
        let is_own_name = register.name == name;
        let variable = match cache.get(epoch, nowhere, path.as_value()).filter(|_| is_own_name) {
            Some(variable) => variable,
            None if path.is_empty() || path.ends_with(':') && path != "::" => return None,
            None => {
                let found = state.namespaces.get(state.namespaces.descend(current, &path)?)?;
                let variable = found.variables.get(&name)?.share()?;
                if is_own_name && path.starts_with("::") && names::may_be_cached(&path) {
                    cache.set(epoch, nowhere, &path, &variable);
                }
                variable
            }
        };
        self.get_mut(local).link_plainly(variable, declare)?;
        self.consume(home);
        Some(())
    }

    /// Does an object's `variable` method, for locals that have registers.
    pub(super) fn declare_all(&mut self, state: &State, home: NamespaceId, wanted: &[Value]) -> Option<()> {
        let (code, home) = (self.code(), state.namespaces.get(home)?);
        let mut links = arrayvec::ArrayVec::<_, { super::indirect::MOST_WORDS }>::new();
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
