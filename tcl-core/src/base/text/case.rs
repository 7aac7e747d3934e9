//! Unicode's simple case mappings, which take one character to one.

use std::cmp::Ordering;

use super::pace;
use crate::Result;

#[inline]
pub(crate) fn lower(character: char) -> char {
    if character.is_ascii() {
        character.to_ascii_lowercase()
    } else {
        character.to_lowercase().next().unwrap_or(character)
    }
}

#[inline]
pub(crate) fn upper(character: char) -> char {
    if character.is_ascii() { character.to_ascii_uppercase() } else { upper_wide(character) }
}

fn upper_wide(character: char) -> char {
    let shifted = |distance| char::from_u32(u32::from(character) + distance);
    let mut full = character.to_uppercase();
    let simple = match character {
        // Greek letters with an iota below, whose full mappings have two characters.
        '\u{1f80}'..='\u{1f87}' | '\u{1f90}'..='\u{1f97}' | '\u{1fa0}'..='\u{1fa7}' => shifted(8),
        '\u{1fb3}' | '\u{1fc3}' | '\u{1ff3}' => shifted(9),
        _ if full.len() == 1 => full.next(),
        _ => None,
    };
    simple.unwrap_or(character)
}

/// The form for the start of a word. It differs from upper case in digraphs and in Georgian.
pub(crate) fn title(character: char) -> char {
    match character {
        '\u{1c4}'..='\u{1c6}' => '\u{1c5}',
        '\u{1c7}'..='\u{1c9}' => '\u{1c8}',
        '\u{1ca}'..='\u{1cc}' => '\u{1cb}',
        '\u{1f1}'..='\u{1f3}' => '\u{1f2}',
        '\u{10d0}'..='\u{10ff}' => character,
        _ => upper(character),
    }
}

/// Orders two texts as their lower-case forms.
pub(crate) fn compare(left: &str, right: &str) -> Result<Ordering> {
    let mut right = right.chars().map(lower);
    for (step, character) in left.chars().map(lower).enumerate() {
        match Some(character).cmp(&right.next()) {
            Ordering::Equal => pace(step)?,
            order => return Ok(order),
        }
    }
    Ok(None.cmp(&right.next()))
}

/// The bytes at the start of `text` that spell `prefix` in any case, if it starts so.
pub(crate) fn prefix_len(text: &str, prefix: &str) -> Result<Option<usize>> {
    let mut rest = text.chars();
    for (step, character) in prefix.chars().enumerate() {
        if rest.next().map(lower) != Some(lower(character)) {
            return Ok(None);
        }
        pace(step)?;
    }
    Ok(Some(text.len() - rest.as_str().len()))
}
