//! A value's text: producing, comparing and joining it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::held::main_piece;
use super::object::{Form, Object};
use super::repr::{INLINE_CAPACITY, Joiner, View};
use super::text_cell::TextCell;
use super::{TextBuffer, Value, number, print};
use crate::Result;
use crate::base::text::{PIECE, search};
use crate::budget::{self, Buffer};

/// A guess at the length of a piece that has no text yet.
const NUMBER_ROOM: usize = 12;
/// A text of less than this is worth some room to spare.
const FIRST_ROOM: usize = 64;
/// The most unused capacity that is taken over with a `String`.
const SPARE_ROOM: usize = 4096;

/// A value whose text has been produced. It derefs to `str`, and is cheap to clone.
#[derive(Clone, Default)]
pub struct Text(pub(super) Value);

impl Value {
    /// A copy of `text`. Use this, not `From`, when a script controls the length.
    ///
    /// # Errors
    /// Fails when the copy does not fit the budget.
    #[inline]
    pub fn string(text: &str) -> Result<Self> {
        Self::inline(text).map_or_else(|| Self::heap_string(text), Ok)
    }

    /// A copy of `text` with room to cache a form, however short it is.
    pub(crate) fn heap_string(text: &str) -> Result<Self> {
        let bytes = match text.as_bytes() {
            bytes if Buffer::<u8>::is_small(bytes.len()) => Buffer::convert_overdrawing(bytes, |&byte| byte),
            bytes => Buffer::from_slice(bytes)?,
        };
        Ok(Self::heap(Object::new(TextCell::new(TextBuffer(bytes)), Form::None)))
    }

    /// The value as text.
    ///
    /// # Errors
    /// Fails when producing the text does not fit the budget, or Tcl's 2 GiB.
    #[inline]
    pub fn text(&self) -> Result<Text> {
        if self.as_str().is_some() { Ok(Text(self.clone())) } else { self.produce_text() }
    }

    #[inline(never)]
    fn produce_text(&self) -> Result<Text> {
        Ok(Text(match self.view() {
            View::Int(value) => decimal(value),
            View::Double(value) => {
                Value::from(number::format_double(value, self.is_literal_double()).as_str())
            }
            View::Inline(_) => self.clone(),
            View::Heap(object) => {
                object.keep_text(print::print(self)?);
                self.clone()
            }
        }))
    }

    /// The text, if it exists already.
    #[inline(always)]
    pub(crate) fn as_str(&self) -> Option<&str> {
        self.as_inline().or_else(|| self.object()?.text.get())
    }

    /// Whether the text is empty. This never needs to produce it.
    pub fn is_empty(&self) -> bool {
        match self.as_str() {
            Some(text) => text.is_empty(),
            None => self
                .with_form(|form| match form {
                    Form::List(items) => Some(items.is_empty()),
                    Form::Dict(dict) => Some(dict.is_empty()),
                    Form::Bytes(bytes) => Some(bytes.is_empty()),
                    _ => None,
                })
                .unwrap_or(false),
        }
    }

    /// Whether the text is `word`, which has no spaces. It spares a list from being printed only to
    /// be told from a keyword.
    pub fn is_word(&self, word: &str) -> bool {
        match self.as_str() {
            Some(text) => text == word,
            None if self.list_len().is_some_and(|len| len > 1) => false,
            None => self.text().is_ok_and(|text| text == word),
        }
    }

    /// Whether the value is `word`, held inline.
    #[inline(always)]
    pub(crate) fn is_short_word(&self, word: &str) -> bool {
        Self::inline(word).is_some_and(|word| self.is_identical(&word))
    }

    /// Whether both values have the same text.
    ///
    /// # Errors
    /// Fails when producing or comparing the texts does not fit the budget.
    #[inline]
    pub fn equals(&self, other: &Value) -> Result<bool> {
        self.equals_inline(other).map_or_else(|| self.equals_by_text(other), Ok)
    }

    /// Whether both have the same text, if their bits tell.
    #[inline(always)]
    pub(crate) fn equals_inline(&self, other: &Value) -> Option<bool> {
        let is_comparable =
            self.tag() == other.tag() && (self.as_inline().is_some() || self.as_int().is_some());
        (is_comparable || self.is_identical(other)).then(|| self.is_identical(other))
    }

    /// The text, if the value is inline text or a short integer.
    #[inline(always)]
    pub(crate) fn short_text(&self) -> Option<Text> {
        match self.as_inline() {
            Some(_) => Some(Text(self.clone())),
            None => Some(Text(self.to_inline()?)),
        }
    }

    /// The text, if getting it takes next to no work and cannot fail.
    #[inline]
    pub(crate) fn cheap_text(&self) -> Option<Text> {
        match self.as_int() {
            Some(value) => Some(Text(decimal(value))),
            None => self.as_str().map(|_| Text(self.clone())),
        }
    }

