//! The options that go with `--safe`.

use std::time::Duration;

use crate::arguments::UsageError;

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

/// One option. `None` lifts a limit.
pub enum Setting {
    Time(Option<Duration>),
    Memory(Option<usize>),
    Work(Option<u64>),
    Commands(Option<u64>),
    Directory { path: String, is_writable: bool },
    PackagePath(String),
    Stats,
}

impl Setting {
    /// Reads the option `name`, or gives `None` if it is not one of these.
    pub fn parse(
        name: &str,
        mut value: impl FnMut() -> Result<String, UsageError>,
    ) -> Result<Option<Self>, UsageError> {
        let mut amount = |units, example| {
            let text = value()?;
            let fault = || UsageError::BadValue { option: name.to_owned(), value: text.clone(), example };
            (text != "none").then(|| quantity(&text, units).ok_or_else(fault)).transpose()
        };
        Ok(Some(match name {
            "--time" => Self::Time(
                amount(DURATIONS, "2s or 500ms")?
                    .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            ),
            "--memory" => Self::Memory(amount(SIZES, "64MiB")?.map(|bytes| bytes as usize)),
            "--work" => Self::Work(amount(COUNTS, "1000000")?.map(|units| units as u64)),
            "--commands" => Self::Commands(amount(COUNTS, "1000000")?.map(|count| count as u64)),
            "--allow-read" | "--allow-write" => {
                Self::Directory { path: value()?, is_writable: name == "--allow-write" }
            }
            "--package-path" => Self::PackagePath(value()?),
            "--stats" => Self::Stats,
            _ => return Ok(None),
        }))
    }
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
