//! Frameless calls through an alias, which may lead into another interpreter.

use super::arguments::{finish_registers, place_arguments};
use super::returns::pop;
use super::{Frameless, LEVEL_COUNT, Level, expect_some, push, ready, standing};
use crate::engine::compile::Operand;
use crate::engine::interp::State;
use crate::engine::vm::fast::plan::{Detour, Target};
use crate::engine::vm::fast::registers::Registers;
use crate::{Value, budget};

impl Frameless<'_> {
    /// As [`call`](Self::call), where an alias leads to the procedure. `IS_PLAIN` says that the
    /// target is simple, and that the alias adds no words.
    #[inline(never)]
    pub(super) unsafe fn call_through<const IS_PLAIN: bool>(
        &mut self,
        level: *mut Level,
        caller: Registers<'_>,
        target: &Target,
        detour: &Detour,
    ) -> Option<()> {
        // SAFETY: the alias holds its route, and nothing drops a command while they are borrowed.
        let route = expect_some(unsafe {
            standing(&detour.alias)
                .filter(|_| detour.route.strong_count() > 0)
                .map(|_| &*detour.route.as_ptr())
        })?;
        // SAFETY: the caller vouches for the level.
        let (mut state, mut words, mut room_end) = (self.state, unsafe { (*level).end }, self.room_end);
        let arguments = caller.run(target.arguments);
        if detour.epoch != self.state().epochs.commands {
            state = expect_some(self.ready_to_visit(detour, &caller, arguments))?;
            // SAFETY: it is one of the engine's interpreters, and no level runs in it.
            let registers = unsafe { &mut (*state).fiber.registers };
            (words, room_end) = (registers.as_mut_ptr().wrapping_add(registers.top()), registers.end());
        } else if self.depth_left() < LEVEL_COUNT {
            // The alias is a level of recursion too, which only its frame would count.
            return None;
        }
        let (code, slots, end) = expect_some(ready(target, words, room_end, detour.cost))?;
        // SAFETY: there is room from `words` on, and it is unset.
        unsafe {
            match IS_PLAIN {
                true => caller.pass(arguments, words.add(1), slots),
                false => place_arguments(caller, target, &route.prefix[1..], words),
            }
        }?;
        budget::count_commands_costing(1, detour.cost);
        if state != self.state {
            self.room_at_home = (self.deepest, self.room_end);
            (self.state, self.floor, self.deepest) = (state, level.wrapping_add(1), level);
            budget::change_payer(&self.state().budget);
        }
        // SAFETY: the arguments are in place, and there is a level left.
        unsafe {
            if !IS_PLAIN && !target.is_simple {
                finish_registers(self.state(), target, &code, words);
            }
            push(level, code, target, slots, end);
        }
        Some(())
    }

    /// The interpreter that `detour` leads to, if a call can go there with nothing to check or report.
    #[inline(always)]
    fn ready_to_visit(
        &mut self,
        detour: &Detour,
        caller: &Registers<'_>,
        arguments: &[Operand],
    ) -> Option<*mut State> {
        let sizes = || arguments.iter().map(|&argument| caller.get(argument).peek(Value::known_text_size));
        if self.floor != self.first || !self.state().budget.plainly_exports(sizes) {
            return None;
        }
        let state = self.interp.other_state_mut(detour.interp)?;
        let is_inline = |&argument: &Operand| caller.get(argument).value().is_some_and(Value::is_inline);
        let is_ready = state.epochs.commands == detour.epoch
            && state.fiber.total_depth() < state.recursion_limit
            && state.is_clear_to_enter()
            // Under a memory limit, other words have to be imported.
            && (state.budget.is_known_unfenced() || detour.has_inline_prefix && arguments.iter().all(is_inline));
        is_ready.then_some(state)
    }

    /// As [`return`](Self::return), from the floor of an interpreter that a call has gone into.
    ///
    /// # Safety
    /// `level` must be the topmost, and the floor, but not the first.
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn return_across(
        &mut self,
        level: *mut Level,
        src: Operand,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let value = unsafe { (*level).registers() }.value(src)?.clone();
        let (visited, origin) = (&self.state().budget, &self.interp.state.budget);
        let may_leave = !budget::is_due()
            && visited.is_known_clear()
            && value.crosses_plainly(visited, origin)
            && visited.plainly_exports(|| std::iter::once(value.known_text_size()));
        if !may_leave {
            return None;
        }
        // SAFETY: the call's words are the first past the top of its interpreter's registers.
        unsafe {
            let registers = &mut (*self.state).fiber.registers;
            pop(level, registers.as_mut_ptr().add(registers.top()), value).ok()?;
        }
        budget::hand_over(origin, false);
        (self.state, self.floor) = (&raw mut *self.interp.state, self.first);
        (self.deepest, self.room_end) = self.room_at_home;
        Some(())
    }
}
