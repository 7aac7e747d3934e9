//! `json decode`, which turns bytes in one of Unicode's encodings into text.

use crate::{Choices, Result, TextBuffer, Value, budget};

/// Bytes decoded between two looks at the budget.
const STRIDE: usize = 4096;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

const ENCODINGS: Choices<Encoding> = Choices::new(
    "encoding",
    &[
        ("utf-8", Encoding::Utf8),
        ("utf-16le", Encoding::Utf16(u16::from_le_bytes)),
        ("utf-16be", Encoding::Utf16(u16::from_be_bytes)),
        ("utf-32le", Encoding::Utf32(u32::from_le_bytes)),
        ("utf-32be", Encoding::Utf32(u32::from_be_bytes)),
    ],
)
.exact();

/// A broken sequence becomes U+FFFD, and a byte order mark is dropped.
pub(super) fn decode(args: &[Value]) -> Result<Value> {
    let bytes = args[0].to_bytes()?;
    let encoding = match (args.get(1), &*bytes) {
        (Some(name), _) => ENCODINGS.pick(name)?,
        (None, [0xFF, 0xFE, 0, 0, ..]) => Encoding::Utf32(u32::from_le_bytes),
        (None, [0, 0, 0xFE, 0xFF, ..]) => Encoding::Utf32(u32::from_be_bytes),
        (None, [0xFF, 0xFE, ..]) => Encoding::Utf16(u16::from_le_bytes),
        (None, [0xFE, 0xFF, ..]) => Encoding::Utf16(u16::from_be_bytes),
        (None, _) => Encoding::Utf8,
    };
    match encoding {
        Encoding::Utf8 => from_utf8(&bytes),
        Encoding::Utf16(unit) => {
            let (units, rest) = bytes.as_chunks();
            collect(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
        }
        Encoding::Utf32(unit) => {
            let (units, rest) = bytes.as_chunks();
            collect(units.iter().copied().map(unit).map(char::from_u32), rest)
        }
    }
    .map(Value::from)
}

fn from_utf8(bytes: &[u8]) -> Result<TextBuffer> {
    let mut rest = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let mut text = TextBuffer::with_capacity(rest.len())?;
    while let Some(chunk) = rest[..rest.len().min(STRIDE)].utf8_chunks().next() {
        let (valid, invalid) = (chunk.valid(), chunk.invalid());
        budget::work(1 + valid.len() / 16)?;
        text.push_str(valid)?;
        rest = &rest[valid.len()..];
        // Only at the start is a sequence sure not to have been cut by the stride.
        if valid.is_empty() {
            text.push(char::REPLACEMENT_CHARACTER)?;
            rest = &rest[invalid.len()..];
        }
    }
    Ok(text)
}

/// `rest` is what is left after the last whole unit.
fn collect(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Result<TextBuffer> {
    let (mut characters, mut text) =
        (characters.chain(rest.first().map(|_| None)).peekable(), TextBuffer::new());
    characters.next_if_eq(&Some('\u{FEFF}'));
    for character in characters {
        budget::work(1)?;
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER))?;
    }
    Ok(text)
}
