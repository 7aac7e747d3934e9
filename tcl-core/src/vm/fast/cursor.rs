//! Unchecked access to the running code's instructions and registers.
//!
//! It rests on what the compiler guarantees: every operand names one of the code's registers or
//! constants, no destination is a constant, every jump stays inside the code, and the last
//! instruction never falls through. Debug builds check each access.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use crate::Value;
use crate::compile::{Bytecode, Instruction, Operand, Run};
use crate::interp::State;
use crate::value::Slot;

/// The most arguments that [`Registers::lend`] takes.
const LENT_CAPACITY: usize = 8;

/// A position in the bytecode on top of an interpreter's stack.
pub(super) struct Cursor<'a> {
    state: &'a mut State,
    /// Kept alive by the top frame, which cannot change while `state` is borrowed here.
    code: *const Bytecode,
    instruction: *const Instruction,
    slots: *mut Slot,
    constants: *const Slot,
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
    pub(super) fn new(state: &'a mut State) -> Self {
        let activation = state.fiber.activation();
        let (code, base) = (&*activation.code, activation.base as usize);
        let (instruction, constants) =
            (code.instructions[activation.pc as usize..].as_ptr(), code.constants.as_ptr());
        let (count, code) = (code.registers.len(), std::ptr::from_ref(code));
        assert!(base + count == state.fiber.registers.top(), "the running code's registers are the topmost");
        let slots = state.fiber.registers.as_mut_ptr().wrapping_add(base);
        Self { state, code, instruction, slots, constants }
    }

    #[inline(always)]
    pub(super) fn code(&self) -> &Bytecode {
        // SAFETY: the top frame holds the code for as long as this cursor lives.
        unsafe { &*self.code }
    }

    /// The interpreter, for a look at anything but the registers.
    #[inline(always)]
    pub(super) fn state(&self) -> &State {
        self.state
    }

    #[inline(always)]
    pub(super) fn pc(&self) -> u32 {
        // SAFETY: `instruction` points into the code's instructions.
        unsafe { self.instruction.offset_from_unsigned(self.code().instructions.as_ptr()) as u32 }
    }

    /// The current instruction, its code and its operands.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&Instruction, &Bytecode, Registers<'_>) {
        debug_assert!((self.pc() as usize) < self.code().instructions.len());
        let registers = Registers {
            slots: self.slots,
            constants: self.constants,
            #[cfg(debug_assertions)]
            counts: (self.code().registers.len(), self.code().constants.len()),
            borrow: PhantomData,
        };
        // SAFETY: control never leaves the code's instructions.
        (unsafe { &*self.instruction }, self.code(), registers)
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

    /// Records the position in the frame.
    #[inline(always)]
    pub(super) fn save(&mut self) {
        self.state.fiber.activation().pc = self.pc();
    }

    /// Has `change` push or pop frames, and moves to the bytecode that is then on top.
    #[inline(always)]
    pub(super) fn switch(&mut self, change: impl FnOnce(&mut State)) {
        self.save();
        change(self.state);
        let Cursor { code, instruction, slots, constants, .. } = Cursor::new(self.state);
        (self.code, self.instruction, self.slots, self.constants) = (code, instruction, slots, constants);
    }

    /// Takes registers for the words of a call and for a procedure's `register_count`, and fills the
    /// words and the parameters. Does nothing unless there is room and every word is plain.
    #[inline(always)]
    pub(super) fn pass_words(&mut self, words: Run, register_count: usize) -> Option<()> {
        let (count, top) = (words.len as usize, self.state.fiber.registers.top());
        let fits = count <= register_count + 1 && self.state.fiber.registers.has_room(count + register_count);
        let (_, code, mut registers) = self.parts();
        let (name, arguments) = code.run(words).split_first().filter(|_| fits)?;
        for &argument in arguments {
            if argument.is_variable() {
                registers.get(argument).peek(|_| Some(()))?;
            }
        }
        // The running code's registers are the topmost, so the new ones follow them.
        let first = registers.slots.wrapping_add(code.registers.len());
        // SAFETY: there is room for that many registers above the running code's, and nothing refers to them.
        let fill = |position: usize, value: Value| unsafe { (*first.add(position)).fill(value) };
        fill(0, registers.get(*name).value()?.clone());
        for (position, &argument) in arguments.iter().enumerate() {
            let value = if argument.is_temporary() {
                registers.get_mut(argument).take_value()
            } else {
                registers.get(argument).read()
            };
            if let Some(value) = value {
                fill(1 + position, value.clone());
                fill(count + position, value);
            }
        }
        self.state.fiber.registers.raise_top(top + count + register_count);
        Some(())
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
