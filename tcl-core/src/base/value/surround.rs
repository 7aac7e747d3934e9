//! Making a list, a text or a byte array from most of another, by cutting or adding at its ends.
//!
//! A long result shares the block of its source, so that queues, stacks and parsers take linear time
//! wherever they keep their value.

use std::ops::Range;

use super::held::{Held, Surround};
use super::object::{Form, Object};
use super::shared::Part;
use super::{Bytes, Text, Value};
use crate::{Result, budget};

/// How deeply new elements are searched for the list that they are added to.
const SEARCH_DEPTH: u32 = 24;

impl Value {
    /// The list of `before`, the elements in `kept`, which exist, and `after`.
    pub(crate) fn surround_items(
        &self,
        before: &[Value],
        kept: Range<usize>,
        after: &[Value],
    ) -> Result<Value> {
        let surround = Surround { before, kept, after };
        // Converting comes first, because a packed list has no items to share.
        if surround.is_worth_sharing(self.item_count()?)
            && let Some(part) = self.to_list().map(drop).map(|()| self.shared_items())?
        {
            let is_acyclic = stay_clear_of(before, &part) && stay_clear_of(after, &part);
            return surround.apply(&part, is_acyclic).map(|items| Self::from_form(Form::List(items)));
        }
        let list = self.to_list()?;
        if surround.added() == 0 {
            return Self::list_from_slice(&list[surround.kept]);
        }
        surround.copy(&list, 0, 0).map(Self::from)
    }

    /// The byte array of `before`, the bytes in `kept`, which exist, and `after`.
    pub(crate) fn surround_bytes(&self, before: &[u8], kept: Range<usize>, after: &[u8]) -> Result<Value> {
        let surround = Surround { before, kept, after };
        let shared =
            self.bytes_len().filter(|&len| surround.is_worth_sharing(len)).and_then(|_| self.shared_bytes());
        let bytes = match shared {
            Some(part) => surround.apply(&part, true)?,
            None => Held::Own(surround.copy(&self.to_bytes()?, 0, 0)?),
        };
        Ok(bytes.into())
    }

    /// As [`to_bytes`](Self::to_bytes), such that long parts can be shared while the result is held.
    pub(crate) fn to_shareable_bytes(&self) -> Result<Bytes> {
        if self
            .bytes_len()
            .is_some_and(|len| Surround::<u8> { before: &[], kept: 0..len, after: &[] }.is_worth_sharing(len))
        {
            self.shared_bytes();
        }
        self.to_bytes()
    }

    /// All the elements as a part of a block. Only a form that is not borrowed can become one.
    fn shared_items(&self) -> Option<Part<Value>> {
        let shared =
            self.with_form(|form| if let Form::List(items) = form { items.as_part().cloned() } else { None });
        shared.or_else(|| {
            self.object()?
                .rearrange_form(|form| if let Form::List(items) = form { items.share() } else { None })
        })
    }

    /// As [`shared_items`](Self::shared_items), for bytes.
    fn shared_bytes(&self) -> Option<Part<u8>> {
        let shared = self
            .with_form(|form| if let Form::Bytes(bytes) = form { bytes.as_part().cloned() } else { None });
        shared.or_else(|| {
            self.object()?
                .rearrange_form(|form| if let Form::Bytes(bytes) = form { bytes.share() } else { None })
        })
    }
}

/// Whether none of `added` leads to the block of `part`, which would otherwise never be freed. It
/// gives up where finding out would cost more than copying the part.
pub(super) fn stay_clear_of(added: &[Value], part: &Part<Value>) -> bool {
    let allowance = added.len() + part.len();
    let mut search = Search { block: part.block_address(), steps: allowance };
    let is_clear = search.clears_all(added, SEARCH_DEPTH);
    budget::accrue((allowance - search.steps) / 4);
    is_clear
}

struct Search {
    block: usize,
    steps: usize,
}

impl Search {
    fn clears_all(&mut self, values: &[Value], depth: u32) -> bool {
        values.iter().all(|value| self.clears(value, depth))
    }

    fn clears(&mut self, value: &Value, depth: u32) -> bool {
        let (Some(steps), Some(depth)) = (self.steps.checked_sub(1), depth.checked_sub(1)) else {
            return false;
        };
        self.steps = steps;
        let Some(object) = value.object() else { return true };
        object.with_form(|form| match form {
            Form::List(Held::Own(items)) => self.clears_all(items, depth),
            Form::List(Held::Shared(part)) => {
                part.block_address() != self.block
                    && part.with_whole_block(|items| self.clears_all(items, depth))
            }
            Form::Dict(dict) => dict
                .iter()
                .all(|(key, value)| self.clears(key.as_value(), depth) && self.clears(value, depth)),
            Form::None
            | Form::Int(_)
            | Form::Double(_)
            | Form::Wide(_)
            | Form::Big(_)
            | Form::Packed(_)
            | Form::Bytes(_)
            | Form::CharOffsets(_) => true,
            _ => false,
        })
    }
}

impl Text {
    /// The text of `before`, the bytes in `kept`, which are whole characters, and `after`.
    #[inline]
    pub(crate) fn surround(&self, before: &str, kept: Range<usize>, after: &str) -> Result<Value> {
        let Some(text) = self.0.object().and_then(|object| object.text.surround(before, kept.clone(), after))
        else {
            return match before.is_empty() && after.is_empty() {
                true => Value::string(&self[kept]),
                false => Value::join_strs(&[before, &self[kept], after]),
            };
        };
        let object = Object::new(text?, Form::None);
        object.counted.set(self.count_surrounded(before, kept, after).unwrap_or_default());
        Ok(Value::heap(object))
    }

    /// `part`, which lies inside the text, as a value.
    #[inline]
    pub(crate) fn part(&self, part: &str) -> Result<Value> {
        if part.len() == self.len() {
            return Ok(self.into());
        }
        Value::inline(part).map_or_else(|| self.surround("", self.range_of(part), ""), Ok)
    }

    /// Where `part`, which lies inside the text, is.
    #[inline]
    pub(super) fn range_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.as_ptr().addr();
        start..start + part.len()
    }

    /// The bytes and the characters of a result, if somebody has been counting those of the source.
    fn count_surrounded(&self, before: &str, kept: Range<usize>, after: &str) -> Option<(u32, u32)> {
        self.0.object().filter(|object| object.counted.get().0 > 0)?;
        let count = |text: &str| {
            budget::accrue(text.len() / 32);
            text.chars().count()
        };
        let inside = match self.char_count() {
            all if all == self.len() => kept.len(),
            all if kept.len() > self.len() / 2 => all - count(&self[..kept.start]) - count(&self[kept.end..]),
            _ => return None,
        };
        let bytes = before.len() + kept.len() + after.len();
        Some((bytes as u32, (count(before) + inside + count(after)) as u32))
    }
}
