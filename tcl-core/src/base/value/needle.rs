//! Comparing many values with one, without printing the integers among them.

use super::Value;
use super::repr::INLINE_CAPACITY;
use crate::Result;

/// A value that is looked for, in both of the shapes that can be told from their bits.
pub(crate) struct Needle {
    text: Value,
    len: usize,
    /// The integer that prints as the text, if there is one.
    integer: Option<i64>,
}

impl Value {
    pub(crate) fn needle(&self) -> Result<Needle> {
        if let Some(word) =
            self.as_inline().filter(|word| word.as_bytes().first().is_none_or(|&first| first > b'9'))
        {
            return Ok(Needle { text: self.clone(), len: word.len(), integer: None });
        }
        let text = self.text()?;
        let prints_as_text = |&integer: &i64| itoa::Buffer::new().format(integer) == text.as_str();
        let integer =
            self.as_int().or_else(|| (text.len() <= 20).then(|| text.parse().ok().filter(prints_as_text))?);
        Ok(Needle { len: text.len(), text: Value::inline(&text).unwrap_or_else(|| text.into()), integer })
    }
}

impl Needle {
    /// Whether the bits of `value` show that it has another text.
    #[inline(always)]
    pub(crate) fn plainly_differs(&self, value: &Value) -> bool {
        match value.as_int() {
            Some(integer) => self.integer != Some(integer),
            None => value.as_inline().is_some() && !self.text.is_identical(value),
        }
    }

    /// Whether `value` has the same text.
    #[inline]
    pub(crate) fn matches(&self, value: &Value) -> Result<bool> {
        if let Some(integer) = value.as_int() {
            return Ok(self.integer == Some(integer));
        }
        if self.len <= INLINE_CAPACITY && value.as_inline().is_some() {
            return Ok(self.text.is_identical(value));
        }
        if value.as_str().is_some_and(|text| text.len() != self.len) {
            Ok(false)
        } else {
            self.text.equals(value)
        }
    }
}
