//! Days and dates. A calendar is Julian until its changeover, and Gregorian from then on.
//!
//! Days are Julian Day Numbers. Years are astronomical, so year 0 is 1 BCE.

use super::fault::Fault;
use crate::Result;

pub(super) const SECONDS_PER_DAY: i64 = 86_400;
/// 1 January 1970.
const EPOCH_DAY: i64 = 2_440_588;

/// The day before 1 March of year 0. Years are counted from March, which puts the leap day last.
const GREGORIAN_ORIGIN: i64 = 1_721_119;
const JULIAN_ORIGIN: i64 = 1_721_117;
const DAYS_PER_4_YEARS: i64 = 1461;
const DAYS_PER_400_YEARS: i64 = 146_097;

/// The first Gregorian day.
#[derive(Clone, Copy, Debug)]
pub(super) struct Calendar(pub(super) i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    pub(super) year: i64,
    pub(super) month: i64,
    pub(super) day: i64,
    is_gregorian: bool,
}

/// A reading of a clock on the wall.
#[derive(Clone, Copy)]
pub(super) struct LocalTime {
    pub(super) day: i64,
    pub(super) second: i64,
}

impl LocalTime {
    pub(super) fn from_seconds(seconds: i64) -> Self {
        Self {
            day: seconds.div_euclid(SECONDS_PER_DAY) + EPOCH_DAY,
            second: seconds.rem_euclid(SECONDS_PER_DAY),
        }
    }

    pub(super) fn seconds(self) -> Result<i64> {
        let seconds =
            i128::from(self.day - EPOCH_DAY) * i128::from(SECONDS_PER_DAY) + i128::from(self.second);
        Ok(seconds.try_into().map_err(|_| Fault::DateTooLarge)?)
    }
}

/// From 1 for Monday to 7 for Sunday.
pub(super) fn weekday(day: i64) -> i64 {
    day.rem_euclid(7) + 1
}

/// The last day up to `day` that is the `wanted` weekday. Sunday is 0 or 7.
pub(super) fn weekday_on_or_before(wanted: i64, day: i64) -> i64 {
    day - (weekday(day) - wanted).rem_euclid(7)
}

/// A month or day that is out of range carries over.
fn day_in(is_gregorian: bool, year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = (year + (month - 3).div_euclid(12), (month - 3).rem_euclid(12));
    let days = 365 * year + year.div_euclid(4) + (153 * month + 2) / 5 + day;
    if is_gregorian {
        GREGORIAN_ORIGIN + days - year.div_euclid(100) + year.div_euclid(400)
    } else {
        JULIAN_ORIGIN + days
    }
}

impl Date {
    pub(super) fn day_of_year(self) -> i64 {
        day_in(self.is_gregorian, self.year, self.month, self.day)
            - day_in(self.is_gregorian, self.year, 1, 0)
    }

    pub(super) fn days_in_year(self) -> i64 {
        day_in(self.is_gregorian, self.year + 1, 1, 1) - day_in(self.is_gregorian, self.year, 1, 1)
    }
}

impl Calendar {
    /// 15 October 1582.
    pub(super) const PAPAL: Self = Self(2_299_161);
    /// 14 September 1752.
    pub(super) const BRITISH: Self = Self(2_361_222);

    pub(super) fn day(self, year: i64, month: i64, day: i64) -> i64 {
        let gregorian = day_in(true, year, month, day);
        if gregorian >= self.0 { gregorian } else { day_in(false, year, month, day) }
    }

    pub(super) fn date(self, day: i64) -> Date {
        let is_gregorian = day >= self.0;
        let (centuries, days) = if is_gregorian {
            let quarters = 4 * (day - GREGORIAN_ORIGIN) - 1;
            (quarters.div_euclid(DAYS_PER_400_YEARS), quarters.rem_euclid(DAYS_PER_400_YEARS) / 4)
        } else {
            (0, day - JULIAN_ORIGIN - 1)
        };
        let quarters = 4 * days + 3;
        let (year, since_march) = (
            100 * centuries + quarters.div_euclid(DAYS_PER_4_YEARS),
            quarters.rem_euclid(DAYS_PER_4_YEARS) / 4,
        );
        let month = (5 * since_march + 2) / 153;
        Date {
            year: year + month / 10,
            month: (month + 2) % 12 + 1,
            day: since_march - (153 * month + 2) / 5 + 1,
            is_gregorian,
        }
    }

    /// The day of an ISO 8601 week date.
    pub(super) fn day_of_week_date(self, year: i64, week: i64, weekday: i64) -> i64 {
        weekday_on_or_before(1, self.day(year, 1, 4)) + 7 * (week - 1) + weekday - 1
    }

    /// The ISO 8601 year and week.
    pub(super) fn week_date(self, day: i64) -> (i64, i64) {
        let next = self.date(day - 3).year + 1;
        let year = if day >= self.day_of_week_date(next, 1, 1) { next } else { next - 1 };
        (year, (day - self.day_of_week_date(year, 1, 1)).div_euclid(7) + 1)
    }

    /// The same day of a later month, or the last if that month is too short.
    pub(super) fn add_months(self, day: i64, months: i64) -> i64 {
        let Date { year, month, day, is_gregorian } = self.date(day);
        let month = month + months;
        let length = day_in(is_gregorian, year, month + 1, 1) - day_in(is_gregorian, year, month, 1);
        self.day(year, month, day.min(length))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn a_date_names_its_day(day in prop_oneof![-1i64 << 46..1 << 46, 2_299_000i64..2_362_000]) {
            for calendar in [Calendar::PAPAL, Calendar::BRITISH] {
                let date = calendar.date(day);
                prop_assert!((1..=12).contains(&date.month) && (1..=31).contains(&date.day));
                prop_assert_eq!(calendar.day(date.year, date.month, date.day), day);
                let (year, week) = calendar.week_date(day);
                prop_assert!((1..=53).contains(&week));
                prop_assert_eq!(calendar.day_of_week_date(year, week, weekday(day)), day);
            }
        }
    }
}
