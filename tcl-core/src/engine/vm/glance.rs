//! What a built-in may look at when the fast tier runs it, and the calls around it have no frames.

use super::Callee;
use crate::engine::compile::Bytecode;
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::{NamespaceId, Text, Value, VariableName};

/// Gives a built-in's result for the arguments, or `None` to have it called as usual.
pub(crate) type GlancingHandler = fn(&Glance<'_>, &[Value]) -> Option<Value>;

#[derive(Clone, Copy)]
pub(crate) struct Glance<'a> {
    /// Its fiber may lack the latest scopes.
    pub(crate) state: &'a State,
    pub(crate) namespace: NamespaceId,
    /// Whose scope it is, unless it is known to be a plain procedure's.
    #[cfg_attr(not(feature = "oo"), expect(dead_code, reason = "only an object system asks"))]
    pub(crate) callee: Option<&'a Callee>,
    pub(super) code: &'a Bytecode,
    pub(super) registers: &'a [Slot],
}

impl Glance<'_> {
    /// Shows `look` the slot of the variable or array that `name` means, and the index if it has one.
    /// The name has to be a full one, or one that the running code has a register for.
    pub(crate) fn variable<R>(
        &self,
        name: &Value,
        look: impl FnOnce(&Slot, Option<&Text>) -> Option<R>,
    ) -> Option<R> {
        let name = name.as_str()?;
        let (base, index) = match VariableName::split(name) {
            Some((array, index)) => (array, Some(Text::new(index).ok()?)),
            None => (name, None),
        };
        let slot = match base.starts_with("::") {
            true => self.state.slot_in_namespace(self.namespace, base)?,
            false => &self.registers[*self.code.variables.get(base)? as usize],
        };
        look(slot, index.as_ref())
    }
}
