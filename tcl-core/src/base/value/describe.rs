//! Telling how a value is held, in the words that programs look for in C Tcl's answer.

use super::Value;
use super::object::Form;
use crate::base::error::Abridged;

const QUOTED_BYTES: usize = 16;

impl Value {
    /// It changes nothing about the value. An inline one has no object, so its bits stand for the address.
    pub(crate) fn representation(&self) -> Value {
        let kind = match self.object() {
            Some(object) => object.with_form(Form::name),
            None if self.as_int().is_some() => "int",
            None if self.as_str().is_none() => "double",
            None => "pure string",
        };
        let (head, payload) = self.bits();
        let (references, address) =
            self.object().map_or((1, head ^ payload), |object| (object.references(), payload));
        let form = match kind {
            "pure string" => format_args!(""),
            _ => format_args!(", internal representation {payload:#x}:(nil)"),
        };
        let text = match self.as_str() {
            Some(text) if text.len() > QUOTED_BYTES => {
                format!("string representation \"{}\"", Abridged(text, QUOTED_BYTES - "...".len()))
            }
            Some(text) => format!("string representation \"{text}\""),
            None => "no string representation".into(),
        };
        format!(
            "value is a {kind} with a refcount of {references}, object pointer at {address:#x}{form}, {text}"
        )
        .into()
    }
}

impl Form {
    fn name(&self) -> &'static str {
        match self {
            Self::None => "pure string",
            Self::Int(_) => "int",
            Self::Double(_) => "double",
            Self::Wide(_) | Self::Big(_) => "bignum",
            Self::List(_) | Self::Packed(_) => "list",
            Self::Dict(_) => "dict",
            Self::Bytes(_) => "bytearray",
            _ => "string",
        }
    }
}
