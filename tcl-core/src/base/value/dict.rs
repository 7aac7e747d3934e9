//! Values as dictionaries.

use std::ops::Deref;

use super::list::parse_elements;
use super::object::{Form, Pinned};
use super::{Table, Value};
use crate::budget::{self, Buffer};
use crate::{Error, Result};

/// A dictionary being built or changed. It converts to a [`Value`].
pub type Dict = Table<Value>;

/// A value seen as a dictionary. It derefs to [`Dict`], and is cheap to clone.
#[derive(Clone)]
pub struct DictRef(Pinned);

impl std::fmt::Debug for DictRef {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.value().fmt(formatter)
    }
}

impl Value {
    /// A dictionary of `entries`. A later entry replaces an earlier one with the same key.
    ///
    /// # Errors
    /// Fails when the dictionary does not fit the budget.
    pub fn dict<K: Into<Value>, V: Into<Value>>(entries: impl IntoIterator<Item = (K, V)>) -> Result<Self> {
        let mut dict = Dict::new();
        for (key, value) in entries {
            dict.insert(key.into().text()?, value.into())?;
        }
        Ok(dict.into())
    }

    /// Looks at the entries, if the value is held as a dictionary already.
    #[inline]
    pub(crate) fn with_entries<R>(&self, look: impl FnOnce(&Dict) -> Option<R>) -> Option<R> {
        self.with_form(|form| match form {
            Form::Dict(dict) => look(dict),
            _ => None,
        })
    }

    #[inline]
    fn has_dict_form(&self) -> bool {
        self.with_entries(|_| Some(())).is_some()
    }

    /// The value as a dictionary.
    ///
    /// # Errors
    /// Fails when the text is not a dictionary, or parsing it does not fit the budget.
    #[inline]
    pub fn to_dict(&self) -> Result<DictRef> {
        if self.has_dict_form() { Ok(DictRef(Pinned::new(self.clone()))) } else { self.convert_to_dict() }
    }

    #[inline(never)]
    fn convert_to_dict(&self) -> Result<DictRef> {
        // A packed list has no slice of elements to pair up.
        if self.list_len().is_some() {
            self.to_list()?;
        }
        let dict = match self.with_items(|items| Some((pair_up(items), items.len()))) {
            Some((dict, items)) => {
                let dict = dict?;
                if dict.len() * 2 != items {
                    // Only the text can remember repeated keys.
                    self.text()?;
                }
                dict
            }
            None => pair_up(&parse_elements(&self.text()?, "dict")?)?,
        };
        Ok(DictRef(Pinned::convert(self, Form::Dict(Box::new(dict)))))
    }

    /// The entries, for changing in place. A shared dictionary is copied first.
    ///
    /// # Errors
    /// Fails when the text is not a dictionary, or the copy does not fit the budget.
    #[inline]
    pub fn dict_mut(&mut self) -> Result<&mut Dict> {
        if !self.object_mut().is_some_and(|object| matches!(object.form_mut(), Form::Dict(_))) {
            self.unshare_dict()?;
        }
        match self.object_mut().map(|object| object.edit_form()) {
            Some(Form::Dict(dict)) => Ok(dict),
            _ => unreachable!("the value is an unshared dictionary by now"),
        }
    }

    #[inline(never)]
    fn unshare_dict(&mut self) -> Result<()> {
        if self.is_identical(&Self::EMPTY) {
            *self = Dict::new().into();
        }
        let is_unshared = self.object_mut().is_some();
        if !(is_unshared && self.has_dict_form()) {
            let dict = self.to_dict()?;
            if !is_unshared {
                *self = dict.try_clone()?.into();
            }
        }
        Ok(())
    }
}

pub(super) fn pair_up(items: &[Value]) -> Result<Dict> {
    let (pairs, []) = items.as_chunks() else {
        return Err(Error::new("missing value to go with key").with_code(["TCL", "VALUE", "DICTIONARY"]));
    };
    let mut dict = Dict::with_capacity(pairs.len())?;
    for [key, value] in pairs {
        budget::work(2)?;
        dict.insert(key.text()?, value.clone())?;
    }
    Ok(dict)
}

impl Dict {
    /// Keys and values in alternation.
    pub(crate) fn flatten(&self) -> Result<Buffer<Value>> {
        let mut items = Buffer::with_capacity(self.len() * 2)?;
        for (key, value) in self.iter() {
            items.push(key.as_value().clone())?;
            items.push(value.clone())?;
        }
        Ok(items)
    }
}

impl From<Dict> for Value {
    fn from(dict: Dict) -> Self {
        Self::from_form(Form::Dict(Box::new(dict)))
    }
}

impl From<DictRef> for Value {
    fn from(dict: DictRef) -> Self {
        dict.0.value().clone()
    }
}

impl Deref for DictRef {
    type Target = Dict;

    #[inline]
    fn deref(&self) -> &Dict {
        match self.0.form() {
            Some(Form::Dict(dict)) => dict,
            _ => unreachable!("a dictionary's form is pinned"),
        }
    }
}
