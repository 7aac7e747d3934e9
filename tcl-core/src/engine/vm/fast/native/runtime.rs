//! Entering machine code, and the functions that it calls.
//!
//! Machine code passes them its context, the topmost level, and an instruction of that level's code.
//! That is the safety condition of each.
#![allow(unsafe_code)]

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::exit::{Exit, Reason};
use super::single::{self, Outcome};
use crate::budget;
use crate::engine::compile::{Bytecode, Instruction, Op};
use crate::engine::interp::fresh_stamp;
use crate::engine::variable::Slot;
use crate::engine::vm::fast::Next;
use crate::engine::vm::fast::cursor::{Cursor, Return};
use crate::engine::vm::fast::frameless::{Frameless, Level};

/// Runs a level from the instruction at `pc`, with a countdown that has not run out. It ends the call
/// itself if `result` owns nothing, and gives zero. Otherwise the context says where and why it left.
pub(super) type Function = unsafe extern "C" fn(
    &mut Context<'_, '_>,
    *mut Level,
    slots: *mut Slot,
    result: *mut Slot,
    pc: u32,
) -> u32;

/// What a delegate gives when machine code must leave. Otherwise it gives zero for the following
/// instruction, and one more than the target for a jump.
pub(super) const STOPPED: u32 = u32::MAX;

/// The state of one stay in machine code.
pub(super) struct Context<'a, 'b> {
    /// Commands do not change during a stay, so a link that was made in this one holds.
    pub(super) stamp: u64,
    /// How far calls may go. Making a link sets them.
    pub(super) deepest: *mut Level,
    pub(super) room_end: *const Slot,
    /// Where and why machine code has left.
    pub(super) level: *mut Level,
    pub(super) exit: Exit,
    /// Takes the results that nothing wants.
    pub(super) discarded: Slot,
    /// Takes no result, so that the function leaves at its return.
    pub(super) closed: Slot,
    /// Where the instruction that a delegate stopped at has sent control.
    next: Option<Next>,
    /// Machine code cannot be unwound, so the panic of a host's built-in is carried past it.
    panic: Option<Box<dyn Any + Send>>,
    /// The code of linked calls, whose levels take a count of it only if they outlast the stay.
    pub(super) callees: ArrayVec<Rc<Bytecode>, 32>,
    pub(super) frameless: &'a mut Frameless<'b>,
}

/// Runs the cursor's machine code, if it can be entered here, and moves the cursor to where it has left.
#[inline]
pub(super) fn enter(cursor: &mut Cursor<'_, '_>) -> Option<(Exit, Option<Next>)> {
    debug_assert!(!budget::is_due());
    let pc = cursor.pc();
    let function = cursor.code().progress.machine_code().filter(|code| code.has_entry(pc))?.function;
    let (frameless, level) = cursor.levels();
    let mut context = Context {
        stamp: fresh_stamp(),
        deepest: level,
        room_end: std::ptr::null(),
        level,
        exit: Exit::new(Reason::Interpret, pc, 0),
        discarded: Slot::UNSET,
        closed: Slot::UNBOUND,
        next: None,
        panic: None,
        callees: ArrayVec::new(),
        frameless,
    };
    let mut closed = Slot::UNBOUND;
    // SAFETY: it is the translation of the topmost level's code, and nothing is stored in a closed slot.
    unsafe { function(&mut context, level, (*level).slots, &raw mut closed, pc) };
    if let Some(panic) = context.panic.take() {
        resume_unwind(panic);
    }
    let Context { level, exit, next, .. } = context;
    // SAFETY: that level is the topmost, and the exit names one of its instructions.
    unsafe { cursor.resume_at(level, exit.pc()) };
    Some((exit, next))
}

pub(super) type Delegate = unsafe extern "C" fn(&mut Context<'_, '_>, *mut Level, &Instruction) -> u32;

/// The function that does `op` as the fast tier does. Frequent ones have their own, with no dispatch.
pub(super) fn delegate_for(op: Op) -> Delegate {
    macro_rules! delegates {
        ($($pattern:pat),* $(,)?) => {
            match op {
                $($pattern => {
                    unsafe extern "C" fn one(context: &mut Context<'_, '_>, level: *mut Level, instruction: &Instruction) -> u32 {
                        // SAFETY: machine code calls this only for the instruction that it was chosen for.
                        unsafe { context.delegate(level, instruction, |op| matches!(op, $pattern)) }
                    }
                    one
                })*
            }
        };
    }
    delegates![
        Op::Move { .. },
        Op::Concat { .. },
        Op::JumpEqual { .. },
        Op::Binary { .. },
        Op::Load { .. },
        Op::Store { .. },
        Op::ListAppend { .. },
        Op::Update { .. },
        Op::ListNext { .. },
        Op::ListStep { .. },
        Op::Apply { .. },
        Op::ListIndex { .. },
        Op::Numeric { .. },
        Op::ListLength { .. },
        Op::LinkNamespace { .. },
        Op::LinkLevel { .. },
        Op::ListBegin { .. },
        _,
    ]
}

