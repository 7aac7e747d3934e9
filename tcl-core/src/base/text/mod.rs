//! Working on plain text within the budget: classes, case, searching and building.

mod builder;
pub(crate) mod case;
mod class;
mod replace;
pub(crate) mod search;
mod set;
mod translate;

pub(crate) use builder::{Builder, Fill};
pub(crate) use class::Class;
#[cfg(feature = "regexp")]
pub(crate) use class::ascii_range;
pub(crate) use replace::replace_all;
pub(crate) use set::CharSet;
pub(crate) use translate::Translation;

use crate::{Result, budget};

/// The bytes handled between two looks at the budget.
pub(crate) const PIECE: usize = 1 << 14;

/// Whether `character` is white space to Tcl's syntax, which knows only that of ASCII.
#[inline]
pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

/// Hands `text` to `visit` in pieces, each charged as a walk over its characters.
#[inline]
pub(crate) fn for_each_piece(mut text: &str, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
    while !text.is_empty() {
        let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE));
        budget::work(piece.len() / 4)?;
        visit(piece)?;
        text = rest;
    }
    Ok(())
}

/// The bytes in the longest prefix whose characters all pass `test`.
#[inline]
pub(crate) fn span(text: &str, mut test: impl FnMut(char) -> bool) -> Result<usize> {
    for (step, (offset, character)) in text.char_indices().enumerate() {
        if !test(character) {
            return Ok(offset);
        }
        pace(step)?;
    }
    Ok(text.len())
}

/// Where the longest suffix starts whose characters all pass `test`.
#[inline]
pub(crate) fn span_back(text: &str, mut test: impl FnMut(char) -> bool) -> Result<usize> {
    for (step, (offset, character)) in text.char_indices().rev().enumerate() {
        if !test(character) {
            return Ok(offset + character.len_utf8());
        }
        pace(step)?;
    }
    Ok(0)
}

/// Charges for a loop whose steps take a few nanoseconds each.
#[inline]
pub(crate) fn pace(step: usize) -> Result<()> {
    if step % 16 == 15 { budget::work(4) } else { Ok(()) }
}

/// The number of characters in a text that is not a whole value, which would remember it.
#[inline]
pub(crate) fn count_chars(text: &str) -> Result<usize> {
    let count = |piece: &[u8]| {
        budget::work_bytes(piece.len())?;
        Ok(piece.iter().filter(|&&byte| byte & 0xc0 != 0x80).count())
    };
    text.as_bytes().chunks(PIECE).map(count).sum()
}

/// The size in Tcl's own variant of UTF-8, where a NUL takes two bytes.
pub(crate) fn count_bytes(text: &str) -> Result<usize> {
    let mut len = 0;
    for_each_piece(text, |piece| {
        len += piece.len() + memchr::memchr_iter(0, piece.as_bytes()).count();
        Ok(())
    })?;
    Ok(len)
}
