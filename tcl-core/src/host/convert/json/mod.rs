//! Conversions through `serde` to and from JSON documents.

mod locate;
mod read;
mod write;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{FromValue, ToValue};
use crate::{Result, Value};

/// What `serde_json` calls the structs that carry a number of any precision, and a raw document.
const EXACT_NUMBER: &str = "$serde_json::private::Number";
const RAW_DOCUMENT: &str = "$serde_json::private::RawValue";

/// Converts any type that `serde` knows to and from a value whose text is JSON.
///
/// Types have the shapes that `serde_json` gives them, so `serde_json::Value`, tagged and untagged
/// enums and `flatten` all work. The value keeps its parsed form, which scripts use through the `json`
/// command of [`load_json`](crate::Interp::load_json), and has no text until someone asks for it.
///
/// A number that is not finite is refused, and a document is read to a depth of 128. An error names
/// the field that does not fit.
///
/// ```
/// use tcl_core::Interp;
/// use tcl_core::convert::Json;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Order {
///     counts: Vec<u32>,
///     note: Option<String>,
/// }
///
/// let mut interp = Interp::new();
/// interp.define_function("echo", |order: Json<Order>| order)?;
/// assert_eq!(interp.eval(r#"echo {{"counts": []}}"#)?.text()?, r#"{"counts":[],"note":null}"#);
/// let error = interp.eval(r#"echo {{"counts": [1, true]}}"#).unwrap_err();
/// assert_eq!(error.to_string(), "invalid type: boolean `true`, expected u32 at counts[1]");
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Json<T>(pub T);

impl<T: Serialize> ToValue for Json<T> {
    fn to_value(&self) -> Result<Value> {
        Ok(self.0.serialize(write::Writer)?.into())
    }
}

impl<T: DeserializeOwned> FromValue for Json<T> {
    const NOUN: &'static str = "json";

    fn from_value(value: &Value) -> Result<Self> {
        read::read(&value.to_json()?).map(Self)
    }
}
