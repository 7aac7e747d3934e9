//! Unchecked access to the running code's instructions.
//!
//! It rests on what the compiler guarantees: every operand names one of the code's registers or
//! constants, no destination is a constant, every call site and run exists, every jump stays inside
//! the code, and the last instruction never falls through. Debug builds check each access.
#![allow(unsafe_code)]

use super::frameless::{Called, Frameless, Level, position_of};
use super::plan::Way;
use super::registers::Registers;
use super::{Stop, calls};
use crate::engine::compile::{Bytecode, Instruction, Op, Operand, Place};
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::engine::vm::Step;
use crate::engine::vm::fiber::{Frame, FrameKind};
use crate::{Interp, NamespaceId, Value};

/// A position in the running code. It has few enough parts to stay in machine registers.
pub(super) struct Cursor<'a, 'b> {
    frameless: &'a mut Frameless<'b>,
    /// The topmost level, whose code and registers these are.
    level: *mut Level,
    code: *const Bytecode,
    slots: *mut Slot,
    instruction: *const Instruction,
}

/// What became of a return.
pub(super) enum Return {
    /// The cursor is now the caller's.
    Resumed,
    Declined,
    /// The top frame has been popped, and the cursor is of no more use.
    Left(Value),
}

impl<'a, 'b> Cursor<'a, 'b> {
    /// Opens the bytecode on top, and gives it the result that it waits for, if `step` has one.
    /// There must be no call without a frame.
    #[inline(always)]
    pub(super) fn open(frameless: &'a mut Frameless<'b>, step: Step) -> Result<Self, Stop> {
        let opened = frameless.with_engine(|interp| {
            let (fiber, epoch) = (&mut *interp.state.fiber, interp.state.epochs.running);
            let Frame { kind: FrameKind::Activation(activation), depth, scope } = fiber.frames.last()? else {
                return None;
            };
            (fiber.depth, fiber.current_scope) = (*depth, *scope as usize);
            let (code, base, top) = (&*activation.code, activation.base as usize, fiber.registers.top());
            assert!(base + code.registers.len() == top, "the running code's registers are the topmost");
            let (registers, namespace) =
                (fiber.registers.as_mut_ptr(), fiber.scopes[*scope as usize].namespace);
            let call = code.instructions.as_ptr().wrapping_add(activation.pc as usize);
            let (slots, end) = (registers.wrapping_add(base), registers.wrapping_add(top));
            Some((Level { code, namespace, slots, end, call, dynamic: None }, activation.epoch == epoch))
        });
        let Some((first, is_current)) = opened else { return Err(Stop::Returned(step)) };
        let (level, Level { code, slots, call: instruction, .. }) = (frameless.first(), &first);
        let mut cursor = Self { level, code: *code, slots: *slots, instruction: *instruction, frameless };
        // SAFETY: there is room for the level, which is borrowed for as long as the cursor lives.
        unsafe { level.write(first) };
        if let Some(value) = step.into_value() {
            let (instruction, mut registers) = cursor.parts();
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
    pub(super) fn code(&self) -> &Bytecode {
        // SAFETY: a level's code is alive.
        unsafe { &*self.code }
    }

    /// The interpreter, for a look at anything but the registers. It may lack the latest frames.
    #[inline(always)]
    pub(super) fn state(&self) -> &State {
        self.frameless.state()
    }

    #[inline(always)]
    pub(super) fn namespace(&self) -> NamespaceId {
        // SAFETY: the level has been written.
        unsafe { (*self.level).namespace }
    }

    /// The current instruction and its operands.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&Instruction, Registers<'_>) {
        debug_assert!(self.code().instructions.as_ptr_range().contains(&self.instruction));
        // SAFETY: control never leaves the code's instructions, and these are its registers.
        unsafe { (&*self.instruction, Registers::new(self.code(), self.slots)) }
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

    /// Goes on where `level`, which has become the topmost, stands.
    #[inline(always)]
    fn move_to(&mut self, level: *mut Level) {
        // SAFETY: the level has been written.
        let &Level { code, slots, call, .. } = unsafe { &*level };
        (self.level, self.code, self.slots, self.instruction) = (level, code, slots, call);
    }

    /// Enters or does the current instruction's call, which has no expanded words, if all is ready.
    #[inline(always)]
    pub(super) fn call(&mut self, call: u32) -> Option<Called> {
        // SAFETY: the level is the topmost, and these are its registers.
        let called = unsafe {
            (*self.level).call = self.instruction;
            self.frameless.call(self.level, Registers::new(&*self.code, self.slots).site(call))?
        };
        Some(self.follow_call(called))
    }

    /// As [`call`](Self::call), where there are expanded words.
    #[inline(always)]
    pub(super) fn call_expanded(&mut self, call: u32) -> Option<Called> {
        let epoch = self.state().epochs.commands;
        if matches!(self.parts().1.site(call).plan.way(epoch), Some(Way::General)) {
            return None;
        }
        // SAFETY: the level is the topmost.
        let called = unsafe {
            (*self.level).call = self.instruction;
            self.frameless.call_otherwise(self.level)?
        };
        Some(self.follow_call(called))
    }

    #[inline(always)]
    fn follow_call(&mut self, called: Called) -> Called {
        if called == Called::Entered {
            self.move_to(self.level.wrapping_add(1));
        }
        called
    }

    /// Returns `src` from the running code, if nothing else has to happen.
    #[inline(always)]
    pub(super) fn r#return(&mut self, src: Operand) -> Return {
        let level = self.level;
        if level == self.frameless.first() {
            let registers = self.parts().1;
            let Some(value) = registers.value(src) else { return Return::Declined };
            let value = value.clone();
            let is_popped = self.frameless.with_engine(
                #[inline(always)]
                |interp| calls::pop_plainly(&mut interp.state),
            );
            return if is_popped { Return::Left(value) } else { Return::Declined };
        }
        // SAFETY: the level is the topmost, and not the first.
        let has_returned = unsafe {
            match self.frameless.is_floor(level) {
                false => Frameless::r#return(level, src),
                true => self.frameless.return_across(level, src),
            }
        };
        if has_returned.is_none() {
            return Return::Declined;
        }
        self.move_to(level.wrapping_sub(1));
        self.advance();
        Return::Resumed
    }

    /// Does a `variable` or a `global`.
    #[inline(always)]
    pub(super) fn link_namespace(&mut self, local: Operand, name: Operand, declare: bool) -> Option<()> {
        // SAFETY: the level is the topmost, and these are its registers.
        unsafe {
            self.frameless.link_namespace(
                self.level,
                Registers::new(&*self.code, self.slots),
                [local, name],
                declare,
            )
        }
    }

    /// Does a `LinkWithin` of a local, a namespace and a name.
    #[inline(always)]
    pub(super) fn link_within(
        &mut self,
        [local, namespace, name]: [Operand; 3],
        declare: bool,
    ) -> Option<()> {
        // SAFETY: the level is the topmost.
        unsafe { self.frameless.link_within(self.level, local, namespace, name, declare) }
    }

    /// Does an `upvar`.
    #[inline(always)]
    pub(super) fn link_level(&mut self, local: Operand, level: Operand, name: Operand) -> Option<()> {
        // SAFETY: the level is the topmost.
        unsafe { self.frameless.link_level(self.level, local, level, name) }
    }

    /// Does a `Store` to an element of an array that does not exist yet.
    #[inline(always)]
    pub(super) fn store_in_new_array(&mut self, dst: Operand, place: Place, src: Operand) -> Option<()> {
        // SAFETY: the level is the topmost.
        unsafe { self.frameless.store_in_new_array(self.level, dst, place, src) }
    }

    /// Does a direct call of a built-in, if a glance at the interpreter tells its result.
    #[inline(always)]
    pub(super) fn glance(&mut self, dst: Operand, call: u32) -> Option<()> {
        let handler = self.parts().1.site(call).builtin?.0.glancing_handler?;
        // SAFETY: the level is the topmost.
        unsafe { self.frameless.glance(self.level, dst, call, handler) }
    }

    /// Gives every call its frame and records the position, and then gives the engine, the
    /// namespace, the current instruction and its operands.
    #[inline(always)]
    pub(super) fn close(self) -> (&'a Interp, NamespaceId, &'a Op, Registers<'a>) {
        let (namespace, pc) = (self.namespace(), position_of(self.instruction, self.code()));
        if self.level != self.frameless.first() {
            // SAFETY: the level is the topmost, and the cursor ends here.
            unsafe { self.frameless.give_frames(self.level) };
        }
        self.frameless.with_engine(|interp| interp.state.fiber.activation().pc = pc);
        // SAFETY: the top frame holds the code, and the engine stays borrowed.
        unsafe {
            (
                self.frameless.engine(),
                namespace,
                &(*self.instruction).op,
                Registers::new(&*self.code, self.slots),
            )
        }
    }
}

/// What the native tier needs, to take over from a cursor and to hand back to one.
#[cfg(feature = "jit")]
impl<'a, 'b> Cursor<'a, 'b> {
    /// # Safety
    /// `level` must be the topmost, and `instruction` one of its code's.
    #[inline(always)]
    pub(super) unsafe fn at(
        frameless: &'a mut Frameless<'b>,
        level: *mut Level,
        instruction: &Instruction,
    ) -> Self {
        // SAFETY: the level has been written.
        let &Level { code, slots, .. } = unsafe { &*level };
        Self { frameless, level, code, slots, instruction }
    }

    /// # Safety
    /// `level` must have become the topmost, and `pc` be one of its code's instructions.
    #[inline(always)]
    pub(super) unsafe fn resume_at(&mut self, level: *mut Level, pc: u32) {
        self.move_to(level);
        self.jump(pc);
    }

    /// Has `work` move the cursor, which does not have to leave its machine registers for that.
    #[inline(always)]
    pub(super) fn with_copy<R>(&mut self, work: impl FnOnce(&mut Cursor<'_, 'b>) -> R) -> R {
        let Self { level, code, slots, instruction, .. } = *self;
        let mut copy = Cursor { frameless: self.frameless, level, code, slots, instruction };
        let result = work(&mut copy);
        (self.level, self.code, self.slots, self.instruction) =
            (copy.level, copy.code, copy.slots, copy.instruction);
        result
    }

    /// All the levels, and the topmost.
    #[inline(always)]
    pub(super) fn levels(&mut self) -> (&mut Frameless<'b>, *mut Level) {
        (self.frameless, self.level)
    }

    #[inline(always)]
    pub(super) fn engine(&self) -> &Interp {
        self.frameless.engine()
    }

    #[inline(always)]
    pub(super) fn pc(&self) -> u32 {
        position_of(self.instruction, self.code())
    }
}
