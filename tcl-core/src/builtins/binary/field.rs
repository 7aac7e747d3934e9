//! Reading the field specifiers of `binary format` and `binary scan`.

use crate::base::text;
use crate::builtins::template::{take, take_char, take_count};
use crate::{Error, Result, budget};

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
        let mut start = *rest;
        if rest.starts_with(' ') {
            *rest = &rest[text::span(rest, |character| character == ' ')?..];
        }
        if rest.is_empty() {
            return Ok(None);
        }
        budget::work(2)?;
        let kind =
            match take_char(rest) {
                'a' => Kind::Bytes(0),
                'A' => Kind::Bytes(b' '),
                letter @ ('b' | 'B') => Kind::Digits(Digits { bits: 1, is_high_first: letter == 'B' }),
                letter @ ('h' | 'H') => Kind::Digits(Digits { bits: 4, is_high_first: letter == 'H' }),
                'x' => Kind::Forward,
                'X' => Kind::Back,
                '@' => Kind::Seek,
                letter => Kind::Number(Layout::of(letter).ok_or_else(|| {
                    Error::new(message!("bad field specifier \"{}\"", take_char(&mut start)))
                })?),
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

impl Layout {
    #[inline]
    fn of(letter: char) -> Option<Self> {
        const NATIVE: bool = cfg!(target_endian = "big");
        let (size, is_float, is_big_endian) = match letter {
            'c' => (1, false, false),
            's' | 'S' => (2, false, letter == 'S'),
            'i' | 'I' => (4, false, letter == 'I'),
            'w' | 'W' => (8, false, letter == 'W'),
            'r' | 'R' => (4, true, letter == 'R'),
            'q' | 'Q' => (8, true, letter == 'Q'),
            't' => (2, false, NATIVE),
            'n' => (4, false, NATIVE),
            'm' => (8, false, NATIVE),
            'f' => (4, true, NATIVE),
            'd' => (8, true, NATIVE),
            _ => return None,
        };
        Some(Self { size, is_float, is_big_endian })
    }

    /// Takes the next field from `rest` if it is one number, as most are, and tells if it is unsigned.
    #[inline(always)]
    pub(super) fn read_single(rest: &mut &str) -> Option<(Self, bool)> {
        let bytes = rest.as_bytes();
        let layout = Self::of((*bytes.first()?).into())?;
        let is_unsigned = bytes.get(1) == Some(&b'u');
        let len = 1 + usize::from(is_unsigned);
        match bytes.get(len) {
            Some(b'0'..=b'9' | b'*') => return None,
            Some(b' ') => *rest = &rest[len + 1..],
            _ => *rest = &rest[len..],
        }
        Some((layout, is_unsigned))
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
