//! From a value to `Deserialize`.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, IntoDeserializer, Visitor};

use crate::convert::FromValue;
use crate::convert::collections::wrong_length;
use crate::{Error, Result, Value, budget};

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

    /// Pays for going down to `count` parts, and gives what makes their readers.
    fn descend(self, count: usize) -> Result<impl Fn(&Value) -> Reader<'_>> {
        if self.depth == MAX_DEPTH {
            return Err(Error::too_deep("values"));
        }
        budget::work(2 * count)?;
        let depth = self.depth + 1;
        Ok(for_any_value(move |value| Reader { value, depth }))
    }

    fn same_value(self) -> Result<Self> {
        Ok(self.descend(1)?(self.value))
    }
}

/// Tells the compiler that a closure's result borrows from its argument.
fn for_any_value<F: Fn(&Value) -> Reader<'_>>(closure: F) -> F {
    closure
}

impl<'de> IntoDeserializer<'de, Error> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! scalars {
    ($($method:ident $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(FromValue::from_value(self.value)?)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Reader<'_> {
    type Error = Error;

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
        SeqDeserializer::new(items.iter().map(self.descend(items.len())?)).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let dict = self.value.to_dict()?;
        let reader = self.descend(2 * dict.len())?;
        MapDeserializer::new(dict.iter().map(|(key, value)| (reader(key.as_value()), reader(value))))
            .deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        let (items, reader, nothing) = (self.value.to_list()?, self.descend(2)?, Value::EMPTY);
        let entry = match &*items {
            [name] => (reader(name), reader(&nothing)),
            [name, contents] => (reader(name), reader(contents)),
            _ => return Err(wrong_length(2, items.len())),
        };
        visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(std::iter::once(entry))))
    }
}
