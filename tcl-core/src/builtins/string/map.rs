//! `string map`.

use super::with_nocase;
use crate::base::text::{self, Builder, PIECE, Translation, case, replace_all, search};
use crate::{Buffer, Error, Result, Text, Value, budget};

/// A text of no more bytes is searched without a table.
const SHORT: usize = 32;

pub(super) fn map(args: &[Value]) -> Result<Value> {
    let (ignores_case, mapping, subject) = with_nocase(args)?;
    let mapping = mapping.to_list()?;
    let (mut pairs, []) = mapping.as_chunks::<2>() else {
        return Err(Error::new("char map list unbalanced").with_code([
            "TCL",
            "OPERATION",
            "MAP",
            "UNBALANCED",
        ]));
    };
    budget::work(pairs.len())?;
    let text = subject.text()?;
    // A table would take longer to fill than it saves.
    if text.len() <= SHORT
        && !ignores_case
        && let Some(firsts) = first_bytes(pairs)
    {
        return map_short(&text, pairs, firsts);
    }
    let printed;
    if pairs.iter().any(|[key, _]| key.as_str().is_none()) {
        printed = Buffer::collect(pairs.iter().map(|[key, value]| Ok([key.text()?.into(), value.clone()])))?;
        pairs = &printed;
    }
    if let [[key, value]] = pairs
        && !ignores_case
        && !key.is_empty()
        && text.len() >= Translation::WORTHWHILE
    {
        return Ok(replace_all(&text, key_text(key), value)?
            .map_or_else(|| text.into(), |(mapped, _)| mapped.into()));
    }
    if text.len() >= Translation::WORTHWHILE && pairs.iter().all(|[key, _]| key_text(key).len() == 1) {
        let mut translation = Translation::new();
        let add = |[key, value]: &Pair| {
            let key = key_text(key).as_bytes()[0];
            let keys =
                if ignores_case { [key.to_ascii_lowercase(), key.to_ascii_uppercase()] } else { [key; 2] };
            translation.add(1 << keys[0] | 1 << keys[1], &value.cheap_text()?)
        };
        // Outside ASCII a few characters have a lower case inside it.
        if pairs.iter().try_for_each(add).is_some() && (!ignores_case || text.char_count() == text.len()) {
            return Ok(translation.apply(&text)?.map_or_else(|| text.into(), |(mapped, _)| mapped.into()));
        }
    }
    match pairs {
        [] => Ok(text.into()),
        _ if ignores_case => map_any_case(&text, pairs),
        _ => map_exactly(&text, pairs),
    }
}

/// A key and its replacement. The key has its text already.
type Pair = [Value; 2];

#[inline]
fn key_text(key: &Value) -> &str {
    key.as_str().unwrap_or_default()
}

struct Match<'a> {
    offset: usize,
    len: usize,
    value: &'a Value,
}

/// Replaces each match that `find` reports in what is left of the text.
#[inline]
fn rewrite<'a>(text: &Text, mut find: impl FnMut(&str) -> Result<Option<Match<'a>>>) -> Result<Value> {
    let mut rest = text.as_str();
    let mut out = Builder::default();
    while let Some(Match { offset, len, value }) = find(rest)? {
        budget::work(2)?;
        if len == text.len() {
            return Value::string(&value.text()?);
        }
        out.push_str(&rest[..offset])?;
        out.push_value(value)?;
        rest = &rest[offset + len..];
    }
    if rest.len() == text.len() {
        return Ok(text.into());
    }
    out.push_str(rest)?;
    out.finish()
}

/// For each byte, one more than a position that no key with that first byte comes before, or zero
/// if there is no such key.
struct Starts([u8; 256]);

impl Starts {
    #[inline]
    fn new(pairs: &[Pair], first_byte: impl Fn(&str) -> Option<u8>) -> Self {
        let mut starts = [0; 256];
        for (position, [key, _]) in pairs.iter().enumerate().rev() {
            if let Some(byte) = first_byte(key_text(key)) {
                starts[usize::from(byte)] = u8::try_from(position + 1).unwrap_or(u8::MAX);
            }
        }
        Self(starts)
    }

