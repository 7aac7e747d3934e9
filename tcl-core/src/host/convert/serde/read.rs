//! From a value to `Deserialize`.

use serde::de::{self, Visitor};

use super::{Entries, Misfit, Part, visit_elements};
use crate::convert::FromValue;
use crate::convert::collections::wrong_length;
use crate::{Error, Value};

type Result<T> = std::result::Result<T, Misfit>;

/// A recursive type recurses natively, so a script must not choose how deeply.
const MAX_DEPTH: u32 = 64;

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    value: &'a Value,
    depth: u32,
}

impl<'a> Reader<'a> {
    pub(super) fn new(value: &'a Value) -> Self {
        Self { value, depth: 0 }
    }

    /// What makes the readers of the value's parts.
    fn descend(self) -> Result<impl Fn(&Value) -> Reader<'_>> {
        if self.depth == MAX_DEPTH {
            return Err(Error::too_deep("values").into());
        }
        let depth = self.depth + 1;
        Ok(for_any_value(move |value| Reader { value, depth }))
    }

    fn same_value(self) -> Result<Self> {
        Ok(self.descend()?(self.value))
    }
}

/// Tells the compiler that a closure's result borrows from its argument.
fn for_any_value<F: Fn(&Value) -> Reader<'_>>(closure: F) -> F {
    closure
}

impl Part<'_> for Reader<'_> {}

macro_rules! scalars {
    ($($method:ident $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(FromValue::from_value(self.value)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Misfit;

    scalars! {
        deserialize_any visit_string; deserialize_bool visit_bool; deserialize_char visit_char;
        deserialize_f32 visit_f32; deserialize_f64 visit_f64;
        deserialize_i8 visit_i8; deserialize_i16 visit_i16; deserialize_i32 visit_i32;
        deserialize_i64 visit_i64; deserialize_i128 visit_i128;
        deserialize_u8 visit_u8; deserialize_u16 visit_u16; deserialize_u32 visit_u32;
        deserialize_u64 visit_u64; deserialize_u128 visit_u128;
    }

    serde::forward_to_deserialize_any!(str string identifier);

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_bytes(&self.value.to_bytes()?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.value.is_empty() { visitor.visit_none() } else { visitor.visit_some(self.same_value()?) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.same_value()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let items = self.value.to_list()?;
        visit_elements(visitor, items.iter().map(self.descend()?))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let dict = self.value.to_dict()?;
        let reader = self.descend()?;
        visitor.visit_map(Entries::new(
            dict.iter().map(|(key, value)| (key, reader(key.as_value()), reader(value))),
        ))
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        let (items, reader, nothing) = (self.value.to_list()?, self.descend()?, Value::EMPTY);
        let (name, contents) = match &*items {
            [name] => (name, &nothing),
            [name, contents] => (name, contents),
            _ => return Err(wrong_length(2, items.len()).into()),
        };
        Entries::new(std::iter::once((&name.text()?, reader(name), reader(contents)))).visit_variant(visitor)
    }
}
