//! Values as lists.

use std::ops::Deref;

use tcl_parse::list;

use super::held::{Held, Surround};
use super::object::{Form, Pinned};
use super::repr::View;
use super::surround::stay_clear_of;
use super::{Value, packed};
use crate::budget::{self, Buffer};
use crate::{Error, Result};

/// A value seen as a list. It derefs to `[Value]`, and is cheap to clone.
#[derive(Clone)]
pub struct List(Pinned);

impl Value {
    /// A list of `items`.
    ///
    /// # Errors
    /// Fails when the list does not fit the budget.
    pub fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Result<Self> {
        Buffer::collect(items.into_iter().map(|item| Ok(item.into()))).map(Self::from)
    }

    /// A list with copies of `items`.
    #[inline]
    pub(crate) fn list_from_slice(items: &[Value]) -> Result<Self> {
        match items.len() {
            0 => Ok(Self::EMPTY),
            len if Buffer::<Value>::is_small(len) => Ok(Self::list_overdrawing(items, Self::clone)),
            _ => copy_of(items).map(Self::from),
        }
    }

    /// A list of what `convert` makes of a few items, at least one. The next check notices an exceeded limit.
    #[inline(never)]
    pub(crate) fn list_overdrawing<S>(items: &[S], convert: impl Fn(&S) -> Value) -> Self {
        Self::from_form(Form::List(Held::Own(Buffer::convert_overdrawing(items, convert))))
    }

    /// Looks at the elements, if the value is held as an ordinary list already.
    #[inline]
    pub(crate) fn with_items<R>(&self, look: impl FnOnce(&[Value]) -> Option<R>) -> Option<R> {
        self.with_form(|form| match form {
            Form::List(items) => look(items),
            _ => None,
        })
    }

    /// Whether the value is a list with no text, so that as a script it is exactly one command.
    #[inline]
    pub fn is_pure_list(&self) -> bool {
        self.as_str().is_none() && self.list_len().is_some()
    }

    /// The value as a list.
    ///
    /// # Errors
    /// Fails when the text is not a list, or parsing it does not fit the budget.
    #[inline]
    pub fn to_list(&self) -> Result<List> {
        if self.with_items(|_| Some(())).is_some() {
            Ok(List(Pinned::new(self.clone())))
        } else {
            self.convert_to_list()
        }
    }

    #[inline(never)]
    fn convert_to_list(&self) -> Result<List> {
        let is_at_most_one_word = match self.view() {
            View::Int(_) | View::Double(_) => true,
            View::Inline(text) => !text.bytes().any(|byte| matches!(byte, 0..=b' ' | b'{' | b'"' | b'\\')),
            View::Heap(_) => false,
        };
        if is_at_most_one_word {
            return Ok(List(Pinned::new(self.clone())));
        }
        let flattened = self.with_form(|form| match form {
            Form::Dict(dict) if self.as_str().is_none() => Some(dict.flatten()),
            Form::Packed(packed) => Some(packed::unpack(packed)),
            _ => None,
        });
        let items = flattened.unwrap_or_else(|| parse_elements(&self.text()?, "list"))?;
        Ok(List(Pinned::convert(self, Form::List(Held::Own(items)))))
    }

    /// The elements, if the value is an unshared list that `accepts` them. Its text is dropped.
    #[inline(always)]
    fn edit_items(&mut self, accepts: impl FnOnce(&Held<Value>) -> bool) -> Option<&mut Held<Value>> {
        let object = self.object_mut()?;
        if !matches!(object.form_mut(), Form::List(items) if accepts(items)) {
            return None;
        }
        match object.edit_form() {
            Form::List(items) => Some(items),
            _ => None,
        }
    }

    /// The elements, if the value is an unshared list with a buffer of its own.
    #[inline(always)]
    pub(crate) fn unshared_items(&mut self) -> Option<&mut Buffer<Value>> {
        self.edit_items(|items| items.as_part().is_none())?.as_buffer()
    }

    /// The elements, if the value is a list already and nothing else can see them.
    #[inline(always)]
    pub(crate) fn replaceable_items(&mut self) -> Option<&mut [Value]> {
        self.edit_items(|items| !items.has_company())?.as_mut_slice()
    }

    /// Adds elements at the ends of a list.
    pub(crate) fn extend_items(&mut self, before: &[Value], after: &[Value]) -> Result<()> {
        let len = self.item_count()?;
        let is_long = Surround { before, kept: 0..len, after }.is_worth_sharing(len);
        if is_long && let Some(items) = self.edit_items(|_| true) {
            return items
                .extend(before, after, |part| stay_clear_of(before, part) && stay_clear_of(after, part));
        }
        if is_long || !before.is_empty() {
            *self = self.surround_items(before, 0..len, after)?;
            return Ok(());
        }
        self.list_mut()?.extend_with_values(after)
    }

