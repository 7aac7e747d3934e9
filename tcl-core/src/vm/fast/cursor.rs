//! Unchecked access to the running code's instructions and registers, across calls.
//!
//! It rests on what the compiler guarantees: every operand names one of the code's registers or
//! constants, no destination is a constant, every jump stays inside the code, and the last
//! instruction never falls through. Debug builds check each access.
//!
//! A call made here gets its registers at once, but no frame or scope until the fast tier stops.
//! Nothing can look at those before, and most calls have returned by then.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::rc::Rc;

use arrayvec::ArrayVec;

use super::calls;
use crate::compile::{Bytecode, CallSite, Instruction, Operand};
use crate::interp::State;
use crate::value::Slot;
use crate::variable::Variable;
use crate::{NamespaceId, Text, Value, budget};

/// The most arguments that [`Registers::lend`] takes.
const LENT_CAPACITY: usize = 8;

/// The calls that have no frames yet, the outermost first.
pub(super) type Frameless = ArrayVec<Call, 48>;

pub(super) struct Call {
    caller: Position,
    site: *const CallSite,
    dst: Operand,
    callee: Rc<Bytecode>,
}

#[derive(Clone, Copy)]
struct Position {
    /// Kept alive by the top frame or by a [`Call`].
    code: *const Bytecode,
    instruction: *const Instruction,
    slots: *mut Slot,
    constants: *const Slot,
    namespace: NamespaceId,
}

impl Position {
    /// Where the bytecode on top of the stack stands.
    #[inline(always)]
    fn on_top(state: &mut State) -> Self {
        let (namespace, top) = (state.fiber.scope().namespace, state.fiber.registers.top());
        let activation = state.fiber.activation();
        let (code, base) = (&*activation.code, activation.base as usize);
        assert!(base + code.registers.len() == top, "the running code's registers are the topmost");
        debug_assert!((activation.pc as usize) < code.instructions.len());
        let (instruction, constants) =
            (code.instructions.as_ptr().wrapping_add(activation.pc as usize), code.constants.as_ptr());
        Self {
            code,
            instruction,
            constants,
            namespace,
            slots: state.fiber.registers.as_mut_ptr().wrapping_add(base),
        }
    }

    #[inline(always)]
    fn code(&self) -> &Bytecode {
        // SAFETY: positions are private to a cursor, whose frame and calls hold the code.
        unsafe { &*self.code }
    }

    #[inline(always)]
    fn pc(&self) -> u32 {
        // SAFETY: `instruction` points into the code's instructions.
        unsafe { self.instruction.offset_from_unsigned(self.code().instructions.as_ptr()) as u32 }
    }

    #[inline(always)]
    fn registers(&self) -> Registers<'_> {
        Registers {
            slots: self.slots,
            constants: self.constants,
            #[cfg(debug_assertions)]
            counts: (self.code().registers.len(), self.code().constants.len()),
            borrow: PhantomData,
        }
    }

    /// The first register past the code's own.
    #[inline(always)]
    fn end(&self) -> *mut Slot {
        self.slots.wrapping_add(self.code().registers.len())
    }
}

/// A position in an interpreter's running code. [`close`](Self::close) records it there.
pub(super) struct Cursor<'a> {
    state: &'a mut State,
    at: Position,
    frameless: &'a mut Frameless,
}

/// What became of a return.
pub(super) enum Return {
    /// The cursor is now the caller's.
    Resumed,
    Declined,
    /// Something other than plain bytecode waits for this result.
    Ended(Value),
}

