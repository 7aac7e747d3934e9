//! Encodings in which a code of one or two bytes stands for a character.

#![expect(clippy::disallowed_types, reason = "fixed tables, made once")]

use tcl_core::{Buffer, Result};

use super::decode::Unit;

pub(super) struct CodeTable {
    /// By code. A code of two bytes has the first as its high half.
    characters: Vec<Option<char>>,
    /// By code point, and zero where there is none.
    codes: Vec<u16>,
    starts_pair: [bool; 256],
    extends_ascii: bool,
}

impl CodeTable {
    /// A character is written by the highest of its codes, unless it is among the `exceptions`.
    /// With no character for the code zero, there are no single bytes.
    pub(super) fn new(mut characters: Vec<Option<char>>, exceptions: &[(char, u16)]) -> Self {
        let mut starts_pair = [characters[0].replace('\0').is_none(); 256];
        let known =
            characters.iter().zip(0..=u16::MAX).filter_map(|(character, code)| Some(((*character)?, code)));
        let mut codes = Vec::new();
        for (character, code) in known.chain(exceptions.iter().copied()) {
            codes.resize(codes.len().max(character as usize + 1), 0);
            codes[character as usize] = code;
            starts_pair[usize::from(code >> 8)] |= code > 0xFF;
        }
        let extends_ascii = (0..0x80u8).all(|byte| characters[usize::from(byte)] == Some(byte.into()));
        Self { characters, codes, starts_pair, extends_ascii }
    }

    pub(super) fn extends_ascii(&self) -> bool {
        self.extends_ascii
    }

    fn has_only_pairs(&self) -> bool {
        self.starts_pair[0]
    }

    pub(super) fn unit(&self, bytes: &[u8]) -> Unit {
        let first = bytes[0];
        let (code, len) = match bytes.get(1) {
            _ if !self.starts_pair[usize::from(first)] => (first.into(), 1),
            Some(&second) => (u16::from_be_bytes([first, second]), 2),
            None => return Unit::Incomplete,
        };
        // As in tclsh, a pair that starts with zero is one NUL.
        let stray = Unit::Char(first.into(), if first == 0 { len } else { 1 });
        self.characters[usize::from(code)].map_or(stray, |found| Unit::Char(found, len))
    }

    pub(super) fn code(&self, character: char) -> Option<u16> {
        let code = *self.codes.get(character as usize)?;
        (code != 0 || character == '\0').then_some(code)
    }

    /// The code written for a character that has none.
    pub(super) fn fallback(&self) -> u16 {
        self.code('?')
            .or_else(|| self.code('\u{FF1F}'))
            .or_else(|| self.code('\u{BF}'))
            .unwrap_or(b'?'.into())
    }

    pub(super) fn write(&self, code: u16, bytes: &mut Buffer<u8>) -> Result<()> {
        let pair = code.to_be_bytes();
        bytes.extend_from_slice(if code > 0xFF || self.has_only_pairs() { &pair } else { &pair[1..] })
    }
}
