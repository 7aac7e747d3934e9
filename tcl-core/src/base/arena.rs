//! Things that are named by ids, which may outlive them.

#![expect(clippy::disallowed_types, reason = "this is the wrapper that charges")]

use slotmap::{Key, SlotMap};

use crate::Charge;

/// A slot map that cannot be indexed. Any callback may delete what an id names, so every use of an
/// id has to look it up, and say what happens if it is gone.
///
/// A free slot has to remember its generation, so the room is never given back, and stays charged.
#[derive(Clone)]
pub(crate) struct Arena<K: Key, V> {
    slots: SlotMap<K, V>,
    room: Charge,
}

impl<K: Key, V> Arena<K, V> {
    #[inline(always)]
    pub(crate) fn get(&self, id: K) -> Option<&V> {
        self.slots.get(id)
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, id: K) -> Option<&mut V> {
        self.slots.get_mut(id)
    }

    /// An exceeded limit is noticed at the next check.
    pub(crate) fn insert(&mut self, value: V) -> K {
        let id = self.slots.insert(value);
        let bytes = self.slots.capacity() * size_of::<(V, u32)>();
        if bytes > self.room.bytes() {
            self.room = Charge::overdraw(bytes);
        }
        id
    }

    pub(crate) fn remove(&mut self, id: K) -> Option<V> {
        self.slots.remove(id)
    }

    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    #[cfg(feature = "oo")]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.slots.iter()
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (K, &mut V)> {
        self.slots.iter_mut()
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.slots.values_mut()
    }
}

impl<K: Key, V> Default for Arena<K, V> {
    fn default() -> Self {
        Self { slots: SlotMap::with_key(), room: Charge::default() }
    }
}
