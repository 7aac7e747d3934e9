//! From a document to `Deserialize`.

use std::cell::RefCell;

use serde::de::value::{MapDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, Visitor};

use super::RAW_DOCUMENT;
use super::locate::locate;
use crate::base::json::{self, Members, Node};
use crate::host::convert::serde::{Entries, Misfit, Part, visit_elements};
use crate::{Charge, Error, Text, budget};

/// A recursive type recurses natively, so a script must not choose how deeply. `serde_json` has the same bound.
const MAX_DEPTH: u32 = 128;
/// Options and newtypes recurse too, without going deeper into the document.
const MAX_WRAPPERS: u32 = 8;
/// About what a part takes in the host's type.
const PART_BYTES: usize = 32;

type Result<T> = std::result::Result<T, Misfit>;

pub(super) fn read<T: DeserializeOwned>(root: &Node) -> crate::Result<T> {
    let reader = Reader { node: root, depth: 0, wrappers: 0, made: &RefCell::default() };
    Ok(T::deserialize(reader).map_err(|misfit| reader.locate(misfit))?)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    node: &'a Node,
    depth: u32,
    wrappers: u32,
    /// Stands for what the host has built so far, since shared parts let a small tree fill any memory.
    made: &'a RefCell<Charge>,
}

impl<'a> Reader<'a> {
    fn pay(self, bytes: usize) -> Result<()> {
        budget::work_bytes(bytes)?;
        Ok(self.made.borrow_mut().grow(bytes)?)
    }

    /// Pays for going down to `members`, and gives what makes their readers.
    fn descend(self, members: &Members) -> Result<impl Fn(&'a Node) -> Self + use<'a>> {
        if self.depth == MAX_DEPTH {
            return Err(Error::too_deep("values").into());
        }
        self.pay(members.len() * PART_BYTES * (1 + usize::from(members.is_object())))?;
        Ok(move |node| Self { node, depth: self.depth + 1, wrappers: 0, ..self })
    }

    fn unwrapped(self) -> Result<Self> {
        if self.wrappers == MAX_WRAPPERS {
            return Err(Error::too_deep("values").into());
        }
        Ok(Self { wrappers: self.wrappers + 1, ..self })
    }

    fn entries(
        self,
        members: &'a Members,
    ) -> Result<Entries<'a, impl Iterator<Item = (&'a Text, Key<'a>, Self)>, Self>> {
        let (reader, mut cursor) = (self.descend(members)?, 0);
        Ok(Entries::new(std::iter::from_fn(move || {
            let (key, node) = members.next(&mut cursor)?;
            Some((key?, Key { text: key?, object: self }, reader(node)))
        })))
    }

    fn spelling(self) -> Result<Option<Text>> {
        let Node::Number(number) = self.node else { return Ok(None) };
        let spelling = number.text()?;
        budget::work(2 + spelling.len() / 4)?;
        Ok(Some(spelling))
    }
}

impl Part<'_> for Reader<'_> {
    fn locate(self, misfit: Misfit) -> Misfit {
        locate(self.node, misfit)
    }
}

fn visit_number<'de, V: Visitor<'de>>(spelling: &str, visitor: V) -> Result<V::Value> {
    if let Ok(number) = spelling.parse() {
        return visitor.visit_u64(number);
    }
    // Only a float can be minus zero.
    if let Ok(number @ ..0) = spelling.parse() {
        return visitor.visit_i64(number);
    }
    match spelling.parse::<f64>() {
        Ok(number) if number.is_finite() => visitor.visit_f64(number),
        _ => Err(Misfit::saying("number out of range")),
    }
}

/// Types that `deserialize_any` cannot serve exactly.
macro_rules! exact_numbers {
    ($($method:ident $visit:ident $type:ty: $is_exact:expr;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.spelling()?.and_then(|spelling| spelling.parse::<$type>().ok()).filter($is_exact) {
                Some(number) => visitor.$visit(number),
                None => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node {
            Node::Null => visitor.visit_unit(),
            Node::Boolean(flag) => visitor.visit_bool(*flag),
            Node::Number(number) => match number.as_int() {
                Some(number @ 0..) => visitor.visit_u64(number.unsigned_abs()),
                Some(number) => visitor.visit_i64(number),
                None => visit_number(&self.spelling()?.unwrap_or_default(), visitor),
            },
            Node::String { text, .. } => self.pay(text.len()).and_then(|()| visitor.visit_str(text)),
            Node::Container(container) => match container.members() {
                members @ Members::Array(items) => {
                    visit_elements(visitor, items.iter().map(self.descend(members)?))
                }
                members => visitor.visit_map(self.entries(members)?),
            },
        }
    }

    exact_numbers! {
        deserialize_i128 visit_i128 i128: |_| true;
        deserialize_u128 visit_u128 u128: |_| true;
        deserialize_f32 visit_f32 f32: |number| number.is_finite();
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f64 char str string bytes byte_buf unit unit_struct seq tuple
        tuple_struct map struct identifier
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Node::Null = self.node { visitor.visit_none() } else { visitor.visit_some(self.unwrapped()?) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &str, visitor: V) -> Result<V::Value> {
        if name != RAW_DOCUMENT {
            return visitor.visit_newtype_struct(self.unwrapped()?);
        }
        let text = json::print(self.node)?;
        self.pay(text.len())?;
        visitor.visit_map(MapDeserializer::new(std::iter::once((RAW_DOCUMENT, &*text))))
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        match (self.node, self.node.members()) {
            (Node::String { text, .. }, _) => visitor.visit_enum(StrDeserializer::new(text)),
            (_, Some(members @ Members::Object(entries))) if entries.len() == 1 => {
                self.entries(members)?.visit_variant(visitor)
            }
            (_, Some(Members::Object(entries))) => {
                Err(de::Error::invalid_length(entries.len(), &"an object with one key"))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

/// A key is a string, which may spell a number or a boolean.
struct Key<'a> {
    text: &'a Text,
    object: Reader<'a>,
}

macro_rules! spelled_keys {
    ($($method:ident $visit:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            budget::work(self.text.len() / 4)?;
            match self.text.parse() {
                Ok(key) => visitor.$visit(key),
                Err(_) => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Key<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.object.pay(self.text.len())?;
        visitor.visit_str(self.text)
    }

    spelled_keys! {
        deserialize_bool visit_bool deserialize_f32 visit_f32 deserialize_f64 visit_f64
        deserialize_i8 visit_i8 deserialize_i16 visit_i16 deserialize_i32 visit_i32
        deserialize_i64 visit_i64 deserialize_i128 visit_i128
        deserialize_u8 visit_u8 deserialize_u16 visit_u16 deserialize_u32 visit_u32
        deserialize_u64 visit_u64 deserialize_u128 visit_u128
    }

    serde::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(Self { object: self.object.unwrapped()?, ..self })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(Self { object: self.object.unwrapped()?, ..self })
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(StrDeserializer::new(self.text))
    }
}
