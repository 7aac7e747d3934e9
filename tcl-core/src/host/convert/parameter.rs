//! The types that a host function can take.

use std::ops::{Deref, DerefMut};

use super::arguments::{Arguments, Shape};
use super::{Context, FromValue};
use crate::{Result, Text, Value, budget};

/// A type that a host function can take. It cannot be implemented directly: implement [`FromValue`].
///
/// | type | takes |
/// |---|---|
/// | any [`FromValue`], `&str` | one argument |
/// | `Option<T>`, [`Optional<T>`] | one argument, which may be missing |
/// | [`Rest<T>`] | all the remaining arguments |
/// | [`State<T>`](super::State) | none |
pub trait Parameter {
    /// The same type, borrowing from one call.
    #[doc(hidden)]
    type Lent<'a>;
    /// Holds what has to be made for it to borrow, such as the text of a number.
    #[doc(hidden)]
    type Spare: Default;
    #[doc(hidden)]
    const TAKES_REST: bool = false;
    #[doc(hidden)]
    const TAKES_NOTHING: bool = false;

    #[doc(hidden)]
    fn shape() -> Shape;

    #[doc(hidden)]
    fn lend<'a>(arguments: &mut Arguments<'a>, spare: &'a mut Self::Spare) -> Result<Self::Lent<'a>>;
}

/// An argument that may be missing. Unlike with `Option`, an empty one counts as given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Optional<T>(pub Option<T>);

/// All the remaining arguments, of which there may be none.
///
/// No parameter after it can take an argument:
///
/// ```compile_fail
/// use tcl_core::convert::Rest;
/// tcl_core::Interp::new().define_function("last", |_: Rest<u8>, last: u8| last);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<T: FromValue> Parameter for T {
    type Lent<'a> = T;
    type Spare = ();

    #[inline(always)]
    fn shape() -> Shape {
        if T::missing().is_some() { Shape::Optional(T::NOUN) } else { Shape::Required(T::NOUN) }
    }

    #[inline(always)]
    fn lend<'a>(arguments: &mut Arguments<'a>, (): &mut ()) -> Result<T> {
        arguments.next(T::from_value_in)?.or_else(T::missing).ok_or_else(crate::Error::usage)
    }
}

impl<T: FromValue> FromValue for Optional<T> {
    const NOUN: &'static str = T::NOUN;

    fn from_value(value: &Value) -> Result<Self> {
        Self::from_value_in(value, &Context::detached())
    }

    fn from_value_in(value: &Value, context: &Context<'_>) -> Result<Self> {
        T::from_value_in(value, context).map(|given| Self(Some(given)))
    }

    fn missing() -> Option<Self> {
        Some(Self(None))
    }
}

impl<T: FromValue> Parameter for Rest<T> {
    type Lent<'a> = Self;
    type Spare = ();
    const TAKES_REST: bool = true;

    fn shape() -> Shape {
        Shape::Rest(T::NOUN)
    }

    fn lend<'a>(arguments: &mut Arguments<'a>, (): &mut ()) -> Result<Self> {
        arguments.rest(T::from_value_in).map(Self)
    }
}

/// The function is likely to read all of it.
#[inline]
fn text_of(value: &Value, _: &Context<'_>) -> Result<Text> {
    let text = value.text()?;
    budget::work_bytes(text.len()).map(|()| text)
}

macro_rules! texts {
    ($($type:ty, $lent:ty, $shape:ident, |$given:ident| $made:expr;)*) => {$(
        impl Parameter for $type {
            type Lent<'a> = $lent;
            type Spare = Option<Text>;

            #[inline(always)]
            fn shape() -> Shape {
                Shape::$shape(Text::NOUN)
            }

            #[inline]
            fn lend<'a>(arguments: &mut Arguments<'a>, spare: &'a mut Option<Text>) -> Result<$lent> {
                *spare = arguments.next(text_of)?;
                let $given = spare.as_deref();
                Ok($made)
            }
        }
    )*};
}

texts! {
    &str, &'a str, Required, |given| given.unwrap_or_default();
    Option<&str>, Option<&'a str>, Optional, |given| given.filter(|text| !text.is_empty());
    Optional<&str>, Optional<&'a str>, Optional, |given| Optional(given);
}

impl Parameter for Rest<&str> {
    type Lent<'a> = Rest<&'a str>;
    type Spare = Rest<Text>;
    const TAKES_REST: bool = true;

    fn shape() -> Shape {
        Shape::Rest(Text::NOUN)
    }

    fn lend<'a>(arguments: &mut Arguments<'a>, spare: &'a mut Rest<Text>) -> Result<Rest<&'a str>> {
        spare.0 = arguments.rest(text_of)?;
        Ok(Rest(spare.iter().map(Text::as_str).collect()))
    }
}

impl<T> Deref for Rest<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Rest<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> IntoIterator for Rest<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
