//! From bytes to characters, in pieces that may end anywhere.

use tcl_core::{Result, TextBuffer, Value, budget};

use super::escape::Shift;
use super::{Encoding, SLICE, Scheme, push_latin1};

/// An encoding, and where in a stream it stands.
#[derive(Clone, Copy)]
pub(crate) struct Decoder {
    encoding: Encoding,
    shift: Shift,
}

/// What the first few bytes of some input mean.
pub(super) enum Unit {
    Char(char, usize),
    /// So many bytes that only change the decoder's state.
    Silent(usize),
    Incomplete,
}

/// Where a search for certain characters ended.
pub(crate) enum Search {
    Found { at: usize, len: usize, character: u8 },
    Absent { searched: usize },
}

impl Decoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        Self { encoding, shift: Shift::default() }
    }

    pub(crate) fn encoding(&self) -> Encoding {
        self.encoding
    }

    fn step(&mut self, bytes: &[u8], is_last: bool) -> Unit {
        let Some(&first) = bytes.first() else { return Unit::Incomplete };
        let unit = match self.encoding.scheme {
            Scheme::Utf8 => utf8_unit(bytes, is_last),
            Scheme::Binary | Scheme::Latin1 => Unit::Char(first.into(), 1),
            Scheme::Utf16 => utf16_unit(bytes, is_last),
            Scheme::Table(table) => table.unit(bytes),
            Scheme::Escaped(escapes) => escapes.unit(&mut self.shift, bytes),
        };
        match (unit, self.encoding.scheme) {
            (Unit::Incomplete, Scheme::Table(_) | Scheme::Escaped(_)) if is_last => Unit::Silent(bytes.len()),
            (Unit::Incomplete, _) if is_last => Unit::Char(first.into(), 1),
            (unit, _) => unit,
        }
    }

    /// The character that `bytes` start with, and its length, once enough of them are there.
    pub(crate) fn peek(mut self, bytes: &[u8]) -> Option<(char, usize)> {
        match self.step(bytes, false) {
            Unit::Char(character, len) => Some((character, len)),
            Unit::Silent(_) => Some(('\0', 0)),
            Unit::Incomplete => None,
        }
    }

    /// Moves up to the first of the ASCII characters `stops`.
    #[inline]
    pub(crate) fn search(&mut self, bytes: &[u8], stops: [u8; 3]) -> Search {
        let is_bytewise = matches!(self.encoding.scheme, Scheme::Utf8 | Scheme::Binary | Scheme::Latin1)
            || self.encoding.keeps_controls() && stops.iter().all(|&stop| stop < b' ');
        if !is_bytewise {
            return self.search_by_character(bytes, stops);
        }
        match memchr::memchr3(stops[0], stops[1], stops[2], bytes) {
            Some(at) => Search::Found { at, len: 1, character: bytes[at] },
            None => Search::Absent { searched: bytes.len() },
        }
    }

    fn search_by_character(&mut self, bytes: &[u8], stops: [u8; 3]) -> Search {
        let mut at = 0;
        let outcome = loop {
            match self.step(&bytes[at..], false) {
                Unit::Char(character, len) if character.is_ascii() && stops.contains(&(character as u8)) => {
                    break Search::Found { at, len, character: character as u8 };
                }
                Unit::Char(_, len) | Unit::Silent(len) => at += len,
                Unit::Incomplete => break Search::Absent { searched: at },
            }
        };
        #[expect(clippy::disallowed_methods, reason = "one pass over a buffer, in a loop that checks")]
        budget::accrue(at / 2);
        outcome
    }

    /// The text of `bytes`, after which no character continues.
    #[inline]
    pub(crate) fn decode_all(&mut self, mut bytes: &[u8]) -> Result<Value> {
        if bytes.len() <= SLICE
            && matches!(self.encoding.scheme, Scheme::Utf8)
            && let Ok(text) = str::from_utf8(bytes)
        {
            return Value::string(text);
        }
        let mut text = TextBuffer::with_capacity(bytes.len())?;
        while !bytes.is_empty() {
            let slice = &bytes[..bytes.len().min(SLICE)];
            bytes = &bytes[self.decode(slice, slice.len() == bytes.len(), &mut None, &mut text)?..];
        }
        Ok(text.into())
    }

    /// Appends to `text` the whole characters of `bytes`, but no more than are `wanted`, which it
    /// counts down. Returns the number of bytes used.
    pub(crate) fn decode(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        wanted: &mut Option<usize>,
        text: &mut TextBuffer,
    ) -> Result<usize> {
        let mut at = 0;
        while at < bytes.len() && *wanted != Some(0) {
            // No character is shorter than a byte, so this cannot be too many.
            let rest = &bytes[at..][..wanted.unwrap_or(usize::MAX).min(bytes.len() - at)];
            let (len, count) = match self.decode_run(rest, text)? {
                (0, _) => match self.step(&bytes[at..], is_last) {
                    Unit::Char(character, len) => text.push(character).map(|()| (len, 1))?,
                    Unit::Silent(len) => (len, 0),
                    Unit::Incomplete => break,
                },
                run => run,
            };
            budget::work(1 + len / 16)?;
            at += len;
            *wanted = wanted.map(|wanted| wanted - count);
        }
        Ok(at)
    }

    /// Converts in bulk whatever start of `bytes` allows it, and counts its bytes and characters.
    fn decode_run(&self, bytes: &[u8], text: &mut TextBuffer) -> Result<(usize, usize)> {
        let len = match self.encoding.scheme {
            Scheme::Utf8 => {
                let run = str::from_utf8(bytes)
                    .or_else(|fault| str::from_utf8(&bytes[..fault.valid_up_to()]))
                    .unwrap_or_default();
                return text.push_str(run).map(|()| (run.len(), run.chars().count()));
            }
            Scheme::Binary | Scheme::Latin1 => bytes.len(),
            Scheme::Table(table) if table.extends_ascii() => encoding_rs::Encoding::ascii_valid_up_to(bytes),
            _ => 0,
        };
        if len > 0 {
            push_latin1(&bytes[..len], text)?;
        }
        Ok((len, len))
    }
}

