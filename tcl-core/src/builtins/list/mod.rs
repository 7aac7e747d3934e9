//! The commands that make, take apart, search and sort lists.

mod collate;
mod merge;
mod nested;
mod search;
mod selector;
mod slices;
mod sort;
mod text_sort;

use crate::engine::compile::{Op, inline};
use crate::engine::variable::{Missing, Update};
use crate::{Builtin, Error, Value};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::pure("concat", "?arg ...?", Value::concat),
    Builtin::repeatable("lassign", "list ?varName ...?", slices::lassign).inline(inline::lassign),
    Builtin::pure("lindex", "list ?index ...?", nested::lindex)
        .intrinsic(|dst, call, arguments| Op::ListIndex { dst, call, arguments }),
    Builtin::pure("linsert", "list index ?element ...?", slices::linsert).recycling(slices::linsert_in_place),
    Builtin::pure("list", "?arg ...?", Value::list_from_slice)
        .inline(inline::list)
        .inline_expanding(inline::expanded_list),
    Builtin::pure("llength", "list", slices::llength).intrinsic(|dst, call, arguments| Op::ListLength {
        dst,
        call,
        arguments,
    }),
    Builtin::pure("lrange", "list first last", slices::lrange).recycling(slices::lrange_in_place),
    Builtin::pure("lrepeat", "count ?value ...?", slices::lrepeat),
    Builtin::pure("lreplace", "list first last ?element ...?", slices::lreplace)
        .recycling(slices::lreplace_in_place),
    Builtin::pure("lreverse", "list", slices::lreverse),
    Builtin::repeatable("lsearch", "?-option value ...? list pattern", search::lsearch)
        .at_a_glance(search::at_a_glance),
    Builtin::update("lset", "listVar ?index? ?index ...? value", LSET).inline(inline::lset),
    Builtin::repeatable("lsort", "?-option value ...? list", sort::lsort)
        .pure_up_to(usize::MAX, |args| sort::sort(None, args)),
];

const LSET: Update = Update { apply: nested::lset, missing: Missing::Fail };

/// The error for an option that is the last word before a command's fixed arguments.
fn missing_argument(message: &str) -> Error {
    Error::new(message).with_code(["TCL", "ARGUMENT", "MISSING"])
}
