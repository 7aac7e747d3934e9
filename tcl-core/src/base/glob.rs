//! Glob-style matching, as in `string match`: metered, and without recursion.

use crate::base::text::{case, search};
use crate::{Result, Text, budget};

/// The most plain bytes after a star that are searched for at once.
const LONGEST_SOUGHT: usize = 32;

/// Whether `text` matches `pattern`.
///
/// # Errors
/// Fails when matching does not fit the budget.
pub fn matches(pattern: &str, text: &str) -> Result<bool> {
    match_folded::<false>(pattern, text)
}

/// As [`matches()`], ignoring case.
///
/// # Errors
/// Fails when matching does not fit the budget.
pub fn matches_nocase(pattern: &str, text: &str) -> Result<bool> {
    match_folded::<true>(pattern, text)
}

pub(crate) fn matches_any(patterns: &[Text], text: &str) -> Result<bool> {
    for pattern in patterns {
        budget::work(1)?;
        if matches(pattern, text)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `pattern` matches only itself.
pub(crate) fn is_literal(pattern: &str) -> bool {
    budget::accrue(pattern.len() / 16);
    !pattern.bytes().any(is_special)
}

fn is_special(byte: u8) -> bool {
    matches!(byte, b'*' | b'?' | b'[' | b'\\')
}

/// Only the latest star is ever retried: whatever an earlier one could absorb, it can too.
fn match_folded<const FOLDS: bool>(pattern: &str, text: &str) -> Result<bool> {
    let fold = |character| if FOLDS { case::lower(character) } else { character };
    let is_same = |&(wanted, found): &(u8, u8)| wanted == found && wanted.is_ascii() && !is_special(wanted);
    let same = pattern.bytes().zip(text.bytes()).take(LONGEST_SOUGHT).take_while(is_same).count();
    let (mut pattern, mut text) = (pattern[same..].chars(), text[same..].chars());
    let mut retry = None;
    let mut steps = 0usize;
    loop {
        steps += 1;
        if steps.is_multiple_of(16) {
            budget::work(4)?;
        }
        let is_match = match pattern.next() {
            Some('*') if pattern.as_str().is_empty() => return Ok(true),
            Some('*')
                if !FOLDS && pattern.as_str().len() <= LONGEST_SOUGHT && is_literal(pattern.as_str()) =>
            {
                return Ok(text.as_str().ends_with(pattern.as_str()));
            }
            Some('*') => {
                if !FOLDS && !skip_to_literal(pattern.as_str(), &mut text)? {
                    return Ok(false);
                }
                retry = Some((pattern.clone(), text.clone()));
                continue;
            }
            None if text.as_str().is_empty() => return Ok(true),
            None => false,
            Some(wanted) => {
                let Some(found) = text.next().map(fold) else { return Ok(false) };
                match wanted {
                    '?' => true,
                    '[' => {
                        let before = pattern.as_str().len();
                        let is_member = is_in_set(&mut pattern, found, fold);
                        budget::work((before - pattern.as_str().len()) / 4)?;
                        is_member
                    }
                    '\\' => pattern.next().map(fold) == Some(found),
                    _ => fold(wanted) == found,
                }
            }
        };
        if !is_match {
            let Some((after_star, start)) = &mut retry else { return Ok(false) };
            if start.next().is_none() || !FOLDS && !skip_to_literal(after_star.as_str(), start)? {
                return Ok(false);
            }
            (pattern, text) = (after_star.clone(), start.clone());
        }
    }
}

/// If `pattern` starts with plain characters, moves `text` to where they could be next. Says whether a
/// match is still possible.
#[inline]
fn skip_to_literal(pattern: &str, text: &mut std::str::Chars<'_>) -> Result<bool> {
    let len = pattern.bytes().take(LONGEST_SOUGHT).take_while(|&byte| !is_special(byte)).count();
    if len == 0 {
        return Ok(true);
    }
    let rest = text.as_str();
    let found = search::find(rest.as_bytes(), &pattern.as_bytes()[..len])?;
    Ok(found.map(|offset| *text = rest[offset..].chars()).is_some())
}

/// Reads a set up to its closing bracket, which the end of the pattern can stand for.
fn is_in_set(pattern: &mut std::str::Chars<'_>, found: char, fold: impl Fn(char) -> char) -> bool {
    loop {
        let Some(first) = pattern.next().filter(|&first| first != ']').map(&fold) else { return false };
        let mut last = first;
        if pattern.as_str().starts_with('-') {
            let Some(end) = pattern.nth(1) else { return false };
            last = fold(end);
        }
        if (first.min(last)..=first.max(last)).contains(&found) {
            pattern.find(|&character| character == ']');
            return true;
        }
    }
}
