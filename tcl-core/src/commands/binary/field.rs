//! Reading the field specifiers of `binary format` and `binary scan`.

use crate::commands::template::{take, take_char, take_count};
use crate::{Error, Result, budget, text};

pub(super) struct Field {
    pub(super) kind: Kind,
    pub(super) count: Count,
    pub(super) is_unsigned: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Bytes, with what pads them.
    Bytes(u8),
    Digits(Digits),
    Number(Layout),
    Forward,
    Back,
    Seek,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Count {
    Absent,
    All,
    Exactly(usize),
}

/// Binary or hexadecimal digits, packed into bytes.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub(super) bits: usize,
    is_high_first: bool,
}

/// How a number is stored.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) size: usize,
    pub(super) is_float: bool,
    pub(super) is_big_endian: bool,
}

impl Field {
    /// Takes the next field from `rest`.
    #[inline]
    pub(super) fn read(rest: &mut &str) -> Result<Option<Self>> {
        const NATIVE: bool = cfg!(target_endian = "big");
        let integer = |size, is_big_endian| Kind::Number(Layout { size, is_float: false, is_big_endian });
        let float = |size, is_big_endian| Kind::Number(Layout { size, is_float: true, is_big_endian });
        let mut start = *rest;
        if rest.starts_with(' ') {
            *rest = &rest[text::span(rest, |character| character == ' ')?..];
        }
        if rest.is_empty() {
            return Ok(None);
        }
        budget::work(2)?;
        let kind = match take_char(rest) {
            'a' => Kind::Bytes(0),
            'A' => Kind::Bytes(b' '),
            letter @ ('b' | 'B') => Kind::Digits(Digits { bits: 1, is_high_first: letter == 'B' }),
            letter @ ('h' | 'H') => Kind::Digits(Digits { bits: 4, is_high_first: letter == 'H' }),
            'c' => integer(1, false),
            letter @ ('s' | 'S') => integer(2, letter == 'S'),
            letter @ ('i' | 'I') => integer(4, letter == 'I'),
            letter @ ('w' | 'W') => integer(8, letter == 'W'),
            letter @ ('r' | 'R') => float(4, letter == 'R'),
            letter @ ('q' | 'Q') => float(8, letter == 'Q'),
            't' => integer(2, NATIVE),
            'n' => integer(4, NATIVE),
            'm' => integer(8, NATIVE),
            'f' => float(4, NATIVE),
            'd' => float(8, NATIVE),
            'x' => Kind::Forward,
            'X' => Kind::Back,
            '@' => Kind::Seek,
            _ => return Err(Error::new(format!("bad field specifier \"{}\"", take_char(&mut start)))),
        };
        let is_unsigned = take(rest, 'u');
        let count = match take_count(rest)? {
            Some(count) => Count::Exactly(count.min(i32::MAX as usize)),
            None if take(rest, '*') => Count::All,
            None if matches!(kind, Kind::Seek) => {
                return Err(Error::new("missing count for \"@\" field specifier"));
            }
            None => Count::Absent,
        };
        Ok(Some(Self { kind, count, is_unsigned }))
    }
}

impl Count {
    /// The number meant, where `*` stands for `all`.
    #[inline]
    pub(super) fn or_all(self, all: usize) -> usize {
        match self {
            Self::Absent => 1,
            Self::All => all,
            Self::Exactly(count) => count,
        }
    }
}

impl Digits {
    pub(super) fn per_byte(self) -> usize {
        8 / self.bits
    }

    /// The byte that holds digit number `index`, and how far up in it the digit lies.
    #[inline]
    pub(super) fn place(self, index: usize) -> (usize, usize) {
        let bit = index as u64 * self.bits as u64;
        let shift = (bit % 8) as usize;
        ((bit / 8) as usize, if self.is_high_first { 8 - self.bits - shift } else { shift })
    }
}

pub(super) fn missing_argument() -> Error {
    Error::new("not enough arguments for all format specifiers")
}
