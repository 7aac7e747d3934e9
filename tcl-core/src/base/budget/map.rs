//! A hash map for keys other than text, which pays for its capacity before it allocates.

use std::hash::Hash;

use foldhash::fast::RandomState;

use super::{ALLOCATION_OVERHEAD, Charge, work};
use crate::{Error, Result};

/// What a walk remembers of where it has been. It only grows.
pub(crate) struct Map<K, V> {
    #[expect(clippy::disallowed_types, reason = "`charge` pays for its capacity")]
    entries: std::collections::HashMap<K, V, RandomState>,
    charge: Charge,
}

impl<K: Eq + Hash, V> Map<K, V> {
    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.entries.get(key)
    }

    /// Says whether the key is new.
    pub(crate) fn insert(&mut self, key: K, value: V) -> Result<bool> {
        if self.entries.len() == self.entries.capacity() {
            self.grow()?;
        }
        Ok(self.entries.insert(key, value).is_none())
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let len = self.entries.len();
        let buckets = (2 * len + 1).next_power_of_two().max(8);
        work(len)?;
        let charge = Charge::new(buckets * (size_of::<(K, V)>() + 1) + 2 * ALLOCATION_OVERHEAD)?;
        self.entries.try_reserve(buckets / 8 * 7 - len).map_err(|_| Error::out_of_memory())?;
        self.charge = charge;
        Ok(())
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: Default::default(), charge: Charge::default() }
    }
}
