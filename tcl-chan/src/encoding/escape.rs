//! The ISO 2022 encodings, in which escape sequences switch among character sets.

use std::sync::OnceLock;

use tcl_core::{Buffer, Result};

use super::decode::Unit;
use super::table::{self, CodeTable};

/// The position of the character set in use among those of its encoding.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Shift(u8);

pub(super) struct Escapes {
    pub(super) name: &'static str,
    /// What a stream starts with.
    preamble: &'static [u8],
    /// Each sequence, and the character set it selects. Writing prefers the earlier ones.
    sets: &'static [(&'static [u8], &'static str)],
    tables: [OnceLock<Option<&'static CodeTable>>; MOST_SETS],
}

const MOST_SETS: usize = 8;
const ASCII: (&[u8], &str) = (b"\x1B(B", "ascii");

static ENCODINGS: [Escapes; 3] = [
    Escapes::new(
        "iso2022",
        b"",
        &[
            ASCII,
            (b"\x1B(J", "jis0201"),
            (b"\x1B(T", "gb1988"),
            (b"\x1B$B", "jis0208"),
            (b"\x1B$@", "jis0208"),
            (b"\x1B$(D", "jis0212"),
            (b"\x1B$A", "gb2312-raw"),
            (b"\x1B$(C", "ksc5601"),
        ],
    ),
    Escapes::new(
        "iso2022-jp",
        b"",
        &[
            ASCII,
            (b"\x1B(J", "jis0201"),
            (b"\x1B$B", "jis0208"),
            (b"\x1B$@", "jis0208"),
            (b"\x1B$(D", "jis0212"),
            (b"\x1B$A", "gb2312-raw"),
            (b"\x1B$(C", "ksc5601"),
        ],
    ),
    Escapes::new("iso2022-kr", b"\x1B$)C", &[(b"\x0F", "ascii"), (b"\x0E", "ksc5601")]),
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

    fn table(&self, Shift(set): Shift) -> Option<&'static CodeTable> {
        let set = usize::from(set);
        *self.tables[set].get_or_init(|| table::find(self.sets[set].1).map(|(_, table)| table))
    }

    fn shifts(&self) -> impl Iterator<Item = Shift> {
        (0..self.sets.len() as u8).map(Shift)
    }

    fn sequence(&self, Shift(set): Shift) -> &'static [u8] {
        self.sets[usize::from(set)].0
    }

    pub(super) fn unit(&self, shift: &mut Shift, bytes: &[u8]) -> Unit {
        if bytes[0] >= b' ' {
            return self.table(*shift).map_or(Unit::Char(bytes[0].into(), 1), |table| table.unit(bytes));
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

    pub(super) fn write(
        &self,
        shift: &mut Option<Shift>,
        character: char,
        bytes: &mut Buffer<u8>,
    ) -> Result<()> {
        if shift.is_none() {
            bytes.extend_from_slice(self.preamble)?;
        }
        let current = shift.get_or_insert_default();
        let mut codes = [*current].into_iter().chain(self.shifts()).filter_map(|set| {
            let table = self.table(set)?;
            Some((set, table, table.code(character)?))
        });
        let Some((set, table, code)) = codes.next() else { return self.write(shift, '?', bytes) };
        if set != *current {
            bytes.extend_from_slice(self.sequence(set))?;
            *current = set;
        }
        table.write(code, bytes)
    }

    pub(super) fn finish(&self, shift: Shift, bytes: &mut Buffer<u8>) -> Result<()> {
        if shift == Shift::default() {
            Ok(())
        } else {
            bytes.extend_from_slice(self.sequence(Shift::default()))
        }
    }
}
