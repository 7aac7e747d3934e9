//! Tcl values: sixteen bytes, with numbers and short text inline and the rest reference-counted.
//!
//! Only `repr`, `object` and `slot` know the layout, and only they, `blocks`, `shared` and `text_cell`
//! hold unsafe code.

pub(crate) mod anatomy;
pub(crate) mod blocks;
mod bytes;
mod chars;
mod concat;
mod convert;
mod crossing;
mod describe;
mod dict;
pub(crate) mod edit;
mod held;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "jit")]
pub(crate) mod layout;
mod list;
mod needle;
pub(crate) mod number;
mod object;
mod packed;
mod print;
mod repr;
mod shared;
mod slot;
mod surround;
mod table;
mod text;
mod text_buffer;
mod text_cell;

pub use bytes::Bytes;
pub use dict::{Dict, DictRef};
pub use list::List;
pub(crate) use number::Number;
#[cfg(feature = "async")]
pub(crate) use object::is_dropping;
pub(crate) use repr::Joiner;
pub use repr::Value;
pub(crate) use slot::{Binding, Linked, Slot};
pub use table::{Key, Table};
pub use text::Text;
pub use text_buffer::TextBuffer;
