//! The calls that are neither planned nor of a body found at once: those of empty procedures and of
//! built-ins, and those whose words have to be put together.

use super::{Frameless, LEVEL_COUNT, Level, standing};
use crate::engine::builtin::Action;
use crate::engine::command::Implementation;
use crate::engine::command::lambda::APPLY;
use crate::engine::compile::{CallSite, Op, Operand};
use crate::engine::variable::Slot;
use crate::engine::vm::fast::dynamic::{self, Dynamic};
use crate::engine::vm::fast::indirect::{self, End, Spelling};
use crate::engine::vm::fast::plan::Way;
use crate::engine::vm::fast::registers::Registers;
use crate::engine::vm::{Glance, GlancingHandler};
use crate::{Builtin, Command, Value, budget};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine::vm::fast) enum Called {
    /// The level above has been written.
    Entered,
    /// The result has been stored.
    Done,
}

impl Frameless<'_> {
    /// Enters or does the call that `level` stands at.
    ///
    /// # Safety
    /// `level` must be the topmost, and nothing else may use its registers meanwhile.
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn call_otherwise(&mut self, level: *mut Level) -> Option<Called> {
        if !self.has_room_above(level) {
            return None;
        }
        // SAFETY: the caller vouches for the level.
        let (own, mut registers) = unsafe { (&*level, (*level).registers()) };
        let ((dst, call), state) = (own.waiting_for(), self.state());
        let (site, epoch) = (registers.site(call), state.epochs.commands);
        if site.plan.is_empty(epoch, own.namespace) {
            return skip_empty(&mut registers, site, dst);
        }
        match site.plan.way(epoch) {
            Some(Way::General) => None,
            None if !site.plan.is_current(epoch) => None,
            // SAFETY: as for this function, and there is room above the level.
            way => unsafe { self.look_up_and_call(level, site, way) },
        }
    }

    /// # Safety
    /// As for [`spell_and_call`](Self::spell_and_call), and the level must stand at `site`.
    #[inline(never)]
    unsafe fn look_up_and_call(
        &mut self,
        level: *mut Level,
        site: &CallSite,
        way: Option<Way>,
    ) -> Option<Called> {
        // SAFETY: the caller vouches for the level, and the instruction is one of its code's.
        let (own, mut registers, op) = unsafe { (&*level, (*level).registers(), &(*(*level).call).op) };
        let (epoch, command) =
            (self.state().epochs.commands, registers.first_command(self.state(), own.namespace, site)?);
        // SAFETY: as for this function. A call that is not made leaves no trace.
        unsafe {
            match (command.implementation(), way) {
                _ if matches!(op, Op::InvokeExpanded { .. }) => {}
                _ if site.plan.move_to(epoch, own.namespace, &command) => {
                    return match site.plan.is_empty(epoch, own.namespace) {
                        true => skip_empty(&mut registers, site, own.result()),
                        false => self.call_by_plan(level, &site.plan),
                    };
                }
                (Implementation::Builtin(builtin), Some(Way::Spelled)) if builtin.only_looks() => {
                    return self.call_builtin(level, site, &command, builtin);
                }
                (_, Some(Way::Spelled)) => {}
                _ if self.call_dynamically(level, site, &command).is_some() => return Some(Called::Entered),
                _ => _ = way?,
            }
            indirect::is_promising(self.state(), &command).then(|| self.spell_and_call(level, command))?
        }
    }

    /// Does a call of a built-in that was not known when the code was compiled.
    ///
    /// # Safety
    /// As for [`look_up_and_call`](Self::look_up_and_call), and no word may be expanded.
    #[inline(never)]
    unsafe fn call_builtin(
        &self,
        level: *mut Level,
        site: &CallSite,
        command: &Command,
        builtin: &Builtin,
    ) -> Option<Called> {
        // SAFETY: the caller vouches for the level.
        let (own, mut registers) = unsafe { (&*level, (*level).registers()) };
        let (state, operands) = (self.state(), registers.run(site.words));
        if command.is_traced() || state.commands.inlining_bans > 0 || budget::would_be_due(1) {
            return None;
        }
        registers.can_put(own.result())?;
        let surroundings = (state, own.namespace, self.callee_of(own));
        let value = registers.lend(operands.get(1..)?, |arguments| {
            registers.run_builtin(builtin, arguments, surroundings)
        })??;
        budget::count_commands(1);
        registers.produce(own.result(), value, operands).map(|()| Called::Done)
    }

    /// # Safety
    /// As for [`call_otherwise`](Self::call_otherwise), and there must be room above the level.
    #[inline(never)]
    unsafe fn spell_and_call(&self, level: *mut Level, command: Command) -> Option<Called> {
        // SAFETY: the caller vouches for the level.
        let (own, mut registers) = unsafe { (&*level, (*level).registers()) };
        let ((dst, call), state, callee) = (own.waiting_for(), self.state(), self.callee_of(own));
        let (operands, mut spelling) = (registers.run(registers.site(call).words), Spelling::default());
        spelling.gather(&registers, operands)?;
        let end = spelling.follow(self.interp, state, command)?;
        let Spelling { ref mut words, forwardings, cost } = spelling;
        let toll = cost + u32::from(forwardings);
        // Only frames would count the commands that have passed the call on as levels of recursion.
        if budget::would_be_due(1 + toll) || forwardings > 0 && self.depth_left() < 3 * LEVEL_COUNT {
            return None;
        }
        let value = match &end {
            End::Declaring(home) => {
                registers.can_put(dst).filter(|()| !dst.is_variable())?;
                registers.declare_all(state, *home, &words[2..]).map(|()| Value::EMPTY)?
            }
            End::Command(command)
                if let Implementation::Builtin(builtin) = command.implementation()
                    && !std::ptr::eq(*builtin, &APPLY) =>
            {
                registers.can_put(dst)?;
                match &builtin.action {
                    Action::Update(update) if builtin.accepts(words.len() - 1) => {
                        registers.run_update(update, &words[1..], dst != Operand::NONE)?
                    }
                    _ => registers.run_builtin(builtin, &words[1..], (state, own.namespace, callee))?,
                }
            }
            End::Command(command) => {
                let (second_word, count) = (words.get(1).cloned(), words.len());
                let place = |slots: &mut [Slot]| {
                    slots.iter_mut().zip(words.drain(..)).for_each(|(slot, word)| slot.fill(word));
                    Some(())
                };
                let entered = dynamic::with_body(
                    state,
                    command,
                    (second_word.as_ref(), count),
                    callee,
                    |call, dynamic| {
                        // SAFETY: the caller vouches for the level.
                        unsafe { self.enter(level, &call, Dynamic { forwardings, ..dynamic }, toll, place) }
                    },
                );
                entered.ok()?;
                operands.iter().for_each(|&operand| registers.consume(operand));
                budget::count_commands_costing(forwardings.into(), toll);
                return Some(Called::Entered);
            }
        };
        operands.iter().for_each(|&operand| registers.consume(operand));
        budget::count_commands_costing(1 + u32::from(forwardings), 1 + toll);
        registers.put(dst, value).map(|()| Called::Done)
    }

    /// Does a direct call of a built-in with its `handler` for a glance.
    ///
    /// # Safety
    /// As for [`call_otherwise`](Self::call_otherwise).
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn glance(
        &self,
        level: *mut Level,
        dst: Operand,
        call: u32,
        handler: GlancingHandler,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level.
        let (own, mut registers) = unsafe { (&*level, (*level).registers()) };
        let (state, namespace, callee) = (self.state(), own.namespace, self.callee_of(own));
        let glance = Glance { state, namespace, callee, code: registers.code(), registers: registers.all() };
        let operands = registers.can_put(dst).map(|()| registers.run(registers.site(call).arguments()))?;
        let value = registers.lend(operands, |arguments| handler(&glance, arguments))??;
        registers.produce(dst, value, operands)
    }
}