    /// How many of `bytes` come before one that a key starts with. Eight are looked up at a time,
    /// without a branch between them.
    #[inline]
    fn skip(&self, bytes: &[u8]) -> usize {
        let entry = |byte: u8| self.0[usize::from(byte)];
        let (blocks, tail) = bytes.as_chunks::<8>();
        for (count, block) in blocks.iter().enumerate() {
            let entries = u64::from_le_bytes(block.map(entry));
            if entries != 0 {
                return count * 8 + entries.trailing_zeros() as usize / 8;
            }
        }
        blocks.len() * 8 + tail.iter().take_while(|&&byte| entry(byte) == 0).count()
    }

    /// The pairs worth trying where the text has `byte`.
    #[inline]
    fn candidates<'a>(&self, pairs: &'a [Pair], byte: u8) -> Option<&'a [Pair]> {
        self.0[usize::from(byte)].checked_sub(1).map(|position| &pairs[position.into()..])
    }
}

/// A bit for the first byte of each key, if they all have their text.
#[inline]
fn first_bytes(pairs: &[Pair]) -> Option<[u64; 4]> {
    let mut firsts = [0; 4];
    for [key, _] in pairs {
        if let Some(&first) = key.as_str()?.as_bytes().first() {
            firsts[usize::from(first / 64)] |= 1 << (first % 64);
        }
    }
    Some(firsts)
}

fn map_short(text: &Text, pairs: &[Pair], firsts: [u64; 4]) -> Result<Value> {
    let may_start = |byte: u8| firsts[usize::from(byte / 64)] >> (byte % 64) & 1 != 0;
    rewrite(text, |rest| {
        for (offset, _) in rest.bytes().enumerate().filter(|&(_, byte)| may_start(byte)) {
            if let Some((len, value)) = first_key_at(&rest.as_bytes()[offset..], pairs)? {
                return Ok(Some(Match { offset, len, value }));
            }
        }
        Ok(None)
    })
}

fn map_exactly(text: &Text, pairs: &[Pair]) -> Result<Value> {
    let starts = Starts::new(pairs, |key| key.bytes().next());
    rewrite(text, |rest| {
        let (rest, mut offset) = (rest.as_bytes(), 0);
        while offset < rest.len() {
            let piece = &rest[offset..rest.len().min(offset + PIECE)];
            let skipped = starts.skip(piece);
            budget::work(skipped / 8)?;
            offset += skipped;
            if let Some(candidates) = piece.get(skipped).and_then(|&byte| starts.candidates(pairs, byte)) {
                if let Some((len, value)) = first_key_at(&rest[offset..], candidates)? {
                    return Ok(Some(Match { offset, len, value }));
                }
                offset += 1;
            }
        }
        Ok(None)
    })
}

/// The length and the replacement of the first key that `text`, which is not empty, starts with.
#[inline]
fn first_key_at<'a>(text: &[u8], pairs: &'a [Pair]) -> Result<Option<(usize, &'a Value)>> {
    for [key, value] in pairs {
        budget::work(1)?;
        let key = key_text(key).as_bytes();
        if key.first() == text.first()
            && key.get(1).is_none_or(|second| text.get(1) == Some(second))
            && let Some(start) = text.get(..key.len())
            && match key.len() {
                ..=2 => true,
                3..=8 => start.iter().eq(key),
                _ => start.last() == key.last() && search::compare(start, key)?.is_eq(),
            }
        {
            return Ok(Some((key.len(), value)));
        }
    }
    Ok(None)
}

fn map_any_case(text: &Text, pairs: &[Pair]) -> Result<Value> {
    let low_byte = |character| case::lower(character) as u8;
    let starts = Starts::new(pairs, |key| key.chars().next().map(low_byte));
    rewrite(text, |rest| {
        for (step, (offset, character)) in rest.char_indices().enumerate() {
            text::pace(step)?;
            for [key, value] in starts.candidates(pairs, low_byte(character)).unwrap_or_default() {
                budget::work(1)?;
                if let Some(len @ 1..) = case::prefix_len(&rest[offset..], key_text(key))? {
                    return Ok(Some(Match { offset, len, value }));
                }
            }
        }
        Ok(None)
    })
}
