//! The bits of values and slots, as machine code for a little-endian processor reads them.

use std::ops::Range;

use super::object::Object;
use super::{Binding, Value, repr, slot};

/// The head is the first word, and this is where the second starts.
pub(crate) const PAYLOAD: usize = std::mem::offset_of!(Value, payload);

/// Where an object counts its references.
pub(crate) const COUNT: usize = Object::COUNT_OFFSET;

/// The head of an integer.
pub(crate) const INT: i64 = repr::INT as i64;
/// The head of a computed double, and the [`TAG_BITS`] of any.
pub(crate) const DOUBLE: i64 = repr::DOUBLE as i64;
pub(crate) const TAG_BITS: i64 = 0x0f;
/// The head of an unset slot, and a bit that no value has.
pub(crate) const UNSET: i64 = slot::UNSET as i64;
/// The bit of every head that must not simply be overwritten.
pub(crate) const OWNING: i64 = repr::HEAP as i64;
/// The heads of slots whose payload is the address of a shared variable.
pub(crate) const SHARED: Range<i64> = Binding::Owner as i64..slot::UNBOUND as i64;
