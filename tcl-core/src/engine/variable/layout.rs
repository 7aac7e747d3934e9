//! Where machine code finds the parts of a shared variable.

use std::cell::RefCell;
use std::mem::offset_of;

use super::{Content, SCALAR, Variable};
use crate::Value;

/// Offsets into a variable.
pub(crate) struct Layout {
    /// The bytes that a scalar has which can be used as it is.
    pub(crate) plain_scalar: [(usize, u8); 2],
    /// The value of a scalar.
    pub(crate) value: usize,
}

impl Variable {
    pub(crate) fn layout() -> Layout {
        let sample = RefCell::new(Content::Undefined);
        let content = offset_of!(Self, content) + sample.as_ptr().addr() - (&raw const sample).addr();
        Layout {
            plain_scalar: [(offset_of!(Self, is_plain), true.into()), (content, SCALAR)],
            value: content + align_of::<Value>(),
        }
    }
}
