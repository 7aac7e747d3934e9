//! Scopes, and the levels by which `uplevel` and `upvar` name them.

use std::ops::Range;
use std::rc::Rc;

use super::Callee;
use super::fiber::{FrameKind, Scope};
use crate::engine::compile::Bytecode;
use crate::engine::interp::State;
use crate::{Error, Interp, NamespaceId, Result, Value};

impl State {
    /// Makes a new scope current, for which there is room. `words` are the registers of its command.
    #[inline(always)]
    pub(super) fn push_scope(
        &mut self,
        namespace: NamespaceId,
        callee: Callee,
        locals: Option<Rc<Bytecode>>,
        words: Range<usize>,
    ) {
        self.namespaces.activate(namespace);
        let fiber = &mut *self.fiber;
        let (caller, level) = (fiber.current_scope as u32, fiber.scope().level + 1);
        let (word_count, base) = ((words.end - words.start) as u32, words.end);
        fiber.current_scope = fiber.scopes.len();
        fiber.scopes.push_within_capacity(|| Scope {
            caller,
            level,
            word_count,
            base,
            locals,
            ..Scope::new(namespace, callee)
        });
    }
}

impl Interp {
    /// Ends the innermost scope, and returns any tail call with the namespace to look it up from.
    pub(super) fn pop_scope(&mut self) -> Option<(NamespaceId, Value)> {
        let has_shared_locals = self.state.fiber.scopes.last()?.has_shared_locals;
        let departed = (has_shared_locals && self.state.has_locals_to_unset()).then(|| self.shared_locals());
        let fiber = &mut self.state.fiber;
        let scope = fiber.scopes.last_mut()?;
        let (namespace, tail_call) = (scope.namespace, scope.tail_call.take());
        fiber.current_scope = scope.caller as usize;
        let (_, start) = fiber.pop_scope_in_place();
        fiber.registers.truncate(start);
        if let Some(departed) = departed {
            departed.iter().for_each(|(name, variable)| self.unset_departed(name, variable));
        }
        if self.state.namespaces.deactivate(namespace) {
            self.dismantle_namespace(namespace);
        }
        tail_call.map(|words| (namespace, words))
    }

    /// Has the rest of the running control command run in `namespace`, one level deeper, as
    /// `namespace eval` does. `info level` shows `words` for that level.
    ///
    /// # Errors
    /// Fails when the frame does not fit the budget.
    pub fn enter_namespace(&mut self, namespace: NamespaceId, words: &[Value]) -> Result<()> {
        self.enter_namespace_as(namespace, words, Callee::None)
    }

    pub(crate) fn enter_namespace_as(
        &mut self,
        namespace: NamespaceId,
        words: &[Value],
        callee: Callee,
    ) -> Result<()> {
        let fiber = &mut self.state.fiber;
        fiber.scopes.make_room()?;
        fiber.registers.reserve(words.len())?;
        fiber.push(FrameKind::Scope)?;
        let start = fiber.registers.top();
        fiber
            .registers
            .take(words.len())
            .1
            .iter_mut()
            .zip(words)
            .for_each(|(slot, word)| slot.fill(word.clone()));
        self.state.push_scope(namespace, callee, None, start..start + words.len());
        Ok(())
    }

    /// Has the rest of the running control command run at the global level, as `uplevel #0` does.
    pub(crate) fn enter_global_level(&mut self) {
        self.state.fiber.current_scope = 0;
    }

    /// What `info level` returns.
    pub fn level(&self) -> u32 {
        self.state.fiber.scope().level
    }

    /// The scope at `level` among the callers of the current one.
    pub(crate) fn scope_at_level(&self, level: i64) -> Option<usize> {
        let fiber = &self.state.fiber;
        let mut index = fiber.current_scope;
        if level == 0 {
            return Some(0);
        }
        while index > 0 && i64::from(fiber.scopes[index].level) > level {
            crate::budget::accrue(1);
            index = fiber.scopes[index].caller as usize;
        }
        (i64::from(fiber.scopes[index].level) == level).then_some(index)
    }

    /// The scope that `word` names, or `None` if it does not look like a level.
    pub(crate) fn parse_level(&self, word: &Value) -> Result<Option<usize>> {
        let relative = |levels: i64| i64::from(self.level()) - levels;
        let level = match word.as_int() {
            Some(levels @ 0..) => Some(relative(levels)),
            _ if word.list_len().is_some_and(|len| len > 1) => return Ok(None),
            _ => {
                let text = word.text()?;
                match (text.strip_prefix('#'), word.number()?.and_then(|_| word.to_i32().ok())) {
                    (_, Some(levels @ 0..)) => Some(relative(levels.into())),
                    (Some(digits), _) => Value::string(digits)?.to_i32().ok().map(i64::from),
                    _ if text.starts_with(|first: char| first.is_ascii_digit()) => None,
                    _ => return Ok(None),
                }
            }
        };
        match level.and_then(|level| self.scope_at_level(level)) {
            Some(scope) => Ok(Some(scope)),
            None => Err(Error::bad_level(&word.text()?)),
        }
    }

    /// The scope that a missing level means.
    pub(crate) fn caller_scope(&self) -> Result<usize> {
        let fiber = &self.state.fiber;
        if fiber.current_scope == 0 { Err(Error::bad_level("1")) } else { Ok(fiber.scope().caller as usize) }
    }
}

impl Error {
    pub(crate) fn bad_level(level: &str) -> Self {
        Self::new(message!("bad level \"{level}\"")).with_code(["TCL", "LOOKUP", "LEVEL", level])
    }
}