    /// The length of the value as a list.
    #[inline]
    pub(crate) fn item_count(&self) -> Result<usize> {
        match self.list_len() {
            Some(len) => Ok(len),
            None if self.is_identical(&Self::EMPTY) => Ok(0),
            None => self.to_list().map(|list| list.len()),
        }
    }

    /// The elements, for changing in place. A shared list is copied first.
    ///
    /// # Errors
    /// Fails when the text is not a list, or the copy does not fit the budget.
    #[inline]
    pub fn list_mut(&mut self) -> Result<&mut Buffer<Value>> {
        if self.unshared_items().is_none() {
            self.unshare_list()?;
        }
        Ok(self.unshared_items().expect("the value is an unshared list by now"))
    }

    /// Appends an element. A new list gets room for a few, since more usually follow.
    #[inline(always)]
    pub(crate) fn push_item(&mut self, item: Value) -> Result<()> {
        match self.unshared_items() {
            Some(items) if items.len() < items.capacity() => items.push(item),
            _ => self.push_item_making_room(item),
        }
    }

    #[inline(never)]
    fn push_item_making_room(&mut self, mut item: Value) -> Result<()> {
        if item.is_plain_text()
            && self.as_str().is_none()
            && let Some(items) = self.edit_items(|_| true)
        {
            let Err(refused) = items.push_to_part(item) else { return Ok(()) };
            item = refused;
        }
        if self.is_identical(&Self::EMPTY) {
            let mut items = Buffer::with_capacity(4)?;
            items.push(item)?;
            *self = Self::from_form(Form::List(Held::Own(items)));
            return Ok(());
        }
        if let Some(bits) = item.pack() {
            if self.unshared_items().is_some_and(|items| items.len() >= packed::LONG) {
                self.pack_list()?;
            }
            if let Some(packed) = self.unshared_packed() {
                return packed.push(bits);
            }
        }
        match self.unshared_items() {
            Some(items) => items.push(item),
            None => self.extend_items(&[], &[item]),
        }
    }

    /// Replaces an element of an unshared list, or else hands `item` back and changes nothing.
    #[inline(always)]
    pub(crate) fn replace_item(&mut self, position: usize, item: Value) -> Result<(), Value> {
        // Changing a list drops its text, which a failure must leave alone.
        if self.list_len().is_none_or(|len| position >= len) {
            return Err(item);
        }
        if let Some(items) = self.replaceable_items() {
            items[position] = item;
        } else if let Some((bits, packed)) =
            item.pack().and_then(|bits| Some((bits, self.unshared_packed()?)))
        {
            packed[position] = bits;
        } else {
            return Err(item);
        }
        Ok(())
    }

    #[inline(never)]
    fn unshare_list(&mut self) -> Result<()> {
        if self.object_mut().is_none() {
            *self = Self::from_form(Form::List(Held::Own(copy_of(&self.to_list()?)?)));
            return Ok(());
        }
        self.to_list()?;
        match self.object_mut().map(|object| object.form_mut()) {
            Some(Form::List(items)) => items.make_own().map(drop),
            _ => Ok(()),
        }
    }
}

fn copy_of(values: &[Value]) -> Result<Buffer<Value>> {
    let mut items = Buffer::with_capacity(values.len())?;
    items.extend_with_values(values).map(|()| items)
}

/// Splits `text` into elements. `noun` is what error messages call it.
pub(super) fn parse_elements(text: &str, noun: &str) -> Result<Buffer<Value>> {
    // Paid first, since one element may be all of it. Each backslash in a long one is slow too.
    let escapes = if text.len() > 1 << 16 { memchr::memchr_iter(b'\\', text.as_bytes()).count() } else { 0 };
    budget::work(text.len() / 6 + escapes)?;
    let mut items = Buffer::new();
    for element in list::elements(text) {
        let element = element.map_err(|error| {
            let kind = if noun == "list" { "LIST" } else { "DICTIONARY" };
            Error::new(error.describe(noun)).with_code(["TCL", "VALUE", kind, error.code()])
        })?;
        budget::work(2 + element.span().len() / 64)?;
        items.push(Value::string(&element.text(text))?)?;
    }
    Ok(items)
}

impl From<Buffer<Value>> for Value {
    #[inline(never)]
    fn from(items: Buffer<Value>) -> Self {
        if items.is_empty() { Self::EMPTY } else { Self::from_form(Form::List(Held::Own(items))) }
    }
}

impl From<List> for Value {
    #[inline]
    fn from(list: List) -> Self {
        list.0.value().clone()
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        match self.0.form() {
            Some(Form::List(items)) => items,
            _ if self.0.value().is_identical(&Value::EMPTY) => &[],
            // A number or a short plain word is its own only element.
            _ => std::slice::from_ref(self.0.value()),
        }
    }
}

impl std::fmt::Debug for List {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.value().fmt(formatter)
    }
}
