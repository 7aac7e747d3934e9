//! From characters to bytes.

use tcl_core::{Buffer, Result, budget};

use super::escape::Shift;
use super::{Encoding, Scheme};

/// An encoding, and where in a stream it stands.
#[derive(Clone, Copy)]
pub(crate) struct Encoder {
    encoding: Encoding,
    /// Unset until something has been written.
    shift: Option<Shift>,
}

impl Encoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        Self { encoding, shift: None }
    }

    /// Appends `text` to `bytes`.
    #[inline]
    pub(crate) fn encode(&mut self, text: &str, bytes: &mut Buffer<u8>) -> Result<()> {
        if matches!(self.encoding.scheme, Scheme::Utf8) || self.encoding.keeps_controls() && text.is_ascii() {
            budget::work_bytes(text.len())?;
            return bytes.extend_from_slice(text.as_bytes());
        }
        self.encode_by_character(text, bytes)
    }

    fn encode_by_character(&mut self, text: &str, bytes: &mut Buffer<u8>) -> Result<()> {
        budget::work(1 + text.len() / 2)?;
        if let (Scheme::Escaped(escapes), None) = (self.encoding.scheme, self.shift) {
            bytes.extend_from_slice(escapes.preamble)?;
            self.shift = Some(Shift::default());
        }
        text.chars().try_for_each(|character| match self.encoding.scheme {
            Scheme::Utf8 => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            Scheme::Binary => bytes.push(character as u8),
            Scheme::Latin1 => bytes.push(u8::try_from(character).unwrap_or(b'?')),
            Scheme::Utf16 => character
                .encode_utf16(&mut [0; 2])
                .iter()
                .try_for_each(|unit| bytes.extend_from_slice(&unit.to_ne_bytes())),
            Scheme::Table(table) => table.write(table.code(character).unwrap_or(table.fallback()), bytes),
            Scheme::Escaped(escapes) => escapes.write(self.shift.get_or_insert_default(), character, bytes),
        })
    }

    /// Appends what returns the stream to its first state.
    pub(crate) fn finish(&mut self, bytes: &mut Buffer<u8>) -> Result<()> {
        match (self.encoding.scheme, self.shift.take()) {
            (Scheme::Escaped(escapes), Some(shift)) => escapes.finish(shift, bytes),
            _ => Ok(()),
        }
    }
}
