//! Finding positions: `string first`, `last`, `wordstart` and `wordend`.

use crate::base::index::Index;
use crate::base::text::{self, Class, search};
use crate::{Result, Text, Value};

const NOT_FOUND: Value = Value::int(-1);

pub(super) fn first(args: &[Value]) -> Result<Value> {
    // Asking whether a character is one of a few is the commonest use.
    if let [needle, haystack] = args
        && let (Some(needle), Some(haystack)) = (needle.as_str(), haystack.as_str())
        && let ([byte], ..=64) = (needle.as_bytes(), haystack.len())
    {
        let found = haystack.bytes().position(|other| other == *byte || !other.is_ascii());
        if found.is_none_or(|offset| haystack.as_bytes()[offset] == *byte) {
            return Ok(found.map_or(NOT_FOUND, |offset| Value::int(offset as i64)));
        }
    }
    first_in_full(args)
}

#[inline(never)]
fn first_in_full(args: &[Value]) -> Result<Value> {
    let index = args.get(2).map(Index::parse).transpose()?;
    let start_among = |len| index.map_or(0, |index| index.position(len).clamp(0, len as i64) as usize);
    if args[1].is_pure_bytes() && is_bytes(&args[0]) {
        let haystack = args[1].to_bytes()?;
        let start = start_among(haystack.len());
        let found = search::find(&haystack[start..], &args[0].to_bytes()?)?;
        return Ok(found.map_or(NOT_FOUND, |offset| Value::from(start + offset)));
    }
    let (needle, haystack) = (args[0].text()?, args[1].text()?);
    let (mut start, mut rest) = (0, haystack.as_str());
    if index.is_some() {
        start = start_among(haystack.char_count());
        rest = &rest[haystack.char_offset(start)?..];
    }
    match search::find(rest.as_bytes(), needle.as_bytes())? {
        Some(offset) => Ok(Value::int((start + chars_in(&haystack, &rest[..offset])?) as i64)),
        None => Ok(NOT_FOUND),
    }
}

pub(super) fn last(args: &[Value]) -> Result<Value> {
    let index = args.get(2).map(Index::parse).transpose()?;
    let end_among = |len| index.map_or(len, |index| (index.position(len) + 1).clamp(0, len as i64) as usize);
    if args[1].is_pure_bytes() && is_bytes(&args[0]) {
        let haystack = args[1].to_bytes()?;
        let found = search::find_last(&haystack[..end_among(haystack.len())], &args[0].to_bytes()?)?;
        return Ok(found.map_or(NOT_FOUND, Value::from));
    }
    let (needle, haystack) = (args[0].text()?, args[1].text()?);
    let end = end_among(haystack.char_count());
    let part = &haystack[..haystack.char_offset(end)?];
    match search::find_last(part.as_bytes(), needle.as_bytes())? {
        Some(offset) => Ok((end - chars_in(&haystack, &part[offset..])?).into()),
        None => Ok(NOT_FOUND),
    }
}

/// Whether it is quick to see that taking `needle` as bytes loses nothing.
fn is_bytes(needle: &Value) -> bool {
    needle.is_pure_bytes()
        || needle.as_str().is_some_and(|text| text.len() <= 64 && text.chars().all(|c| c <= '\u{ff}'))
}

/// The characters in `part`, which is cut from `whole`.
#[inline]
fn chars_in(whole: &Text, part: &str) -> Result<usize> {
    if whole.char_count() == whole.len() { Ok(part.len()) } else { text::count_chars(part) }
}

pub(super) fn word_start(args: &[Value]) -> Result<Value> {
    let text = args[0].text()?;
    let len = text.char_count();
    let position = Index::parse(&args[1])?.position(len).min(len as i64 - 1).max(0) as usize;
    let part = &text[..text.char_offset(position + 1)?];
    let word = &part[text::span_back(part, is_in_word)?..];
    Ok((position + 1 - text::count_chars(word)?.max(1)).into())
}

pub(super) fn word_end(args: &[Value]) -> Result<Value> {
    let text = args[0].text()?;
    let len = text.char_count();
    let position = Index::parse(&args[1])?.position(len).max(0) as usize;
    let part = &text[text.char_offset(position)?..];
    let word = &part[..text::span(part, is_in_word)?];
    Ok(len.min(position + text::count_chars(word)?.max(1)).into())
}

fn is_in_word(character: char) -> bool {
    Class::Word.contains(character)
}
