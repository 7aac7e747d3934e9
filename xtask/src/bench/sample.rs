//! One measured run of a script, and statistics over several.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::process;

/// The shell reports its own peak, which the standard library cannot learn of a child process.
const REPORT_PEAK_MEMORY: &str = include_str!("../../bench/measures/peak_memory.tcl");

/// A way to run a script: the shell, the words before the script's name, and those after it.
#[derive(Clone, Copy)]
pub struct Way<'a> {
    pub shell: &'a Path,
    pub options: &'a [&'a str],
    pub arguments: &'a [&'a str],
}

impl<'a> Way<'a> {
    pub fn new(shell: &'a Path, arguments: &'a [&'a str]) -> Self {
        Self { shell, options: &[], arguments }
    }
}

pub struct Sample {
    pub output: String,
    seconds: f64,
    /// Unknown on systems without `/proc`.
    peak_kib: Option<f64>,
    /// The pages of program and library files, which all processes share.
    file_kib: Option<f64>,
}

impl Sample {
    pub fn take(way: Way<'_>, script: &str, timeout: Duration) -> Result<Self> {
        let (Way { shell, options, arguments }, script) = (way, format!("{script}\n{REPORT_PEAK_MEMORY}"));
        let mut command = Command::new(shell);
        command.args(options);
        let outcome = process::run_script_in(command, &script, arguments, timeout)?;
        if !outcome.succeeded() {
            return Err(Error::shell(shell, outcome.ending()));
        }
        let [peak_kib, file_kib] = ["VmHWM:", "RssFile:"].map(|field| {
            outcome
                .stderr
                .lines()
                .find_map(|line| line.strip_prefix(field)?.strip_suffix("kB")?.trim().parse().ok())
        });
        Ok(Self { output: outcome.stdout, seconds: outcome.elapsed.as_secs_f64(), peak_kib, file_kib })
    }
}

pub fn seconds(samples: &[Sample]) -> f64 {
    median(samples.iter().map(|sample| sample.seconds))
}

/// The median peak, or NaN where it is unknown.
pub fn peak_kib(samples: &[Sample]) -> f64 {
    median(samples.iter().filter_map(|sample| sample.peak_kib))
}

/// As [`peak_kib`], without the pages of files.
pub fn private_peak_kib(samples: &[Sample]) -> f64 {
    median(samples.iter().filter_map(|sample| Some(sample.peak_kib? - sample.file_kib?)))
}

/// The median of the figure that a script measures and prints itself.
pub fn printed_figure(samples: &[Sample]) -> f64 {
    median(samples.iter().filter_map(|sample| sample.output.trim().parse().ok()))
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => values[(count - 1) / 2].midpoint(values[count / 2]),
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_are_right() {
        assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
        assert_eq!(median([9.0, 1.0, 2.0, 4.0]), 3.0);
        assert!((geometric_mean(&[2.0, 8.0]) - 4.0).abs() < 1e-12);
    }
}
