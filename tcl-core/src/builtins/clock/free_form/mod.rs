//! `clock scan` without a format, which reads dates as people write them.

mod lexer;
mod parser;

use super::add::Span;
use super::calendar::{self, Calendar, LocalTime};
use super::zone::Zone;
use crate::{Result, Text};

/// Free-form dates are English ones.
const CALENDAR: Calendar = Calendar::BRITISH;
/// Two-digit years from this one on are of the twentieth century.
const PIVOT_YEAR: i64 = 39;

/// What the text says.
#[derive(Default)]
struct Reading {
    date: Option<WrittenDate>,
    second_of_day: Option<i64>,
    /// Minutes east of Greenwich.
    zone: Option<i64>,
    /// Which one from now, and which day of the week.
    weekday: Option<(i64, i64)>,
    /// Which one from now, and which month of the year.
    month: Option<(i64, i64)>,
    shift: Option<Shift>,
}

struct WrittenDate {
    year: Option<i64>,
    month: i64,
    day: i64,
}

#[derive(Clone, Copy, Default)]
struct Shift {
    months: i64,
    days: i64,
    seconds: i64,
}

pub(super) fn scan(input: &Text, base: i64, default_zone: &Zone) -> Result<i64> {
    let reading = parser::parse(input)?;
    let written_zone = reading.zone.map(|minutes| Zone::fixed(60 * minutes));
    let zone = written_zone.as_ref().unwrap_or(default_zone);
    let mut time = zone.to_utc(reading.starting_point(default_zone.to_local(base)))?;
    if let Some(Shift { months, days, seconds }) = reading.shift {
        for span in [Span::Months(months), Span::Days(days), Span::Seconds(seconds)] {
            time = span.add_to(time, zone, CALENDAR)?;
        }
    }
    if let Some((ordinal, weekday)) = reading.weekday.filter(|_| reading.date.is_none()) {
        let local = zone.to_local(time);
        let weeks = if ordinal > 0 { ordinal - 1 } else { ordinal };
        time = zone.to_utc(LocalTime {
            day: calendar::weekday_on_or_before(weekday, local.day + 6) + 7 * weeks,
            ..local
        })?;
    }
    if let Some((ordinal, month)) = reading.month {
        let now = CALENDAR.date(zone.to_local(time).day).month;
        let (years, months) = if ordinal > 0 {
            (ordinal - 1, (month - now - 1).rem_euclid(12) + 1)
        } else {
            (ordinal + 1, -(now - month - 1).rem_euclid(12) - 1)
        };
        for months in [12 * years, months] {
            time = Span::Months(months).add_to(time, zone, CALENDAR)?;
        }
    }
    Ok(time)
}

impl Reading {
    /// The date and time that are written, with the rest taken from `base`.
    fn starting_point(&self, base: LocalTime) -> LocalTime {
        let day = self.date.as_ref().map_or(base.day, |date| {
            let year = match date.year {
                Some(year @ ..100) => year + if year >= PIVOT_YEAR { 1900 } else { 2000 },
                Some(year) => year,
                None => CALENDAR.date(base.day).year,
            };
            CALENDAR.day(year, date.month, date.day)
        });
        let names_day = self.date.is_some()
            || self.weekday.is_some()
            || self.month.is_some()
            || self.shift.is_some_and(|shift| shift.months != 0 || shift.days != 0);
        LocalTime { day, second: self.second_of_day.unwrap_or(if names_day { 0 } else { base.second }) }
    }
}
