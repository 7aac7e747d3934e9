//! Steps through the matches in a text, as `-start` and `-all` do.

#![expect(clippy::disallowed_types, reason = "groups beyond the inline ones are charged first")]

use smallvec::SmallVec;

use super::engine::{Group, Program, Subject};
use crate::{Charge, Result};

pub(crate) struct Matches<'a> {
    program: &'a Program,
    text: &'a str,
    /// Where the next search starts. It is past the end once an empty match at the end has been found.
    pub position: usize,
    /// Whether `-start` lay beyond the text, where no line starts.
    pub is_beyond_text: bool,
    /// The latest match and as many of its groups as were asked for, as ranges of the whole text.
    pub groups: SmallVec<[Group; 10]>,
    _charge: Charge,
}

impl<'a> Matches<'a> {
    #[inline]
    pub(crate) fn new(program: &'a Program, text: &'a str, position: usize, wanted: usize) -> Result<Self> {
        let wanted = wanted.min(program.groups() + 1);
        let mut groups = SmallVec::new();
        let charge = if wanted > groups.capacity() {
            Charge::new(wanted * size_of::<Group>())?
        } else {
            Charge::default()
        };
        groups.resize(wanted, None);
        Ok(Self { program, text, position, is_beyond_text: false, groups, _charge: charge })
    }

    /// Finds the next match. Each search sees only the rest of the text, and whether that starts a line.
    #[inline]
    pub(crate) fn advance(&mut self) -> Result<bool> {
        let offset = self.position;
        let Some((before, text)) = self.text.split_at_checked(offset) else { return Ok(false) };
        let starts_line = !self.is_beyond_text && (before.is_empty() || before.ends_with('\n'));
        if !self.program.find(Subject { text, starts_line }, &mut self.groups)? {
            return Ok(false);
        }
        for group in self.groups.iter_mut().flatten() {
            *group = offset + group.start..offset + group.end;
        }
        if let Some(Some(whole)) = self.groups.first() {
            self.position = whole.end;
            if whole.is_empty() {
                self.position += self.text[whole.end..].chars().next().map_or(1, char::len_utf8);
            }
        }
        Ok(true)
    }
}
