//! A table that shares a frozen base with other interpreters, and stores only its differences.

use std::rc::Rc;

use crate::{Key, Result, Table, Text};

#[derive(Clone)]
pub(crate) struct Layered<V> {
    base: Option<Rc<Table<V>>>,
    /// `None` masks an entry of the base.
    own: Table<Option<V>>,
}

impl<V: Clone> Layered<V> {
    #[inline]
    pub(crate) fn get<'k>(&self, key: impl Into<Key<'k>>) -> Option<&V> {
        self.find(key.into())
    }

    fn find(&self, key: Key<'_>) -> Option<&V> {
        match self.own.get(key) {
            Some(own) => own.as_ref(),
            None => self.base.as_ref()?.get(key),
        }
    }

    pub(crate) fn insert(&mut self, key: Text, value: V) -> Result<()> {
        self.own.insert(key, Some(value)).map(drop)
    }

    pub(crate) fn reserve(&mut self, additional: usize) -> Result<()> {
        self.own.reserve(additional)
    }

    /// Masking an entry of the base takes a little memory. Removal must not fail, so it may overdraw.
    pub(crate) fn remove(&mut self, key: &Text) {
        if self.base.as_ref().is_some_and(|base| base.contains(key)) {
            let _ = crate::budget::overdrawing(|| self.own.insert(key.clone(), None));
        } else {
            self.own.remove(key);
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Text, &V)> {
        let inherited =
            self.base.iter().flat_map(|base| base.iter()).filter(|(key, _)| !self.own.contains(*key));
        inherited.chain(self.own.iter().filter_map(|(key, value)| Some((key, value.as_ref()?))))
    }

    pub(crate) fn is_frozen(&self) -> bool {
        self.own.is_empty()
    }

    /// Folds the differences into a new base, which makes cloning cheap.
    pub(crate) fn freeze(&mut self) -> Result<()> {
        if !self.is_frozen() {
            let mut merged = Table::with_capacity(self.iter().count())?;
            for (key, value) in self.iter() {
                merged.insert(key.clone(), value.clone())?;
            }
            *self = Self { base: Some(Rc::new(merged)), own: Table::new() };
        }
        Ok(())
    }
}

impl<V> Default for Layered<V> {
    fn default() -> Self {
        Self { base: None, own: Table::new() }
    }
}
