//! Taking a value apart as it is held, and putting one together again. Saved state is made of these parts.

use std::rc::Rc;

use super::number::{BigInt, Number};
use super::object::Form;
use super::packed::{self, Packed};
use super::repr::View;
use super::{Bytes, Text, Value, print};
use crate::{Buffer, Result};

/// The least that gives a value its text.
pub(crate) enum Anatomy<'a> {
    Integer(i64),
    /// One that `is_written` in a script prints the same whatever `tcl_precision` says.
    Double {
        number: f64,
        is_written: bool,
    },
    Text(&'a str),
    Bytes(Bytes),
    BigInteger(Rc<BigInt>),
    /// So many [`Elements`], at least one. A dictionary is the list of its keys and values.
    List(usize),
    #[cfg(feature = "json")]
    Json(crate::base::json::Node),
}

impl Value {
    #[inline]
    pub(crate) fn anatomy(&self) -> Result<Anatomy<'_>> {
        Ok(match self.view() {
            View::Int(integer) => Anatomy::Integer(integer),
            View::Double(number) => Anatomy::Double { number, is_written: self.is_literal_double() },
            View::Inline(text) => Anatomy::Text(text),
            View::Heap(_) => {
                return self.as_str().map_or_else(|| self.anatomy_of_form(), |text| Ok(Anatomy::Text(text)));
            }
        })
    }

    fn anatomy_of_form(&self) -> Result<Anatomy<'_>> {
        #[cfg(feature = "json")]
        if let Some(root) = self.known_json() {
            return Ok(Anatomy::Json(root));
        }
        if self.is_empty() {
            Ok(Anatomy::Text(""))
        } else if let Some(len) = self.list_len().or_else(|| self.with_entries(|dict| Some(2 * dict.len()))) {
            Ok(Anatomy::List(len))
        } else if self.is_pure_bytes() {
            self.to_bytes().map(Anatomy::Bytes)
        } else if let Some(Number::Big(big)) = self.number()? {
            Ok(Anatomy::BigInteger(big))
        } else {
            self.text().map(|_| Anatomy::Text(self.as_str().unwrap_or_default()))
        }
    }

    pub(crate) fn from_double_anatomy(number: f64, is_written: bool) -> Self {
        if is_written { Self::literal_double(number) } else { Self::double(number) }
    }

    /// Whether nothing else refers to it.
    #[inline]
    pub(crate) fn is_held_once(&self) -> bool {
        self.object().is_none_or(|object| object.references() == 1)
    }

    /// As [`text`](Self::text), but a value that has none stays without.
    pub(crate) fn text_without_keeping(&self) -> Result<Text> {
        if self.is_inline() || self.as_str().is_some() {
            self.text()
        } else {
            print::print(self).map(Text::from)
        }
    }
}

/// The elements of a list or a dictionary whose form nothing changes meanwhile, each with whether it is
/// sure to be found nowhere else.
pub(crate) struct Elements {
    collection: Value,
    cursor: usize,
    /// The value that follows the key last given.
    pending: Option<(Value, bool)>,
}

impl Elements {
    pub(crate) fn of(collection: &Value) -> Self {
        Self { collection: collection.clone(), cursor: 0, pending: None }
    }
}

impl Iterator for Elements {
    type Item = (Value, bool);

    #[inline]
    fn next(&mut self) -> Option<(Value, bool)> {
        let copy = |value: &Value| {
            let is_held_once = value.is_held_once();
            (value.clone(), is_held_once)
        };
        if let Some(item) = self.collection.list_item(self.cursor) {
            // Lists that share a block find the same element, and count as one holder of it.
            let has_own_block =
                |form: &Form| matches!(form, Form::List(items) if !items.has_company()).then_some(());
            let is_held_once = item
                .object()
                .is_none_or(|it| it.references() == 2 && self.collection.with_form(has_own_block).is_some());
            self.cursor += 1;
            return Some((item, is_held_once));
        }
        self.pending.take().or_else(|| {
            self.collection.with_entries(|dict| {
                let (key, value) = dict.next_entry(&mut self.cursor)?;
                self.pending = Some(copy(value));
                Some(copy(key.as_value()))
            })
        })
    }
}

/// A list of known length. A long one is packed if it can be, and so takes no more room than it once did.
pub(crate) enum ListBuilder {
    Plain(Buffer<Value>),
    Packed(Packed),
}

impl ListBuilder {
    pub(crate) fn new(len: usize) -> Result<Self> {
        if len < packed::LONG {
            Buffer::with_capacity(len).map(Self::Plain)
        } else {
            Buffer::with_capacity(len).map(Self::Packed)
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: Value) -> Result<()> {
        match self {
            Self::Plain(items) => items.push(item),
            Self::Packed(packed) if let Some(bits) = item.pack() => packed.push(bits),
            Self::Packed(packed) => {
                let mut items = Buffer::with_capacity(packed.capacity())?;
                packed.iter().try_for_each(|&bits| items.push(Value::unpack(bits)))?;
                items.push(item).map(|()| *self = Self::Plain(items))
            }
        }
    }

    pub(crate) fn finish(self) -> Value {
        match self {
            Self::Plain(items) => items.into(),
            Self::Packed(packed) => Value::from_form(Form::Packed(Box::new(packed))),
        }
    }
}
