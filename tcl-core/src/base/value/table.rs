//! The one hash table: keyed by text, seeded, in insertion order, and charged to the budget.

#![expect(clippy::disallowed_types, reason = "an index is charged before it is made")]

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::{Text, Value};
use crate::Result;
use crate::base::order::Growths;
use crate::budget::{self, Buffer, Charge};

/// Up to this many entries, a scan is quicker than hashing.
const SCAN_LIMIT: usize = 8;

/// A map from text to `V` that keeps insertion order, with removal in constant time.
///
/// Every method that can allocate fails, changing nothing, when that does not fit the budget.
#[derive(Clone)]
pub struct Table<V> {
    /// Removal leaves a gap, until gaps outnumber entries. Short keys are always inline.
    entries: Buffer<Option<(Text, V)>>,
    len: usize,
    index: Option<Box<Index>>,
}

#[derive(Clone)]
struct Index {
    positions: HashTable<u32>,
    /// The entries that can still be recorded. Whether a removal frees its bucket depends on the seed, and
    /// work must not, so none is taken to.
    room: usize,
    seed: RandomState,
    charge: Charge,
}

/// Text to look up in a [`Table`]. It converts from `&str` and `&Text`.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a>(Probe<'a>);

#[derive(Clone, Copy, Debug)]
enum Probe<'a> {
    Inline((u64, u64)),
    Long(&'a str),
}

impl<'a> From<&'a str> for Key<'a> {
    #[inline(always)]
    fn from(text: &'a str) -> Self {
        Self(Value::inline(text).map_or(Probe::Long(text), |value| Probe::Inline(value.bits())))
    }
}

impl<'a> From<&'a Text> for Key<'a> {
    #[inline(always)]
    fn from(text: &'a Text) -> Self {
        if text.0.object().is_none() { Self(Probe::Inline(text.0.bits())) } else { text.as_str().into() }
    }
}

impl<'a> Key<'a> {
    /// That of a value which has its text, or is a short integer.
    #[inline(always)]
    pub(crate) fn of(value: &'a Value) -> Option<Self> {
        match value.object() {
            Some(object) => object.text.get().map(Self::from),
            None if value.as_inline().is_some() => Some(Self(Probe::Inline(value.bits()))),
            None => value.to_inline().map(|digits| Self(Probe::Inline(digits.bits()))),
        }
    }
}

impl Probe<'_> {
    #[inline(always)]
    fn hash(self, seed: &RandomState) -> u64 {
        let mut hasher = seed.build_hasher();
        match self {
            Self::Inline((head, payload)) => hasher.write_u128(u128::from(payload) << 64 | u128::from(head)),
            Self::Long(text) => hasher.write(text.as_bytes()),
        }
        hasher.finish()
    }

    #[inline(always)]
    fn matches<V>(self, entry: &Option<(Text, V)>) -> bool {
        entry.as_ref().is_some_and(|(key, _)| match self {
            Self::Inline(bits) => key.0.bits() == bits,
            Self::Long(text) => key == text,
        })
    }
}

/// Looking up a long key is charged but cannot fail. This ends a loop that does little else.
#[inline]
fn heed_budget(key: &Text) -> Result<()> {
    if key.0.object().is_some() { budget::work(1) } else { Ok(()) }
}

impl Index {
    fn with_capacity(capacity: usize) -> Result<Box<Self>> {
        let buckets = (capacity.saturating_mul(8) / 7).next_power_of_two();
        let charge = Charge::new(buckets * (size_of::<u32>() + 1) + 2 * size_of::<Self>())?;
        let mut positions = HashTable::new();
        positions.try_reserve(capacity, |_| 0).map_err(|_| crate::Error::out_of_memory())?;
        Ok(Box::new(Self { room: positions.capacity(), positions, seed: RandomState::default(), charge }))
    }

    #[inline]
    fn record<V>(&mut self, entries: &[Option<(Text, V)>], position: usize) {
        let key_at = |position: u32| entries[position as usize].as_ref().map(|(key, _)| key);
        if let Some(key) = key_at(position as u32) {
            self.record_key(key, position as u32, &key_at);
        }
    }

