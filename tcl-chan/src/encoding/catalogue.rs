//! The encodings that are tables, and where each one's codes come from. A table is built on first use.

#![expect(clippy::disallowed_types, reason = "fixed tables, made once")]

use std::sync::{LazyLock, OnceLock};

use encoding_rs::{BIG5_INIT, EUC_JP_INIT, EUC_KR_INIT, Encoding, GBK_INIT, SHIFT_JIS_INIT};

use super::table::CodeTable;

const SINGLE_BYTE: &str = include_str!("single_byte.txt");
const MULTI_BYTE: &str = include_str!("multi_byte.txt");
/// Fonts more than encodings: a Latin-1 character is written as the glyph of the same number.
const FONTS: [&str; 3] = ["dingbats", "macDingbats", "symbol"];

/// The codes that an encoding has before its lines of a data file amend them.
#[derive(Clone, Copy)]
enum Origin {
    Nothing,
    Latin1,
    Same(&'static Encoding),
    /// Only ASCII, and the pairs in which both bytes are above 0xA0.
    Euc(&'static Encoding),
    /// Those pairs without their top bits, after dropping a prefix. There are no single bytes.
    Raw(&'static Encoding, &'static [u8]),
}

static EAST_ASIAN: [(&str, Origin); 17] = [
    ("big5", Origin::Same(&BIG5_INIT)),
    ("cns11643", Origin::Nothing),
    ("cp932", Origin::Same(&SHIFT_JIS_INIT)),
    ("cp936", Origin::Same(&GBK_INIT)),
    ("cp949", Origin::Same(&EUC_KR_INIT)),
    ("cp950", Origin::Same(&BIG5_INIT)),
    ("euc-cn", Origin::Euc(&GBK_INIT)),
    ("euc-jp", Origin::Same(&EUC_JP_INIT)),
    ("euc-kr", Origin::Euc(&EUC_KR_INIT)),
    ("gb12345", Origin::Raw(&GBK_INIT, b"")),
    ("gb2312", Origin::Euc(&GBK_INIT)),
    ("gb2312-raw", Origin::Raw(&GBK_INIT, b"")),
    ("jis0208", Origin::Raw(&EUC_JP_INIT, b"")),
    ("jis0212", Origin::Raw(&EUC_JP_INIT, b"\x8F")),
    ("ksc5601", Origin::Raw(&EUC_KR_INIT, b"")),
    ("macJapan", Origin::Same(&SHIFT_JIS_INIT)),
    ("shiftjis", Origin::Same(&SHIFT_JIS_INIT)),
];

static TABLES: LazyLock<Vec<(&str, Origin, OnceLock<CodeTable>)>> = LazyLock::new(|| {
    let single = lines_of(SINGLE_BYTE).map(|(name, _)| (name, Origin::Latin1));
    let all = [("iso8859-1", Origin::Latin1)].into_iter().chain(single).chain(EAST_ASIAN);
    all.map(|(name, origin)| (name, origin, OnceLock::new())).collect()
});

fn lines_of(file: &str) -> impl Iterator<Item = (&str, &str)> {
    file.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '))
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    TABLES.iter().map(|&(name, ..)| name)
}

pub(super) fn find(wanted: &str) -> Option<(&'static str, &'static CodeTable)> {
    let (name, origin, table) = TABLES.iter().find(|(name, ..)| *name == wanted)?;
    Some((name, table.get_or_init(|| build(name, *origin))))
}

fn build(name: &str, origin: Origin) -> CodeTable {
    let (file, last_code) =
        if matches!(origin, Origin::Latin1) { (SINGLE_BYTE, 0xFF) } else { (MULTI_BYTE, 0xFFFF) };
    let mut characters: Vec<_> = (0..=last_code).map(|code| origin.character(code)).collect();
    let mut exceptions = Vec::new();
    for item in lines_of(file).filter(|&(owner, _)| owner == name).flat_map(|(_, items)| items.split(' ')) {
        amend(&mut characters, &mut exceptions, item);
    }
    if FONTS.contains(&name) {
        let glyphs = (0..=u8::MAX).filter(|&byte| characters[usize::from(byte)].is_some());
        exceptions.extend(glyphs.map(|byte| (char::from(byte), u16::from(byte))));
    }
    CodeTable::new(characters, &exceptions)
}

/// Applies one item of a data file, whose head explains the three forms.
fn amend(characters: &mut [Option<char>], exceptions: &mut Vec<(char, u16)>, item: &str) -> Option<()> {
    let number = |digits| u16::from_str_radix(digits, 16).ok();
    let character = |digits| char::from_u32(number(digits)?.into());
    if let Some((first, entries)) = item.split_once(':') {
        let places = characters[number(first)?.into()..].iter_mut();
        places.zip(entries.split(',')).for_each(|(place, entry)| *place = character(entry));
    } else if let Some((first, last)) = item.split_once('-') {
        characters[number(first)?.into()..=number(last)?.into()].fill(None);
    } else {
        let (point, code) = item.split_once('>')?;
        exceptions.push((character(point)?, number(code)?));
    }
    Some(())
}

impl Origin {
    fn character(self, code: u16) -> Option<char> {
        let (source, prefix, bytes): (_, &[u8], &[u8]) = match (self, code.to_be_bytes()) {
            (Self::Latin1, [0, byte]) => return Some(byte.into()),
            (Self::Same(source), [0, byte]) | (Self::Euc(source), [0, byte @ ..0x80]) => {
                (source, b"", &[byte])
            }
            (Self::Same(source), pair @ [0x81..=0xFF, 0x40..=0xFF])
            | (Self::Euc(source), pair @ [0xA1..=0xFF, 0xA1..=0xFF]) => (source, b"", &{ pair }),
            (Self::Raw(source, prefix), [high @ 0x21..0x7F, low @ 0x21..0x7F]) => {
                (source, prefix, &[high | 0x80, low | 0x80])
            }
            _ => return None,
        };
        let mut decoder = source.new_decoder_without_bom_handling();
        let mut units = [0; 4];
        let _ = decoder.decode_to_utf16(prefix, &mut units, false);
        let (_, _, written, is_malformed) = decoder.decode_to_utf16(bytes, &mut units, true);
        let character = char::from_u32(units[0].into()).filter(|_| written == 1 && !is_malformed)?;
        (!('\u{E000}'..='\u{F8FF}').contains(&character)).then_some(character)
    }
}
