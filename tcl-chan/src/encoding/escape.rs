//! The ISO 2022 encodings, in which escape sequences switch among character sets.

use std::sync::OnceLock;

use tcl_core::{Buffer, Result};

use super::catalogue;
use super::decode::Unit;
use super::table::CodeTable;

/// The position of the character set in use among those of its encoding.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shift(u8);

pub(super) struct Escapes {
    pub(super) name: &'static str,
    /// What a stream starts with.
    pub(super) preamble: &'static [u8],
    /// Each sequence, and the character set it selects. Writing prefers the earlier ones.
    sets: &'static [(&'static [u8], &'static str)],
    tables: [OnceLock<&'static CodeTable>; MOST_SETS],
}

const MOST_SETS: usize = 8;

static ENCODINGS: [Escapes; 3] = [
    Escapes::new(
        "iso2022",
        b"",
        &[
            (b"\x1B(B", "iso8859-1"),
            (b"\x1B(J", "jis0201"),
            (b"\x1B(T", "gb1988"),
            (b"\x1B$B", "jis0208"),
            (b"\x1B$@", "jis0208"),
            (b"\x1B$(D", "jis0212"),
            (b"\x1B$A", "gb2312"),
            (b"\x1B$(C", "ksc5601"),
        ],
    ),
    Escapes::new(
        "iso2022-jp",
        b"",
        &[
            (b"\x1B(B", "ascii"),
            (b"\x1B(J", "jis0201"),
            (b"\x1B$B", "jis0208"),
            (b"\x1B$@", "jis0208"),
            (b"\x1B$(D", "jis0212"),
            (b"\x1B$A", "gb2312"),
            (b"\x1B$(C", "ksc5601"),
        ],
    ),
    Escapes::new("iso2022-kr", b"\x1B$)C", &[(b"\x0F", "iso8859-1"), (b"\x0E", "ksc5601")]),
];

pub(super) fn find(name: &str) -> Option<&'static Escapes> {
    ENCODINGS.iter().find(|escapes| escapes.name == name)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    ENCODINGS.iter().map(|escapes| escapes.name)
}

impl Escapes {
    const fn new(
        name: &'static str,
        preamble: &'static [u8],
        sets: &'static [(&'static [u8], &'static str)],
    ) -> Self {
        Self { name, preamble, sets, tables: [const { OnceLock::new() }; MOST_SETS] }
    }

    fn table(&self, Shift(set): Shift) -> &'static CodeTable {
        let set = usize::from(set);
        self.tables[set].get_or_init(|| catalogue::find(self.sets[set].1).expect("each set is a table").1)
    }

    fn shifts(&self) -> impl Iterator<Item = Shift> {
        (0..self.sets.len() as u8).map(Shift)
    }

    fn sequence(&self, Shift(set): Shift) -> &'static [u8] {
        self.sets[usize::from(set)].0
    }

    pub(super) fn unit(&self, shift: &mut Shift, bytes: &[u8]) -> Unit {
        if bytes[0] >= b' ' || bytes[0] == 0 {
            return self.table(*shift).unit(bytes);
        }
        let preamble = (!self.preamble.is_empty()).then_some((self.preamble, *shift));
        for (sequence, selected) in self.shifts().map(|set| (self.sequence(set), set)).chain(preamble) {
            if bytes.starts_with(sequence) {
                *shift = selected;
                return Unit::Silent(sequence.len());
            } else if sequence.starts_with(bytes) {
                return Unit::Incomplete;
            }
        }
        Unit::Char(bytes[0].into(), 1)
    }

    /// The set in use is kept for as long as it serves, and also writes what no set has.
    pub(super) fn write(&self, shift: &mut Shift, character: char, bytes: &mut Buffer<u8>) -> Result<()> {
        let mut codes = [*shift]
            .into_iter()
            .chain(self.shifts())
            .filter_map(|set| Some((set, self.table(set).code(character)?)));
        let (set, code) = codes.next().unwrap_or_else(|| (*shift, self.table(*shift).fallback()));
        if set != *shift {
            bytes.extend_from_slice(self.sequence(set))?;
            *shift = set;
        }
        self.table(set).write(code, bytes)
    }

    pub(super) fn finish(&self, shift: Shift, bytes: &mut Buffer<u8>) -> Result<()> {
        if shift == Shift::default() {
            Ok(())
        } else {
            bytes.extend_from_slice(self.sequence(Shift::default()))
        }
    }
}
