//! From `Serialize` to a value.

use serde::ser::{self, Serialize};

use crate::convert::ToValue;
use crate::{Buffer, Error, Result, Value};

pub(super) struct Writer;

/// The elements of a list, or the keys and values of a dictionary, which print the same.
pub(super) struct Parts {
    variant: Option<&'static str>,
    items: Buffer<Value>,
}

impl Parts {
    fn begin(variant: Option<&'static str>) -> Result<Self> {
        Ok(Self { variant, items: Buffer::new() })
    }

    fn push(&mut self, item: &(impl Serialize + ?Sized)) -> Result<()> {
        self.items.push(item.serialize(Writer)?)
    }

    fn finish(self) -> Result<Value> {
        let contents = Value::from(self.items);
        match self.variant {
            Some(name) => Value::list([name.into(), contents]),
            None => Ok(contents),
        }
    }
}

macro_rules! scalars {
    ($($method:ident $type:ty;)*) => {$(
        fn $method(self, scalar: $type) -> Result<Value> {
            scalar.to_value()
        }
    )*};
}

impl ser::Serializer for Writer {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    scalars! {
        serialize_bool bool; serialize_char char; serialize_str &str; serialize_f32 f32; serialize_f64 f64;
        serialize_i8 i8; serialize_i16 i16; serialize_i32 i32; serialize_i64 i64; serialize_i128 i128;
        serialize_u8 u8; serialize_u16 u16; serialize_u32 u32; serialize_u64 u64; serialize_u128 u128;
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        Value::bytes(bytes)
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::EMPTY)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Value> {
        inner.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::EMPTY)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Value> {
        Ok(Value::EMPTY)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Value> {
        Value::list([variant])
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, inner: &T) -> Result<Value> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        inner: &T,
    ) -> Result<Value> {
        Value::list([variant.into(), inner.serialize(self)?])
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts> {
        Parts::begin(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts> {
        Parts::begin(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Parts> {
        Parts::begin(None)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &'static str, _: usize) -> Result<Parts> {
        Parts::begin(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts> {
        Parts::begin(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Parts> {
        Parts::begin(None)
    }

    fn serialize_struct_variant(self, _: &str, _: u32, variant: &'static str, _: usize) -> Result<Parts> {
        Parts::begin(Some(variant))
    }
}

macro_rules! collections {
    ($($trait:ident: $($method:ident($($key:ident)?))+;)*) => {$(
        impl ser::$trait for Parts {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? item: &T) -> Result<()> {
                $(self.push($key)?;)?
                self.push(item)
            })+

            fn end(self) -> Result<Value> {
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
    SerializeMap: serialize_key() serialize_value();
    SerializeStruct: serialize_field(key);
    SerializeStructVariant: serialize_field(key);
}
