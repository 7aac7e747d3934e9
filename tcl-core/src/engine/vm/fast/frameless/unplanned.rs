//! Frameless calls whose body is found anew each time: methods, lambdas and computed names.

use std::rc::Rc;
use std::slice::from_raw_parts_mut;

use super::{Frameless, Level, expect_some};
use crate::engine::command::lambda::APPLY;
use crate::engine::vm::Callee;
use crate::engine::vm::fast::dynamic;
use crate::engine::vm::fast::plan::Obstacle;
use crate::engine::vm::fast::registers::Registers;
use crate::{Value, budget};

impl Frameless<'_> {
    /// As [`call`](Self::call), where there is no plan.
    #[inline(never)]
    pub(super) unsafe fn call_dynamically(
        &mut self,
        level: *mut Level,
        caller: Registers<'_>,
        call: u32,
    ) -> Option<()> {
        expect_some(self.has_room_above(level).then_some(()))?;
        // SAFETY: the caller vouches for the level.
        let (state, Level { namespace, end: words, dynamic: own, .. }) = (self.state(), unsafe { &*level });
        let site = caller.site(call);
        let operands = caller.run(site.words);
        let command = caller.command(state, *namespace, site, *operands.first()?)?;
        let scope = if level == self.first {
            Some(&state.fiber.scope().callee)
        } else {
            own.as_ref().map(|own| &own.callee)
        };
        // SAFETY: these are the same registers, and are only read until the body has been found.
        let reader = unsafe { (*level).registers() };
        let entered = dynamic::with_body(
            state,
            &command,
            (&reader, operands),
            scope,
            #[inline(always)]
            |call, dynamic| {
                let code = dynamic::ready_code(state, &call, operands.len()).ok_or(Obstacle::Passing)?;
                let slots = words.wrapping_add(operands.len());
                let end = slots.wrapping_add(code.registers.len());
                if end.cast_const() > self.room_end || budget::would_be_due(1) {
                    return Err(Obstacle::Passing);
                }
                // SAFETY: there is room for the words and the callee's registers. They are unset, and nothing
                // else refers to them.
                let (copies, locals) = unsafe {
                    (
                        from_raw_parts_mut(*words, operands.len()),
                        from_raw_parts_mut(slots, code.registers.len()),
                    )
                };
                dynamic::fill_registers(state, (&call, &code), (caller, operands), copies, locals)
                    .ok_or(Obstacle::Passing)?;
                if matches!(dynamic.callee, Callee::Lambda) {
                    copies[0] = Value::from(APPLY.name).into();
                }
                let (namespace, call) = (call.namespace, code.instructions.as_ptr());
                // SAFETY: there is a level left.
                unsafe {
                    level.add(1).write(Level {
                        code: Rc::into_raw(code),
                        namespace,
                        slots,
                        end,
                        call,
                        dynamic: Some(dynamic),
                    })
                };
                Ok(())
            },
        );
        entered.ok()
    }
}
