//! `lindex` and `lset` at positions that machine code has worked out.
//!
//! Each gives zero if it has done what the fast tier would, and otherwise has changed nothing. The
//! pointers must be to the topmost level's registers or constants, and may be equal.
#![allow(unsafe_code)]

use crate::engine::variable::Slot;
use crate::engine::vm::fast::lists::replace_at;

/// dst = list\[row]\[column], or without `IS_NESTED` list\[column]
pub(super) unsafe extern "C" fn get<const IS_NESTED: bool>(
    list: *const Slot,
    row: usize,
    column: usize,
    dst: *mut Slot,
) -> u32 {
    // SAFETY: see the top of the file.
    let item = unsafe { &*list }.peek(
        #[inline(always)]
        |list| if IS_NESTED { list.list_item(row)?.list_item(column) } else { list.list_item(column) },
    );
    // SAFETY: as above, and the list is no longer borrowed.
    item.is_none_or(|item| unsafe { &mut *dst }.write(item).is_err()).into()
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
