//! Encodings in which a code of one or two bytes stands for a character. Each table is built once,
//! on first use.

#![expect(clippy::disallowed_types, clippy::disallowed_macros, reason = "fixed tables, made once")]

use std::sync::{LazyLock, OnceLock};

use encoding_rs::{BIG5_INIT, EUC_JP_INIT, EUC_KR_INIT, GBK_INIT, SHIFT_JIS_INIT};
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

/// How the codes of an East Asian encoding relate to those of one that `encoding_rs` has.
#[derive(Clone, Copy)]
enum Layout {
    Same,
    /// Only the pairs in which both bytes are above 0xA0.
    Euc,
    /// Those pairs without their top bits, after dropping a prefix. There are no single bytes.
    Raw(&'static [u8]),
}

struct MultiByte {
    name: &'static str,
    source: &'static encoding_rs::Encoding,
    layout: Layout,
    /// Characters that the source has, as Windows reads them, and what the national standard says.
    corrections: &'static [(char, char)],
}

const JIS: &[(char, char)] = &[
    ('\u{FF5E}', '\u{301C}'),
    ('\u{2225}', '\u{2016}'),
    ('\u{FF0D}', '\u{2212}'),
    ('\u{FFE0}', '\u{A2}'),
    ('\u{FFE1}', '\u{A3}'),
    ('\u{FFE2}', '\u{AC}'),
];
const GB: &[(char, char)] = &[('\u{B7}', '\u{30FB}'), ('\u{2014}', '\u{2015}'), ('\u{2016}', '\u{2225}')];
/// Fonts more than encodings: a Latin-1 character is also written as the glyph of the same number.
const FONTS: [&str; 3] = ["dingbats", "macDingbats", "symbol"];

const fn multi_byte(
    name: &'static str,
    source: &'static encoding_rs::Encoding,
    layout: Layout,
    corrections: &'static [(char, char)],
) -> MultiByte {
    MultiByte { name, source, layout, corrections }
}

static MULTI_BYTE: [MultiByte; 15] = [
    multi_byte("big5", &BIG5_INIT, Layout::Same, &[]),
    multi_byte("cp932", &SHIFT_JIS_INIT, Layout::Same, &[]),
    multi_byte("cp936", &GBK_INIT, Layout::Same, &[]),
    multi_byte("cp949", &EUC_KR_INIT, Layout::Same, &[]),
    multi_byte("cp950", &BIG5_INIT, Layout::Same, &[]),
    multi_byte("euc-cn", &GBK_INIT, Layout::Euc, GB),
    multi_byte("euc-jp", &EUC_JP_INIT, Layout::Same, JIS),
    multi_byte("euc-kr", &EUC_KR_INIT, Layout::Euc, &[]),
    multi_byte("gb2312", &GBK_INIT, Layout::Euc, GB),
    multi_byte("gb2312-raw", &GBK_INIT, Layout::Raw(b""), GB),
    multi_byte("jis0208", &EUC_JP_INIT, Layout::Raw(b""), JIS),
    multi_byte("jis0212", &EUC_JP_INIT, Layout::Raw(b"\x8F"), &[]),
    multi_byte("ksc5601", &EUC_KR_INIT, Layout::Raw(b""), &[]),
    multi_byte("macJapan", &SHIFT_JIS_INIT, Layout::Same, JIS),
    multi_byte("shiftjis", &SHIFT_JIS_INIT, Layout::Same, JIS),
];

enum Recipe {
    SingleByte(&'static str),
    MultiByte(&'static MultiByte),
}

static TABLES: LazyLock<Vec<(&str, Recipe, OnceLock<CodeTable>)>> = LazyLock::new(|| {
    let lines = include_str!("single_byte.txt").lines().filter(|line| !line.starts_with('#'));
    let single =
        lines.filter_map(|line| line.split_once(' ')).map(|(name, runs)| (name, Recipe::SingleByte(runs)));
    let multi = MULTI_BYTE.iter().map(|encoding| (encoding.name, Recipe::MultiByte(encoding)));
    single.chain(multi).map(|(name, recipe)| (name, recipe, OnceLock::new())).collect()
});

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|&(name, ..)| name)
}

pub(super) fn find(wanted: &str) -> Option<(&'static str, &'static CodeTable)> {
    let (name, recipe, table) = TABLES.iter().find(|(name, ..)| *name == wanted)?;
    let table = table.get_or_init(|| match recipe {
        Recipe::SingleByte(runs) => {
            let mut table = CodeTable::new(read_runs(runs));
            for byte in (0..=u8::MAX).filter(|_| FONTS.contains(name)) {
                if let Some(glyph) = table.characters[usize::from(byte)] {
                    table.write_like(byte.into(), glyph);
                }
            }
            table
        }
        Recipe::MultiByte(encoding) => {
            let mut table = CodeTable::new((0..=u16::MAX).map(|code| encoding.character(code)).collect());
            // Text that was read by one convention can be written by the other.
            for &(windows, standard) in JIS.iter().filter(|_| encoding.is_japanese()) {
                table.write_like(windows, standard);
                table.write_like(standard, windows);
            }
            table
        }
    });
    Some((name, table))
}

fn read_runs(runs: &str) -> Vec<Option<char>> {
    let number = |digits| u32::from_str_radix(digits, 16).ok();
    let mut characters: Vec<_> = (0..=u8::MAX).map(|byte| Some(char::from(byte))).collect();
    for (start, entries) in runs.split(' ').filter_map(|run| run.split_once(':')) {
        let places = characters.iter_mut().skip(number(start).unwrap_or_default() as usize);
        places
            .zip(entries.split(','))
            .for_each(|(place, entry)| *place = number(entry).and_then(char::from_u32));
    }
    characters
}

impl MultiByte {
    fn is_japanese(&self) -> bool {
        self.source == &SHIFT_JIS_INIT || self.source == &EUC_JP_INIT
    }

