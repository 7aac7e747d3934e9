//! Patterns that need no automaton: plain text, perhaps anchored, or one character of a set.

use std::ops::Range;

use arrayvec::ArrayString;

use super::Subject;
use super::tree::{Assertion, Kind, Tree};
use crate::Result;
use crate::base::text::search;

/// Longer plain text is left to a prepared search.
type Literal = ArrayString<32>;

pub(crate) enum Simple {
    /// `at_start` is `^`, and `at_end` is `$`.
    Text { text: Literal, at_start: bool, at_end: bool },
    /// The ASCII members of a set, and whether it may have others.
    Character { ascii: u128, may_be_wide: bool },
}

impl Simple {
    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let mut items = match &tree[tree.root].kind {
            Kind::Set(set) => {
                let set = &tree.sets[*set as usize];
                return Some(Self::Character { ascii: set.ascii, may_be_wide: set.may_be_wide() });
            }
            Kind::Sequence(items) => &items[..],
            _ => std::slice::from_ref(&tree.root),
        };
        let is =
            |wanted| move |&item: &u32| matches!(tree[item].kind, Kind::Assert(found) if found == wanted);
        let at_start = items.first().is_some_and(is(Assertion::FirstLineStart));
        items = &items[usize::from(at_start)..];
        let at_end = items.last().is_some_and(is(Assertion::TextEnd));
        let mut text = Literal::new();
        for &item in &items[..items.len() - usize::from(at_end)] {
            let Kind::Char(ch) = tree[item].kind else { return None };
            text.try_push(ch).ok()?;
        }
        (at_start || at_end || !text.is_empty()).then_some(Self::Text { text, at_start, at_end })
    }

    /// The characters that each make a match, if nothing else in the text can.
    pub(crate) fn characters_in(&self, is_ascii: impl FnOnce() -> bool) -> Option<u128> {
        match self {
            Self::Text { text, at_start: false, at_end: false } if text.len() == 1 => {
                Some(1 << text.as_bytes()[0])
            }
            Self::Character { ascii, may_be_wide } if !may_be_wide || is_ascii() => Some(*ascii),
            _ => None,
        }
    }

    /// The text that every match is, if it may stand anywhere.
    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Text { text, at_start: false, at_end: false } => Some(text),
            _ => None,
        }
    }

    /// The first match, or else `None` if the automata have to find out.
    #[inline]
    pub(crate) fn find(&self, subject: Subject) -> Option<Result<Option<Range<usize>>>> {
        /// Beyond this a prepared search is quicker.
        const NEAR: usize = 64;
        let bytes = subject.text.as_bytes();
        match self {
            Self::Text { text, at_start: false, at_end: false } if text.len() == 1 || bytes.len() <= NEAR => {
                let found = search::find(bytes, text.as_bytes());
                Some(found.map(|found| found.map(|start| start..start + text.len())))
            }
            Self::Text { at_start: false, at_end: false, .. } => None,
            Self::Text { text, at_start, at_end } => {
                let start = if *at_end { bytes.len().saturating_sub(text.len()) } else { 0 };
                let is_placed = !at_start || start == 0 && subject.starts_line;
                Some(Ok((is_placed && bytes[start..].starts_with(text.as_bytes()))
                    .then(|| start..start + text.len())))
            }
            Self::Character { ascii, .. } => {
                let start =
                    bytes.iter().take(NEAR).position(|&byte| !byte.is_ascii() || ascii >> byte & 1 == 1)?;
                bytes[start].is_ascii().then_some(Ok(Some(start..start + 1)))
            }
        }
    }
}
