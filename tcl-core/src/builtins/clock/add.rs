//! `clock add`.

use super::calendar::{Calendar, LocalTime};
use super::fault::Fault;
use super::locale::Locale;
use super::options::{self, Accepted, Name, Options};
use super::zone::Zone;
use crate::{Choices, Interp, Result, Value, budget};

const USAGE: &str = "clockval ?number units?... ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?";

const OPTIONS: Accepted = Accepted(
    Choices::new("option", &[("-gmt", Name::Gmt), ("-locale", Name::Locale), ("-timezone", Name::Zone)]),
    ", must be -gmt, -locale or -timezone",
);

/// So many of one of the three units that do not convert into each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Span {
    Months(i64),
    Days(i64),
    Seconds(i64),
}

impl Span {
    /// `unit` is in the singular.
    pub(super) fn of_unit(unit: &str) -> Option<Self> {
        Some(match unit {
            "year" => Self::Months(12),
            "month" => Self::Months(1),
            "week" => Self::Days(7),
            "day" => Self::Days(1),
            "hour" => Self::Seconds(3600),
            "minute" => Self::Seconds(60),
            "second" => Self::Seconds(1),
            _ => return None,
        })
    }

    fn times(self, count: i64) -> Self {
        match self {
            Self::Months(months) => Self::Months(months * count),
            Self::Days(days) => Self::Days(days * count),
            Self::Seconds(seconds) => Self::Seconds(seconds * count),
        }
    }

    /// Days and months keep the local time of day.
    pub(super) fn add_to(self, utc: i64, zone: &Zone, calendar: Calendar) -> Result<i64> {
        /// More days or months than any two times are apart.
        const FARTHEST: u64 = 1 << 48;
        let local = zone.to_local(utc);
        let day = match self {
            Self::Seconds(seconds) => return Ok(utc.checked_add(seconds).ok_or(Fault::DateTooLarge)?),
            Self::Days(count) | Self::Months(count) if count.unsigned_abs() > FARTHEST => {
                return Err(Fault::DateTooLarge.into());
            }
            Self::Days(days) => local.day + days,
            Self::Months(months) => calendar.add_months(local.day, months),
        };
        zone.to_utc(LocalTime { day, ..local })
    }
}

/// A count is a 32-bit integer, signed or not. Any other word in its place is an option.
fn count(word: &Value) -> Result<Option<i64>> {
    let integer = word.number()?.and_then(|number| Value::from(number).as_int());
    Ok(integer.filter(|count| count.unsigned_abs() <= u32::MAX.into()))
}

pub(super) fn add(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (start, pairs) = options::split_subject(args, "add", USAGE)?;
    let (pairs, mut options) = (pairs.as_chunks().0, Options::default());
    for [name, value] in pairs {
        budget::work(2)?;
        if count(name)?.is_none() {
            options.set(&OPTIONS, name, value)?;
        }
    }
    if start.number()?.is_none() {
        return Err(Fault::NotNumber(start.text()?).into());
    }
    let (mut time, zone) = (options::clock_value(start)?, options.zone(interp)?);
    let calendar = Locale::new(interp, options.locale)?.calendar()?;
    for [amount, unit] in pairs {
        budget::work(20)?;
        if let Some(count) = count(amount)? {
            let unit = unit.text()?;
            let span = Span::of_unit(unit.strip_suffix('s').unwrap_or(&unit)).ok_or(Fault::BadUnit(unit))?;
            time = span.times(count).add_to(time, &zone, calendar)?;
        }
    }
    Ok(time.into())
}
