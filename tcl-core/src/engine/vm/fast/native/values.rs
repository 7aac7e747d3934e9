//! What machine code asks about single values.
#![allow(unsafe_code)]

use crate::base::arithmetic::quick;
use crate::engine::variable::Slot;

/// Short text is too short to spell this.
pub(super) const NO_NUMBER: i64 = i64::MIN;

/// The integer that short text spells. As in the fast tier, a variable then holds that if it prints the same.
///
/// # Safety
/// `place` must be a register, or the value of a scalar, that nothing borrows.
pub(super) unsafe extern "C" fn spelled_int<const IS_VARIABLE: bool>(place: *mut Slot) -> i64 {
    // SAFETY: the caller vouches for the place, and a slot is laid out as a value.
    let Some(value) = (unsafe { &mut *place }).value_mut() else { return NO_NUMBER };
    let Some(number) = quick::spelled_int(value) else { return NO_NUMBER };
    if IS_VARIABLE && !value.starts_with_pair(*b"0x") {
        value.respell_as_int();
    }
    number
}
