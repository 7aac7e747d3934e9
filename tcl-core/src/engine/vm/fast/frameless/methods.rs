//! Frameless calls of a method that the site has a plan for.

use std::rc::Rc;
use std::slice::from_raw_parts_mut;

use super::{Called, Frameless, Level, abandon, expect_some};
use crate::engine::compile::{CallSite, Operand};
use crate::engine::interp::State;
use crate::engine::vm::Callee;
use crate::engine::vm::fast::dynamic::{self, Dynamic};
use crate::engine::vm::fast::method_plan::{Form, MethodPlan, Occasion};
use crate::engine::vm::fast::registers::value_of;
use crate::engine::vm::objects::MethodCall;
use crate::engine::vm::receivers::Receiver;
use crate::{NamespaceId, Value, budget};

/// The object and the method's name come before the arguments.
const NAMES: usize = 2;

impl Frameless<'_> {
    /// As [`call`](Self::call), where the site has plans for methods.
    #[inline(never)]
    pub(super) unsafe fn call_method(&mut self, level: *mut Level, site: &CallSite) -> Option<Called> {
        // SAFETY: the caller vouches for the level. A call that is not made leaves no trace.
        unsafe { self.call_planned_method(level, site).or_else(|| expect_some(self.call_otherwise(level))) }
    }

    /// # Safety
    /// `level` must be the topmost and stand at `site`, which has planned for methods.
    #[inline(always)]
    unsafe fn call_planned_method(&mut self, level: *mut Level, site: &CallSite) -> Option<Called> {
        expect_some(self.has_room_above(level).then_some(()))?;
        let state = self.state();
        let receivers = expect_some(state.objects.as_deref())?.receivers();
        // SAFETY: the caller vouches for the level. Plans are not changed before this returns or pauses.
        let (own, caller, plans) =
            unsafe { (&*level, (*level).registers(), site.plan.methods.try_borrow_unguarded().ok()?) };
        let operands = caller.run(site.words);
        let name = expect_some(caller.value(*operands.first()?))?;
        let receiver = match receivers.find(state.epochs.commands, own.namespace, name) {
            Some(receiver) => receiver,
            None => expect_some(look_up_receiver(state, own.namespace, site, name))?,
        };
        let plan = expect_some(plans.find(Occasion::of_dispatch(receiver.dispatch), state.epochs.inlining))?;
        expect_some((!budget::would_be_due(plan.cost)).then_some(()))?;
        // SAFETY: the caller vouches for the level, above which there is one left. The name is plain.
        unsafe {
            match plan.form {
                Form::Simple | Form::Full => self.enter_method::<NAMES>(level, operands, plan, &receiver),
                Form::Getter | Form::Echo(_) => self.answer(level, operands, plan, receiver.namespace),
            }
        }
    }

    /// As [`call`](Self::call), where the site has plans for `next`.
    #[inline(never)]
    pub(super) unsafe fn call_next(&mut self, level: *mut Level, site: &CallSite) -> Option<Called> {
        // SAFETY: as in `call_method`.
        unsafe { self.call_planned_next(level, site).or_else(|| expect_some(self.call_otherwise(level))) }
    }

    /// # Safety
    /// `level` must be the topmost and stand at `site`, which has planned for `next`.
    #[inline(always)]
    unsafe fn call_planned_next(&mut self, level: *mut Level, site: &CallSite) -> Option<Called> {
        expect_some(self.has_room_above(level).then_some(()))?;
        // SAFETY: as in `call_planned_method`.
        let (own, caller, plans) =
            unsafe { (&*level, (*level).registers(), site.plan.methods.try_borrow_unguarded().ok()?) };
        let (state, operands) = (self.state(), caller.run(site.words));
        let Callee::Method(running) = self.callee_of(own)? else { return None };
        let plan = plans.find(Occasion::of_link(running, running.position + 1), state.epochs.inlining)?;
        let command = site.cache.find(state, own.namespace, caller.get(*operands.first()?).value()?)?;
        let is_ready = site.plan.is_for(&command)
            && state.namespaces.is_alive(running.namespace)
            && state.namespaces.get(running.namespace)?.plain_at.get() == state.epochs.inlining
            && !budget::would_be_due(plan.cost);
        let receiver = Receiver { object: running.object, namespace: running.namespace, dispatch: 0 };
        // SAFETY: as in `call_planned_method`.
        if is_ready { unsafe { self.enter_method::<1>(level, operands, plan, &receiver) } } else { None }
    }

    /// Counts and charges a call whose result is known without running its body, and stores that.
    ///
    /// # Safety
    /// As for [`enter_method`](Self::enter_method).
    #[inline(always)]
    unsafe fn answer(
        &self,
        level: *mut Level,
        operands: &[Operand],
        plan: &MethodPlan,
        home: NamespaceId,
    ) -> Option<Called> {
        // SAFETY: the caller vouches for the level.
        let (dst, mut caller) = unsafe { ((*level).result(), (*level).registers()) };
        let arguments = operands.get(NAMES..)?;
        for &argument in arguments {
            caller.value(argument)?;
        }
        let value = match plan.form {
            Form::Echo(position) => caller.value(*arguments.get(usize::from(position))?)?,
            _ => {
                let slot = plan.variables.first()?.slot_in(self.state().namespaces.get(home)?)?;
                slot.variable()?.is_declared.set(true);
                // SAFETY: the value is copied at once.
                unsafe { value_of(slot) }?
            }
        };
        caller.produce(dst, value.clone(), operands)?;
        budget::count_commands_costing(1, plan.cost);
        Some(Called::Done)
    }

    /// `SKIP` words come before the arguments: one for `next`, and else two.
    ///
    /// # Safety
    /// `level` must be the topmost, have room above it, and stand at the site of `operands` and `plan`.
    /// The words before the arguments must be plain.
    #[inline(never)]
    unsafe fn enter_method<const SKIP: usize>(
        &self,
        level: *mut Level,
        operands: &[Operand],
        plan: &MethodPlan,
        &Receiver { object, namespace, .. }: &Receiver,
    ) -> Option<Called> {
        // SAFETY: the caller vouches for the level.
        let words = unsafe { (*level).end };
        let slots = words.wrapping_add(operands.len());
        let end = slots.wrapping_add(plan.register_count as usize);
        let (names, arguments) = operands.split_first_chunk::<SKIP>()?;
        expect_some((end.cast_const() <= self.room_end).then_some(()))?;
        let (chain, code) = (plan.chain.upgrade()?, plan.code.upgrade()?);
        let method = MethodCall { object, namespace, chain, position: plan.position, skip: SKIP as u32 };
        let dynamic = Some(Dynamic {
            callee: Callee::Method(method),
            word_count: operands.len() as u32,
            passes_over_caller: SKIP < NAMES,
            forwardings: 0,
        });
        // SAFETY: there is a level left, and room for the words and the callee's registers, among which are
        // those of its variables and parameters. They are unset, and nothing else refers to them.
        unsafe {
            let call = code.instructions.as_ptr();
            level.add(1).write(Level { code: Rc::into_raw(code), namespace, slots, end, call, dynamic });
            if !plan.variables.is_empty() {
                let Some(home) = self.state().namespaces.get(namespace) else { return abandon(level.add(1)) };
                for used in plan.variables.iter() {
                    if used.link(home, &mut *slots.add(used.register as usize)).is_none() {
                        return abandon(level.add(1));
                    }
                }
            }
            let placed = match plan.form {
                Form::Full => self.place_in_full(level, arguments, plan),
                _ => (*level).registers().pass(arguments, words.add(SKIP), slots),
            };
            if placed.is_none() {
                return abandon(level.add(1));
            }
            for (position, &name) in names.iter().enumerate() {
                if let Some(name) = (*level).registers().take(name) {
                    (*words.add(position)).fill(name);
                }
            }
        }
        budget::count_commands_costing(1, plan.cost);
        Some(Called::Entered)
    }

    /// Writes the arguments among the words, and fills the parameters and the outer registers.
    ///
    /// # Safety
    /// As for [`enter_method`](Self::enter_method), which has written the level above.
    #[inline(never)]
    unsafe fn place_in_full(
        &self,
        level: *mut Level,
        arguments: &[Operand],
        plan: &MethodPlan,
    ) -> Option<()> {
        // SAFETY: the caller vouches for both levels and the room. The level above keeps the chain alive.
        let (caller, above, code, chain) =
            unsafe { ((*level).registers(), &*level.add(1), &*(*level.add(1)).code, &*plan.chain.as_ptr()) };
        // SAFETY: as above.
        let (copies, locals) = unsafe {
            (
                from_raw_parts_mut(above.slots.sub(arguments.len()), arguments.len()),
                from_raw_parts_mut(above.slots, code.registers.len()),
            )
        };
        let procedure = chain.procedure(plan.position as usize)?;
        caller.move_to(arguments, copies)?;
        dynamic::fill_parameters(procedure, copies, locals);
        code.bind_known(locals, self.state().epochs.running, above.namespace);
        Some(())
    }
}

/// The object that `name` means at `site`, if plans can serve it.
#[inline(never)]
fn look_up_receiver(
    state: &State,
    namespace: NamespaceId,
    site: &CallSite,
    name: &Value,
) -> Option<Receiver> {
    state.note_receiver(namespace, name, &site.cache.look_up(state, namespace, name)?)
}