    /// One copy of the code that rehashes serves every kind of table.
    #[inline(never)]
    fn record_key<'a>(&mut self, key: &Text, position: u32, key_at: &dyn Fn(u32) -> Option<&'a Text>) {
        let rehash = |&position: &u32| key_at(position).map_or(0, |key| Key::from(key).0.hash(&self.seed));
        self.room -= 1;
        self.positions.insert_unique(Key::from(key).0.hash(&self.seed), position, rehash);
    }
}

impl<V> Table<V> {
    /// An empty table, which holds no memory.
    pub const fn new() -> Self {
        Self { entries: Buffer::new(), len: 0, index: None }
    }

    /// An empty table with room for `capacity` entries.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn with_capacity(capacity: usize) -> Result<Self> {
        let mut table = Self { entries: Buffer::with_capacity(capacity)?, len: 0, index: None };
        table.index = table.build_index(capacity)?;
        Ok(table)
    }

    /// Makes room for `additional` more entries at once.
    pub(crate) fn reserve(&mut self, additional: usize) -> Result<()> {
        self.entries.reserve(additional)?;
        if self.len + additional > self.index.as_ref().map_or(SCAN_LIMIT, |index| self.len + index.room) {
            self.index = self.build_index(self.len + additional)?;
        }
        Ok(())
    }

    pub(crate) fn payer(&self) -> Option<&budget::Payer> {
        self.entries.payer()
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    fn position(&self, Key(probe): Key<'_>) -> Option<usize> {
        match probe {
            Probe::Inline(bits) if self.index.is_none() => self.scan_for(bits),
            Probe::Inline(bits) => self.position_of_inline(bits),
            Probe::Long(text) => self.position_of_long(text),
        }
    }

    /// It stands apart from hashing, so that it has no registers to save.
    #[inline(never)]
    fn scan_for(&self, bits: (u64, u64)) -> Option<usize> {
        self.entries.iter().position(|entry| Probe::Inline(bits).matches(entry))
    }

    #[inline(never)]
    fn position_of_inline(&self, bits: (u64, u64)) -> Option<usize> {
        self.search(Probe::Inline(bits))
    }

    #[inline(never)]
    fn position_of_long(&self, text: &str) -> Option<usize> {
        budget::accrue(text.len() / 32);
        self.search(Probe::Long(text))
    }

    #[inline(always)]
    fn search(&self, probe: Probe<'_>) -> Option<usize> {
        match &self.index {
            None => self.entries.iter().position(|entry| probe.matches(entry)),
            Some(index) => {
                let matches = |&position: &u32| probe.matches(&self.entries[position as usize]);
                index.positions.find(probe.hash(&index.seed), matches).map(|&position| position as usize)
            }
        }
    }

    /// The value under `key`.
    #[inline(always)]
    pub fn get<'k>(&self, key: impl Into<Key<'k>>) -> Option<&V> {
        self.entries[self.position(key.into())?].as_ref().map(|(_, value)| value)
    }

    /// The value under `key`, for changing.
    #[inline]
    pub fn get_mut<'k>(&mut self, key: impl Into<Key<'k>>) -> Option<&mut V> {
        let position = self.position(key.into())?;
        self.entries[position].as_mut().map(|(_, value)| value)
    }

    /// As [`get_mut`](Self::get_mut), handing the table back if there is no such value.
    #[inline]
    pub(crate) fn get_mut_or_table(&mut self, key: &Text) -> Result<&mut V, &mut Self> {
        let Some(position) = self.position(key.into()) else { return Err(self) };
        Ok(&mut self.entries[position].as_mut().expect("positions are those of entries").1)
    }

    /// Whether there is a value under `key`.
    #[inline]
    pub fn contains<'k>(&self, key: impl Into<Key<'k>>) -> bool {
        self.position(key.into()).is_some()
    }

    /// Stores `value` under `key`, and returns what was there. A known key keeps its place.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn insert(&mut self, key: Text, value: V) -> Result<Option<V>> {
        heed_budget(&key)?;
        match self.get_mut(&key) {
            Some(place) => Ok(Some(std::mem::replace(place, value))),
            None => self.push(key, value).map(|_| None),
        }
    }

    /// The value under `key`, which `make` supplies if there is none.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    #[inline(always)]
    pub fn get_or_insert_with(&mut self, key: &Text, make: impl FnOnce() -> V) -> Result<&mut V> {
        heed_budget(key)?;
        let position = match self.position(key.into()) {
            Some(position) => position,
            None => self.push(key.clone(), make())?,
        };
        Ok(&mut self.entries[position].as_mut().expect("positions are those of entries").1)
    }

    #[inline(never)]
    fn push(&mut self, key: Text, value: V) -> Result<usize> {
        let position = self.entries.len();
        self.entries.reserve(1)?;
        if self.index.as_ref().map_or(position >= SCAN_LIMIT, |index| index.room == 0) {
            // A table whose entries come and go gets more to spare than one that only grows.
            let has_turnover =
                self.index.as_ref().is_some_and(|index| self.len < index.positions.num_buckets() / 8 * 7);
            let spare = if has_turnover { self.len } else { self.len / 2 };
            self.index = self.build_index((self.len + spare).max(2 * SCAN_LIMIT - 2))?;
        }
        let key = if key.0.object().is_some() { Value::inline(&key).map_or(key, Text) } else { key };
        self.entries.push(Some((key, value)))?;
        self.len += 1;
        if let Some(index) = &mut self.index {
            index.record(&self.entries, position);
        }
        Ok(position)
    }

    fn build_index(&self, capacity: usize) -> Result<Option<Box<Index>>> {
        if capacity <= SCAN_LIMIT {
            return Ok(None);
        }
        let mut index = Index::with_capacity(capacity)?;
        for (position, entry) in self.entries.iter().enumerate() {
            if let Some((key, _)) = entry {
                budget::work(1 + key.len() / 32)?;
                index.record(&self.entries, position);
            }
        }
        Ok(Some(index))
    }

    /// Removes and returns the value under `key`.
    pub fn remove<'k>(&mut self, key: impl Into<Key<'k>>) -> Option<V> {
        let value = self.take(key.into())?;
        if self.has_many_gaps() {
            self.close_gaps();
        }
        Some(value)
    }

    /// As [`remove`](Self::remove), for a table whose `growths` count its positions from `first`.
    pub(crate) fn remove_listed(&mut self, key: &Text, growths: &mut Growths, first: usize) -> Option<V> {
        let value = self.take(key.into())?;
        if self.has_many_gaps() {
            self.close_gaps_listed(growths, first);
        } else {
            growths.renumber(first, |position| position.min(self.end()));
        }
        Some(value)
    }

    /// Makes the entry under `key` the newest. `growths` are as for [`remove_listed`](Self::remove_listed).
    pub(crate) fn renew_listed(&mut self, key: &Text, growths: &mut Growths, first: usize) -> Result<()> {
        let Some(position) = self.position(key.into()) else { return Ok(()) };
        let last = self.end();
        self.entries.push(None)?;
        self.entries.swap(position, last);
        if let Some(index) = &mut self.index
            && let Some(at) =
                index.positions.find_mut(Key::from(key).0.hash(&index.seed), |&at| at as usize == position)
        {
            *at = last as u32;
        }
        if self.has_many_gaps() {
            self.close_gaps_listed(growths, first);
        }
        Ok(())
    }

    /// Removes an entry without moving any other.
    fn take(&mut self, key: Key<'_>) -> Option<V> {
        let probe = key.0;
        let position = self.position(key)?;
        if let Some(index) = &mut self.index
            && let Ok(entry) =
                index.positions.find_entry(probe.hash(&index.seed), |&at| at as usize == position)
        {
            entry.remove();
        }
        let (_, value) = self.entries[position].take()?;
        self.len -= 1;
        if position + 1 == self.entries.len() {
            self.entries.pop();
        }
        Some(value)
    }

    fn has_many_gaps(&self) -> bool {
        self.entries.len() > 2 * self.len + SCAN_LIMIT / 2
    }

    /// Keeps the entries that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&Text, &V) -> bool) {
        self.retain_listed(&mut Growths::default(), keep);
    }

    /// As [`retain`](Self::retain), for a table that has `growths`.
    pub(crate) fn retain_listed(&mut self, growths: &mut Growths, mut keep: impl FnMut(&Text, &V) -> bool) {
        for entry in self.entries.iter_mut() {
            self.len -= usize::from(entry.take_if(|(key, value)| !keep(key, value)).is_some());
        }
        self.close_gaps_listed(growths, 0);
    }

    fn close_gaps_listed(&mut self, growths: &mut Growths, first: usize) {
        let (mut passed, mut count) = (0, 0);
        growths.renumber(first, |position| {
            let position = position.min(self.end());
            count += self.entries[passed..position].iter().flatten().count();
            passed = position;
            count
        });
        self.close_gaps();
    }

    fn close_gaps(&mut self) {
        self.entries.retain(Option::is_some);
        if self.entries.capacity() > 4 * self.len + SCAN_LIMIT {
            self.entries.shrink_to_fit();
        }
        if self.len <= SCAN_LIMIT {
            self.index = None;
        }
        if let Some(index) = &mut self.index {
            index.positions.clear();
            index.room = index.positions.capacity();
            let key_bytes: usize = self.entries.iter().flatten().map(|(key, _)| key.len()).sum();
            budget::accrue(self.len + key_bytes / 32 + index.room / 64);
            (0..self.len).for_each(|position| index.record(&self.entries, position));
        }
    }

    /// The entries, in insertion order.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Text, &V)> {
        // Paid here, so that callers can skip entries freely.
        budget::accrue(self.entries.len() / 8);
        self.entries.iter().flatten().map(|(key, value)| (key, value))
    }

    /// As [`iter`](Self::iter), with the position of each entry. Gaps have positions too.
    #[inline]
    pub(crate) fn positioned(&self) -> impl Iterator<Item = (usize, &Text, &V)> {
        budget::accrue(self.entries.len() / 8);
        let entries = self.entries.iter().enumerate();
        entries.filter_map(|(position, entry)| entry.as_ref().map(|(key, value)| (position, key, value)))
    }

    /// The position that the next new entry gets.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.entries.len()
    }

    /// The entries, in insertion order, for changing their values.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&Text, &mut V)> {
        self.entries.iter_mut().flatten().map(|(key, value)| (&*key, value))
    }

    /// The keys, in insertion order.
    pub fn keys(&self) -> impl Iterator<Item = &Text> {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in insertion order.
    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.iter().map(|(_, value)| value)
    }

    /// The entry at `position`, unless that is a gap.
    #[inline(always)]
    pub(crate) fn entry_at(&self, position: usize) -> Option<(&Text, &V)> {
        self.entries.get(position)?.as_ref().map(|(key, value)| (key, value))
    }

    /// The first entry at or after `*cursor`, which starts at zero and is moved past it.
    /// A cursor is only good while no entry is removed.
    #[inline]
    pub(crate) fn next_entry(&self, cursor: &mut usize) -> Option<(&Text, &V)> {
        while let Some(entry) = self.entries.get(*cursor) {
            *cursor += 1;
            if let Some((key, value)) = entry {
                return Some((key, value));
            }
        }
        None
    }

    /// How the table is laid out, for people to read.
    pub(crate) fn statistics(&self) -> String {
        let buckets = self.index.as_ref().map_or(1, |index| index.positions.num_buckets());
        let gaps = self.entries.len() - self.len;
        format!("{} entries in table, {buckets} buckets\ngaps left by removed entries: {gaps}", self.len)
    }

    /// A table with the same keys and converted values.
    ///
    /// # Errors
    /// Fails when `convert` does, or when the table does not fit the budget.
    pub fn try_map<W>(&self, mut convert: impl FnMut(&V) -> Result<W>) -> Result<Table<W>> {
        let mut entries = Buffer::with_capacity(self.entries.len())?;
        for entry in self.entries.iter() {
            budget::work(1)?;
            entries.push(match entry {
                Some((key, value)) => Some((key.clone(), convert(value)?)),
                None => None,
            })?;
        }
        Ok(Table { entries, len: self.len, index: self.index.clone() })
    }

    /// A copy. Unlike `clone`, it is refused if it does not fit the budget.
    ///
    /// # Errors
    /// Fails when the room does not fit the budget.
    pub fn try_clone(&self) -> Result<Self>
    where
        V: Clone,
    {
        self.try_map(|value| Ok(value.clone()))
    }
}

impl Table<Value> {
    /// Has `heir` pay for the table's own blocks.
    pub(super) fn pass_to(&mut self, heir: &budget::Budget) {
        self.entries.pass_to(heir);
        self.index.iter_mut().for_each(|index| index.charge.pass_to(heir));
    }

    /// A key must keep its text, and stay on the heap or off it.
    pub(super) fn keys_and_values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.entries.iter_mut().flatten().flat_map(|(key, value)| [&mut key.0, value])
    }
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V: std::fmt::Debug> std::fmt::Debug for Table<V> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
