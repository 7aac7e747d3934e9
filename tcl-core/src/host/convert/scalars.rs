//! Conversions for numbers, text, bytes and options.

use super::{Context, FromValue, ToValue};
use crate::base::value::Number;
use crate::{Error, Result, Text, Value, budget};

/// Bytes that convert to and from a byte array. A plain `Vec<u8>` is a list of numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ByteString(pub Vec<u8>);

/// Unlike Tcl's own commands, these never wrap a number around to make it fit.
macro_rules! integers {
    ($($type:ty)*) => {$(
        impl ToValue for $type {
            #[inline]
            fn to_value(&self) -> Result<Value> {
                Ok(i64::try_from(*self).map_or_else(|_| Number::from_big((*self).into()).into(), Value::int))
            }
        }

        impl FromValue for $type {
            const NOUN: &'static str = "integer";

            #[inline]
            fn from_value(value: &Value) -> Result<Self> {
                fn parsed(value: &Value) -> Result<$type> {
                    let (converted, is_negative) = match value.to_integer()? {
                        Number::Int(number) => (<$type>::try_from(number).ok(), number < 0),
                        Number::Big(big) => (<$type>::try_from(&**big).ok(), false),
                        Number::Double(_) => (None, false),
                    };
                    converted.ok_or_else(|| {
                        if is_negative && <$type>::MIN == 0 { value.expected("non-negative integer", "INTEGER") } else { Error::integer_too_large() }
                    })
                }
                value.as_int().and_then(|number| Self::try_from(number).ok()).map_or_else(|| parsed(value), Ok)
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! scalars {
    ($($type:ty, $noun:literal, |$this:ident| $to:expr, |$value:ident| $from:expr;)*) => {$(
        impl ToValue for $type {
            #[inline]
            fn to_value(&self) -> Result<Value> {
                let $this = self;
                $to
            }
        }

        impl FromValue for $type {
            const NOUN: &'static str = $noun;

            #[inline]
            fn from_value($value: &Value) -> Result<Self> {
                $from
            }
        }
    )*};
}

scalars! {
    (), "value", |_unit| Ok(Value::EMPTY), |_value| Ok(());
    bool, "boolean", |flag| Ok((*flag).into()), |value| value.to_bool();
    f32, "number", |number| Ok(f64::from(*number).into()), |value| value.to_f64().map(|number| number as f32);
    f64, "number", |number| Ok((*number).into()), |value| value.to_f64();
    char, "character", |character| Ok((*character).into()), |value| value.text()?.parse().map_err(|_| value.expected("character", "CHARACTER"));
    String, "string", |text| Value::string(text), |value| value.text().and_then(|text| copied(text.as_str(), text.len()));
    ByteString, "bytes", |bytes| Value::bytes(&bytes.0), |value| value.to_bytes().and_then(|bytes| copied(&*bytes, bytes.len())).map(Self);
    Text, "string", |text| Ok(text.into()), |value| value.text();
    Value, "value", |value| Ok(value.clone()), |value| Ok(value.clone());
}

fn copied<T: ToOwned + ?Sized>(original: &T, bytes: usize) -> Result<T::Owned> {
    budget::work_bytes(bytes).map(|()| original.to_owned())
}

impl ToValue for str {
    fn to_value(&self) -> Result<Value> {
        Value::string(self)
    }
}

impl<T: ToValue + ?Sized> ToValue for &T {
    fn to_value(&self) -> Result<Value> {
        (**self).to_value()
    }

    fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
        (**self).to_value_in(context)
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> Result<Value> {
        self.to_value_in(&mut Context::detached())
    }

    fn to_value_in(&self, context: &mut Context<'_>) -> Result<Value> {
        self.as_ref().map_or(Ok(Value::EMPTY), |given| given.to_value_in(context))
    }
}

impl<T: FromValue> FromValue for Option<T> {
    const NOUN: &'static str = T::NOUN;

    fn from_value(value: &Value) -> Result<Self> {
        Self::from_value_in(value, &Context::detached())
    }

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        (!value.is_empty()).then(|| T::from_value_in(value, context)).transpose()
    }

    fn missing() -> Option<Self> {
        Some(None)
    }
}