/// The operands of the running code.
pub(super) struct Registers<'a> {
    slots: *mut Slot,
    constants: *const Slot,
    #[cfg(debug_assertions)]
    counts: (usize, usize),
    borrow: PhantomData<&'a mut Slot>,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(state: &'a mut State, frameless: &'a mut Frameless) -> Self {
        frameless.clear();
        Self { at: Position::on_top(state), state, frameless }
    }

    /// The interpreter, for a look at anything but the registers. It may lack the latest frames.
    #[inline(always)]
    pub(super) fn state(&self) -> &State {
        self.state
    }

    #[inline(always)]
    pub(super) fn namespace(&self) -> NamespaceId {
        self.at.namespace
    }

    /// The current instruction, its code and its operands.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&Instruction, &Bytecode, Registers<'_>) {
        debug_assert!((self.at.pc() as usize) < self.at.code().instructions.len());
        // SAFETY: control never leaves the code's instructions.
        (unsafe { &*self.at.instruction }, self.at.code(), self.at.registers())
    }

    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.at.instruction = self.at.instruction.wrapping_add(1);
    }

    /// Goes to a target of the current instruction, and says how far back that is, if it is back.
    #[inline(always)]
    pub(super) fn jump(&mut self, to: u32) -> Option<usize> {
        let target = self.at.code().instructions.as_ptr().wrapping_add(to as usize);
        std::mem::replace(&mut self.at.instruction, target).addr().checked_sub(target.addr())
    }

    /// Enters the procedure that the current instruction's site has planned to call, if all is ready.
    #[inline(always)]
    pub(super) fn call(&mut self, dst: Operand, call: u32) -> Option<()> {
        let (state, caller) = (&*self.state, self.at);
        let site = &caller.code().calls[call as usize];
        if site.plan.epoch.get() != state.epochs.commands
            || site.plan.caller_namespace.get() != caller.namespace
        {
            return None;
        }
        // SAFETY: plans are made only by the general tier.
        let target = unsafe { site.plan.target.try_borrow_unguarded() }.ok()?;
        // SAFETY: the record is alive, and nothing is dropped while it is borrowed.
        let record = (target.record.strong_count() > 0).then(|| unsafe { &*target.record.as_ptr() })?;
        let callee = target.code.upgrade()?;
        let (words, locals) = (caller.end(), caller.end().wrapping_add(target.word_count as usize));
        let (count, cost) = (callee.registers.len(), 1 + callee.entry_cost);
        let is_ready = !record.is_replaced()
            && !self.frameless.is_full()
            && (state.fiber.total_depth() as usize + self.frameless.len()) < state.recursion_limit as usize
            && locals.wrapping_add(count).cast_const() <= state.fiber.registers.as_ptr_range().end
            && !budget::would_be_due(cost);
        if !is_ready {
            return None;
        }
        let arguments = &caller.code().run(site.words)[target.skip as usize..];
        // SAFETY: there is room for the words and the callee's registers, of which the first `named`
        // are parameters. They are unset, and nothing else refers to them.
        let (copies, registers) = unsafe {
            (
                std::slice::from_raw_parts_mut(words.add(1), arguments.len()),
                std::slice::from_raw_parts_mut(locals, count),
            )
        };
        calls::pass_arguments(
            caller.registers(),
            arguments,
            copies,
            &mut registers[..target.named as usize],
        )?;
        if target.needs_finishing {
            calls::finish_registers(state.epochs.running, record, &callee, copies, registers);
        }
        budget::count_command_costing(cost);
        let (code, instruction, constants) =
            (Rc::as_ptr(&callee), callee.instructions.as_ptr(), callee.constants.as_ptr());
        self.at = Position { code, instruction, constants, slots: locals, namespace: target.namespace };
        self.frameless.push(Call { caller, site, dst, callee });
        Some(())
    }

    /// Returns `src` from a procedure to the bytecode that called it, if nothing else has to happen.
    #[inline(always)]
    pub(super) fn r#return(&mut self, src: Operand) -> Return {
        let Some(value) = self.at.registers().get(src).read() else { return Return::Declined };
        let Some(&Call { caller, dst, .. }) = self.frameless.last() else {
            if let Err(value) = calls::return_from_frame(self.state, value) {
                return Return::Ended(value);
            }
            self.at = Position::on_top(self.state);
            return Return::Resumed;
        };
        if dst.is_temporary() {
            *caller.registers().get_mut(dst) = value.into();
        } else if dst.is_variable() && caller.registers().get_mut(dst).write(value).is_err() {
            return Return::Declined;
        }
        let (mut slot, end) = (caller.end().wrapping_add(1), self.at.end());
        while slot < end {
            // SAFETY: these are the call's words and registers, to which nothing else refers.
            unsafe { (*slot).clear() };
            slot = slot.wrapping_add(1);
        }
        self.at = caller;
        self.advance();
        self.frameless.pop();
        Return::Resumed
    }

    /// The variable `name` of the code that made the current call, if that call has no frame yet and
    /// the variable is shared already.
    #[inline(always)]
    pub(super) fn shared_by_caller(&self, name: &Text) -> Option<Rc<Variable>> {
        let caller = &self.frameless.last()?.caller;
        let register = *caller.code().variables.get(name)? as usize;
        // SAFETY: the register is one of the caller's.
        unsafe { &*caller.slots.add(register) }.share()
    }

    /// Gives every call its frame, and records the position.
    #[inline(always)]
    pub(super) fn close(self) {
        if !self.frameless.is_empty() {
            give_frames(self.state, self.frameless);
        }
        self.state.fiber.activation().pc = self.at.pc();
    }
}

#[inline(never)]
fn give_frames(state: &mut State, frameless: &mut Frameless) {
    for Call { caller, site, callee, .. } in frameless.drain(..) {
        state.fiber.activation().pc = caller.pc();
        // SAFETY: the site is in the caller's code, which the frame on top holds by now.
        calls::push_frame(state, unsafe { &*site }, callee);
    }
}

impl Registers<'_> {
    #[inline(always)]
    pub(super) fn get(&self, operand: Operand) -> &Slot {
        #[cfg(debug_assertions)]
        assert!(operand.position() < if operand.is_constant() { self.counts.1 } else { self.counts.0 });
        let first =
            std::hint::select_unpredictable(operand.is_constant(), self.constants, self.slots.cast_const());
        // SAFETY: the operand names one of the code's constants or registers, which are borrowed.
        unsafe { &*first.add(operand.position()) }
    }

    /// The register of an operand that is not a constant. For `Operand::NONE` that is the first.
    #[inline(always)]
    pub(super) fn get_mut(&mut self, operand: Operand) -> &mut Slot {
        #[cfg(debug_assertions)]
        assert!(!operand.is_constant() && operand.position() < self.counts.0);
        // SAFETY: the operand names one of the code's registers, which are borrowed exclusively.
        unsafe { &mut *self.slots.add(operand.position()) }
    }

    /// Lends `work` the values of a few plain operands side by side, without counting references.
    /// It cannot reach the registers, so they keep the values alive.
    #[inline(always)]
    pub(super) fn lend<R>(&mut self, operands: &[Operand], work: fn(&[Value]) -> R) -> Option<R> {
        let mut values = [const { MaybeUninit::<Value>::uninit() }; LENT_CAPACITY];
        for (place, &operand) in values.get_mut(..operands.len())?.iter_mut().zip(operands) {
            // SAFETY: the copy is never dropped, and is only borrowed while the original stays as it is.
            *place =
                self.get(operand).peek(|value| Some(MaybeUninit::new(unsafe { std::ptr::read(value) })))?;
        }
        // SAFETY: that many have just been written.
        Some(work(unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), operands.len()) }))
    }
}
