//! The words and numbers of a free-form date.

use crate::builtins::clock::add::Span;
use crate::builtins::clock::zone::{self, Abbreviation};
use crate::{Result, budget};

/// A number with this many digits is a whole date or time.
const COMPACT_DIGITS: usize = 6;
const LONGEST_WORD: usize = 16;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Number {
        value: i64,
        digits: usize,
    },
    /// `CCyymmdd` or `hhmmss`.
    Compact(i64),
    Month(i64),
    Weekday(i64),
    Meridian {
        is_afternoon: bool,
    },
    /// The letter T is a zone, and also parts an ISO 8601 date from its time.
    Zone {
        zone: Abbreviation,
        is_t: bool,
    },
    Unit(Span),
    Ago,
    Next,
    Dst,
    Epoch,
    Stardate,
    Symbol(u8),
    Unknown,
    End,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    input: &'a [u8],
    /// Where the last token ended.
    pub(super) offset: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(input: &'a str) -> Self {
        Self { input: input.as_bytes(), offset: 0 }
    }

    fn take_while(&mut self, mut test: impl FnMut(u8) -> bool) -> Result<&'a [u8]> {
        let start = self.offset;
        while self.input.get(self.offset).is_some_and(|&byte| test(byte)) {
            budget::work(1)?;
            self.offset += 1;
        }
        Ok(&self.input[start..self.offset])
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        // Comments stand in parentheses, which nest.
        let mut depth = 0usize;
        self.take_while(|byte| {
            let is_skipped = depth > 0 || byte == b'(' || byte.is_ascii_whitespace();
            depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            is_skipped
        })?;
        Ok(match self.input.get(self.offset) {
            Some(b'0'..=b'9') => {
                let digits = self.take_while(|byte| byte.is_ascii_digit())?;
                let value = digits
                    .iter()
                    .try_fold(0i32, |value, digit| value.checked_mul(10)?.checked_add((digit - b'0').into()));
                match value {
                    Some(value) if digits.len() >= COMPACT_DIGITS => Token::Compact(value.into()),
                    Some(value) => Token::Number { value: value.into(), digits: digits.len() },
                    None => Token::Unknown,
                }
            }
            Some(b'a'..=b'z' | b'A'..=b'Z') => {
                let word = self.take_while(|byte| byte.is_ascii_alphabetic() || byte == b'.')?;
                let word = str::from_utf8(word).ok().filter(|word| word.len() <= LONGEST_WORD);
                word.and_then(|word| classify(&word.to_ascii_lowercase())).unwrap_or(Token::Unknown)
            }
            other => {
                self.offset += 1;
                other.map_or(Token::End, |&byte| Token::Symbol(byte))
            }
        })
    }
}

fn classify(word: &str) -> Option<Token> {
    let short = word.strip_suffix('.').unwrap_or(word);
    let position = |names: &[&str]| {
        names
            .iter()
            .position(|name| *name == word || short.len() == 3 && name.starts_with(short))
            .map(|found| found as i64)
    };
    Some(match word {
        "am" | "a.m." => Token::Meridian { is_afternoon: false },
        "pm" | "p.m." => Token::Meridian { is_afternoon: true },
        "sept" => Token::Month(9),
        "tues" => Token::Weekday(2),
        "wednes" => Token::Weekday(3),
        "thur" | "thurs" => Token::Weekday(4),
        "tomorrow" => Token::Unit(Span::Days(1)),
        "yesterday" => Token::Unit(Span::Days(-1)),
        "today" | "now" => Token::Unit(Span::Seconds(0)),
        "last" => Token::Number { value: -1, digits: 1 },
        "next" => Token::Next,
        "ago" => Token::Ago,
        "dst" => Token::Dst,
        "epoch" => Token::Epoch,
        "stardate" => Token::Stardate,
        _ if let Some(month) = position(&MONTHS) => Token::Month(month + 1),
        _ if let Some(weekday) = position(&WEEKDAYS) => Token::Weekday(weekday),
        _ if let Some(span) = unit(word.strip_suffix('s').unwrap_or(word)) => Token::Unit(span),
        _ => Token::Zone { zone: zone::abbreviation(&word.replace('.', ""))?, is_t: word == "t" },
    })
}

fn unit(word: &str) -> Option<Span> {
    match word {
        "fortnight" => Some(Span::Days(14)),
        "min" => Span::of_unit("minute"),
        "sec" => Span::of_unit("second"),
        _ => Span::of_unit(word),
    }
}