    fn equals_by_text(&self, other: &Value) -> Result<bool> {
        if let (Some(left), Some(right)) = (self.as_str(), other.as_str())
            && (left.len() != right.len() || left.len() < 256)
        {
            return Ok(left == right);
        }
        if let (Some(left), Some(right)) = (self.to_inline(), other.to_inline()) {
            return Ok(left.is_identical(&right));
        }
        if self.as_str() == Some("") || other.as_str() == Some("") {
            return Ok(self.is_empty() && other.is_empty());
        }
        if self.is_pure_bytes() && other.is_pure_bytes() {
            let (left, right) = (self.to_bytes()?, other.to_bytes()?);
            return Ok(left.len() == right.len() && search::compare(&left, &right)?.is_eq());
        }
        let (left, right) = (self.text()?, other.text()?);
        if left.len() != right.len() {
            return Ok(false);
        }
        budget::work_bytes(left.len())?;
        Ok(left == right)
    }

    /// Appends `text`, in place if the value is not shared.
    ///
    /// # Errors
    /// Fails, changing nothing, when the result does not fit the budget.
    pub fn append_str(&mut self, text: &str) -> Result<()> {
        if self.as_str().is_none() {
            *self = self.text()?.into();
        }
        if let Some(object) = self.object_mut()
            && let Some(outcome) = object.text.push_str(text)
        {
            outcome?;
            if !matches!(object.form_mut(), Form::None | Form::CharOffsets(_)) {
                *object.form_mut() = Form::None;
            }
            return Ok(());
        }
        let current = self.text()?;
        *self = current.surround("", 0..current.len(), text)?;
        Ok(())
    }

    /// As [`append_str`](Self::append_str) of all the pieces. A copy gets at least `room` bytes.
    pub(crate) fn append_with_room(&mut self, pieces: &[&str], room: usize) -> Result<()> {
        let added = pieces.iter().map(|piece| piece.len()).sum();
        if added == 0 {
            return Ok(());
        }
        if let Some(object) = self.object_mut()
            && matches!(object.form_mut(), Form::None)
            && let Some(outcome) = object.text.reserve(added)
        {
            outcome?;
            return pieces.iter().try_for_each(|piece| object.text.push_str(piece).unwrap_or(Ok(())));
        }
        let start = self.text()?;
        let mut buffer = TextBuffer::with_capacity(room.max(start.len() + added))?;
        [&[start.as_str()], pieces].into_iter().flatten().try_for_each(|piece| buffer.push_str(piece))?;
        *self = buffer.into();
        Ok(())
    }

    /// Appends the text of `other`. Bytes appended to bytes stay bytes.
    ///
    /// # Errors
    /// Fails, changing nothing, when the result does not fit the budget.
    #[inline]
    pub fn append(&mut self, other: &Value) -> Result<()> {
        if let Some(object) = self.object_mut()
            && matches!(object.form_mut(), Form::None)
        {
            if object.text.push_short(other) {
                return Ok(());
            } else if let Some(outcome) = other.as_str().and_then(|text| object.text.push_str(text)) {
                return outcome;
            }
        }
        self.append_converting(other)
    }

    #[inline(never)]
    fn append_converting(&mut self, other: &Value) -> Result<()> {
        if let (joined, 2) = Self::join_inline([&*self, other].into_iter()) {
            *self = joined;
        } else if self.is_identical(&Self::EMPTY)
            && (other.is_pure_list() || other.as_str().is_some_and(|text| text.len() > FIRST_ROOM))
        {
            *self = other.clone();
        } else if let (Some(start), Some(text)) = (self.as_inline(), other.as_str()) {
            let mut buffer = TextBuffer::with_capacity(FIRST_ROOM.max(start.len() + text.len()))?;
            buffer.push_str(start).and_then(|()| buffer.push_str(text))?;
            *self = buffer.into();
        } else if other.is_pure_bytes() && (self.is_pure_bytes() || self.is_empty()) {
            self.append_bytes(&other.to_bytes()?)?;
        } else if !other.is_empty() {
            self.append_str(&other.text()?)?;
        }
        Ok(())
    }

    /// Whether appending to it takes no copy.
    #[inline]
    pub(crate) fn is_unshared_text(&mut self) -> bool {
        self.object_mut().is_some_and(|object| object.text.has_room(0))
    }

    /// Appends the texts of `pieces`, or nothing if that fails.
    pub(super) fn append_all(&mut self, pieces: &[Value]) -> Result<()> {
        let size = pieces.iter().try_fold(0usize, |size, piece| size.checked_add(piece.as_str()?.len()));
        if let Some(size @ ..PIECE) = size
            && let Some(object) = self.object_mut()
            && matches!(object.form_mut(), Form::None)
            && object.text.has_room(size)
        {
            budget::work(pieces.len() + size / 32)?;
            return pieces.iter().try_for_each(|piece| self.append(piece));
        }
        self.append(&Self::join_values(pieces)?)
    }

    /// The concatenation of `pieces`, allocated once or not at all.
    pub(crate) fn join_strs<S: Deref<Target = str>>(pieces: &[S]) -> Result<Value> {
        let len = pieces.iter().fold(0usize, |len, piece| len.saturating_add(piece.len()));
        if len <= INLINE_CAPACITY {
            return Ok(Value::join_inline(pieces.iter().filter_map(|piece| Value::inline(piece))).0);
        }
        let mut buffer = TextBuffer::with_capacity(len)?;
        pieces.iter().try_for_each(|piece| buffer.push_str(piece))?;
        Ok(buffer.into())
    }

