//! Frameless calls of a method that the site has a plan for.

use std::rc::Rc;
use std::slice::from_raw_parts_mut;

use super::{Frameless, Level, expect_some};
use crate::engine::command::Implementation;
use crate::engine::compile::{CallSite, Operand};
use crate::engine::variable::Slot;
use crate::engine::vm::Callee;
use crate::engine::vm::fast::dynamic::{self, Dynamic};
use crate::engine::vm::fast::registers::Registers;
use crate::engine::vm::objects::MethodCall;
use crate::{Command, budget};

/// The object and the method's name come before the arguments.
const NAMES: usize = 2;

impl Frameless<'_> {
    /// As [`call`](Self::call), where the site has no plan for a procedure, or one for another namespace.
    #[inline(never)]
    pub(super) unsafe fn call_method(
        &mut self,
        level: *mut Level,
        caller: Registers<'_>,
        call: u32,
    ) -> Option<()> {
        expect_some(self.has_room_above(level).then_some(()))?;
        let site = caller.site(call);
        let operands = caller.run(site.words);
        // SAFETY: the caller vouches for the level, above which there is one left. A method that is not
        // entered leaves the registers as they were.
        unsafe {
            let command = caller.command(self.state(), (*level).namespace, site, *operands.first()?)?;
            match self.enter_as_planned(level, site, operands, &command) {
                Some(()) => Some(()),
                None => self.call_dynamically(level, caller, call, command),
            }
        }
    }

    /// # Safety
    /// `level` must be the topmost, have room above it, and stand at `site`, whose words are `operands`.
    #[inline(always)]
    unsafe fn enter_as_planned(
        &self,
        level: *mut Level,
        site: &CallSite,
        operands: &[Operand],
        command: &Command,
    ) -> Option<()> {
        let (state, mut plan) = (self.state(), site.plan.method.try_borrow_mut().ok()?);
        let (Some(plan), Implementation::Custom(handler)) = (&mut *plan, command.implementation()) else {
            return None;
        };
        let (object, namespace) = state.objects.as_deref()?.receiver(&**handler, plan.dispatch)?.parts();
        let (home, code, chain) =
            (state.namespaces.get(namespace)?, plan.code.upgrade()?, plan.chain.upgrade()?);
        let epoch = state.epochs.inlining;
        let is_current = home.plain_at.get() == epoch
            && code.verified.get() == (epoch, state.namespaces.global())
            || code.ran_in.get() == (epoch, namespace);
        // SAFETY: the caller vouches for the level.
        let (caller, words) = unsafe { ((*level).registers(), (*level).end) };
        let slots = words.wrapping_add(operands.len());
        let end = slots.wrapping_add(code.registers.len());
        let is_barred = command.is_traced() || state.commands.inlining_bans > 0;
        if !is_current || is_barred || end.cast_const() > self.room_end || budget::would_be_due(1) {
            return None;
        }
        let procedure = if plan.is_exact { None } else { Some(chain.procedure(0)?) };
        // SAFETY: there is room for the words and the callee's registers. They are unset, and nothing
        // else refers to them.
        let (copies, locals) = unsafe {
            (from_raw_parts_mut(words, operands.len()), from_raw_parts_mut(slots, code.registers.len()))
        };
        let mut is_linked = true;
        for variable in plan.variables.iter_mut() {
            is_linked &= variable.link(&code, home, locals).is_some();
        }
        if !is_linked || caller.move_to(operands, copies).is_none() {
            std::hint::cold_path();
            locals.iter_mut().for_each(Slot::clear);
            return None;
        }
        match procedure {
            Some(procedure) => dynamic::fill_parameters(procedure, &copies[NAMES..], locals),
            None => {
                for (parameter, argument) in locals.iter_mut().zip(&copies[NAMES..]) {
                    parameter.fill(argument.copy());
                }
            }
        }
        code.bind_known(locals, state.epochs.running, namespace);
        budget::count_commands_costing(1, plan.cost);
        let callee = Callee::Method(MethodCall { object, namespace, chain, position: 0, skip: NAMES as u32 });
        let word_count = operands.len() as u32;
        let dynamic = Some(Dynamic { callee, word_count, passes_over_caller: false, forwardings: 0 });
        let call = code.instructions.as_ptr();
        // SAFETY: there is a level left.
        unsafe {
            level.add(1).write(Level { code: Rc::into_raw(code), namespace, slots, end, call, dynamic })
        };
        Some(())
    }
}
