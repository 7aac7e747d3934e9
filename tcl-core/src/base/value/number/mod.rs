//! Values as numbers and booleans.

mod big;
mod format;
mod parse;
pub(crate) mod prefix;

use std::rc::Rc;

pub(crate) use big::BigInt;
use dashu_int::IBig;
pub(crate) use format::{format_double, precision, scale, set_precision};
pub(crate) use parse::{
    is_meant_as_octal, parse_boolean_word, parse_digits, parse_number, plain_decimal, short_double,
    short_integer,
};

use super::Value;
use super::object::Form;
use super::repr::View;
use crate::{Error, Result};

/// A number of any of Tcl's kinds.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    Int(i64),
    Double(f64),
    /// Always outside the range of `Int`.
    Big(Rc<BigInt>),
}

impl Number {
    pub(crate) fn from_big(value: IBig) -> Self {
        i64::try_from(&value).map_or_else(|_| Self::Big(Rc::new(BigInt::new(value))), Self::Int)
    }

    /// The nearest double.
    pub(crate) fn to_f64(&self) -> f64 {
        match self {
            Self::Int(value) => *value as f64,
            Self::Double(value) => *value,
            Self::Big(big) => big.to_f64().value(),
        }
    }
}

impl From<Number> for Value {
    #[inline]
    fn from(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::int(value),
            Number::Double(value) => Self::double(value),
            Number::Big(big) => Self::from_form(Form::Big(big)),
        }
    }
}

impl Value {
    /// The value of a literal word: a number if that prints back the same, and otherwise text, with
    /// room for a cache if it looks like a list, a script or a pattern.
    pub(crate) fn literal(text: &str) -> Result<Self> {
        if let Some(number) = plain_decimal(text.as_bytes()) {
            return Ok(Self::int(number));
        }
        if text.len() <= 24 && text.starts_with(|first: char| first.is_ascii_digit() || first == '-') {
            match parse_number(text)? {
                Some(Number::Int(value)) if itoa::Buffer::new().format(value) == text => {
                    return Ok(Self::int(value));
                }
                Some(Number::Double(value)) if format_double(value, true).as_str() == text => {
                    return Ok(Self::literal_double(value));
                }
                _ => {}
            }
        }
        let has_structure = text.len() > 1
            && text.bytes().any(|byte| matches!(byte, b' ' | b'\n' | b'$' | b'[' | b'\\' | b'^'));
        if has_structure { Self::heap_string(text) } else { Self::string(text) }
    }

