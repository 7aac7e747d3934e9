//! Matching input against a pattern. Each item takes as much as it can and still lets the rest match.

use super::fields::{Field, Fields};
use super::pattern::Item;
use crate::builtins::clock::fault::Fault;
use crate::builtins::clock::zone;
use crate::{Buffer, Error, Result, Text, budget};

/// The longest spelling of an offset, `+hh:mm:ss`, and of a zone's abbreviation.
const OFFSET_BYTES: usize = 9;
const ABBREVIATION_BYTES: usize = 4;

/// What an item has matched.
#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
}

pub(super) fn find_fields(items: &[Item], input: &str) -> Result<Fields> {
    let mut fields = Fields::default();
    for (item, found) in items.iter().zip(find_matches(items, input)?.iter()) {
        let text = &input[found.start..found.end];
        match item {
            Item::Character(_) | Item::Gap => {}
            Item::Digits { field, .. } => {
                fields.set(*field, text.trim_start().parse().unwrap_or(i64::MAX))?
            }
            Item::Seconds => fields
                .set(Field::Seconds, text.trim_start().parse().map_err(|_| Error::integer_too_large())?)?,
            Item::Word(field, words) => {
                fields.set(*field, longest_word(words, text)?.map_or(0, |(_, number)| number))?
            }
            Item::Zone => fields.zone = Some(text.into()),
        }
    }
    Ok(fields)
}

/// Backtracks, and remembers dead ends so that no item is tried twice at one place.
fn find_matches(items: &[Item], input: &str) -> Result<Buffer<Match>> {
    let mut dead_ends = budget::Map::default();
    let mut matches = Buffer::with_capacity(items.len())?;
    // White space before the first item is skipped, unless the item wants it.
    let wants_space = match items.first() {
        Some(Item::Character(first)) => first.is_whitespace(),
        first => matches!(first, Some(Item::Gap)),
    };
    let mut start = if wants_space { 0 } else { leading(input, char::is_whitespace)? };
    let mut limit = input.len();
    loop {
        budget::work(2)?;
        let length = match items.get(matches.len()) {
            Some(_) if dead_ends.get(&(matches.len(), start)).is_some() => None,
            Some(item) => longest_match(item, &input[start..input.floor_char_boundary(limit)])?,
            None if start + leading(&input[start..], char::is_whitespace)? == input.len() => {
                return Ok(matches);
            }
            None => None,
        };
        if let Some(length) = length {
            matches.push(Match { start, end: start + length })?;
            (start, limit) = (start + length, input.len());
        } else {
            dead_ends.insert((matches.len(), start), ())?;
            let last = matches.pop().ok_or(Fault::Mismatch)?;
            (start, limit) = (last.start, last.end - 1);
        }
    }
}

/// The bytes at the start of `text` whose characters pass `test`.
fn leading(text: &str, test: impl Fn(char) -> bool) -> Result<usize> {
    for (count, (offset, character)) in text.char_indices().enumerate() {
        if !test(character) {
            return Ok(offset);
        }
        if count % 4 == 3 {
            budget::work(1)?;
        }
    }
    Ok(text.len())
}

/// The length, never zero, of the longest start of `text` that `item` matches.
fn longest_match(item: &Item, text: &str) -> Result<Option<usize>> {
    let digits = |start: usize, least, most: usize| {
        let window = &text[start..text.floor_char_boundary(start.saturating_add(most))];
        leading(window, |digit| digit.is_ascii_digit()).map(|count| (count >= least).then_some(start + count))
    };
    match item {
        Item::Character(wanted) => {
            Ok(text.chars().next().filter(|&next| is_same_letter(next, *wanted)).map(char::len_utf8))
        }
        Item::Gap => Ok(Some(leading(text, char::is_whitespace)?).filter(|&length| length > 0)),
        Item::Digits { least, most, .. } => digits(leading(text, char::is_whitespace)?, *least, *most),
        Item::Seconds => {
            let space = leading(text, char::is_whitespace)?;
            digits(space + usize::from(text[space..].starts_with(['+', '-'])), 1, usize::MAX)
        }
        Item::Word(_, words) => Ok(longest_word(words, text)?.map(|(length, _)| length)),
        Item::Zone => {
            let is_offset = |&length: &usize| text.get(..length).and_then(zone::parse_offset).is_some();
            let letters = text.bytes().take(ABBREVIATION_BYTES).take_while(u8::is_ascii_alphanumeric).count();
            Ok((1..=OFFSET_BYTES).rev().find(is_offset).or((letters > 0).then_some(letters)))
        }
    }
}

fn is_same_letter(left: char, right: char) -> bool {
    if left.is_ascii() && right.is_ascii() {
        left.eq_ignore_ascii_case(&right)
    } else {
        left.to_lowercase().eq(right.to_lowercase())
    }
}

/// The length and number of the longest start of `text` that is a word, or begins only one.
fn longest_word(words: &[(Text, i64)], text: &str) -> Result<Option<(usize, i64)>> {
    let (mut whole, mut closest, mut is_ambiguous) = (None, (0, 0), true);
    for (word, number) in words {
        budget::work(1 + word.len().min(text.len()) / 4)?;
        let (mut length, mut rest) = (0, word.chars().peekable());
        for next in text.chars() {
            if rest.next_if(|&wanted| is_same_letter(next, wanted)).is_none() {
                break;
            }
            length += next.len_utf8();
        }
        if rest.peek().is_none() && length > whole.map_or(0, |(longest, _)| longest) {
            whole = Some((length, *number));
        }
        if length >= closest.0 {
            is_ambiguous = length == closest.0;
            closest = (length, *number);
        }
    }
    Ok(if is_ambiguous { whole } else { Some(closest) })
}
