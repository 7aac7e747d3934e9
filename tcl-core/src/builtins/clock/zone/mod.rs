//! Time zones: finding one by name, and converting between UTC and its local time.

mod abbreviation;
mod files;
mod local;
mod posix;

use std::ops::RangeInclusive;
use std::rc::Rc;

pub(super) use abbreviation::{Abbreviation, abbreviation};
use files::ZoneFiles;
use jiff::Timestamp;
use jiff::tz::{TimeZone, TimeZoneDatabase};

use super::calendar::LocalTime;
use super::fault::Fault;
use crate::{Charge, Extension, Interp, Result, Table, Text, budget};

/// An interpreter remembers no more zones than this.
const CACHED_ZONES: usize = 32;
/// No name or POSIX rule is longer.
const LONGEST_NAME: usize = 256;
/// Finding a zone and reading its rules.
const LOADING_WORK: usize = 2_000;
const RULES_BYTES: usize = 512;

#[derive(Clone)]
pub(super) enum Zone {
    /// Seconds east of Greenwich.
    Fixed {
        offset: i64,
        name: Text,
    },
    Varying(Rc<Rules>),
}

pub(super) struct Rules {
    transitions: TimeZone,
    names: Names,
    _charge: Charge,
}

/// What `%Z` shows.
enum Names {
    Recorded,
    /// For standard time and for summer time.
    Given(Text, Text),
    Offset,
}

#[derive(Default)]
struct Known(Table<Zone>);

impl Extension for Known {}

/// The seconds that the rules can be asked about, with room for any offset. Others get the nearest.
const SUPPORTED: RangeInclusive<i64> = -377_000_000_000..=253_402_000_000;

fn timestamp(seconds: i64) -> Timestamp {
    Timestamp::from_second(seconds.clamp(*SUPPORTED.start(), *SUPPORTED.end())).unwrap_or_default()
}

impl Zone {
    pub(super) fn gmt() -> Self {
        Self::Fixed { offset: 0, name: "GMT".into() }
    }

    pub(super) fn fixed(offset: i64) -> Self {
        Self::Fixed { offset, name: spell_offset(offset).into() }
    }

    fn varying(transitions: TimeZone, names: Names) -> Self {
        Self::Varying(Rc::new(Rules { transitions, names, _charge: Charge::overdraw(RULES_BYTES) }))
    }

    /// The zone that `-timezone` names. The empty name is the interpreter's own.
    pub(super) fn named(interp: &mut Interp, name: &Text) -> Result<Self> {
        match name.as_str() {
            "" => local::default_zone(interp),
            ":localtime" => local::system_zone(interp),
            _ => Self::explicit(interp, name),
        }
    }

    fn explicit(interp: &mut Interp, name: &Text) -> Result<Self> {
        let (files, known) = (ZoneFiles::of(interp), &mut interp.extension_mut::<Known>().0);
        if let Some(zone) = known.get(name) {
            return Ok(zone.clone());
        }
        budget::work(LOADING_WORK)?;
        let zone = Self::parse(name, files).ok_or_else(|| Fault::NoZone(name.clone()))?;
        if known.len() == CACHED_ZONES {
            *known = Table::new();
        }
        known.insert(name.clone(), zone.clone())?;
        Ok(zone)
    }

    fn parse(name: &Text, files: ZoneFiles) -> Option<Self> {
        if name.len() > LONGEST_NAME {
            return None;
        }
        if let Some(offset) = parse_offset(name) {
            return Some(Self::Fixed { offset, name: name.clone() });
        }
        posix::parse(name).or_else(|| {
            let location = name.strip_prefix(':').unwrap_or(name);
            // The database ignores case, and Tcl does not.
            let bundled = || {
                TimeZoneDatabase::bundled()
                    .get(location)
                    .ok()
                    .filter(|zone| zone.iana_name() == Some(location))
            };
            Some(Self::varying(files.named(location).or_else(bundled)?, Names::Recorded))
        })
    }

    /// The same zone with offsets for names.
    fn unnamed(self) -> Self {
        match self {
            Self::Fixed { offset, .. } => Self::fixed(offset),
            Self::Varying(rules) => Self::varying(rules.transitions.clone(), Names::Offset),
        }
    }

    pub(super) fn offset_at(&self, utc: i64) -> i64 {
        match self {
            Self::Fixed { offset, .. } => *offset,
            Self::Varying(rules) => rules.transitions.to_offset(timestamp(utc)).seconds().into(),
        }
    }

    pub(super) fn name_at(&self, utc: i64) -> Text {
        let rules = match self {
            Self::Fixed { name, .. } => return name.clone(),
            Self::Varying(rules) => rules,
        };
        let info = rules.transitions.to_offset_info(timestamp(utc));
        match &rules.names {
            Names::Recorded => info.abbreviation().into(),
            Names::Given(standard, summer) => if info.dst().is_dst() { summer } else { standard }.clone(),
            Names::Offset => spell_offset(info.offset().seconds().into()).into(),
        }
    }

    pub(super) fn to_local(&self, utc: i64) -> LocalTime {
        LocalTime::from_seconds(utc.saturating_add(self.offset_at(utc)))
    }

    /// The offset is guessed from the local time read as UTC, and corrected until a guess recurs.
    /// That decides, as Tcl does, the times that the clocks skip or repeat.
    pub(super) fn to_utc(&self, local: LocalTime) -> Result<i64> {
        let seconds = local.seconds()?;
        #[expect(clippy::disallowed_types, reason = "one for each of the zone's offsets at most")]
        let (mut guesses, mut offset) = (smallvec::SmallVec::<[i64; 4]>::new(), self.offset_at(seconds));
        while !guesses.contains(&offset) {
            guesses.push(offset);
            offset = self.offset_at(seconds.saturating_sub(offset));
        }
        Ok(seconds.checked_sub(offset).ok_or(Fault::DateTooLarge)?)
    }
}

/// `+hh`, `+hhmm` or `+hhmmss`, with or without colons.
pub(super) fn parse_offset(text: &str) -> Option<i64> {
    let (sign, mut rest) = match text.as_bytes() {
        [b'+', rest @ ..] => (1, rest),
        [b'-', rest @ ..] => (-1, rest),
        _ => return None,
    };
    let mut seconds = 0;
    for unit in [3600, 60, 1] {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', after @ ..] = rest else { return None };
        seconds += unit * i64::from((tens - b'0') * 10 + (ones - b'0'));
        if after.is_empty() {
            return Some(sign * seconds);
        }
        rest = after.strip_prefix(b":").unwrap_or(after);
    }
    None
}

/// `+hhmm`, with seconds if there are any.
pub(super) fn spell_offset(offset: i64) -> String {
    let (sign, size) = (if offset < 0 { '-' } else { '+' }, offset.unsigned_abs());
    let mut text = format!("{sign}{:02}{:02}", size / 3600, size / 60 % 60);
    if size % 60 != 0 {
        text += &format!("{:02}", size % 60);
    }
    text
}
