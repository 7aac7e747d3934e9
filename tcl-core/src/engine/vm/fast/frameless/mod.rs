//! Calls that have registers but no frame or scope yet, which they get when the fast tier stops.
//! Nothing can look for a frame before then, and most calls have returned by that time.
//!
//! One of the calls may go through an alias into another interpreter. That one's budget then pays,
//! but the engine switches to it only along with the frames.
#![allow(unsafe_code)]

mod aliases;
mod arguments;
#[cfg(feature = "jit")]
mod linked;
mod links;
mod methods;
mod otherwise;
mod returns;
mod unplanned;
mod variables;

use std::mem::MaybeUninit;
use std::rc::Rc;

use self::arguments::{finish_registers, place_arguments};
pub(super) use self::otherwise::Called;
use super::calls;
use super::dynamic::Dynamic;
use super::plan::{CallPlan, Target, Way};
use super::registers::Registers;
use crate::engine::command::Record;
use crate::engine::compile::{Bytecode, CallSite, Instruction, Op, Operand};
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::engine::vm::Callee;
use crate::{Interp, NamespaceId, budget};

const LEVEL_COUNT: usize = 96;

/// Room for the levels.
pub(super) type Levels = MaybeUninit<[Level; LEVEL_COUNT]>;

/// The code whose frame is on top, or one of the calls above it.
// In this order no two fields are read as one word just after they were written apart, which stalls.
#[repr(C)]
pub(super) struct Level {
    /// The top frame keeps the first level's code alive. Every other level holds a count of its own.
    pub(super) code: *const Bytecode,
    pub(super) namespace: NamespaceId,
    pub(super) slots: *mut Slot,
    /// The first register past the code's own.
    pub(super) end: *mut Slot,
    /// The call that it waits for, once it has made one.
    pub(super) call: *const Instruction,
    /// What stands in for a plan. Such a call's name is among its words from the start.
    pub(super) dynamic: Option<Dynamic>,
}

impl Level {
    /// # Safety
    /// Nothing else may use the level's registers meanwhile.
    #[inline(always)]
    unsafe fn registers<'a>(&self) -> Registers<'a> {
        // SAFETY: a level's code is alive, and these are its registers.
        unsafe { Registers::new(&*self.code, self.slots) }
    }

    /// The destination and the site of the call that it waits for.
    #[inline(always)]
    fn waiting_for(&self) -> (Operand, u32) {
        // SAFETY: the instruction is one of the level's code, which is alive, and only a call is waited for.
        unsafe {
            match (*self.call).op {
                Op::Invoke { dst, call } | Op::InvokeExpanded { dst, call } => (dst, call),
                _ => std::hint::unreachable_unchecked(),
            }
        }
    }

    #[inline(always)]
    fn result(&self) -> Operand {
        self.waiting_for().0
    }
}

/// Every method that takes a level needs it to be the topmost of those that have been written.
pub(super) struct Frameless<'a> {
    interp: &'a mut Interp,
    /// The interpreter that the topmost level runs in, and the lowest level that does.
    state: *mut State,
    floor: *mut Level,
    first: *mut Level,
    /// How far calls may go, in levels and in registers. Both are worked out when first needed.
    deepest: *mut Level,
    room_end: *const Slot,
    /// What those were before a call went into another interpreter.
    room_at_home: (*mut Level, *const Slot),
    /// Some call without a frame may own a shared variable.
    has_shared_locals: bool,
    /// Every level above the topmost has `None` for `dynamic`, as each has once it has ended.
    #[cfg(feature = "jit")]
    are_spare_levels_blank: bool,
}

impl<'a> Frameless<'a> {
    #[inline(always)]
    pub(super) fn new(interp: &'a mut Interp, levels: &'a mut Levels) -> Self {
        let (state, first) = (&raw mut *interp.state, levels.as_mut_ptr().cast());
        Self {
            interp,
            state,
            floor: first,
            first,
            deepest: first,
            room_end: std::ptr::null(),
            room_at_home: (first, std::ptr::null()),
            has_shared_locals: false,
            #[cfg(feature = "jit")]
            are_spare_levels_blank: false,
        }
    }

    /// The engine, while there are no calls. The first level is then to be written anew.
    #[inline(always)]
    pub(super) fn with_engine<R>(&mut self, work: impl FnOnce(&mut Interp) -> R) -> R {
        let result = work(self.interp);
        (self.state, self.deepest) = (&raw mut *self.interp.state, self.first);
        result
    }

    #[inline(always)]
    pub(super) fn engine(&self) -> &Interp {
        self.interp
    }

    #[inline(always)]
    pub(super) fn state(&self) -> &State {
        // SAFETY: it is one of the engine's, which is borrowed.
        unsafe { &*self.state }
    }