    #[inline]
    pub(super) fn wide(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Self::from_form(Form::Wide(value.to_ne_bytes())), Self::int)
    }

    /// The integer, if it fits 128 bits and finding it takes next to no work.
    #[inline]
    pub(crate) fn as_wide(&self) -> Option<i128> {
        if let Some(text) = self.as_inline() {
            return short_integer(text.as_bytes()).map(i128::from);
        }
        self.as_int().map(i128::from).or_else(|| {
            self.with_form(|form| match form {
                Form::Int(value) => Some((*value).into()),
                Form::Wide(bytes) => Some(i128::from_ne_bytes(*bytes)),
                Form::Big(big) => i128::try_from(&***big).ok(),
                _ => None,
            })
        })
    }

    /// Turns inline text into the integer that prints as that text, if there is one.
    #[inline]
    pub(crate) fn respell_as_int(&mut self) -> Option<()> {
        *self = Self::int(plain_decimal(self.as_inline()?.as_bytes())?);
        Some(())
    }

    /// The value as a number, if it is one. Only the budget can make this fail.
    #[inline]
    pub(crate) fn number(&self) -> Result<Option<Number>> {
        match self.view() {
            View::Int(value) => Ok(Some(Number::Int(value))),
            View::Double(value) => Ok(Some(Number::Double(value))),
            View::Inline(text) => parse_number(text),
            View::Heap(_) => self.heap_number(),
        }
    }

    /// The number, if finding it takes next to no work.
    #[inline]
    pub(crate) fn cheap_number(&self) -> Option<Number> {
        match self.object() {
            None => self.number().ok()?,
            Some(object) => object.with_form(|form| match *form {
                Form::Int(value) => Some(Number::Int(value)),
                Form::Double(value) => Some(Number::Double(value)),
                _ => None,
            }),
        }
    }

    fn heap_number(&self) -> Result<Option<Number>> {
        let known = self.with_form(|form| match form {
            Form::Int(value) => Some(Some(Number::Int(*value))),
            Form::Double(value) => Some(Some(Number::Double(*value))),
            Form::Wide(bytes) => Some(Some(Number::from_big(i128::from_ne_bytes(*bytes).into()))),
            Form::Big(big) => Some(Some(Number::Big(big.clone()))),
            Form::List(items) if items.len() != 1 => Some(None),
            Form::Packed(_) | Form::Dict(_) => Some(None),
            _ => None,
        });
        if let Some(number) = known {
            return Ok(number);
        }
        let number = parse_number(&self.text()?)?;
        if let (Some(number), Some(object)) = (&number, self.object()) {
            let _ = object.replace_form(match number {
                Number::Int(value) => Form::Int(*value),
                Number::Double(value) => Form::Double(*value),
                Number::Big(big) => Form::Big(big.clone()),
            });
        }
        Ok(number)
    }

    /// The value as an integer of any size, never a `Number::Double`.
    pub(crate) fn to_integer(&self) -> Result<Number> {
        match self.number()? {
            Some(Number::Double(_)) | None => Err(self.expected("integer", "INTEGER")),
            Some(number) => Ok(number),
        }
    }

    /// The value as a 64-bit integer. As in Tcl, a magnitude up to 2⁶⁴ wraps around.
    ///
    /// # Errors
    /// Fails when it is not an integer, or is larger than that.
    #[inline]
    pub fn to_i64(&self) -> Result<i64> {
        self.as_int().map_or_else(|| self.convert_to_i64(), Ok)
    }

    fn convert_to_i64(&self) -> Result<i64> {
        match self.to_integer()? {
            Number::Int(value) => Ok(value),
            Number::Big(big) if big.bits() <= 64 => Ok(big.low_bits()),
            _ => Err(Error::integer_too_large()),
        }
    }

    /// The value as a 32-bit integer. As in Tcl, a magnitude up to 2³² wraps around.
    ///
    /// # Errors
    /// Fails when it is not an integer, or is larger than that.
    #[inline]
    pub fn to_i32(&self) -> Result<i32> {
        let value = self.to_i64()?;
        if value.unsigned_abs() <= u32::MAX.into() {
            Ok(value as i32)
        } else {
            Err(Error::integer_too_large())
        }
    }

    /// The value as a double.
    ///
    /// # Errors
    /// Fails when it is not a number, or is NaN.
    #[inline]
    pub fn to_f64(&self) -> Result<f64> {
        match self.number()?.map(|number| number.to_f64()) {
            Some(value) if value.is_nan() => Err(Error::not_a_number()),
            Some(value) => Ok(value),
            None => Err(self.expected("floating-point number", "NUMBER")),
        }
    }

    /// The value as a boolean: a number, or a prefix of `true`, `false`, `yes`, `no`, `on` or `off`.
    ///
    /// # Errors
    /// Fails when it is neither.
    #[inline]
    pub fn to_bool(&self) -> Result<bool> {
        match self.number()? {
            Some(Number::Double(value)) if value.is_nan() => Err(Error::not_a_number()),
            Some(Number::Int(value)) => Ok(value != 0),
            Some(number) => Ok(number.to_f64() != 0.0),
            None => parse_boolean_word(&self.text()?).ok_or_else(|| self.expected("boolean value", "NUMBER")),
        }
    }

    /// Recodes `error` if the value is text that is no integer, as commands that want a wide one do.
    #[cold]
    pub(crate) fn recode_non_integer(&self, error: Error) -> Error {
        match self.number() {
            _ if error.is_fatal() || matches!(self.view(), View::Double(_)) => error,
            Ok(None | Some(Number::Double(_))) => self.expected("integer", "NUMBER"),
            _ => error,
        }
    }

    /// The error for a value that is not the `kind` of number wanted.
    #[cold]
    pub(crate) fn expected(&self, kind: &str, code: &str) -> Error {
        let text = match self.text() {
            Ok(text) => text,
            Err(error) => return error,
        };
        let hint = if kind != "integer" && parse::starts_with_bad_octal(&text) {
            " (looks like invalid octal number)"
        } else {
            ""
        };
        // With this code Tcl quotes the whole value, which could be of any size.
        let shown = &text[..text.floor_char_boundary(if code == "INTEGER" { 1024 } else { 50 })];
        Error::new(message!("expected {kind} but got \"{shown}\"{hint}")).with_code(["TCL", "VALUE", code])
    }
}

impl Error {
    pub(crate) fn integer_too_large() -> Self {
        let message = "integer value too large to represent";
        Self::new(message).with_code(["ARITH", "IOVERFLOW", message])
    }

    pub(crate) fn not_a_number() -> Self {
        Self::new("floating point value is Not a Number").with_code(["TCL", "VALUE", "DOUBLE", "NAN"])
    }
}
