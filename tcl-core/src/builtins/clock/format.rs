//! `clock format`.

use super::calendar::{self, Calendar, Date, LocalTime, SECONDS_PER_DAY};
use super::locale::{self, Key, Locale, Piece};
use super::options::{self, Accepted, Name, Options};
use super::zone::{self, Zone};
use crate::{Choices, Interp, Result, Text, TextBuffer, Value, budget};

pub(super) const USAGE: &str = "clockval ?-format string? ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?";
const DEFAULT_FORMAT: &str = "%a %b %d %H:%M:%S %Z %Y";
/// The year of stardate 0.
pub(super) const STARDATE_YEAR: i64 = 1946;

const OPTIONS: Accepted = Accepted(
    Choices::new(
        "option",
        &[
            ("-format", Name::Format),
            ("-gmt", Name::Gmt),
            ("-locale", Name::Locale),
            ("-timezone", Name::Zone),
        ],
    ),
    ": must be -format, -gmt, -locale, or -timezone",
);

pub(super) fn format(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (time, options) = options::split_subject(args, "format", USAGE)?;
    let options = Options::parse(&OPTIONS, options)?;
    let (utc, zone) = (options::clock_value(time)?, options.zone(interp)?);
    let format = options.format.map(Value::text).transpose()?;
    let mut locale = Locale::new(interp, options.locale)?;
    let (local, calendar) = (zone.to_local(utc), locale.calendar()?);
    let text = TextBuffer::with_capacity(32)?;
    let mut writer = Writer { utc, zone, local, calendar, date: calendar.date(local.day), text };
    locale.for_each_piece(format.as_deref().unwrap_or(DEFAULT_FORMAT), &mut |locale, piece| match piece {
        Piece::Literal(text) => writer.text.push_str(text),
        Piece::Group(group) => writer.group(locale, group),
    })?;
    Ok(Text::from(writer.text).into())
}

struct Writer {
    utc: i64,
    zone: Zone,
    local: LocalTime,
    calendar: Calendar,
    date: Date,
    text: TextBuffer,
}

/// Years before the common era count backwards from 1.
fn year_of_era(year: i64) -> i64 {
    if year > 0 { year } else { 1 - year }
}

impl Writer {
    fn group(&mut self, locale: &mut Locale<'_>, group: &str) -> Result<()> {
        let (weekday, year) = (calendar::weekday(self.local.day), year_of_era(self.date.year));
        let half_day = if self.local.second < SECONDS_PER_DAY / 2 { locale::AM } else { locale::PM };
        match group.as_bytes()[1..] {
            [b'a'] => self.name(locale, locale::SHORT_WEEKDAYS, weekday % 7),
            [b'A'] => self.name(locale, locale::WEEKDAYS, weekday % 7),
            [b'b' | b'h'] => self.name(locale, locale::SHORT_MONTHS, self.date.month - 1),
            [b'B'] => self.name(locale, locale::MONTHS, self.date.month - 1),
            [b'p'] => self.text.push_str(&locale.entry(half_day)?.text()?.to_uppercase()),
            [b'P'] => self.text.push_value(&locale.entry(half_day)?),
            [b'z'] => self.text.push_str(&zone::spell_offset(self.zone.offset_at(self.utc))),
            [b'Z'] => self.text.push_str(&self.zone.name_at(self.utc)),
            [b'Q'] => self.stardate(),
            [b'n'] => self.text.push('\n'),
            [b't'] => self.text.push('\t'),
            [b'%'] => self.text.push('%'),
            [b'E' | b'O'] => Ok(()),
            [b'E', b'E'] => self.text.push_value(&locale.entry(if self.date.year > 0 {
                locale::CE
            } else {
                locale::BCE
            })?),
            [b'E', b'C'] => match self.era(locale)? {
                Some((name, _)) => self.text.push_value(&name),
                None => self.number(year / 100, 2, "0"),
            },
            [b'E', b'y'] => {
                match self.era(locale)?.map_or(year % 100, |(_, origin)| year.saturating_sub(origin)) {
                    year @ 0..100 => self.numeral(locale, year),
                    year => self.number(year, 1, ""),
                }
            }
            [b'O', letter] if b"deHIklmMSuwy".contains(&letter) => {
                self.numeral(locale, self.field(letter).map_or(0, |(number, ..)| number))
            }
            [letter] if let Some((number, width, padding)) = self.field(letter) => {
                self.number(number, width, padding)
            }
            _ => self.text.push_str(group),
        }
    }