    #[inline(always)]
    pub(super) fn first(&self) -> *mut Level {
        self.first
    }

    #[inline(always)]
    pub(super) fn is_floor(&self, level: *mut Level) -> bool {
        level == self.floor
    }

    /// How many more levels the recursion limit allows above the floor.
    #[inline(always)]
    fn depth_left(&self) -> usize {
        let State { fiber, recursion_limit, .. } = self.state();
        let used =
            u64::from(fiber.depth) + u64::from(fiber.depth_below) + u64::from(self.floor != self.first);
        u64::from(*recursion_limit).saturating_sub(used) as usize
    }

    /// Whether there may be a level above `level`.
    #[inline(always)]
    fn has_room_above(&mut self, level: *mut Level) -> bool {
        if level < self.deepest {
            return true;
        }
        // Half of the levels are for each of the two interpreters.
        self.deepest = self.floor.wrapping_add(self.depth_left().min(LEVEL_COUNT / 2 - 1));
        self.room_end = self.state().fiber.registers.end();
        level < self.deepest
    }

    /// Enters or does the call that `level` stands at, if it has no expanded words and all is ready.
    ///
    /// # Safety
    /// `level` must be the topmost, and stand at `site`.
    #[inline(always)]
    pub(super) unsafe fn call(&mut self, level: *mut Level, site: &CallSite) -> Option<Called> {
        let epoch = self.state().epochs.commands;
        // SAFETY: the caller vouches for the level.
        unsafe {
            if site.plan.is_made_at(epoch) {
                return self.call_by_plan(level, &site.plan);
            }
            match site.plan.way(epoch) {
                Some(Way::Method) => self.call_method(level, site),
                Some(Way::General) => None,
                Some(Way::Next) => self.call_next(level, site),
                _ => self.call_otherwise(level),
            }
        }
    }

    /// As [`call`](Self::call), where `plan` is the site's and holds in some namespace.
    #[inline(never)]
    unsafe fn call_by_plan(&mut self, level: *mut Level, plan: &CallPlan) -> Option<Called> {
        // SAFETY: the caller vouches for the level.
        unsafe {
            if plan.is_made_in((*level).namespace) && self.has_room_above(level) {
                return self.call_planned(level, plan).map(|()| Called::Entered);
            }
            self.call_otherwise(level)
        }
    }

    /// As [`call`](Self::call), where `plan` is the site's and holds, and there is room above the level.
    #[inline(always)]
    unsafe fn call_planned(&mut self, level: *mut Level, plan: &CallPlan) -> Option<()> {
        // SAFETY: plans are made only when every call has its frame.
        let target = expect_some(unsafe { plan.target.try_borrow_unguarded() }.ok())?;
        // SAFETY: the record is not used.
        expect_some(unsafe { standing(&target.record) })?;
        // SAFETY: the caller vouches for the level, above which there is one left.
        unsafe {
            let caller = (*level).registers();
            match &target.detour {
                None if target.is_simple => self.call_simply(level, target),
                None => self.call_in_full(level, caller, target),
                Some(detour) if detour.is_plain => self.call_through::<true>(level, caller, target, detour),
                Some(detour) => self.call_through::<false>(level, caller, target, detour),
            }
        }
    }

    /// As [`call`](Self::call), where each argument has its parameter.
    #[inline(always)]
    unsafe fn call_simply(&self, level: *mut Level, target: &Target) -> Option<()> {
        // SAFETY: the caller vouches for the level, above which there is one left. `words` is its end.
        unsafe {
            let (caller, words) = ((*level).registers(), (*level).end);
            let (code, slots, end) = expect_some(ready(target, words, self.room_end, 0))?;
            let arguments = caller.run(target.arguments);
            // With the level written first, few values are alive while the arguments are passed.
            write_level(level, code, target, slots, end);
            if caller.pass(arguments, words.add(1), slots).is_none() {
                return abandon(level.add(1));
            }
            budget::count_commands_costing(target.commands, target.cost);
        }
        Some(())
    }

    /// As [`call`](Self::call), where there is a default, `args` or an outer variable.
    #[inline(never)]
    unsafe fn call_in_full(
        &mut self,
        level: *mut Level,
        caller: Registers<'_>,
        target: &Target,
    ) -> Option<()> {
        // SAFETY: the caller vouches for the level, and what lies past its end is unset.
        unsafe {
            let words = (*level).end;
            let (code, slots, end) = expect_some(ready(target, words, self.room_end, 0))?;
            place_arguments(caller, target, &[], words)?;
            finish_registers(self.state(), target, &code, words);
            push(level, code, target, slots, end);
        }
        Some(())
    }

    /// Whose scope `level` runs in, unless it is a planned call's.
    #[inline(always)]
    fn callee_of<'l>(&'l self, level: &'l Level) -> Option<&'l Callee> {
        match std::ptr::eq(level, self.first) {
            true => Some(&self.state().fiber.scope().callee),
            false => level.dynamic.as_ref().map(|own| &own.callee),
        }
    }

