//! `lindex` and `lset` at positions that machine code has worked out.
//!
//! Each gives zero if it has done what the fast tier would, and otherwise has changed nothing. The
//! pointers must be to the topmost level's registers or constants, and may be equal.
#![allow(unsafe_code)]

use crate::engine::variable::Slot;
use crate::engine::vm::fast::lists::replace_at;
use crate::engine::vm::fast::registers::value_of;

/// dst = list\[row]\[column], or without `IS_NESTED` list\[column]. The list is then emptied if `CONSUMES`.
pub(super) unsafe extern "C" fn get<const IS_NESTED: bool, const CONSUMES: bool>(
    list: *mut Slot,
    row: usize,
    column: usize,
    dst: *mut Slot,
) -> u32 {
    // SAFETY: see the top of the file. Each borrow ends before the next, and a constant is not consumed.
    unsafe {
        let Some(items) = value_of(&*list) else { return 1 };
        let Some(item) = (if IS_NESTED { items.nested_item(row, column) } else { items.list_item(column) })
        else {
            return 1;
        };
        if (*dst).write(item).is_err() {
            return 1;
        }
        if CONSUMES {
            (*list).clear();
        }
    }
    0
}

/// The same element = src, which is then emptied if `consumes`
pub(super) unsafe extern "C" fn set<const IS_NESTED: bool>(
    list: *mut Slot,
    row: usize,
    column: usize,
    src: *mut Slot,
    consumes: usize,
) -> u32 {
    // SAFETY: see the top of the file. Each borrow ends before the next, and a constant is not consumed.
    unsafe {
        if !IS_NESTED
            && list != src
            && let (Some(item), Some(items)) = ((*src).value(), (*list).value_mut())
            && items.replace_inline_item(column, item).is_some()
        {
            return 0;
        }
        let Some(item) = (*src).read() else { return 1 };
        if (*list).modify(|list| replace_at(list, IS_NESTED.then_some(row), column, item)).is_none() {
            return 1;
        }
        if consumes != 0 {
            (*src).clear();
        }
    }
    0
}
