//! Turning a format into the list of things that the input must contain.

use super::fields::Field;
use crate::builtins::clock::locale::{self, Key, Locale, Piece};
use crate::{Buffer, Result, Text, Value, budget};

pub(super) enum Item {
    /// In either case.
    Character(char),
    /// Some white space.
    Gap,
    /// From `least` to `most` digits, after any white space.
    Digits {
        field: Field,
        least: usize,
        most: usize,
    },
    /// An integer with an optional sign, after any white space.
    Seconds,
    /// One of these words, or a prefix that only one of them has.
    Word(Field, Buffer<(Text, i64)>),
    Zone,
}

pub(super) fn compile(locale: &mut Locale<'_>, format: &str) -> Result<Buffer<Item>> {
    let mut items = Buffer::with_capacity(format.len().min(32))?;
    locale.for_each_piece(format, &mut |locale, piece| match piece {
        Piece::Group(group) if let Some(item) = item_for(locale, group)? => items.push(item),
        Piece::Group(text) | Piece::Literal(text) => text.chars().try_for_each(|character| {
            budget::work(1)?;
            match items.last() {
                _ if !character.is_whitespace() => items.push(Item::Character(character)),
                Some(Item::Gap) => Ok(()),
                _ => items.push(Item::Gap),
            }
        }),
    })?;
    Ok(items)
}

fn item_for(locale: &mut Locale<'_>, group: &str) -> Result<Option<Item>> {
    let digits = |field, least, most| Item::Digits { field, least, most };
    Ok(Some(match group.as_bytes()[1..] {
        [b'a' | b'A'] => {
            Item::Word(Field::Weekday, names(locale, &[locale::SHORT_WEEKDAYS, locale::WEEKDAYS], 0)?)
        }
        [b'b' | b'B' | b'h'] => {
            Item::Word(Field::Month, names(locale, &[locale::SHORT_MONTHS, locale::MONTHS], 1)?)
        }
        [b'p' | b'P'] => Item::Word(Field::IsAfternoon, flags(locale, locale::AM, locale::PM)?),
        [b'C'] => digits(Field::Century, 1, 2),
        [b'g'] => digits(Field::WeekYear, 2, 2),
        [b'G'] => digits(Field::FullWeekYear, 4, 4),
        [b'j'] => digits(Field::DayOfYear, 1, 3),
        [b'J'] => digits(Field::JulianDay, 1, usize::MAX),
        [b'N'] => digits(Field::Month, 1, 2),
        [b'u' | b'w'] => digits(Field::Weekday, 1, 1),
        [b'U' | b'W'] => digits(Field::Ignored, 1, 2),
        [b'V'] => digits(Field::Week, 1, 2),
        [b'Y'] => digits(Field::FullYear, 4, 4),
        [b's'] => Item::Seconds,
        [b'z' | b'Z'] => Item::Zone,
        [b'n'] => Item::Character('\n'),
        [b't'] => Item::Character('\t'),
        [b'%'] => Item::Character('%'),
        [b'E', b'C'] => Item::Word(Field::Ignored, eras(locale)?),
        [b'E', b'y'] => Item::Word(Field::Ignored, numerals(locale)?),
        [b'E', b'E'] => {
            let mut words = flags(locale, locale::CE, locale::BCE)?;
            for (word, is_before) in [("c.e.", 0), ("a.d.", 0), ("b.c.e.", 1), ("b.c.", 1)] {
                words.push((word.into(), is_before))?;
            }
            Item::Word(Field::IsBeforeEra, words)
        }
        [b'O', letter] if let Some(field) = small_field(letter) => Item::Word(field, numerals(locale)?),
        [letter] if let Some(field) = small_field(letter) => digits(field, 1, 2),
        _ => return Ok(None),
    }))
}

/// The fields that a locale's numerals can spell.
fn small_field(letter: u8) -> Option<Field> {
    Some(match letter {
        b'd' | b'e' => Field::DayOfMonth,
        b'H' | b'k' => Field::Hour,
        b'I' | b'l' => Field::HourOfHalfDay,
        b'm' => Field::Month,
        b'M' => Field::Minute,
        b'S' => Field::Second,
        b'u' | b'w' => Field::Weekday,
        b'y' => Field::Year,
        _ => return None,
    })
}

/// The words of each list, numbered from `first`.
fn names(locale: &mut Locale<'_>, lists: &[Key], first: i64) -> Result<Buffer<(Text, i64)>> {
    let mut words = Buffer::new();
    for &key in lists {
        let list = locale.list(key)?;
        budget::work(list.len())?;
        words.reserve(list.len())?;
        list.iter().zip(first..).try_for_each(|(word, number)| words.push((word.text()?, number)))?;
    }
    Ok(words)
}

fn flags(locale: &mut Locale<'_>, off: Key, on: Key) -> Result<Buffer<(Text, i64)>> {
    Buffer::from_slice(&[(locale.entry(off)?.text()?, 0), (locale.entry(on)?.text()?, 1)])
}

fn numerals(locale: &mut Locale<'_>) -> Result<Buffer<(Text, i64)>> {
    if locale.entry(locale::NUMERALS)?.is_empty() {
        budget::work(500)?;
        return Buffer::collect((0..100).map(|number| Ok((format!("{number:02}").into(), number))));
    }
    names(locale, &[locale::NUMERALS], 0)
}

fn eras(locale: &mut Locale<'_>) -> Result<Buffer<(Text, i64)>> {
    let name = |era: &Value| Ok((era.to_list()?.get(1).cloned().unwrap_or_default().text()?, 0));
    Buffer::collect(locale.list(locale::ERAS)?.iter().map(name))
}
