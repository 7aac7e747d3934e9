//! Things that are named by ids, which may outlive them.

use slotmap::{Key, SlotMap};

/// A slot map that cannot be indexed. Any callback may delete what an id names, so every use of an
/// id has to look it up, and say what happens if it is gone.
#[derive(Clone)]
pub(crate) struct Arena<K: Key, V>(SlotMap<K, V>);

impl<K: Key, V> Arena<K, V> {
    #[inline(always)]
    pub(crate) fn get(&self, id: K) -> Option<&V> {
        self.0.get(id)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, id: K) -> Option<&mut V> {
        self.0.get_mut(id)
    }

    pub(crate) fn insert(&mut self, value: V) -> K {
        self.0.insert(value)
    }

    pub(crate) fn remove(&mut self, id: K) -> Option<V> {
        self.0.remove(id)
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut V)> {
        self.0.iter_mut()
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.0.values_mut()
    }
}

impl<K: Key, V> Default for Arena<K, V> {
    fn default() -> Self {
        Self(SlotMap::with_key())
    }
}
