//! POSIX `TZ` strings. Tcl allows shorter names than POSIX does, and has default rules for summer time.

use jiff::tz::TimeZone;

use super::{LONGEST_NAME, Names, Zone};

pub(super) fn parse(text: &str) -> Option<Zone> {
    let (standard_name, rest) = split_name(text).filter(|_| text.len() <= LONGEST_NAME)?;
    let (standard, rest) = split_offset(rest);
    let east = -seconds_of(standard)?;
    if rest.is_empty() {
        return Some(Zone::Fixed { offset: east, name: standard_name.into() });
    }
    let (summer_name, rest) = split_name(rest)?;
    let (summer, rules) = split_offset(rest);
    let rules = if rules.is_empty() { default_rules(east) } else { rules.to_ascii_uppercase() };
    let transitions = TimeZone::posix(&format!("STD{standard}DST{summer}{rules}")).ok()?;
    Some(Zone::varying(transitions, Names::Given(standard_name.into(), summer_name.into())))
}

/// Those of Europe and Russia east of Greenwich, and of the United States elsewhere.
fn default_rules(east: i64) -> String {
    match east / 3600 {
        hours @ 0..=2 => format!(",M3.5.0/{},M10.5.0/{}", hours + 1, hours + 2),
        3..=12 => ",M3.5.0/2,M10.5.0/3".to_owned(),
        _ => ",M3.2.0/2,M11.1.0/2".to_owned(),
    }
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = match text.strip_prefix('<') {
        Some(quoted) => quoted.split_once('>')?,
        None => text.split_at(text.find(|next: char| !next.is_alphabetic()).unwrap_or(text.len())),
    };
    let is_valid = !name.is_empty() && name.chars().all(|next| next.is_alphanumeric() || "+-".contains(next));
    is_valid.then_some((name, rest))
}

fn split_offset(text: &str) -> (&str, &str) {
    text.split_at(text.find(|next| !matches!(next, '+' | '-' | ':' | '0'..='9')).unwrap_or(text.len()))
}

/// `h`, `h:m` or `h:m:s`, with an optional sign.
fn seconds_of(offset: &str) -> Option<i64> {
    let mut parts = offset.strip_prefix(['+', '-']).unwrap_or(offset).split(':');
    let mut seconds = 0;
    for (unit, part) in [3600, 60, 1].into_iter().zip(&mut parts) {
        let is_valid = part.len() <= 2 && part.bytes().all(|digit| digit.is_ascii_digit());
        seconds += unit * part.parse::<i64>().ok().filter(|_| is_valid)?;
    }
    parts.next().is_none().then_some(if offset.starts_with('-') { -seconds } else { seconds })
}
