//! Unchecked access to the operands of the running code. `cursor` says what it rests on.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use arrayvec::ArrayVec;

use crate::Value;
use crate::engine::compile::{Bytecode, CallSite, Operand, Register, Run};
use crate::engine::variable::{Content, Slot};

/// The most arguments that [`Registers::lend`] takes.
const LENT_CAPACITY: usize = 32;

/// The words of a command that is short enough to need no allocation.
pub(in crate::engine::vm) type Words = ArrayVec<Value, 12>;

/// The operands of the running code. It is passed by value, in two machine registers.
pub(super) struct Registers<'a> {
    code: &'a Bytecode,
    slots: *mut Slot,
    borrow: PhantomData<&'a mut Slot>,
}

impl<'a> Registers<'a> {
    /// # Safety
    /// `slots` must be the registers of `code`, and nothing else may use them meanwhile.
    #[inline(always)]
    pub(super) unsafe fn new(code: &'a Bytecode, slots: *mut Slot) -> Self {
        Self { code, slots, borrow: PhantomData }
    }

    #[inline(always)]
    pub(super) fn reborrow(&mut self) -> Registers<'_> {
        Registers { code: self.code, slots: self.slots, borrow: PhantomData }
    }

    #[inline(always)]
    pub(super) fn code(&self) -> &'a Bytecode {
        self.code
    }

    #[inline(always)]
    pub(super) fn get(&self, operand: Operand) -> &Slot {
        debug_assert!(
            operand.position()
                < if operand.is_constant() { self.code.constants.len() } else { self.code.registers.len() }
        );
        let first = std::hint::select_unpredictable(
            operand.is_constant(),
            self.code.constants.as_ptr(),
            self.slots.cast_const(),
        );
        // SAFETY: the operand names one of the code's constants or registers, which are borrowed.
        unsafe { &*first.add(operand.position()) }
    }

    /// The value of a plain operand: one that it holds, or that of the untraced scalar it stands for.
    #[inline(always)]
    pub(super) fn value(&self, operand: Operand) -> Option<&Value> {
        // SAFETY: the fast tier changes a scalar only through registers that are borrowed exclusively.
        unsafe { value_of(self.get(operand)) }
    }

    /// The register of an operand that is not a constant. For `Operand::NONE` that is the first.
    #[inline(always)]
    pub(super) fn get_mut(&mut self, operand: Operand) -> &mut Slot {
        debug_assert!(!operand.is_constant() && operand.position() < self.code.registers.len());
        // SAFETY: the operand names one of the code's registers, which are borrowed exclusively.
        unsafe { &mut *self.slots.add(operand.position()) }
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[Slot] {
        // SAFETY: they are the code's registers, which are borrowed.
        unsafe { std::slice::from_raw_parts(self.slots, self.code.registers.len()) }
    }

    /// What the code says of the register of an operand that is not a constant.
    #[inline(always)]
    pub(super) fn declaration(&self, operand: Operand) -> &'a Register {
        debug_assert!(!operand.is_constant() && operand.position() < self.code.registers.len());
        // SAFETY: the operand names one of the code's registers.
        unsafe { self.code.registers.get_unchecked(operand.position()) }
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
    /// It cannot change the registers, so they keep the values alive.
    #[inline(always)]
    pub(super) fn lend<R>(&self, operands: &[Operand], work: impl FnOnce(&[Value]) -> R) -> Option<R> {
        let mut values = [const { MaybeUninit::<Value>::uninit() }; LENT_CAPACITY];
        // SAFETY: a copy is never dropped, and is only borrowed while the original stays as it is.
        unsafe {
            if let [first, second] = *operands {
                values[0].write(self.value(first)?.alias());
                values[1].write(self.value(second)?.alias());
            } else {
                for (place, &operand) in values.get_mut(..operands.len())?.iter_mut().zip(operands) {
                    place.write(self.value(operand)?.alias());
                }
            }
        }
        // SAFETY: that many have just been written.
        Some(work(unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), operands.len()) }))
    }

    /// The value of a plain operand. A temporary is emptied.
    #[inline(always)]
    pub(super) fn take(&mut self, operand: Operand) -> Option<Value> {
        if operand.is_temporary() {
            self.get_mut(operand).take_value()
        } else {
            Some(self.value(operand)?.clone())
        }
    }

    /// Undoes [`take`](Self::take) for each of `values`.
    #[cold]
    #[inline(never)]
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

    /// As [`gather`](Self::gather), with the elements of each expanded operand, if it is held as a list.
    #[inline(never)]
    pub(super) fn gather_expanding(mut self, operands: &[Operand], words: &mut Words) -> Option<()> {
        let (first, mut count) = (words.as_mut_ptr(), 0);
        let mut room = words.capacity().checked_sub(operands.len())?;
        for &operand in operands {
            let added = match self.get(operand).value() {
                Some(word) if !operand.is_expanded() => {
                    // SAFETY: every operand has a place of its own.
                    unsafe { first.add(count).write(word.clone()) };
                    count += 1;
                    continue;
                }
                // SAFETY: `room` counts the places that no operand has.
                _ => unsafe { spread(self.get(operand), operand.is_expanded(), first.add(count), room + 1) },
            };
            let Some(added) = added else {
                // SAFETY: that many have been written.
                unsafe { words.set_len(count) };
                words.clear();
                return None;
            };
            (count, room) = (count + added, room + 1 - added);
        }
        // SAFETY: that many have been written.
        unsafe { words.set_len(count) };
        operands.iter().for_each(|&operand| self.consume(operand));
        Some(())
    }

    /// Moves operands into unset slots. Does nothing unless they are all plain.
    #[inline(always)]
    pub(super) fn move_to(mut self, operands: &[Operand], slots: &mut [Slot]) -> Option<()> {
        for (&operand, slot) in operands.iter().zip(&mut *slots) {
            let Some(value) = self.take(operand) else {
                self.put_back(operands, slots.iter_mut().map(Slot::take_value));
                return None;
            };
            slot.fill(value);
        }
        Some(())
    }

    /// Fills a call's parameters, and the copies that `info level` shows. Does nothing unless every
    /// argument is plain.
    ///
    /// # Safety
    /// Each pointer must be to one unset slot for each argument, which nothing else refers to.
    #[inline(always)]
    pub(super) unsafe fn pass(
        mut self,
        arguments: &[Operand],
        copies: *mut Slot,
        parameters: *mut Slot,
    ) -> Option<()> {
        for (position, &argument) in arguments.iter().enumerate() {
            // SAFETY: the caller vouches for the slots.
            unsafe {
                let Some(value) = self.take(argument) else {
                    return self.take_back(&arguments[..position], copies, parameters);
                };
                (*copies.add(position)).fill(value.clone());
                (*parameters.add(position)).fill(value);
            }
        }
        Some(())
    }

    /// Undoes [`pass`](Self::pass) for the arguments that it has passed.
    #[cold]
    #[inline(never)]
    unsafe fn take_back(self, passed: &[Operand], copies: *mut Slot, parameters: *mut Slot) -> Option<()> {
        // SAFETY: as for that function.
        unsafe {
            (0..passed.len()).for_each(|position| (*parameters.add(position)).clear());
            self.put_back(passed, (0..passed.len()).map(|position| (*copies.add(position)).take_value()));
        }
        None
    }
}

/// # Safety
/// The variable that `slot` stands for must not change while the result is in use.
#[inline(always)]
pub(super) unsafe fn value_of(slot: &Slot) -> Option<&Value> {
    if let Some(value) = slot.value() {
        return Some(value);
    }
    // SAFETY: the caller vouches for the content.
    match unsafe { slot.readable_content()?.try_borrow_unguarded() } {
        Ok(Content::Scalar(value)) => Some(value),
        _ => None,
    }
}

/// Writes the words that a plain operand stands for, if they are at hand, and says how many they are.
///
/// # Safety
/// There must be `room` unwritten places from `first` on.
#[inline(never)]
unsafe fn spread(slot: &Slot, is_expanded: bool, first: *mut Value, room: usize) -> Option<usize> {
    let write = |words: &[Value]| {
        // SAFETY: the caller vouches for the places.
        let write_at = |(at, word): (usize, &Value)| unsafe { first.add(at).write(word.clone()) };
        (words.len() <= room).then(|| words.iter().enumerate().for_each(write_at)).map(|()| words.len())
    };
    slot.peek(|word| match is_expanded {
        false => write(std::slice::from_ref(word)),
        true => word.with_items(write).or_else(|| word.is_identical(&Value::EMPTY).then_some(0)),
    })
}
