//! What machine code needs to know to make a frameless call by itself.

use std::rc::Rc;

use super::{Frameless, LEVEL_COUNT, Level, standing};
use crate::NamespaceId;
use crate::engine::compile::{Bytecode, CallSite};
use crate::engine::variable::Slot;

impl Frameless<'_> {
    /// Whether the topmost level runs in the engine's current interpreter.
    #[inline(always)]
    pub(in crate::engine::vm::fast) fn is_at_home(&self) -> bool {
        self.floor == self.first
    }

    /// The deepest level, and the end of the room for registers, as a call has last worked them out.
    pub(in crate::engine::vm::fast) fn room(&self) -> (*mut Level, *const Slot) {
        (self.deepest, self.room_end)
    }

    /// The code and the namespace of the simple target of `site`, if [`call`](Self::call) would enter it.
    /// The levels that calls may take are then blank: one is written by its other fields alone.
    ///
    /// # Safety
    /// `level` must be the topmost, and `site` one of its code's.
    pub(in crate::engine::vm::fast) unsafe fn prepare_simple_call(
        &mut self,
        level: *mut Level,
        site: &CallSite,
    ) -> Option<(Rc<Bytecode>, NamespaceId)> {
        // SAFETY: the caller vouches for the level. This names every field that machine code must write.
        let &Level { namespace, code: _, slots: _, end: _, call: _, dynamic: _ } = unsafe { &*level };
        let target = self.simple_target(site, namespace).filter(|_| self.has_room_above(level))?;
        if !std::mem::replace(&mut self.are_spare_levels_blank, true) {
            // SAFETY: these lie in the room for levels, and are not in use.
            unsafe {
                for spare in level.offset_from_unsigned(self.first) + 1..LEVEL_COUNT / 2 {
                    (&raw mut (*self.first.add(spare)).dynamic).write(None);
                }
            }
        }
        Some(target)
    }

    /// The code and the namespace that `site` calls from `namespace`, if its plan holds.
    pub(in crate::engine::vm::fast) fn simple_target(
        &self,
        site: &CallSite,
        namespace: NamespaceId,
    ) -> Option<(Rc<Bytecode>, NamespaceId)> {
        let target = site
            .plan
            .holds(self.state().epochs.commands, namespace)
            .then(|| site.plan.target.try_borrow().ok())??;
        // SAFETY: the record is not used.
        Some((unsafe { standing(&target.record) }.and(target.code.upgrade())?, target.namespace))
    }
}
