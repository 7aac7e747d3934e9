//! `split` and `join`.

use crate::base::text::{self, Builder, CharSet, PIECE, search};
use crate::{Buffer, Result, TextBuffer, Value, budget};

/// More than this many items are unlikely to make a short text.
const FEW_ITEMS: usize = 32;

pub(super) fn split(args: &[Value]) -> Result<Value> {
    let text = args[0].text()?;
    let separators = args.get(1).map(Value::text).transpose()?;
    let separators = separators.as_deref().unwrap_or(" \t\n\r");
    let mut items = Buffer::new();
    match *separators.as_bytes() {
        _ if text.is_empty() => {}
        [] => {
            items.reserve(text.char_count())?;
            text::for_each_piece(&text, |piece| {
                if piece.is_ascii() {
                    items
                        .within_capacity()
                        .extend(piece.bytes().map(|byte| Value::from(char::from(byte & 0x7f))));
                    return Ok(());
                }
                piece.chars().try_for_each(|each| items.push(each.into()))
            })?;
        }
        [byte] => {
            if (16..PIECE).contains(&text.len()) {
                items.reserve(memchr::memchr_iter(byte, text.as_bytes()).count() + 1)?;
            }
            cut(&text, &mut items, |rest| {
                Ok(search::find_byte(rest.as_bytes(), byte)?.unwrap_or(rest.len()))
            })?;
        }
        _ if separators.len() < PIECE && separators.is_ascii() => {
            let mut is_separator = [false; 256];
            budget::work(separators.len() / 8)?;
            separators.bytes().for_each(|byte| is_separator[usize::from(byte)] = true);
            cut_at_bytes(&text, &mut items, &is_separator)?;
        }
        _ => {
            let set = CharSet::new(separators)?;
            cut(&text, &mut items, |rest| text::span(rest, |character| !set.contains(character)))?;
        }
    }
    Ok(items.into())
}

/// Gathers the fields of `text`, where all the separators are ASCII.
fn cut_at_bytes(text: &str, items: &mut Buffer<Value>, is_separator: &[bool; 256]) -> Result<()> {
    let mut start = 0;
    for (count, piece) in text.as_bytes().chunks(PIECE).enumerate() {
        let ends = || piece.iter().enumerate().filter(|(_, byte)| is_separator[usize::from(**byte)]);
        let fields = ends().count() + 1;
        budget::work(piece.len() / 8 + 2 * fields)?;
        items.reserve(fields)?;
        for end in ends().map(|(offset, _)| count * PIECE + offset) {
            items.push(Value::string(&text[start..end])?)?;
            start = end + 1;
        }
    }
    items.push(Value::string(&text[start..])?)
}

/// Gathers the fields of `text`. `measure` gives the bytes up to the next separator, or to the end.
#[inline]
fn cut(mut text: &str, items: &mut Buffer<Value>, measure: impl Fn(&str) -> Result<usize>) -> Result<()> {
    loop {
        budget::work(2)?;
        let (field, rest) = text.split_at(measure(text)?);
        items.push(Value::string(field)?)?;
        let mut rest = rest.chars();
        if rest.next().is_none() {
            return Ok(());
        }
        text = rest.as_str();
    }
}

pub(super) fn join(args: &[Value]) -> Result<Value> {
    let items = args[0].to_list()?;
    let (first, rest) = match &*items {
        [] => return Ok(Value::EMPTY),
        [only] => return Ok(only.clone()),
        [first, rest @ ..] => (first, rest),
    };
    let separator = args.get(1).map(Value::text).transpose()?.unwrap_or_else(|| " ".into());
    if items.len() > FEW_ITEMS {
        let mut joined = TextBuffer::with_capacity(2 * items.len())?;
        joined.push_value(first)?;
        for item in rest {
            budget::work(1)?;
            joined.push_value(separator.as_value())?;
            joined.push_value(item)?;
        }
        return Ok(joined.into());
    }
    let mut joined = Builder::default();
    joined.push_value(first)?;
    for item in rest {
        budget::work(1)?;
        joined.push_str(&separator)?;
        joined.push_value(item)?;
    }
    joined.finish()
}