    /// The number that a group shows, its width, and what it is padded with.
    fn field(&self, letter: u8) -> Option<(i64, usize, &'static str)> {
        let Self { local: LocalTime { day, second }, date, .. } = *self;
        let (hour, weekday, year) = (second / 3600, calendar::weekday(day), year_of_era(date.year));
        Some(match letter {
            b'C' => (year / 100, 2, "0"),
            b'd' => (date.day, 2, "0"),
            b'e' => (date.day, 2, " "),
            b'g' => (year_of_era(self.calendar.week_date(day).0) % 100, 2, "0"),
            b'G' => (year_of_era(self.calendar.week_date(day).0), 2, "0"),
            b'H' => (hour, 2, "0"),
            b'I' => ((hour + 11) % 12 + 1, 2, "0"),
            b'j' => (date.day_of_year(), 3, "0"),
            b'J' => (day, 7, "0"),
            b'k' => (hour, 2, " "),
            b'l' => ((hour + 11) % 12 + 1, 2, " "),
            b'm' => (date.month, 2, "0"),
            b'M' => (second / 60 % 60, 2, "0"),
            b'N' => (date.month, 2, " "),
            b's' => (self.utc, 1, ""),
            b'S' => (second % 60, 2, "0"),
            b'u' => (weekday, 1, ""),
            b'U' => ((date.day_of_year() + 6 - weekday % 7) / 7, 2, "0"),
            b'V' => (self.calendar.week_date(day).1, 2, "0"),
            b'w' => (weekday % 7, 1, ""),
            b'W' => ((date.day_of_year() + 7 - weekday) / 7, 2, "0"),
            b'y' => (year % 100, 2, "0"),
            b'Y' => (year, 4, "0"),
            _ => return None,
        })
    }

    fn number(&mut self, number: i64, width: usize, padding: &str) -> Result<()> {
        let mut digits = itoa::Buffer::new();
        let digits = digits.format(number.unsigned_abs());
        if number < 0 {
            self.text.push('-')?;
        }
        (digits.len() + usize::from(number < 0)..width).try_for_each(|_| self.text.push_str(padding))?;
        self.text.push_str(digits)
    }

    fn name(&mut self, locale: &mut Locale<'_>, names: Key, position: i64) -> Result<()> {
        locale.list(names)?.get(position as usize).map_or(Ok(()), |name| self.text.push_value(name))
    }

    fn numeral(&mut self, locale: &mut Locale<'_>, number: i64) -> Result<()> {
        if locale.entry(locale::NUMERALS)?.is_empty() {
            self.number(number, 2, "0")
        } else {
            self.name(locale, locale::NUMERALS, number)
        }
    }

    /// The name of the locale's era, and the year before its first.
    fn era(&self, locale: &mut Locale<'_>) -> Result<Option<(Value, i64)>> {
        let now = self.local.seconds()?;
        for era in locale.list(locale::ERAS)?.iter().rev() {
            budget::work(2)?;
            if let [start, name, origin] = &*era.to_list()?
                && start.to_i64()? <= now
            {
                return Ok(Some((name.clone(), origin.to_i64()?)));
            }
        }
        Ok(None)
    }

    fn stardate(&mut self) -> Result<()> {
        let thousandths = 1000 * (self.date.day_of_year() - 1) / self.date.days_in_year();
        let (years, tenths) =
            (year_of_era(self.date.year) - STARDATE_YEAR, 10 * self.local.second / SECONDS_PER_DAY);
        self.text.push_str(&format!("Stardate {years:02}{thousandths:03}.{tenths}"))
    }
}
