//! The characters of a text, taken as a set.

use super::for_each_piece;
use crate::{Buffer, Result};

/// What `split` and `string trim` are given: a bit for each character.
pub(crate) struct CharSet {
    ascii: u128,
    /// Reaches as far as the highest member, so that it is empty for a set within ASCII.
    wide: Buffer<u64>,
}

impl CharSet {
    #[inline]
    pub(crate) fn new(members: &str) -> Result<Self> {
        let mut set = Self { ascii: 0, wide: Buffer::new() };
        for_each_piece(members, |piece| piece.chars().try_for_each(|member| set.insert(member)))?;
        Ok(set)
    }

    #[inline]
    fn insert(&mut self, member: char) -> Result<()> {
        let code = member as usize;
        if member.is_ascii() {
            self.ascii |= 1 << code;
        } else {
            self.wide.resize(self.wide.len().max(code / 64 + 1), 0)?;
            self.wide[code / 64] |= 1 << (code % 64);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn contains(&self, character: char) -> bool {
        let code = character as usize;
        if character.is_ascii() {
            self.ascii >> code & 1 == 1
        } else {
            self.wide.get(code / 64).is_some_and(|word| word >> (code % 64) & 1 == 1)
        }
    }
}
