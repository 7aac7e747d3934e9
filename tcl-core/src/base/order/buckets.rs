//! Entries as a hash table of tclsh would hold them.
//!
//! A new entry goes first in its bucket. A growth makes four times the buckets, and moves each entry to
//! the front of its new one, which reverses those that stay together. No key is compared with another,
//! so keys that collide cost no more than others.

use std::fmt::Write;

use super::growths::FIRST_BUCKETS;
use crate::{Buffer, Result, Text, budget};

/// Longer chains are counted together in the statistics.
const LONG_CHAIN: usize = 10;
const NONE: u32 = u32::MAX;

pub(crate) struct Buckets<T> {
    /// The first link of each bucket's chain.
    heads: Buffer<u32>,
    /// Each entry, with the next link of its chain.
    links: Buffer<(T, u32)>,
}

impl<T: Copy> Buckets<T> {
    /// `entries` come in insertion order, and each of `growth_ranks` counts those older than a growth.
    pub(super) fn fill<'a>(
        entries: impl Iterator<Item = (&'a Text, T)>,
        growth_ranks: &[usize],
    ) -> Result<Self> {
        let count = FIRST_BUCKETS << (2 * growth_ranks.len());
        budget::work(count / 8)?;
        let mut heads = Buffer::filled(NONE, count)?;
        // Until it is linked, an entry has its hash in place of the link.
        let mut links = Buffer::new();
        for (key, entry) in entries {
            budget::work(3)?;
            links.push((entry, hash(key)?))?;
        }
        for &rank in growth_ranks {
            budget::work(rank / 8)?;
            links[..rank].reverse();
        }
        for (number, (_, link)) in links.iter_mut().enumerate() {
            budget::work(1)?;
            *link = std::mem::replace(&mut heads[*link as usize % count], number as u32);
        }
        Ok(Self { heads, links })
    }

    fn chain(&self, head: u32) -> impl Iterator<Item = T> {
        let link = |number: u32| self.links.get(number as usize);
        std::iter::successors(link(head), move |&&(_, next)| link(next)).map(|&(entry, _)| entry)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = T> {
        self.heads.iter().flat_map(|&head| self.chain(head))
    }

    /// What `array statistics` says in tclsh.
    pub(crate) fn statistics(&self) -> Result<String> {
        let (mut counts, mut distance) = ([0usize; LONG_CHAIN + 1], 0.0);
        for &head in self.heads.iter() {
            let len = self.chain(head).count();
            budget::work(1 + len)?;
            counts[len.min(LONG_CHAIN)] += 1;
            distance += (len + 1) as f64 * (len as f64 / self.links.len().max(1) as f64) / 2.0;
        }
        let mut text = format!("{} entries in table, {} buckets\n", self.links.len(), self.heads.len());
        for (len, count) in counts.iter().enumerate() {
            let more = if len == LONG_CHAIN { " or more" } else { "" };
            let _ = writeln!(text, "number of buckets with {len}{more} entries: {count}");
        }
        Ok(text + &format!("average search distance for entry: {distance:.1}"))
    }
}

/// tclsh hashes its own form of UTF-8, with two bytes for a NUL and three for each surrogate.
fn hash(key: &str) -> Result<u32> {
    let add = |hash: u32, byte: u8| hash.wrapping_mul(9).wrapping_add(byte.into());
    let mut hash = 0;
    for (count, unit) in key.encode_utf16().enumerate() {
        if count % 64 == 63 {
            budget::work(8)?;
        }
        let low_bits = |shift: u32| 0x80 | (unit >> shift) as u8 & 0x3F;
        hash = match unit {
            1..0x80 => add(hash, unit as u8),
            0 | 0x80..0x800 => [0xC0 | (unit >> 6) as u8, low_bits(0)].into_iter().fold(hash, add),
            _ => [0xE0 | (unit >> 12) as u8, low_bits(6), low_bits(0)].into_iter().fold(hash, add),
        };
    }
    Ok(hash)
}
