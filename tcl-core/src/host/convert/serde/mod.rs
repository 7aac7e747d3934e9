//! Conversions through `serde`.

mod misfit;
mod parts;
mod read;
mod write;

use std::fmt::Display;

pub(super) use misfit::{Misfit, Place, Suspect};
pub(super) use parts::{Entries, Part, visit_elements};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FromValue, ToValue};
use crate::{Error, Result, Value};

/// Converts any type that `serde` knows, in both directions.
///
/// Structs and maps are dictionaries, sequences and tuples are lists, and `None` is the empty string.
/// A unit variant is its name, and any other variant a list of its name and its contents. A value
/// does not say what kind it is, so a type that asks, such as an untagged enum, is offered a string.
/// [`Json`](super::Json) suits those. An error names the field that does not fit.
///
/// ```
/// use tcl_core::Interp;
/// use tcl_core::convert::Serde;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Item {
///     sku: String,
///     count: u32,
/// }
///
/// let mut interp = Interp::new();
/// interp.define_function("double", |Serde(item): Serde<Item>| Serde(Item { count: item.count * 2, ..item }))?;
/// assert_eq!(interp.eval("double {count 2 sku {green tea}}")?.text()?, "sku {green tea} count 4");
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> ToValue for Serde<T> {
    fn to_value(&self) -> Result<Value> {
        self.0.serialize(write::Writer)
    }
}

impl<T: DeserializeOwned> FromValue for Serde<T> {
    fn from_value(value: &Value) -> Result<Self> {
        Ok(Self(T::deserialize(read::Reader::new(value))?))
    }
}

fn mismatch(message: impl Display) -> Error {
    Error::new(message.to_string()).with_code(["TCL", "VALUE", "SERDE"])
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        mismatch(message)
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        mismatch(message)
    }
}
