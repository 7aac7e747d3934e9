//! Values as byte arrays: each character stands for its low eight bits.

use std::ops::Deref;

use super::held::Held;
use super::object::{Form, Pinned};
use super::{Value, blocks};
use crate::Result;
use crate::base::text;
use crate::budget::Buffer;

/// A value seen as bytes. It derefs to `[u8]`, and is cheap to clone.
#[derive(Clone)]
pub struct Bytes(Pinned);

impl std::fmt::Debug for Bytes {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.value().fmt(formatter)
    }
}

impl Value {
    /// A byte array with a copy of `bytes`.
    ///
    /// # Errors
    /// Fails when the copy does not fit the budget.
    pub fn bytes(bytes: &[u8]) -> Result<Self> {
        Buffer::from_slice(bytes).map(Self::from)
    }

    /// The length, if the value is held as a byte array already.
    #[inline]
    pub(crate) fn bytes_len(&self) -> Option<usize> {
        self.with_form(|form| if let Form::Bytes(bytes) = form { Some(bytes.len()) } else { None })
    }

    /// Whether the value holds bytes and has no text, so that byte operations are the quick ones.
    #[inline]
    pub fn is_pure_bytes(&self) -> bool {
        self.as_str().is_none() && self.bytes_len().is_some()
    }

    /// The value as bytes.
    ///
    /// # Errors
    /// Fails when the conversion does not fit the budget.
    pub fn to_bytes(&self) -> Result<Bytes> {
        if self.bytes_len().is_some() {
            return Ok(Bytes(Pinned::new(self.clone())));
        }
        let text = self.text()?;
        let count = text.char_count();
        if count == text.len() {
            return Ok(Bytes(Pinned::new(text.into())));
        }
        let mut bytes = Buffer::with_capacity(count)?;
        text::for_each_piece(&text, |piece| {
            piece.chars().try_for_each(|character| bytes.push(character as u8))
        })?;
        Ok(Bytes(Pinned::convert(self, Form::Bytes(Box::new(Held::Own(bytes))))))
    }

    /// Appends to the value as a byte array, in place if it is an unshared one.
    #[inline]
    pub(super) fn append_bytes(&mut self, added: &[u8]) -> Result<()> {
        if let Some(object) = self.object_mut()
            && object.text.get().is_none()
            && let Form::Bytes(bytes) = object.form_mut()
        {
            return match (bytes.as_buffer(), added) {
                (Some(bytes), &[byte]) => bytes.push(byte),
                _ => bytes.append(added, |_| true),
            };
        }
        let len = self.to_bytes()?.len();
        *self = self.surround_bytes(&[], 0..len, added)?;
        Ok(())
    }
}

impl From<Buffer<u8>> for Value {
    fn from(bytes: Buffer<u8>) -> Self {
        Held::Own(bytes).into()
    }
}

impl From<Held<u8>> for Value {
    #[inline]
    fn from(bytes: Held<u8>) -> Self {
        Self::from_form(Form::Bytes(Box::write(blocks::room(), bytes)))
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self.0.form() {
            Some(Form::Bytes(bytes)) => bytes,
            // ASCII text is its own bytes.
            _ => self.0.value().as_str().unwrap_or_default().as_bytes(),
        }
    }
}