    fn character(&self, code: u16) -> Option<char> {
        let (prefix, bytes): (&[u8], &[u8]) = match (self.layout, code.to_be_bytes()) {
            (Layout::Same, [0, byte]) | (Layout::Euc, [0, byte @ ..0x80]) => (b"", &[byte]),
            (Layout::Same, pair @ [0x81..=0xFF, 0x40..=0xFF])
            | (Layout::Euc, pair @ [0xA1..=0xFF, 0xA1..=0xFF]) => (b"", &{ pair }),
            (Layout::Raw(prefix), [high @ 0x21..0x7F, low @ 0x21..0x7F]) => {
                (prefix, &[high | 0x80, low | 0x80])
            }
            _ => return None,
        };
        let mut decoder = self.source.new_decoder_without_bom_handling();
        let mut units = [0; 4];
        let _ = decoder.decode_to_utf16(prefix, &mut units, false);
        let (_, _, written, is_malformed) = decoder.decode_to_utf16(bytes, &mut units, true);
        let character = char::from_u32(units[0].into()).filter(|_| written == 1 && !is_malformed)?;
        let is_private = ('\u{E000}'..='\u{F8FF}').contains(&character);
        let corrected = self.corrections.iter().find(|(windows, _)| *windows == character);
        (!is_private).then(|| corrected.map_or(character, |&(_, standard)| standard))
    }
}

impl CodeTable {
    fn new(characters: Vec<Option<char>>) -> Self {
        let highest = characters.iter().flatten().max().map_or(0, |&character| character as usize);
        let mut codes = vec![0; highest + 1];
        let mut starts_pair = [characters[0].is_none(); 256];
        // Backwards, so that the lowest of a character's codes wins.
        for (code, character) in characters.iter().enumerate().rev() {
            if let Some(character) = *character {
                codes[character as usize] = code as u16;
                starts_pair[code >> 8] |= code > 0xFF;
            }
        }
        let extends_ascii = (0..0x80u8).all(|byte| characters[usize::from(byte)] == Some(byte.into()));
        Self { characters, codes, starts_pair, extends_ascii }
    }

    /// Gives `character` the code of `model`, unless it has one.
    fn write_like(&mut self, character: char, model: char) {
        if let (Some(code), Some(place @ 0)) = (self.code(model), self.codes.get_mut(character as usize)) {
            *place = code;
        }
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
        self.characters[usize::from(code)].map_or(Unit::Char(first.into(), 1), |found| Unit::Char(found, len))
    }

    pub(super) fn code(&self, character: char) -> Option<u16> {
        let code = *self.codes.get(character as usize)?;
        (code != 0 || character == '\0' && !self.has_only_pairs()).then_some(code)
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