    /// Gives every call its frame, which takes over its level's count of the code.
    ///
    /// # Safety
    /// `last` must be the topmost. Afterwards it is only good for a look, and the levels below for nothing.
    #[inline(never)]
    pub(super) unsafe fn give_frames(&mut self, last: *mut Level) {
        let mut level = self.first;
        while level != last {
            // SAFETY: the frame on top holds the caller's code by now, and the next level a count of the callee.
            let (caller, code, next) = unsafe { (&*level, &*(*level).code, &mut *level.add(1)) };
            // SAFETY: as above.
            let callee = unsafe { Rc::from_raw(next.code) };
            self.interp.state.fiber.activation().pc = position_of(caller.call, code);
            match next.dynamic.is_some().then(|| next.dynamic.take()).flatten() {
                Some(dynamic) => {
                    calls::push_dynamic_frame(&mut self.interp.state, next.namespace, dynamic, callee)
                }
                None => calls::push_planned_frame(
                    self.interp,
                    &code.calls[caller.waiting_for().1 as usize],
                    callee,
                ),
            }
            if self.has_shared_locals
                && let Some(scope) = self.interp.state.fiber.scopes.last_mut()
            {
                scope.has_shared_locals = true;
            }
            level = level.wrapping_add(1);
        }
        (self.state, self.has_shared_locals) = (&raw mut *self.interp.state, false);
    }
}

/// Where a running instruction stands in its code.
#[inline(always)]
pub(super) fn position_of(instruction: *const Instruction, code: &Bytecode) -> u32 {
    // SAFETY: an instruction that is running lies among those of its code.
    unsafe { instruction.offset_from_unsigned(code.instructions.as_ptr()) as u32 }
}

/// The record of a command that has not been changed or deleted.
///
/// # Safety
/// The command must not be dropped while the result is in use.
#[inline(always)]
unsafe fn standing(record: &std::rc::Weak<Record>) -> Option<&Record> {
    // SAFETY: the record is alive, and the caller keeps it so.
    let record = if record.strong_count() > 0 { unsafe { &*record.as_ptr() } } else { return None };
    if record.is_replaced() { None } else { Some(record) }
}

/// Tells the optimiser that `None` is rare.
#[inline(always)]
fn expect_some<T>(option: Option<T>) -> Option<T> {
    if option.is_none() {
        std::hint::cold_path();
    }
    option
}

/// The code of a call whose words start at `words`, and where its registers start and end, if there
/// is room for them and the countdown allows for the call and `toll`.
#[inline(always)]
fn ready(
    target: &Target,
    words: *mut Slot,
    room_end: *const Slot,
    toll: u32,
) -> Option<(Rc<Bytecode>, *mut Slot, *mut Slot)> {
    let slots = words.wrapping_add(target.word_count as usize);
    let end = slots.wrapping_add(target.register_count as usize);
    if end.cast_const() > room_end || budget::would_be_due(toll + target.cost) {
        return None;
    }
    Some((target.code.upgrade()?, slots, end))
}

/// Charges for a call whose registers are ready, and writes its level above `level`.
///
/// # Safety
/// There must be a level left.
#[inline(always)]
unsafe fn push(level: *mut Level, code: Rc<Bytecode>, target: &Target, slots: *mut Slot, end: *mut Slot) {
    budget::count_commands_costing(target.commands, target.cost);
    // SAFETY: the caller vouches for the room.
    unsafe { write_level(level, code, target, slots, end) }
}

/// # Safety
/// As for [`push`].
#[inline(always)]
unsafe fn write_level(
    level: *mut Level,
    code: Rc<Bytecode>,
    target: &Target,
    slots: *mut Slot,
    end: *mut Slot,
) {
    let call = code.instructions.as_ptr();
    // SAFETY: the caller vouches for the room.
    unsafe {
        level.add(1).write(Level {
            code: Rc::into_raw(code),
            namespace: target.namespace,
            slots,
            end,
            call,
            dynamic: None,
        })
    };
}

/// Undoes the writing of a level whose call cannot be made after all, and empties its registers.
///
/// # Safety
/// `level` must be the one above the topmost, and have been written.
#[cold]
unsafe fn abandon<T>(level: *mut Level) -> Option<T> {
    // SAFETY: nothing else refers to the level or its registers, and it gives up its count of the code.
    unsafe {
        let Level { code, slots, end, ref mut dynamic, .. } = *level;
        *dynamic = None;
        std::slice::from_raw_parts_mut(slots, end.offset_from_unsigned(slots))
            .iter_mut()
            .for_each(Slot::clear);
        drop(Rc::from_raw(code));
    }
    None
}
