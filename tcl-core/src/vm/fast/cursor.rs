//! Unchecked access to the running code's instructions and registers, across calls.
//!
//! It rests on what the compiler guarantees: every operand names one of the code's registers or
//! constants, no destination is a constant, every call site and run exists, every jump stays inside
//! the code, and the last instruction never falls through. Debug builds check each access.
//!
//! A call made here gets its registers at once, but no frame or scope until the fast tier stops.
//! Nothing can look at those before, and most calls have returned by then.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::rc::Rc;

use super::registers::Registers;
use super::{Stop, calls};
use crate::compile::{Bytecode, Instruction, Op, Operand};
use crate::interp::State;
use crate::value::Slot;
use crate::variable::Variable;
use crate::vm::Step;
use crate::vm::fiber::{Frame, FrameKind};
use crate::{NamespaceId, Text, Value, budget};

const LEVEL_COUNT: usize = 64;

/// The code whose frame is on top, and then each call that has no frame yet.
pub(super) struct Levels([MaybeUninit<Level>; LEVEL_COUNT]);

impl Levels {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; LEVEL_COUNT])
    }
}

struct Level {
    /// The top frame keeps the first level's code alive. Every other level holds a count of its own.
    code: *const Bytecode,
    namespace: NamespaceId,
    slots: *mut Slot,
    /// The first register past the code's own.
    end: *mut Slot,
    /// The call that it waits for, once it has made one.
    call: *const Instruction,
}

/// A position in an interpreter's running code. [`close`](Self::close) records it there.
pub(super) struct Cursor<'a> {
    state: &'a mut State,
    instruction: *const Instruction,
    slots: *mut Slot,
    constants: *const Slot,
    first: *mut Level,
    level: *mut Level,
    /// How far calls may go, in levels and in registers. Both are worked out at the first call.
    deepest: *mut Level,
    room_end: *const Slot,
}

/// What became of a return.
pub(super) enum Return {
    /// The cursor is now the caller's.
    Resumed,
    Declined,
    /// The top frame has been popped, and the cursor is of no more use.
    Left(Value),
}

impl<'a> Cursor<'a> {
    /// Opens the bytecode on top, and gives it the result that it waits for, if `step` has one.
    #[inline(always)]
    pub(super) fn open(state: &'a mut State, levels: &'a mut Levels, step: Step) -> Result<Self, Stop> {
        let fiber = &mut *state.fiber;
        let Some(Frame { kind: FrameKind::Activation(activation), depth, scope }) = fiber.frames.last()
        else {
            return Err(Stop::Returned(step));
        };
        (fiber.depth, fiber.current_scope) = (*depth, *scope as usize);
        let (code, base, top) = (&*activation.code, activation.base as usize, fiber.registers.top());
        assert!(base + code.registers.len() == top, "the running code's registers are the topmost");
        let (registers, is_current) =
            (fiber.registers.as_mut_ptr(), activation.epoch == state.epochs.running);
        let (slots, constants) = (registers.wrapping_add(base), code.constants.as_ptr());
        let instruction = code.instructions.as_ptr().wrapping_add(activation.pc as usize);
        let first = levels.0.as_mut_ptr().cast::<Level>();
        let namespace = fiber.scopes[*scope as usize].namespace;
        // SAFETY: there is room for the level, and the levels are borrowed for as long as the cursor lives.
        unsafe {
            first.write(Level { code, namespace, slots, end: registers.wrapping_add(top), call: instruction })
        };
        let mut cursor = Self {
            state,
            instruction,
            slots,
            constants,
            first,
            level: first,
            deepest: first,
            room_end: registers,
        };
        if let Some(value) = step.into_value() {
            let (instruction, _, mut registers) = cursor.parts();
            match instruction.op {
                Op::Invoke { dst, .. } | Op::InvokeExpanded { dst, .. } | Op::Call { dst, .. }
                    if is_current =>
                {
                    registers.try_put(dst, value).map_err(Stop::Refused)?;
                }
                _ => return Err(Stop::Refused(value)),
            }
            cursor.advance();
        }
        Ok(cursor)
    }