impl Context<'_, '_> {
    /// Has the fast tier do an instruction, which must be of the `sort` whose code alone is wanted
    /// here. A panic counts as declining it.
    #[inline(always)]
    unsafe fn perform(
        &mut self,
        level: *mut Level,
        instruction: &Instruction,
        mut commands: u32,
        sort: impl Fn(&Op) -> bool,
    ) -> Outcome {
        // SAFETY: see the top of the file, and the caller vouches for the sort.
        let work = AssertUnwindSafe(|| unsafe {
            let mut cursor = Cursor::at(self.frameless, level, instruction);
            std::hint::assert_unchecked(sort(&instruction.op));
            single::perform(&mut cursor, &mut commands)
        });
        catch_unwind(work).unwrap_or_else(|panic| {
            self.panic = Some(panic);
            Outcome::Performed(None)
        })
    }

    #[inline(always)]
    unsafe fn delegate(
        &mut self,
        level: *mut Level,
        instruction: &Instruction,
        sort: impl Fn(&Op) -> bool,
    ) -> u32 {
        // SAFETY: as above.
        let Outcome::Performed(next) = (unsafe { self.perform(level, instruction, 0, sort) }) else {
            unreachable!("calls and returns are not delegated")
        };
        match next {
            Some(Next::Following | Next::FollowingIfPaid) if !budget::is_due() => return 0,
            Some(Next::Jump(to) | Next::JumpIfPaid(to)) if !budget::is_due() => return to + 1,
            _ => self.next = next,
        }
        STOPPED
    }

    /// Leaves at a call or a return that has counted its commands, and has not moved to another level.
    unsafe fn stop_at(&mut self, level: *mut Level, instruction: &Instruction, outcome: Outcome) {
        // SAFETY: see the top of the file.
        let pc = unsafe { Cursor::at(self.frameless, level, instruction) }.pc();
        (self.level, self.exit) = (level, Exit::new(Reason::Performed, pc, 0));
        self.next = if let Outcome::Performed(next) = outcome { next } else { None };
    }
}

/// Does any call that the fast tier can. Gives zero if that is done, `STOPPED` if machine code must
/// leave, and otherwise the function that is to run the level above. `commands` began before it.
pub(super) unsafe extern "C" fn begin_call(
    context: &mut Context<'_, '_>,
    level: *mut Level,
    instruction: &Instruction,
    commands: u32,
) -> usize {
    // SAFETY: see the top of the file. Machine code calls this only for a call, which writes the next level.
    unsafe {
        let is_call = |op: &Op| matches!(op, Op::Invoke { .. } | Op::InvokeExpanded { .. });
        match context.perform(level, instruction, commands, is_call) {
            Outcome::Performed(Some(_)) if !budget::is_due() => return 0,
            Outcome::Arrived(_) => {
                (context.level, context.exit) = (level.add(1), Exit::new(Reason::Called, 0, 0));
                if let Some(callee) = (*(*context.level).code).progress.machine_code()
                    && context.frameless.is_at_home()
                    && !budget::is_due()
                {
                    return callee.function as usize;
                }
            }
            outcome => context.stop_at(level, instruction, outcome),
        }
    }
    STOPPED as usize
}

/// Ends the call above `level`, whose function has left, if it did so at a return. Gives zero if so.
pub(super) unsafe extern "C" fn end_call(context: &mut Context<'_, '_>, level: *mut Level) -> u32 {
    let (callee, exit) = (level.wrapping_add(1), context.exit);
    if context.level != callee || exit.reason() != Reason::Returning {
        return 1;
    }
    // SAFETY: that level is the topmost, and the exit names a return of its code, which is alive until
    // the return is done.
    unsafe {
        let instruction = (*(*callee).code).instructions.as_ptr().add(exit.pc() as usize);
        let Instruction { op: Op::Return { src }, commands } = *instruction else { return 1 };
        budget::count_commands(exit.commands() + commands);
        if matches!(Cursor::at(context.frameless, callee, &*instruction).r#return(src), Return::Resumed) {
            return 0;
        }
        context.stop_at(callee, &*instruction, Outcome::Performed(None));
    }
    1
}

/// As [`end_call`], for a linked call.
pub(super) unsafe extern "C" fn end_linked_call(context: &mut Context<'_, '_>, level: *mut Level) -> u32 {
    // SAFETY: the context holds a count of the callee's code, which came from an `Rc`.
    unsafe {
        Rc::increment_strong_count((*level.add(1)).code);
        end_call(context, level)
    }
}

/// Empties the registers of a call that is ending, and gives the status of that: zero.
pub(super) unsafe extern "C" fn clear_registers(slots: *mut Slot, count: usize) -> u32 {
    // SAFETY: they are the topmost level's, and nothing else refers to them.
    unsafe { std::slice::from_raw_parts_mut(slots, count) }.iter_mut().for_each(Slot::clear);
    0
}
