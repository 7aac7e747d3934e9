//! Checks that time and memory grow no faster than the job.

use super::sample::{Sample, Way, peak_kib, printed_figure};
use super::{Bench, Tally};
use crate::error::{Error, Result};

const SCRIPT: &str = include_str!("../../bench/measures/scaling.tcl");

/// Each job in the script, with its smaller size.
const JOBS: &[(&str, usize)] = &[
    ("lists", 100_000),
    ("sorting", 100_000),
    ("dicts", 50_000),
    ("strings", 100_000),
    ("scripts", 10_000),
    ("variables", 20_000),
    ("procedures", 10_000),
    ("timers", 10_000),
    ("children", 1_000),
];

/// Linear growth is 10 and quadratic 100. This leaves room for n log n and for cache misses.
const STEEPEST_GROWTH: f64 = 30.0;

pub(super) fn run(bench: &Bench<'_>, tally: &mut Tally<'_>) -> Result<()> {
    println!(
        "{:<16}{:>8}{:>12}{:>12}{:>8}{:>13}{:>13}{:>8}",
        "job", "n", "time at n", "at 10 n", "growth", "memory at n", "at 10 n", "growth"
    );
    let idle_kib = peak_kib(&[Sample::take(Way::new(bench.shell, &[]), "", bench.options.timeout)?]);
    for &(job, size) in JOBS {
        tally.attempt(job, || measure(bench, job, size, idle_kib));
    }
    Ok(())
}

fn measure(bench: &Bench<'_>, job: &str, size: usize, idle_kib: f64) -> Result<()> {
    let [small, large] = [size, size * 10].map(|size| size.to_string());
    let samples = bench
        .alternate(SCRIPT, [Way::new(bench.shell, &[job, &small]), Way::new(bench.shell, &[job, &large])])?;
    let [time, large_time] = samples.each_ref().map(|samples| printed_figure(samples) / 1000.0);
    let [memory, large_memory] = samples.map(|samples| (peak_kib(&samples) - idle_kib) / 1024.0);
    let (time_growth, memory_growth) = (large_time / time, large_memory / memory);
    println!(
        "{job:<16}{size:>8}{time:>9.1} ms{large_time:>9.1} ms{time_growth:>7.1}x\
         {memory:>9.1} MiB{large_memory:>9.1} MiB{memory_growth:>7.1}x"
    );
    if time_growth.max(memory_growth) > STEEPEST_GROWTH {
        return Err(Error::shell(bench.shell, "has costs that grow faster than the job"));
    }
    Ok(())
}