    #[inline(always)]
    fn level(&self) -> &Level {
        // SAFETY: the levels up to the current one have been written.
        unsafe { &*self.level }
    }

    #[inline(always)]
    fn code(&self) -> &Bytecode {
        // SAFETY: a level's code is alive.
        unsafe { &*self.level().code }
    }

    /// The interpreter, for a look at anything but the registers. It may lack the latest frames.
    #[inline(always)]
    pub(super) fn state(&self) -> &State {
        self.state
    }

    #[inline(always)]
    pub(super) fn namespace(&self) -> NamespaceId {
        self.level().namespace
    }

    /// The current instruction, its code and its operands.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&Instruction, &Bytecode, Registers<'_>) {
        let (_, instruction, code, registers) = self.parts_with_state();
        (instruction, code, registers)
    }

    /// As [`parts`](Self::parts), with what [`state`](Self::state) gives.
    #[inline(always)]
    pub(super) fn parts_with_state(&mut self) -> (&State, &Instruction, &Bytecode, Registers<'_>) {
        let code = self.code();
        debug_assert!(code.instructions.as_ptr_range().contains(&self.instruction));
        // SAFETY: control never leaves the code's instructions, and these are its registers and constants.
        unsafe { (self.state, &*self.instruction, code, Registers::new(code, self.slots, self.constants)) }
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.instruction = self.instruction.wrapping_add(1);
    }

    /// Goes to a target of the current instruction, and says how far back that is, if it is back.
    #[inline(always)]
    pub(super) fn jump(&mut self, to: u32) -> Option<usize> {
        let target = self.code().instructions.as_ptr().wrapping_add(to as usize);
        std::mem::replace(&mut self.instruction, target).addr().checked_sub(target.addr())
    }

    /// Whether there may be another level.
    #[inline(always)]
    fn has_level_left(&mut self) -> bool {
        if self.level == self.deepest {
            let allowed = self.state.recursion_limit.saturating_sub(self.state.fiber.total_depth());
            self.deepest = self.first.wrapping_add((allowed as usize).min(LEVEL_COUNT - 1));
            self.room_end = self.state.fiber.registers.end();
            return self.level < self.deepest;
        }
        true
    }

    /// Enters the procedure that the current instruction's site has planned to call, if all is ready.
    #[inline(always)]
    pub(super) fn call(&mut self, call: u32) -> Option<()> {
        // SAFETY: a level's code is alive, and these are its registers and constants.
        let caller = unsafe { Registers::new(&*self.level().code, self.slots, self.constants) };
        let site = caller.site(call);
        if !site.plan.holds(self.state.epochs.commands, self.namespace()) || !self.has_level_left() {
            return None;
        }
        // SAFETY: plans are made only once the cursor is closed.
        let target = unsafe { site.plan.target.try_borrow_unguarded() }.ok()?;
        // SAFETY: the record is alive, and nothing is dropped while it is borrowed.
        let record = (target.record.strong_count() > 0).then(|| unsafe { &*target.record.as_ptr() })?;
        let (words, count) = (self.level().end, target.arguments.len as usize);
        let slots = words.wrapping_add(1 + count);
        let end = slots.wrapping_add(target.register_count as usize);
        if record.is_replaced() || end.cast_const() > self.room_end || budget::would_be_due(target.cost) {
            return None;
        }
        let callee = target.code.upgrade()?;
        // SAFETY: there is room for the words and the callee's registers, of which the first `named`
        // are parameters. They are unset, and nothing else refers to them.
        let (copies, registers) = unsafe {
            (
                std::slice::from_raw_parts_mut(words.add(1), count),
                std::slice::from_raw_parts_mut(slots, target.register_count as usize),
            )
        };
        let arguments = caller.run(target.arguments);
        caller.pass(arguments, copies, registers, target.named as usize)?;
        if target.needs_finishing {
            calls::finish_registers(self.state.epochs.running, record, &callee, copies, registers);
        }
        budget::count_commands(1);
        budget::accrue(target.cost as usize);
        let call = std::mem::replace(&mut self.instruction, callee.instructions.as_ptr());
        (self.slots, self.constants) = (slots, callee.constants.as_ptr());
        // SAFETY: there is a level left.
        unsafe {
            (*self.level).call = call;
            self.level = self.level.add(1);
            self.level.write(Level {
                code: Rc::into_raw(callee),
                namespace: target.namespace,
                slots,
                end,
                call,
            });
        }
        Some(())
    }

    /// Returns `src` from the running code, if nothing else has to happen.
    #[inline(always)]
    pub(super) fn r#return(&mut self, src: Operand) -> Return {
        let Some(value) = self.parts().2.get(src).read() else { return Return::Declined };
        if self.level == self.first {
            return if calls::pop_plainly(self.state) { Return::Left(value) } else { Return::Declined };
        }
        // SAFETY: the level below has been written, and has made the call that is returning.
        let (caller, code, call) = unsafe {
            let caller = &*self.level.sub(1);
            (caller, &*caller.code, &*caller.call)
        };
        let Op::Invoke { dst, .. } = call.op else { return Return::Declined };
        // SAFETY: these are the caller's registers and constants.
        if unsafe { Registers::new(code, caller.slots, code.constants.as_ptr()) }.try_put(dst, value).is_err()
        {
            return Return::Declined;
        }
        let (mut slot, end) = (caller.end.wrapping_add(1), self.level().end);
        while slot < end {
            // SAFETY: these are the call's words and registers, to which nothing else refers.
            unsafe { (*slot).clear() };
            slot = slot.wrapping_add(1);
        }
        // SAFETY: the level holds this count, and is not used again.
        drop(unsafe { Rc::from_raw(self.level().code) });
        (self.slots, self.constants) = (caller.slots, code.constants.as_ptr());
        (self.instruction, self.level) = (caller.call.wrapping_add(1), self.level.wrapping_sub(1));
        Return::Resumed
    }

    /// The variable `name` of the code that made the current call, if that call has no frame yet and
    /// the variable is shared already.
    #[inline(always)]
    pub(super) fn shared_by_caller(&self, name: &Text) -> Option<Rc<Variable>> {
        // SAFETY: the level below has been written, its code is alive, and the register is one of its own.
        unsafe {
            let caller = (self.level != self.first).then(|| &*self.level.sub(1))?;
            (*caller.slots.add(*(*caller.code).variables.get(name)? as usize)).share()
        }
    }

    /// Gives every call its frame, and records the position. Only the parts are of use afterwards.
    #[inline(always)]
    pub(super) fn close(&mut self) {
        if self.level != self.first {
            // SAFETY: these levels have been written, and the cursor gives up their counts.
            unsafe { give_frames(self.state, self.first, self.level) };
            (self.first, self.deepest) = (self.level, self.level);
        }
        self.state.fiber.activation().pc = position_of(self.instruction, self.code());
    }
}

#[inline(always)]
fn position_of(instruction: *const Instruction, code: &Bytecode) -> u32 {
    // SAFETY: an instruction that is running lies among those of its code.
    unsafe { instruction.offset_from_unsigned(code.instructions.as_ptr()) as u32 }
}

/// # Safety
/// The levels from `level` to `last` must have been written. The frames take over their counts.
#[inline(never)]
unsafe fn give_frames(state: &mut State, mut level: *const Level, last: *const Level) {
    while level != last {
        // SAFETY: the frame on top holds the caller's code by now, and the next level a count of the callee.
        let (code, call, callee) =
            unsafe { (&*(*level).code, &*(*level).call, Rc::from_raw((*level.add(1)).code)) };
        state.fiber.activation().pc = position_of(call, code);
        let Op::Invoke { call, .. } = call.op else { unreachable!("only a call makes a level") };
        calls::push_frame(state, &code.calls[call as usize], callee);
        level = level.wrapping_add(1);
    }
}
