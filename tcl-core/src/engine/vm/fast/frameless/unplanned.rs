//! Frameless calls whose body is found anew each time: methods, lambdas and computed names.

use std::rc::Rc;
use std::slice::from_raw_parts_mut;

use super::{Frameless, Level};
use crate::engine::command::lambda::APPLY;
use crate::engine::compile::CallSite;
use crate::engine::variable::Slot;
use crate::engine::vm::fast::dynamic::{self, Dynamic};
use crate::engine::vm::fast::plan::Obstacle;
use crate::engine::vm::{Call, Callee};
use crate::{Command, Value, budget};

impl Frameless<'_> {
    /// Enters the body of `command`, which is what the first word of `site` means.
    ///
    /// # Safety
    /// `level` must be the topmost, have room above it, and stand at `site`.
    #[inline(never)]
    pub(super) unsafe fn call_dynamically(
        &self,
        level: *mut Level,
        site: &CallSite,
        command: &Command,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let (state, own, caller) = unsafe { (self.state(), &*level, (*level).registers()) };
        let operands = caller.run(site.words);
        let second_word = operands.get(1).and_then(|&word| caller.value(word).cloned());
        let entered = dynamic::with_body(
            state,
            command,
            (second_word.as_ref(), operands.len()),
            self.callee_of(own),
            #[inline(always)]
            |call, dynamic| {
                // SAFETY: the caller vouches for the level, above which there is one left.
                unsafe {
                    self.enter(level, &call, dynamic, 0, |words| caller.move_to(operands, words))?;
                    if let Some(Dynamic { callee: Callee::Method(method), passes_over_caller, .. }) =
                        &(*level.add(1)).dynamic
                    {
                        if *passes_over_caller {
                            site.plan.remember_next(state, command, (&call, method), operands.len());
                        } else if operands[1].is_constant() {
                            site.plan.remember_method(state, command, (&call, method), operands.len());
                        }
                    }
                }
                Ok(())
            },
        );
        entered.ok()
    }

    /// Writes the level above `level` for a body that has been found, if the countdown allows for that
    /// and `toll`. `place` puts the call's words in their slots, or else does nothing.
    ///
    /// # Safety
    /// `level` must be the topmost, and have room above it.
    #[inline(always)]
    pub(super) unsafe fn enter(
        &self,
        level: *mut Level,
        call: &Call<'_>,
        dynamic: Dynamic,
        toll: u32,
        place: impl FnOnce(&mut [Slot]) -> Option<()>,
    ) -> Result<(), Obstacle> {
        // SAFETY: the caller vouches for the level.
        let (state, words, count) = (self.state(), unsafe { (*level).end }, dynamic.word_count as usize);
        let code = dynamic::ready_code(state, call, count).ok_or(Obstacle::Passing)?;
        let slots = words.wrapping_add(count);
        let end = slots.wrapping_add(code.registers.len());
        if end.cast_const() > self.room_end || budget::would_be_due(1 + toll) {
            return Err(Obstacle::Passing);
        }
        // SAFETY: there is room for the words and the callee's registers. They are unset, and nothing
        // else refers to them.
        let (copies, locals) =
            unsafe { (from_raw_parts_mut(words, count), from_raw_parts_mut(slots, code.registers.len())) };
        dynamic::fill_registers(state, (call, &code), place, copies, locals).ok_or(Obstacle::Passing)?;
        if matches!(dynamic.callee, Callee::Lambda) {
            copies[0] = Value::from(APPLY.name).into();
        }
        let (namespace, call) = (call.namespace, code.instructions.as_ptr());
        let above = Level { code: Rc::into_raw(code), namespace, slots, end, call, dynamic: Some(dynamic) };
        // SAFETY: there is a level left.
        unsafe { level.add(1).write(above) };
        Ok(())
    }
}
