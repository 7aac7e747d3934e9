//! A table that shares a frozen base with other interpreters, and stores only its differences.

use std::rc::Rc;

use crate::base::order::{Growths, Listed};
use crate::{Key, Result, Table, Text};

#[derive(Clone)]
pub(crate) struct Layered<V> {
    base: Option<Rc<Table<V>>>,
    /// `None` masks an entry of the base.
    own: Table<Option<V>>,
    /// How many entries there are, once the differences are applied.
    len: usize,
    /// The positions of `own` follow those of the base.
    growths: Growths,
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
        let (is_inherited, first) = (self.inherits(&key), self.base_len());
        if is_inherited && self.own.get(&key).is_some_and(Option::is_none) {
            self.own.renew_listed(&key, &mut self.growths, first)?;
        }
        let is_new = match self.own.insert(key, Some(value))? {
            Some(former) => former.is_none(),
            None => !is_inherited,
        };
        if is_new {
            self.len += 1;
            self.growths.note_insertion(self.len, first + self.own.end());
        }
        Ok(())
    }

    fn inherits(&self, key: &Text) -> bool {
        self.base.as_ref().is_some_and(|base| base.contains(key))
    }

    fn base_len(&self) -> usize {
        self.base.as_ref().map_or(0, |base| base.len())
    }

    pub(crate) fn reserve(&mut self, additional: usize) -> Result<()> {
        self.own.reserve(additional)
    }

    /// Masking an entry of the base takes a little memory. Removal must not fail, so it may overdraw.
    pub(crate) fn remove(&mut self, key: &Text) {
        let was_there = if self.inherits(key) {
            let former = crate::budget::overdrawing(|| self.own.insert(key.clone(), None));
            matches!(former, Ok(None | Some(Some(_))))
        } else {
            let first = self.base_len();
            self.own.remove_listed(key, &mut self.growths, first).is_some()
        };
        self.len -= usize::from(was_there);
    }

    /// Has a key that was removed come last when it is next inserted, and not where it was masked.
    pub(crate) fn forget_place(&mut self, key: &Text) {
        if self.own.get(key).is_some_and(Option::is_none) {
            let first = self.base_len();
            self.own.remove_listed(key, &mut self.growths, first);
            let _ = crate::budget::overdrawing(|| self.own.insert(key.clone(), None));
        }
    }

    pub(crate) fn set_growths(&mut self, growths: Growths) {
        self.growths = growths;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Text, &V)> {
        self.positioned().map(|(_, key, value)| (key, value))
    }

    pub(crate) fn is_frozen(&self) -> bool {
        self.own.is_empty()
    }

    /// Folds the differences into a new base, which makes cloning cheap.
    pub(crate) fn freeze(&mut self) -> Result<()> {
        if !self.is_frozen() {
            let mut merged = Table::with_capacity(self.len)?;
            for (key, value) in self.iter() {
                merged.insert(key.clone(), value.clone())?;
            }
            let growths = Growths::from_ranks(&self.growth_ranks()?, self.len);
            *self = Self { base: Some(Rc::new(merged)), own: Table::new(), len: self.len, growths };
        }
        Ok(())
    }
}

impl<V: Clone> Listed for Layered<V> {
    type Item = V;

    fn growths(&self) -> &Growths {
        &self.growths
    }

    fn positioned(&self) -> impl Iterator<Item = (usize, &Text, &V)> {
        let (inherited, first) = (self.base.iter().flat_map(|base| base.positioned()), self.base_len());
        let own = self.own.positioned();
        inherited.filter(|(_, key, _)| !self.own.contains(*key)).chain(
            own.filter_map(move |(position, key, value)| Some((first + position, key, value.as_ref()?))),
        )
    }
}

impl<V> Default for Layered<V> {
    fn default() -> Self {
        Self { base: None, own: Table::new(), len: 0, growths: Growths::default() }
    }
}
