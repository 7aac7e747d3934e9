//! The orders that `lsort` and `lsearch` know, and ranks: words that sort as their values do.

use std::cmp::Ordering;

use crate::base::text::case::lower;
use crate::{Result, Value, budget};

/// What `-ascii`, `-dictionary`, `-integer` and `-real` choose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Ascii,
    Dictionary,
    Integer,
    Real,
}

#[derive(Clone, Copy)]
pub(super) enum Collation {
    Text(TextOrder),
    Number(fn(&Value) -> Result<u64>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TextOrder {
    Exact,
    Caseless,
    Dictionary,
}

impl Kind {
    pub(super) fn collation(self, ignores_case: bool) -> Collation {
        match self {
            Self::Ascii if ignores_case => Collation::Text(TextOrder::Caseless),
            Self::Ascii => Collation::Text(TextOrder::Exact),
            Self::Dictionary => Collation::Text(TextOrder::Dictionary),
            Self::Integer => Collation::Number(integer_rank),
            Self::Real => Collation::Number(real_rank),
        }
    }
}

const SIGN: u64 = 1 << 63;

fn integer_rank(value: &Value) -> Result<u64> {
    let integer = value.to_i64().map_err(|error| value.recode_non_integer(error))?;
    Ok(integer as u64 ^ SIGN)
}

fn real_rank(value: &Value) -> Result<u64> {
    // Adding zero makes the two zeros one.
    let bits = (value.to_f64()? + 0.0).to_bits();
    Ok(if bits & SIGN == 0 { bits | SIGN } else { !bits })
}

impl TextOrder {
    #[inline]
    pub(super) fn compare(self, left: &str, right: &str) -> Result<Ordering> {
        match self {
            Self::Exact => budget::work_bytes(left.len().min(right.len())).map(|()| left.cmp(right)),
            Self::Caseless => compare_caseless(left, right),
            Self::Dictionary => compare_as_in_dictionary(left, right),
        }
    }

    /// How much of `shared`, with which some texts start, has no bearing on their order.
    pub(super) fn ignorable(self, shared: &str) -> usize {
        match self {
            // The texts may go on with the same number.
            Self::Dictionary => shared.trim_end_matches(|last: char| last.is_ascii_digit()).len(),
            Self::Exact | Self::Caseless => shared.len(),
        }
    }

    /// Made from the start of `text`. Texts of different rank are in the order of their ranks.
    pub(super) fn rank(self, text: &str) -> u64 {
        let mut rank = Rank::default();
        match self {
            Self::Exact if let Some(&start) = text.as_bytes().first_chunk() => rank.bytes = start,
            Self::Exact => rank.extend(text.as_bytes()),
            Self::Caseless => text.chars().take(size_of::<u64>()).for_each(|next| rank.push(lower(next))),
            Self::Dictionary => rank.extend_as_in_dictionary(text),
        }
        u64::from_be_bytes(rank.bytes)
    }
}

#[derive(Default)]
struct Rank {
    bytes: [u8; 8],
    len: usize,
}

impl Rank {
    fn extend(&mut self, bytes: &[u8]) {
        for (place, &byte) in self.bytes[self.len..].iter_mut().zip(bytes) {
            *place = byte;
            self.len += 1;
        }
    }

    fn push(&mut self, character: char) {
        self.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
    }

    /// A number is written as a digit that tells its length, followed by its significant digits.
    fn extend_as_in_dictionary(&mut self, mut text: &str) {
        while let Some(next) = text.chars().next().filter(|_| self.len < self.bytes.len()) {
            if !next.is_ascii_digit() {
                self.push(lower(next));
                text = &text[next.len_utf8()..];
                continue;
            }
            let (_, digits) = take_number(&mut text);
            if digits.len() >= 9 {
                return self.push('9');
            }
            self.extend(&[b'0' + digits.len() as u8]);
            self.extend(digits.as_bytes());
        }
    }
}

/// Characters compared for one unit of work.
const CHARACTERS_PER_UNIT: usize = 4;

fn compare_caseless(left: &str, right: &str) -> Result<Ordering> {
    let (mut left, mut right) = (left.chars().map(lower), right.chars().map(lower));
    loop {
        budget::work(1)?;
        for _ in 0..CHARACTERS_PER_UNIT {
            match (left.next(), right.next()) {
                (Some(left), Some(right)) if left == right => {}
                (left, right) => return Ok(left.cmp(&right)),
            }
        }
    }
}

/// Case and leading zeros only break ties, and runs of digits compare as numbers.
fn compare_as_in_dictionary(mut left: &str, mut right: &str) -> Result<Ordering> {
    let mut tie = Ordering::Equal;
    loop {
        budget::work(1)?;
        for _ in 0..CHARACTERS_PER_UNIT {
            let (Some(first), Some(second)) = (left.chars().next(), right.chars().next()) else {
                return Ok(left.len().cmp(&right.len()).then(tie));
            };
            let order = if first.is_ascii_digit() && second.is_ascii_digit() {
                let ((first_zeros, first), (second_zeros, second)) =
                    (take_number(&mut left), take_number(&mut right));
                tie = tie.then(first_zeros.cmp(&second_zeros));
                first.len().cmp(&second.len()).then_with(|| first.cmp(second))
            } else {
                (left, right) = (&left[first.len_utf8()..], &right[second.len_utf8()..]);
                if first == second {
                    continue;
                }
                tie = tie.then_with(|| capitals_first(first, second));
                lower(first).cmp(&lower(second))
            };
            if order.is_ne() {
                return Ok(order);
            }
        }
    }
}

fn capitals_first(left: char, right: char) -> Ordering {
    (right.is_uppercase() && left.is_lowercase()).cmp(&(left.is_uppercase() && right.is_lowercase()))
}

/// Removes the digits that `text` starts with. Gives the count of leading zeros, and the others.
#[expect(
    clippy::disallowed_methods,
    reason = "one pass over a text; each key and each comparison is checked"
)]
fn take_number<'a>(text: &mut &'a str) -> (usize, &'a str) {
    let (number, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    budget::accrue(number.len() / 8);
    *text = rest;
    let digits = number.trim_start_matches('0');
    (number.len() - digits.len(), digits)
}