    /// The concatenation of the pieces of a word. A lone piece is passed on as it is, so that
    /// `$x[set x {}]` leaves a list unshared, and bytes stay bytes.
    #[inline]
    pub(crate) fn join_values(pieces: &[Value]) -> Result<Value> {
        let (short, count) = Value::join_inline(pieces.iter());
        if count == pieces.len() { Ok(short) } else { Self::join_long(pieces, short, count) }
    }

    /// `short` is what the first `count` pieces make.
    #[inline(never)]
    fn join_long(pieces: &[Value], short: Value, count: usize) -> Result<Value> {
        let rest = &pieces[count..];
        let Some((first, later)) = rest.split_first() else { return Ok(short) };
        if short.is_identical(&Value::EMPTY) {
            if later.iter().all(Value::is_empty) {
                return Ok(first.clone());
            }
            if rest.iter().all(|piece| piece.is_pure_bytes() || piece.is_empty()) {
                return Self::join_bytes(rest);
            }
        }
        let mut joiner = Joiner::new();
        if joiner.push(&short).and_then(|()| rest.iter().try_for_each(|piece| joiner.push(piece))).is_some() {
            return Self::string(joiner.as_str());
        }
        let start = short.as_inline().map_or(0, str::len);
        let size = |piece: &Value| piece.as_str().map_or(NUMBER_ROOM, str::len);
        let total = rest.iter().map(size).fold(start, usize::saturating_add);
        if let Some(main) = main_piece::<u8>(pieces.iter().map(size), total) {
            let side = |pieces| Self::join_values(pieces)?.text();
            let (before, text, after) =
                (side(&pieces[..main])?, pieces[main].text()?, side(&pieces[main + 1..])?);
            return text.surround(&before, 0..text.len(), &after);
        }
        let mut buffer = TextBuffer::with_capacity(total)?;
        buffer.push_value(&short)?;
        for piece in rest {
            buffer.push_value(piece)?;
        }
        Ok(buffer.into())
    }

    /// Joins pieces that are byte arrays or empty.
    fn join_bytes(pieces: &[Value]) -> Result<Value> {
        let size = |piece: &Value| piece.bytes_len().unwrap_or(0);
        let total = |pieces: &[Value]| pieces.iter().map(size).fold(0, usize::saturating_add);
        let copy = |pieces: &[Value]| {
            let mut bytes = Buffer::with_capacity(total(pieces))?;
            let mut filled = pieces.iter().filter(|piece| !piece.is_empty());
            filled.try_for_each(|piece| bytes.extend_from_slice(&piece.to_bytes()?)).map(|()| bytes)
        };
        let Some(main) = main_piece::<u8>(pieces.iter().map(size), total(pieces)) else {
            return copy(pieces).map(Self::from);
        };
        pieces[main].surround_bytes(
            &copy(&pieces[..main])?,
            0..size(&pieces[main]),
            &copy(&pieces[main + 1..])?,
        )
    }
}

#[inline(always)]
fn decimal(number: i64) -> Value {
    Value::int(number).to_inline().unwrap_or_else(|| itoa::Buffer::new().format(number).into())
}

impl Text {
    /// A copy of `text`. Use this, not `From`, when a script controls the length.
    ///
    /// # Errors
    /// Fails when the copy does not fit the budget.
    #[inline]
    pub fn new(text: &str) -> Result<Self> {
        Value::string(text).map(Self)
    }

    /// A copy of `text`, if that takes no memory.
    #[inline]
    pub(crate) fn short(text: &str) -> Option<Self> {
        Value::inline(text).map(Self)
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.0.as_str().unwrap_or_default()
    }

    /// The value that has this text.
    #[inline]
    pub fn as_value(&self) -> &Value {
        &self.0
    }
}

impl From<TextBuffer> for Text {
    #[inline]
    fn from(buffer: TextBuffer) -> Self {
        Self(
            Value::inline(&buffer)
                .unwrap_or_else(|| Value::heap(Object::new(TextCell::new(buffer), Form::None))),
        )
    }
}

/// Cannot fail, so an exceeded memory limit is noticed at the next check.
impl From<String> for Text {
    fn from(mut text: String) -> Self {
        budget::accrue(text.len() / 32);
        if text.capacity() - text.len() > SPARE_ROOM {
            text.shrink_to_fit();
        }
        TextBuffer(Buffer::adopt(text.into_bytes())).into()
    }
}

/// Cannot fail, so an exceeded memory limit is noticed at the next check.
impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Self {
        Value::inline(text).map_or_else(|| text.to_owned().into(), Self)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.is_identical(&other.0)
            || (self.0.object().is_some() || other.0.object().is_some()) && self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.as_str().hash(hasher);
    }
}

impl PartialEq<str> for Text {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Text {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.as_str(), formatter)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), formatter)
    }
}
