//! Replacing one plain text by another, as `string map` and `regsub -all` do.

use super::Translation;
use super::search::{self, Needle};
use crate::{Result, TextBuffer, Value, budget};

/// The bytes at the start of a text that tell whether a character is frequent in it.
const SAMPLE: usize = 512;
/// From this many bytes on, a key is worth a prepared search.
const LONG: usize = 128;

/// The text with `replacement` for each `key`, which is not empty, and how many there were, unless none.
pub(crate) fn replace_all(text: &str, key: &str, replacement: &Value) -> Result<Option<(TextBuffer, usize)>> {
    let &[byte] = key.as_bytes() else {
        let needle = (text.len() >= LONG).then(|| Needle::new(key.as_bytes())).transpose()?;
        return replace_each(text, key.len(), replacement, |rest| match &needle {
            Some(needle) => needle.find_in(rest),
            None => search::find(rest, key.as_bytes()),
        });
    };
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    if sample.len() >= Translation::WORTHWHILE
        && memchr::memchr_iter(byte, sample).count() > 2 + sample.len() / 16
        && let mut translation = Translation::new()
        && replacement.cheap_text().and_then(|replacement| translation.add(1 << byte, &replacement)).is_some()
    {
        return translation.apply(text);
    }
    replace_each(text, 1, replacement, |rest| search::find_byte(rest, byte))
}

#[inline]
fn replace_each(
    text: &str,
    len: usize,
    replacement: &Value,
    find: impl Fn(&[u8]) -> Result<Option<usize>>,
) -> Result<Option<(TextBuffer, usize)>> {
    let (mut rest, mut result, mut count) = (text, TextBuffer::new(), 0);
    while let Some(offset) = find(rest.as_bytes())? {
        budget::work(2)?;
        if count == 0 {
            result.reserve(text.len() + size_of::<Value>())?;
        }
        result.push_str(&rest[..offset])?;
        result.push_value(replacement)?;
        (rest, count) = (&rest[offset + len..], count + 1);
    }
    if count == 0 { Ok(None) } else { result.push_str(rest).map(|()| Some((result, count))) }
}
