//! Filling the words and the registers of a planned call.

use std::slice::from_raw_parts_mut;

use crate::Value;
use crate::engine::command::Implementation;
use crate::engine::compile::Bytecode;
use crate::engine::interp::State;
use crate::engine::variable::Slot;
use crate::engine::vm::fast::plan::Target;
use crate::engine::vm::fast::registers::Registers;

/// Writes the words after a call's name, and the parameters that take one each. Does nothing unless
/// every argument is plain.
///
/// # Safety
/// From `words` on there must be unset slots for the words and the registers, which nothing else
/// refers to. `inserted` must be what the target's alias, if any, puts before the arguments.
#[inline(always)]
pub(super) unsafe fn place_arguments(
    caller: Registers<'_>,
    target: &Target,
    inserted: &[Value],
    words: *mut Slot,
) -> Option<()> {
    let (count, arguments) = (target.word_count as usize, caller.run(target.arguments));
    // SAFETY: the caller vouches for the slots, and the code has `named` parameters at least.
    let (given, parameters) = unsafe {
        (
            from_raw_parts_mut(words.add(1), count - 1),
            from_raw_parts_mut(words.add(count), target.named as usize),
        )
    };
    let (front, back) = given.split_at_mut(inserted.len());
    caller.move_to(arguments, back)?;
    for (slot, word) in front.iter_mut().zip(inserted) {
        slot.fill(word.clone());
    }
    for (parameter, argument) in parameters.iter_mut().zip(given) {
        parameter.fill(argument.copy());
    }
    Some(())
}

/// Fills in the defaults and `args`, and binds the outer variables that are known.
///
/// # Safety
/// [`place_arguments`] must have just been given `words`, and the target's record must be standing.
#[inline(always)]
pub(super) unsafe fn finish_registers(state: &State, target: &Target, code: &Bytecode, words: *mut Slot) {
    let (count, named) = (target.word_count as usize, target.named as usize);
    // SAFETY: the caller vouches for the slots and the record. The named arguments are among the words.
    let (rest, registers, record) = unsafe {
        (
            from_raw_parts_mut(words.add(1 + named), count - 1 - named),
            from_raw_parts_mut(words.add(count), target.register_count as usize),
            &*target.record.as_ptr(),
        )
    };
    if !rest.is_empty() {
        registers[named].fill(Value::list_overdrawing(rest, Slot::copy));
    } else if let Implementation::Procedure(procedure) = &record.implementation {
        procedure.fill_defaults(registers, named);
    }
    code.bind_known(registers, state.epochs.running, target.namespace);
}
