//! Sharing the locals of calls that may have no scope yet: `upvar`, and the first element of an array.

use std::rc::Rc;

use super::{Frameless, Level};
use crate::engine::compile::{Operand, Place, Unit};
use crate::engine::variable::{Home, Slot, Variable};
use crate::{NamespaceId, Text, VariableName};

impl Frameless<'_> {
    /// Does an `upvar` to a local of the caller, or to a namespace's variable that is shared already.
    ///
    /// # Safety
    /// `level` must be the topmost, and nothing else may use its registers meanwhile.
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn link_level(
        &mut self,
        level: *mut Level,
        local: Operand,
        distance: Operand,
        name: Operand,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let mut registers = unsafe { (*level).registers() };
        let text = registers.text(name).filter(|_| registers.get(local).is_unset())?;
        let (distance, global) = (registers.get(distance).value()?, self.state().namespaces.global());
        let is_global = || {
            distance.is_short_word("#0") || matches!(distance.as_int(), Some(0 | 1)) && text.starts_with("::")
        };
        let variable = match is_global() {
            true => self.shared_in(global, &text)?,
            // SAFETY: as above.
            false if distance.as_int() == Some(1) => unsafe { self.share_callers(level, &text)? },
            false => return None,
        };
        registers.consume(name);
        registers.get_mut(local).link_plainly(variable, false)
    }

    /// The name of one that is vacant may mean a global variable instead.
    fn shared_in(&self, namespace: NamespaceId, name: &Text) -> Option<Rc<Variable>> {
        let is_whole = VariableName::split(name).is_none();
        is_whole
            .then(|| self.state().slot_in_namespace(namespace, name))?
            .filter(|slot| slot.is_occupied())?
            .share()
    }

    /// The variable `name` of whatever called `level`, which is the topmost.
    #[inline(always)]
    unsafe fn share_callers(&mut self, level: *mut Level, name: &Text) -> Option<Rc<Variable>> {
        // SAFETY: the caller vouches for the level.
        let own = unsafe { &*level };
        if level == self.first {
            // SAFETY: as above.
            return unsafe { self.share_framed_callers(own.slots, name) };
        }
        if level == self.floor || own.dynamic.as_ref().is_some_and(|call| call.passes_over_caller) {
            return None;
        }
        // SAFETY: the level below has been written, its code is alive, and the register is one of its own.
        unsafe {
            let caller = level.sub(1);
            let code = &*(*caller).code;
            let slot = code.variables.get(name).map(|&register| &mut *(*caller).slots.add(register as usize));
            let Some(slot) = slot.filter(|slot| !slot.is_unbound()) else {
                let scope = self.state().fiber.scope();
                let is_in_namespace = caller == self.first && scope.locals.is_none();
                return is_in_namespace.then(|| self.shared_in(scope.namespace, name))?;
            };
            if code.unit != Unit::Body {
                return slot.share();
            }
            self.note_shared_local(caller);
            Some(slot.promote(Home::Procedure, false))
        }
    }

    /// As [`share_callers`](Self::share_callers), for the procedure whose frame is on top and whose
    /// registers start at `slots`.
    unsafe fn share_framed_callers(&mut self, slots: *mut Slot, name: &Text) -> Option<Rc<Variable>> {
        // SAFETY: the engine is borrowed, and no reference to its scopes is in use.
        let fiber = unsafe { &mut *(*self.state).fiber };
        let (base, caller) = (fiber.scope().base, fiber.scope().caller as usize);
        let scope = &mut fiber.scopes[caller];
        let Some(locals) = &scope.locals else { return self.shared_in(scope.namespace, name) };
        let register = scope.base + locals.local_register(name)?;
        scope.has_shared_locals = true;
        // SAFETY: a caller's registers lie below those of the call, on the same stack.
        Some(unsafe { &mut *slots.sub(base.checked_sub(register)?) }.promote(Home::Procedure, false))
    }

    /// Has the scope of the procedure at `level`, now or when it gets one, look for shared locals as it ends.
    #[inline(always)]
    fn note_shared_local(&mut self, level: *mut Level) {
        if level == self.first {
            // SAFETY: the engine is borrowed, and no reference to its scopes is in use. The first level
            // is only noted while the topmost one runs in its interpreter.
            let fiber = unsafe { &mut *(*self.state).fiber };
            fiber.scopes[fiber.current_scope].has_shared_locals = true;
        } else {
            self.has_shared_locals = true;
        }
    }

    /// Does a `Store` to an element of an array that does not exist yet.
    ///
    /// # Safety
    /// As for [`link_level`](Self::link_level).
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn store_in_new_array(
        &mut self,
        level: *mut Level,
        dst: Operand,
        place: Place,
        src: Operand,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let mut registers = unsafe { (*level).registers() };
        if place.index == Operand::NONE || dst.is_variable() {
            return None;
        }
        // Whatever can fail after this is a refusal, which would leave the array in the general tier too.
        registers.text(place.index).and(registers.get(src).read())?;
        let slot = registers.get_mut(place.variable);
        if slot.is_unset() {
            self.note_shared_local(level);
        }
        slot.become_array()?;
        registers.store(dst, place, src)
    }
}
