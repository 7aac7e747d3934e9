//! Long lists of small elements, at eight bytes each.
//!
//! Indexing, walking, `lset` and `lappend` keep a list packed. Any other use, or an element that does
//! not fit, turns it into an ordinary list.

use super::Value;
use super::object::Form;
use crate::Result;
use crate::budget::{self, Buffer};

/// Shorter lists are not worth packing.
pub(super) const LONG: usize = 1 << 14;

/// Elements as [`Value::pack`] gives them. There are at least [`LONG`].
pub(super) type Packed = Buffer<u64>;

pub(super) fn unpack(packed: &Packed) -> Result<Buffer<Value>> {
    // With no room left the next `lappend` would pack it again, and a loop would do both each time.
    let mut items = Buffer::with_capacity(packed.len() + packed.len() / 16)?;
    for piece in packed.chunks(LONG) {
        budget::work(piece.len())?;
        items.within_capacity().extend(piece.iter().map(|&bits| Value::unpack(bits)));
    }
    Ok(items)
}

impl Value {
    /// A list of `count` copies of this value, if that is one to pack.
    pub(crate) fn repeat_packed(&self, count: usize) -> Option<Result<Value>> {
        let bits = self.pack().filter(|_| count >= LONG)?;
        Some(Buffer::filled(bits, count).map(|packed| Self::from_form(Form::Packed(Box::new(packed)))))
    }

    /// Packs a long, unshared list if all its elements fit.
    #[cold]
    pub(super) fn pack_list(&mut self) -> Result<()> {
        let Some(Form::List(items)) = self.object_mut().map(|object| object.form_mut()) else {
            return Ok(());
        };
        let fitting = items.iter().take_while(|item| item.pack().is_some()).count();
        budget::work(fitting / 8)?;
        if fitting == items.len() {
            let packed = Buffer::collect(items.iter().map(|item| Ok(item.pack().unwrap_or_default())))?;
            *self = Self::from_form(Form::Packed(Box::new(packed)));
        }
        Ok(())
    }

    /// The elements, if the value is an unshared packed list. Its text is dropped.
    #[inline(always)]
    pub(super) fn unshared_packed(&mut self) -> Option<&mut Packed> {
        let object = self.object_mut()?;
        if !matches!(object.form_mut(), Form::Packed(_)) {
            return None;
        }
        match object.edit_form() {
            Form::Packed(packed) => Some(packed),
            _ => None,
        }
    }
}
