//! The values of limits: a number with a unit, or `none`.

use std::time::Duration;

const DURATIONS: &[(&str, f64)] =
    &[("", 1.0), ("us", 1e-6), ("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0)];
const SIZES: &[(&str, f64)] = &[
    ("", 1.0),
    ("b", 1.0),
    ("k", 1024.0),
    ("kib", 1024.0),
    ("kb", 1e3),
    ("m", 1048576.0),
    ("mib", 1048576.0),
    ("mb", 1e6),
    ("g", 1073741824.0),
    ("gib", 1073741824.0),
    ("gb", 1e9),
];
const COUNTS: &[(&str, f64)] = &[("", 1.0), ("k", 1e3), ("m", 1e6), ("g", 1e9)];

/// A value was refused. This is an example of a good one.
pub struct Expected(pub &'static str);

pub fn duration(text: &str) -> Result<Option<Duration>, Expected> {
    let seconds = limit(text, DURATIONS, "2s or 500ms")?;
    Ok(seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
}

pub fn size(text: &str) -> Result<Option<usize>, Expected> {
    Ok(limit(text, SIZES, "64MiB")?.map(|bytes| bytes as usize))
}

pub fn count(text: &str) -> Result<Option<u64>, Expected> {
    Ok(limit(text, COUNTS, "1000000")?.map(|count| count as u64))
}

fn limit(text: &str, units: &[(&str, f64)], example: &'static str) -> Result<Option<f64>, Expected> {
    (text != "none").then(|| quantity(text, units).ok_or(Expected(example))).transpose()
}

/// A number that is not negative, times its unit.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let &(_, factor) = units.iter().find(|(unit, _)| unit.eq_ignore_ascii_case(&text[number.len()..]))?;
    number
        .trim_end()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number >= 0.0)
        .map(|number| number * factor)
}
