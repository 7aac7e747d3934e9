//! The bytes of saved state: numbers, lists, sections and values. `docs/state-format.md` describes them.

mod decoder;
mod encoder;
#[cfg(feature = "json")]
mod json;
mod values;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;

use crate::Error;
use crate::base::error::Abridged;

/// No counter that is restored may be higher, which leaves it room to go on counting.
pub(crate) const HIGHEST_COUNTER: u64 = 1 << 60;
pub(crate) const MISMATCH: &str = "MISMATCH";

/// The first byte of a value. Below [`INTEGER`](tag::INTEGER) it is the length of a short text.
mod tag {
    pub(super) const INTEGER: u8 = 16;
    pub(super) const DOUBLE: u8 = 17;
    pub(super) const WRITTEN_DOUBLE: u8 = 18;
    pub(super) const EARLIER: u8 = 19;
    pub(super) const TEXT: u8 = 20;
    pub(super) const BYTES: u8 = 21;
    pub(super) const BIG_INTEGER: u8 = 22;
    pub(super) const LIST: u8 = 23;
    pub(super) const JSON: u8 = 24;
    /// The first byte of anything else that can be shared, unless that is `EARLIER`.
    pub(super) const HERE: u8 = 0;
    /// Added to the first byte of what is referred to later.
    pub(super) const SHARED: u8 = 128;
}

/// The bytes describe nothing that an interpreter could have held.
#[cold]
pub(crate) fn malformed(what: &str) -> Error {
    Error::new(what).with_code(["TCL", "STATE", "MALFORMED"])
}

/// The bytes are sound, but the interpreter that they are restored in is not fit for them.
#[cold]
pub(crate) fn mismatch(need: &str, name: &str) -> Error {
    Error::new(format!("it needs {need} \"{}\"", Abridged(name, 200))).with_code(["TCL", "STATE", MISMATCH])
}