/// Counts and charges a call of the empty procedure that `site` has planned for, and stores its result.
#[inline(always)]
fn skip_empty(registers: &mut Registers<'_>, site: &CallSite, dst: Operand) -> Option<Called> {
    let target = site.plan.target.try_borrow().ok()?;
    let (mut commands, mut cost) = (target.commands, target.cost);
    // SAFETY: nothing drops a command meanwhile.
    unsafe { standing(&target.record) }?;
    if let Some(detour) = &target.detour {
        // SAFETY: as above.
        unsafe { standing(&detour.alias) }?;
        (commands, cost) = (commands + 1, cost + detour.cost);
    }
    if budget::would_be_due(cost) {
        return None;
    }
    let arguments = registers.run(target.arguments);
    if dst != Operand::NONE || !arguments.iter().all(|argument| argument.is_constant()) {
        discard_arguments(registers, arguments, dst)?;
    }
    budget::count_commands_costing(commands, cost);
    Some(Called::Done)
}

#[inline(never)]
fn discard_arguments(registers: &mut Registers<'_>, arguments: &[Operand], dst: Operand) -> Option<()> {
    let is_plain = |&argument: &Operand| registers.value(argument).is_some();
    arguments.iter().all(is_plain).then(|| registers.produce(dst, Value::EMPTY, arguments))?
}
