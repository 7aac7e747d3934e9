//! The characters of a text, taken as a set.

use super::for_each_piece;
use crate::{Result, budget};

/// What `split` and `string trim` are given.
pub(crate) struct CharSet<'a> {
    ascii: u128,
    /// The whole text if it has members outside ASCII, and otherwise nothing.
    wide: &'a str,
}

impl<'a> CharSet<'a> {
    #[inline]
    pub(crate) fn new(members: &'a str) -> Result<Self> {
        let mut set = Self { ascii: 0, wide: "" };
        for_each_piece(members, |piece| {
            for byte in piece.bytes() {
                if byte.is_ascii() { set.ascii |= 1 << byte } else { set.wide = members }
            }
            Ok(())
        })?;
        Ok(set)
    }

    /// A long search is charged, and the caller's next look at the budget notices.
    #[inline]
    pub(crate) fn contains(&self, character: char) -> bool {
        if character.is_ascii() {
            return self.ascii >> u32::from(character) & 1 == 1;
        }
        budget::accrue(self.wide.len() / 4);
        self.wide.contains(character)
    }
}
