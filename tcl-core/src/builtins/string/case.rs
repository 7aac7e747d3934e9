//! `string tolower`, `toupper` and `totitle`.

use arrayvec::ArrayString;

use super::slice::clamp;
use crate::base::index::Index;
use crate::base::text::{Builder, case};
use crate::{Result, Value, budget};

pub(super) fn to_lower(args: &[Value]) -> Result<Value> {
    convert(args, |part, out| push_mapped(out, part, str::make_ascii_lowercase, case::lower))
}

pub(super) fn to_upper(args: &[Value]) -> Result<Value> {
    convert(args, |part, out| push_mapped(out, part, str::make_ascii_uppercase, case::upper))
}

pub(super) fn to_title(args: &[Value]) -> Result<Value> {
    // Georgian has no title case, so its capitals are left as they are.
    let lower = |character| match character {
        '\u{1c90}'..='\u{1cbf}' => character,
        _ => case::lower(character),
    };
    convert(args, |part, out| {
        let mut rest = part.chars();
        rest.next().map_or(Ok(()), |first| out.push(unless_longer(first, case::title)))?;
        push_mapped(out, rest.as_str(), str::make_ascii_lowercase, lower)
    })
}

/// Has `change` write the part of the string that the indices select, and copies the rest.
#[inline]
fn convert(args: &[Value], change: impl FnOnce(&str, &mut Builder) -> Result<()>) -> Result<Value> {
    let text = args[0].text()?;
    let (mut start, mut end) = (0, text.len());
    if let Some(first) = args.get(1) {
        let len = text.char_count();
        let first = Index::parse(first)?.position(len).max(0);
        let last = args.get(2).map(Index::parse).transpose()?.map_or(first, |last| last.position(len));
        let range = clamp(first, last, len);
        (start, end) = (text.char_offset(range.start)?, text.char_offset(range.end)?);
    }
    let mut out = Builder::default();
    out.reserve(text.len())?;
    out.push_str(&text[..start])?;
    change(&text[start..end], &mut out)?;
    out.push_str(&text[end..])?;
    out.finish()
}

#[inline]
fn push_mapped(
    out: &mut Builder,
    mut text: &str,
    map_ascii: impl Fn(&mut str),
    map: impl Fn(char) -> char,
) -> Result<()> {
    const BLOCK: usize = 128;
    while !text.is_empty() {
        let (block, rest) = text.split_at(text.floor_char_boundary(BLOCK));
        if block.is_ascii() {
            budget::work(2)?;
            let mut copy = ArrayString::<BLOCK>::new();
            copy.push_str(block);
            map_ascii(&mut copy);
            out.push_str(&copy)?;
        } else {
            budget::work(block.len())?;
            block.chars().try_for_each(|character| out.push(unless_longer(character, &map)))?;
        }
        text = rest;
    }
    Ok(())
}

/// Tcl leaves a character alone if its other case takes more bytes.
#[inline]
fn unless_longer(character: char, map: impl Fn(char) -> char) -> char {
    Some(map(character)).filter(|mapped| mapped.len_utf8() <= character.len_utf8()).unwrap_or(character)
}
