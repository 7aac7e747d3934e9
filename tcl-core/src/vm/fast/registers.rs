//! Unchecked access to the operands of the running code. `cursor` says what it rests on.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use arrayvec::ArrayVec;

use crate::Value;
use crate::compile::{Bytecode, CallSite, Operand, Run};
use crate::value::Slot;

/// The most arguments that [`Registers::lend`] takes.
const LENT_CAPACITY: usize = 8;

/// The words of a command that is short enough to need no allocation.
pub(in crate::vm) type Words = ArrayVec<Value, 12>;

/// The operands of the running code.
pub(super) struct Registers<'a> {
    code: &'a Bytecode,
    slots: *mut Slot,
    constants: *const Slot,
    borrow: PhantomData<&'a mut Slot>,
}

impl<'a> Registers<'a> {
    /// # Safety
    /// The pointers must be to the registers and the constants of `code`, and nothing else may use
    /// those registers meanwhile.
    #[inline(always)]
    pub(super) unsafe fn new(code: &'a Bytecode, slots: *mut Slot, constants: *const Slot) -> Self {
        Self { code, slots, constants, borrow: PhantomData }
    }

    #[inline(always)]
    pub(super) fn get(&self, operand: Operand) -> &Slot {
        debug_assert!(
            operand.position()
                < if operand.is_constant() { self.code.constants.len() } else { self.code.registers.len() }
        );
        let first =
            std::hint::select_unpredictable(operand.is_constant(), self.constants, self.slots.cast_const());
        // SAFETY: the operand names one of the code's constants or registers, which are borrowed.
        unsafe { &*first.add(operand.position()) }
    }

    /// The register of an operand that is not a constant. For `Operand::NONE` that is the first.
    #[inline(always)]
    pub(super) fn get_mut(&mut self, operand: Operand) -> &mut Slot {
        debug_assert!(!operand.is_constant() && operand.position() < self.code.registers.len());
        // SAFETY: the operand names one of the code's registers, which are borrowed exclusively.
        unsafe { &mut *self.slots.add(operand.position()) }
    }

    /// A call site that an instruction names.
    #[inline(always)]
    pub(super) fn site(&self, call: u32) -> &'a CallSite {
        debug_assert!((call as usize) < self.code.calls.len());
        // SAFETY: it is one of the code's.
        unsafe { self.code.calls.get_unchecked(call as usize) }
    }

    /// A run that an instruction or a call site names, or part of one.
    #[inline(always)]
    pub(super) fn run(&self, run: Run) -> &'a [Operand] {
        debug_assert!((run.start + run.len) as usize <= self.code.operands.len());
        // SAFETY: it lies inside the code's table.
        unsafe {
            std::slice::from_raw_parts(self.code.operands.as_ptr().add(run.start as usize), run.len as usize)
        }
    }

    /// Lends `work` the values of a few plain operands side by side, without counting references.
    /// It cannot reach the registers, so they keep the values alive.
    #[inline(always)]
    pub(super) fn lend<R>(&mut self, operands: &[Operand], work: fn(&[Value]) -> R) -> Option<R> {
        let mut values = [const { MaybeUninit::<Value>::uninit() }; LENT_CAPACITY];
        for (place, &operand) in values.get_mut(..operands.len())?.iter_mut().zip(operands) {
            // SAFETY: the copy is never dropped, and is only borrowed while the original stays as it is.
            self.get(operand).peek(|value| Some(_ = place.write(unsafe { value.alias() })))?;
        }
        // SAFETY: that many have just been written.
        Some(work(unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), operands.len()) }))
    }

    /// The value of a plain operand. A temporary is emptied.
    #[inline(always)]
    fn take(&mut self, operand: Operand) -> Option<Value> {
        if operand.is_temporary() { self.get_mut(operand).take_value() } else { self.get(operand).read() }
    }

    /// Undoes [`take`](Self::take) for each of `values`.
    #[cold]
    fn put_back(mut self, operands: &[Operand], values: impl Iterator<Item = Option<Value>>) {
        for (&operand, value) in operands.iter().zip(values) {
            if let Some(value) = value.filter(|_| operand.is_temporary()) {
                self.get_mut(operand).fill(value);
            }
        }
    }

    /// Moves operands into `words`, which is empty. Does nothing unless they all fit and are plain.
    #[inline(always)]
    pub(super) fn gather(mut self, operands: &[Operand], words: &mut Words) -> Option<()> {
        if operands.len() > words.capacity() {
            return None;
        }
        for (count, &operand) in operands.iter().enumerate() {
            // SAFETY: the words have room for every operand, and that many have been written.
            unsafe {
                let Some(value) = self.take(operand) else {
                    words.set_len(count);
                    self.put_back(operands, words.drain(..).map(Some));
                    return None;
                };
                words.as_mut_ptr().add(count).write(value);
            }
        }
        // SAFETY: they have all been written.
        unsafe { words.set_len(operands.len()) };
        Some(())
    }

    /// Fills the copies that `info level` shows with the arguments, and the callee's parameters with
    /// the first `named` of them. Does nothing unless every argument is plain.
    #[inline(always)]
    pub(super) fn pass(
        mut self,
        arguments: &[Operand],
        copies: &mut [Slot],
        registers: &mut [Slot],
        named: usize,
    ) -> Option<()> {
        if let ([argument], [copy], [parameter, ..], 1) = (arguments, &mut *copies, &mut *registers, named) {
            let value = self.take(*argument)?;
            copy.fill(value.clone());
            parameter.fill(value);
            return Some(());
        }
        self.pass_several(arguments, copies, &mut registers[..named])
    }

    #[inline(never)]
    fn pass_several(
        mut self,
        arguments: &[Operand],
        copies: &mut [Slot],
        parameters: &mut [Slot],
    ) -> Option<()> {
        for (position, (&argument, copy)) in arguments.iter().zip(&mut *copies).enumerate() {
            let Some(value) = self.take(argument) else {
                parameters.iter_mut().for_each(Slot::clear);
                self.put_back(arguments, copies.iter_mut().map(Slot::take_value));
                return None;
            };
            if let Some(parameter) = parameters.get_mut(position) {
                parameter.fill(value.clone());
            }
            copy.fill(value);
        }
        Some(())
    }
}
