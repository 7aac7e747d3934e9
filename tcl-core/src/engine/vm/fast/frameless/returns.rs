//! Ending a frameless call.

use std::rc::Rc;

use super::{Frameless, Level};
use crate::Value;
use crate::engine::compile::Operand;
use crate::engine::variable::Slot;
use crate::engine::vm::Callee;
use crate::engine::vm::fast::dynamic::Dynamic;
use crate::engine::vm::objects::MethodCall;

impl Frameless<'_> {
    /// Gives `src` to the level below `level`, and ends `level`. It does nothing unless that is plain.
    /// Whatever has to be dropped is left to another function, so that this one saves no machine registers.
    ///
    /// # Safety
    /// `level` must be the topmost and not the floor.
    #[inline(never)]
    pub(in crate::engine::vm::fast) unsafe fn r#return(level: *mut Level, src: Operand) -> Option<()> {
        // SAFETY: the caller vouches for the level. The one below has been written, and the call's words
        // follow its registers. Nothing else refers to the registers of either.
        unsafe {
            let below = &*level.sub(1);
            let (mut own, mut caller, dst) = ((*level).registers(), below.registers(), below.result());
            let is_plain = !src.is_constant() && dst != Operand::NONE && caller.get_mut(dst).owns_nothing();
            // The registers are about to be emptied, so a value need not be copied out of one.
            let Some(value) = (if is_plain { own.get_mut(src).take_value() } else { None }) else {
                return return_in_full(level, src);
            };
            caller.get_mut(dst).fill(value);
            if (*level).dynamic.is_some() {
                return end_apart(level, below.end);
            }
            // A planned call's name is not among its words, and every code has a register.
            let (mut slot, end) = (below.end.add(1), (*level).end);
            while (*slot).owns_nothing() {
                (*slot).clear();
                slot = slot.add(1);
                if slot == end {
                    drop(Rc::from_raw((*level).code));
                    return Some(());
                }
            }
            end_apart(level, slot)
        }
    }
}

/// # Safety
/// As for [`Frameless::return`].
#[inline(never)]
unsafe fn return_in_full(level: *mut Level, src: Operand) -> Option<()> {
    // SAFETY: the caller vouches for the level, and the call's words follow the registers of the one below.
    unsafe { pop(level, (*level.sub(1)).end, (*level).registers().value(src)?.clone()).ok() }
}

/// Stores a call's result and empties its registers, unless the result cannot be stored plainly.
///
/// # Safety
/// `level` must be the topmost but not the first, and `words` where its words start.
#[inline(always)]
pub(super) unsafe fn pop(level: *mut Level, words: *mut Slot, value: Value) -> Result<(), Value> {
    // SAFETY: the level below has been written, and nothing else refers to its registers.
    unsafe {
        let caller = &*level.sub(1);
        caller.registers().try_put(caller.result(), value)?;
        end_level(level, words);
    }
    Ok(())
}

/// # Safety
/// As for [`end_level`].
#[inline(never)]
unsafe fn end_apart(level: *mut Level, first: *mut Slot) -> Option<()> {
    // SAFETY: the caller vouches for both.
    unsafe { end_level(level, first) };
    Some(())
}

/// Empties a call's slots from `first` on, and gives up all that its level holds.
///
/// # Safety
/// `level` must be the topmost, and `first` among its words or registers.
#[inline(always)]
unsafe fn end_level(level: *mut Level, first: *mut Slot) {
    // SAFETY: nothing else refers to the level or its registers, and it has a count of the code.
    unsafe {
        if (*level).dynamic.is_some() {
            end_dynamic(&mut (*level).dynamic);
        }
        let (mut slot, end) = (first, (*level).end);
        while {
            (*slot).clear_in_line();
            slot = slot.add(1);
            slot < end
        } {}
        drop(Rc::from_raw((*level).code));
    }
}

#[inline(always)]
fn end_dynamic(dynamic: &mut Option<Dynamic>) {
    #[inline(never)]
    fn end_other(dynamic: &mut Option<Dynamic>) {
        *dynamic = None;
    }
    match dynamic {
        // SAFETY: the chain is all that a call of a method holds, and it is forgotten once dropped.
        Some(Dynamic { callee: Callee::Method(MethodCall { chain, .. }), .. }) => unsafe {
            std::ptr::drop_in_place(chain);
            std::ptr::from_mut(dynamic).write(None);
        },
        _ => end_other(dynamic),
    }
}
