//! From `Serialize` to a document.

use serde::ser::{self, Serialize};

use super::{EXACT_NUMBER, RAW_DOCUMENT};
use crate::base::json::{Members, Node};
use crate::base::value::Number;
use crate::convert::ToValue;
use crate::host::convert::serde::{Misfit, Place};
use crate::{Buffer, Table, Text, Value, budget};

type Result<T> = std::result::Result<T, Misfit>;

pub(super) struct Writer;

/// An array or an object that is being written.
pub(super) struct Parts {
    role: Role,
    members: Members,
    /// The key of the next member of an object.
    key: Text,
}

enum Role {
    Plain,
    Variant(&'static str),
    /// Its only field is the text of the document.
    Spelled,
}

impl Parts {
    fn begin(role: Role, is_object: bool) -> Result<Self> {
        Ok(Self { role, members: Members::empty(is_object), key: Text::default() })
    }

    fn push(&mut self, item: &(impl Serialize + ?Sized)) -> Result<()> {
        budget::work(2)?;
        let node = item.serialize(Writer).map_err(|misfit| {
            let misfit = misfit.inside(match &self.members {
                Members::Array(items) => Place::Index(items.len()),
                Members::Object(_) => Place::Key(self.key.clone()),
            });
            if let Role::Variant(name) = self.role { misfit.inside(Place::Key(name.into())) } else { misfit }
        })?;
        match &mut self.members {
            Members::Array(items) => items.push(node)?,
            Members::Object(entries) => drop(entries.insert(std::mem::take(&mut self.key), node)?),
        }
        Ok(())
    }

    fn finish(self) -> Result<Node> {
        match (self.role, self.members.next(&mut 0)) {
            (Role::Spelled, Some((_, Node::String { text, .. }))) => Ok(text.as_value().to_json()?),
            (Role::Variant(name), _) => {
                let mut entries = Table::new();
                entries.insert(name.into(), Node::container(self.members)?)?;
                Ok(Node::container(Members::Object(entries))?)
            }
            _ => Ok(Node::container(self.members)?),
        }
    }
}

macro_rules! integers {
    ($($method:ident $type:ty;)*) => {$(
        fn $method(self, number: $type) -> Result<Node> {
            Ok(Node::Number(number.to_value()?))
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Node;
    type Error = Misfit;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    integers! {
        serialize_i8 i8; serialize_i16 i16; serialize_i32 i32; serialize_i64 i64; serialize_i128 i128;
        serialize_u8 u8; serialize_u16 u16; serialize_u32 u32; serialize_u64 u64; serialize_u128 u128;
    }

    fn serialize_bool(self, flag: bool) -> Result<Node> {
        Ok(Node::Boolean(flag))
    }

    /// Widening would spell 0.1 with seventeen digits.
    fn serialize_f32(self, number: f32) -> Result<Node> {
        if !number.is_finite() {
            return self.serialize_f64(number.into());
        }
        Ok(Node::Number(ryu::Buffer::new().format_finite(number).into()))
    }

    fn serialize_f64(self, number: f64) -> Result<Node> {
        Node::number(Number::Double(number))
            .map_err(|_| Misfit::saying(format_args!("JSON has no number for {number}")))
    }

    fn serialize_char(self, character: char) -> Result<Node> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, text: &str) -> Result<Node> {
        Ok(Node::string(Text::new(text)?))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Node> {
        let items = Buffer::collect(bytes.iter().map(|&byte| Ok(Node::Number(Value::int(byte.into())))))?;
        Ok(Node::container(Members::Array(items))?)
    }

    fn serialize_none(self) -> Result<Node> {
        Ok(Node::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Node> {
        inner.serialize(self)
    }

    fn serialize_unit(self) -> Result<Node> {
        Ok(Node::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Node> {
        Ok(Node::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Node> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, inner: &T) -> Result<Node> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        inner: &T,
    ) -> Result<Node> {
        let mut parts = Parts::begin(Role::Plain, true)?;
        ser::SerializeStruct::serialize_field(&mut parts, variant, inner)?;
        parts.finish()
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts> {
        Parts::begin(Role::Plain, false)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts> {
        Parts::begin(Role::Plain, false)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Parts> {
        Parts::begin(Role::Plain, false)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &'static str, _: usize) -> Result<Parts> {
        Parts::begin(Role::Variant(variant), false)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts> {
        Parts::begin(Role::Plain, true)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<Parts> {
        Parts::begin(
            if name == EXACT_NUMBER || name == RAW_DOCUMENT { Role::Spelled } else { Role::Plain },
            true,
        )
    }

    fn serialize_struct_variant(self, _: &str, _: u32, variant: &'static str, _: usize) -> Result<Parts> {
        Parts::begin(Role::Variant(variant), true)
    }
}

macro_rules! collections {
    ($($trait:ident: $method:ident($($key:ident)?);)*) => {$(
        impl ser::$trait for Parts {
            type Ok = Node;
            type Error = Misfit;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? item: &T) -> Result<()> {
                $(self.key = $key.into();)?
                self.push(item)
            }

            fn end(self) -> Result<Node> {
                self.finish()
            }
        }
    )*};
}

collections! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeStruct: serialize_field(key);
    SerializeStructVariant: serialize_field(key);
}

impl ser::SerializeMap for Parts {
    type Ok = Node;
    type Error = Misfit;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.key = match key.serialize(Writer)? {
            Node::String { text, .. } => text,
            scalar @ (Node::Boolean(_) | Node::Number(_)) => Value::from(scalar).text()?,
            other => {
                return Err(Misfit::saying(format_args!("a key cannot be a JSON {}", other.type_name())));
            }
        };
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.push(value)
    }

    fn end(self) -> Result<Node> {
        self.finish()
    }
}