/// Besides strict UTF-8 this reads what Tcl itself may write: a two-byte NUL, and surrogates.
fn utf8_unit(bytes: &[u8], is_last: bool) -> Unit {
    let surrogate = |high: u8, low: u8| 0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F);
    match *bytes {
        [0xC0, 0x80, ..] => Unit::Char('\0', 2),
        [0xED, a @ 0xA0..=0xAF, b @ 0x80..=0xBF, 0xED, c @ 0xB0..=0xBF, d @ 0x80..=0xBF, ..] => {
            Unit::Char(join_surrogates(surrogate(a, b), surrogate(c, d)), 6)
        }
        [0xED, 0xA0..=0xAF, 0x80..=0xBF]
        | [0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED]
        | [0xED, 0xA0..=0xAF, 0x80..=0xBF, 0xED, 0xB0..=0xBF]
            if !is_last =>
        {
            Unit::Incomplete
        }
        [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..] => Unit::Char(char::REPLACEMENT_CHARACTER, 3),
        [0xC0] | [0xED, 0xA0..=0xBF] => Unit::Incomplete,
        _ => {
            let start = &bytes[..bytes.len().min(4)];
            match start.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
                Some(character) => Unit::Char(character, character.len_utf8()),
                None if str::from_utf8(start).is_err_and(|fault| fault.error_len().is_none()) => {
                    Unit::Incomplete
                }
                None => Unit::Char(bytes[0].into(), 1),
            }
        }
    }
}

fn utf16_unit(bytes: &[u8], is_last: bool) -> Unit {
    let mut units = bytes.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair));
    match (units.next(), units.next()) {
        (Some(high @ 0xD800..=0xDBFF), Some(low @ 0xDC00..=0xDFFF)) => {
            Unit::Char(join_surrogates(high, low), 4)
        }
        (None | Some(0xD800..=0xDBFF), None) if !is_last => Unit::Incomplete,
        (Some(unit), _) => Unit::Char(char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER), 2),
        (None, _) => Unit::Silent(bytes.len()),
    }
}

fn join_surrogates(high: u16, low: u16) -> char {
    char::decode_utf16([high, low]).flatten().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}
