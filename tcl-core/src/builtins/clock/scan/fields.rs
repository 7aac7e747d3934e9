//! Deciding a time from the fields that were scanned.

use crate::builtins::clock::calendar::{Calendar, LocalTime};
use crate::builtins::clock::fault::Fault;
use crate::builtins::clock::zone::{self, Zone};
use crate::{Result, Text};

/// 31 December 9999.
const LAST_DAY: i64 = 5_373_484;
/// Two-digit years from this one on are of the twentieth century.
const PIVOT_YEAR: i64 = 38;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Seconds,
    JulianDay,
    IsBeforeEra,
    Century,
    /// Within the century.
    Year,
    FullYear,
    Month,
    DayOfMonth,
    DayOfYear,
    /// Of the ISO 8601 week date.
    WeekYear,
    FullWeekYear,
    Week,
    Weekday,
    Hour,
    HourOfHalfDay,
    IsAfternoon,
    Minute,
    Second,
    Ignored,
}

use Field::*;

/// The sets of fields that name a day, by rank. Within a rank, the set that lies further right wins.
const DATES: &[&[&[Field]]] = &[
    &[&[JulianDay]],
    &[&[Century, Year, Month, DayOfMonth], &[Century, Year, DayOfYear], &[FullWeekYear, Week, Weekday]],
    &[&[Year, Month, DayOfMonth], &[Year, DayOfYear], &[WeekYear, Week, Weekday]],
    &[&[Month, DayOfMonth], &[DayOfYear], &[Week, Weekday]],
    &[&[DayOfMonth]],
    &[&[Weekday]],
];

const HOURS: &[&[Field]] = &[&[Hour], &[HourOfHalfDay, IsAfternoon]];

#[derive(Default)]
pub(super) struct Fields {
    /// The last value of each field, and its place among all that were read.
    values: [Option<(i64, usize)>; Ignored as usize + 1],
    count: usize,
    pub(super) zone: Option<Text>,
}

impl Fields {
    pub(super) fn set(&mut self, field: Field, value: i64) -> Result<()> {
        let value = match (field, value) {
            (FullYear, _) => {
                return self.set(Century, value / 100).and_then(|()| self.set(Year, value % 100));
            }
            (Weekday, 0) => 7,
            (Weekday, 8..) => return Err(Fault::BadWeekday.into()),
            _ => value,
        };
        self.count += 1;
        self.values[field as usize] = Some((value, self.count));
        Ok(())
    }

    fn get(&self, field: Field) -> Option<i64> {
        self.values[field as usize].map(|(value, _)| value)
    }

    /// The complete set that lies furthest right.
    fn choose(&self, sets: &[&'static [Field]]) -> Option<&'static [Field]> {
        let places = |set: &[Field]| {
            let mut places = [0; 4];
            for (place, &field) in places.iter_mut().zip(set) {
                *place = self.values[field as usize]?.1;
            }
            places.sort_unstable_by(|left, right| right.cmp(left));
            Some(places)
        };
        sets.iter()
            .filter_map(|&set| Some((places(set)?, set)))
            .max_by_key(|&(places, _)| places)
            .map(|(_, set)| set)
    }

    /// What the fields leave open is taken from `base`.
    pub(super) fn resolve(
        &self,
        base: i64,
        calendar: Calendar,
        default_zone: impl FnOnce() -> Result<Zone>,
    ) -> Result<i64> {
        if let Some(seconds) = self.get(Seconds) {
            return Ok(seconds);
        }
        let zone = self.zone.as_ref().map_or_else(default_zone, written_zone)?;
        let today = zone.to_local(base).day;
        let day = DATES
            .iter()
            .find_map(|sets| self.choose(sets))
            .map_or(today, |set| self.day(set, today, calendar));
        if day > LAST_DAY {
            return Err(Fault::DateTooLarge.into());
        }
        zone.to_utc(LocalTime { day, second: self.second_of_day() })
    }

    fn day(&self, set: &[Field], today: i64, calendar: Calendar) -> i64 {
        let chosen = |field| self.get(field).filter(|_| set.contains(&field));
        let widen = |year| year + if year >= PIVOT_YEAR { 1900 } else { 2000 };
        if let Some(day) = chosen(JulianDay) {
            return day;
        }
        if let Some(weekday) = chosen(Weekday) {
            let (this_year, this_week) = calendar.week_date(today);
            let year = chosen(FullWeekYear).or(chosen(WeekYear).map(widen)).unwrap_or(this_year);
            return calendar.day_of_week_date(year, chosen(Week).unwrap_or(this_week), weekday);
        }
        let date = calendar.date(today);
        let year = match (chosen(Century), chosen(Year)) {
            (Some(century), Some(year)) if self.get(IsBeforeEra) == Some(1) => 1 - (100 * century + year),
            (Some(century), Some(year)) => 100 * century + year,
            (_, year) => year.map_or(date.year, widen),
        };
        match chosen(DayOfYear) {
            Some(day) => calendar.day(year, 1, day),
            None => calendar.day(
                year,
                chosen(Month).unwrap_or(date.month),
                chosen(DayOfMonth).unwrap_or(date.day),
            ),
        }
    }

    /// A field counts only if the larger ones are there too.
    fn second_of_day(&self) -> i64 {
        let value = |field| self.get(field).unwrap_or(0);
        let hour = match self.choose(HOURS) {
            None => return 0,
            Some([Hour]) => value(Hour),
            Some(_) => {
                (if value(HourOfHalfDay) == 12 { 0 } else { value(HourOfHalfDay) }) + 12 * value(IsAfternoon)
            }
        };
        3600 * hour + self.get(Minute).map_or(0, |minute| 60 * minute + value(Second))
    }
}

fn written_zone(name: &Text) -> Result<Zone> {
    let offset = zone::parse_offset(name)
        .or_else(|| Some(60 * zone::abbreviation(&name.to_ascii_lowercase())?.minutes));
    Ok(Zone::fixed(offset.ok_or_else(|| Fault::NoAbbreviation(name.clone()))?))
}
