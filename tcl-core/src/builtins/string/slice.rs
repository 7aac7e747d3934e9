//! Taking strings apart by position, and putting them together. Byte arrays stay byte arrays.

use std::ops::Range;

use crate::base::index::Index;
use crate::base::text::{self, PIECE};
use crate::{Buffer, Error, Result, TextBuffer, Value, budget};

pub(super) fn byte_length(args: &[Value]) -> Result<Value> {
    text::count_bytes(&args[0].text()?).map(Value::from)
}

pub(super) fn cat(args: &[Value]) -> Result<Value> {
    budget::work(args.len())?;
    Value::join_values(args)
}

pub(super) fn index(args: &[Value]) -> Result<Value> {
    let position = args[1].as_int().and_then(|position| usize::try_from(position).ok());
    match position.and_then(|position| args[0].known_char(position)) {
        Some(character) => Ok(character.into()),
        None => index_in_full(args),
    }
}

#[inline(never)]
fn index_in_full(args: &[Value]) -> Result<Value> {
    let index = Index::parse(&args[1])?;
    if args[0].is_pure_bytes() {
        let bytes = args[0].to_bytes()?;
        return Ok(index.within(bytes.len()).map_or(Value::EMPTY, |at| char::from(bytes[at]).into()));
    }
    let text = args[0].text()?;
    let Some(position) = index.within(text.char_count()) else { return Ok(Value::EMPTY) };
    Ok(text[text.char_offset(position)?..].chars().next().map_or(Value::EMPTY, Value::from))
}

/// The positions from `first` to `last` that exist among `len`.
#[inline]
pub(super) fn clamp(first: i64, last: i64, len: usize) -> Range<usize> {
    let start = first.clamp(0, len as i64);
    start as usize..(last + 1).clamp(start, len as i64) as usize
}

pub(super) fn range(args: &[Value]) -> Result<Value> {
    let (first, last) = (Index::parse(&args[1])?, Index::parse(&args[2])?);
    let among = |len| clamp(first.position(len), last.position(len), len);
    if args[0].is_pure_bytes() {
        let kept = among(args[0].char_count()?);
        return if kept.is_empty() { Ok(Value::EMPTY) } else { args[0].surround_bytes(&[], kept, &[]) };
    }
    let text = args[0].text()?;
    text.chars_as_value(among(text.char_count()))
}

pub(super) fn repeat(args: &[Value]) -> Result<Value> {
    let count = match args[1].to_i32()? {
        ..=0 => return Ok(Value::EMPTY),
        1 => return Ok(args[0].clone()),
        count => count as usize,
    };
    let text = args[0].text()?;
    let total = text.len().saturating_mul(count);
    if total > i32::MAX as usize {
        let message = "result exceeds max size for a Tcl value (2147483647 bytes)";
        return Err(Error::new(message).with_code(["TCL", "MEMORY"]));
    }
    if total <= 32 {
        let mut short = arrayvec::ArrayString::<32>::new();
        text.chars().cycle().take(text.char_count() * count).for_each(|character| short.push(character));
        return Value::string(&short);
    }
    let mut repeated = TextBuffer::with_capacity(total)?;
    repeated.push_repeated(&text, count)?;
    Ok(repeated.into())
}

pub(super) fn replace(args: &[Value]) -> Result<Value> {
    let len = args[0].char_count()?;
    let (first, last) = (Index::parse(&args[1])?.position(len), Index::parse(&args[2])?.position(len));
    if last < 0 || first >= len as i64 || last < first {
        return Ok(args[0].clone());
    }
    let removed = clamp(first, last, len);
    let inserted = args.get(3).cloned().unwrap_or_default();
    if args[0].is_pure_bytes() && (inserted.is_pure_bytes() || inserted.is_empty()) {
        if removed.start == 0 {
            return args[0].surround_bytes(&inserted.to_bytes()?, removed.end..len, &[]);
        } else if removed.end == len {
            return args[0].surround_bytes(&[], 0..removed.start, &inserted.to_bytes()?);
        }
        let mut bytes = Buffer::from_slice(&args[0].to_bytes()?)?;
        bytes.splice(removed, &inserted.to_bytes()?)?;
        return Ok(bytes.into());
    }
    let (text, inserted) = (args[0].text()?, inserted.text()?);
    match (text.char_offset(removed.start)?, text.char_offset(removed.end)?) {
        (0, end) => text.surround(&inserted, end..text.len(), ""),
        (start, end) if end == text.len() => text.surround("", 0..start, &inserted),
        (start, end) => Value::join_strs(&[&text[..start], &inserted, &text[end..]]),
    }
}

pub(super) fn reverse(args: &[Value]) -> Result<Value> {
    if args[0].is_pure_bytes() {
        let bytes = args[0].to_bytes()?;
        let mut reversed = Buffer::with_capacity(bytes.len())?;
        for piece in bytes.rchunks(PIECE) {
            budget::work_bytes(piece.len())?;
            let start = reversed.len();
            reversed.extend_from_slice(piece)?;
            reversed[start..].reverse();
        }
        return Ok(reversed.into());
    }
    let text = args[0].text()?;
    let (mut rest, mut reversed) = (text.as_str(), TextBuffer::with_capacity(text.len())?);
    while !rest.is_empty() {
        let piece;
        (rest, piece) = rest.split_at(rest.ceil_char_boundary(rest.len().saturating_sub(PIECE)));
        budget::work(piece.len() / 8)?;
        reversed.push_reversed(piece)?;
    }
    Ok(reversed.into())
}
