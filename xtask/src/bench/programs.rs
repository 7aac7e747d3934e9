//! Times the benchmark programs under both shells.

use std::fs;
use std::path::Path;

use super::sample::{geometric_mean, peak_kib, private_peak_kib, seconds};
use super::{Bench, Tally, programs_folder};
use crate::error::{Error, Result};
use crate::workspace;

/// Its ratio is so large that it would flatter the mean.
const OUTSIDE_THE_MEAN: &str = "sandbox_churn";

pub(super) fn run(bench: &Bench<'_>, tally: &mut Tally<'_>) -> Result<()> {
    let programs = workspace::scripts(&programs_folder())?;
    if programs.iter().any(|program| bench.options.names.admits(&workspace::stem(program))) {
        println!(
            "{:<16}{:>11}{:>11}{:>10}{:>22}{:>22}",
            "program", "Tcl", "tclcell", "speed-up", "Tcl peak (private)", "tclcell peak"
        );
    }
    let mut speedups = Vec::new();
    for program in programs {
        let name = workspace::stem(&program);
        let speedup = tally.attempt(&name, || measure(bench, &name, &program));
        speedups.extend(speedup.filter(|_| name != OUTSIDE_THE_MEAN));
    }
    if speedups.len() > 1 {
        println!(
            "\ngeometric mean of {} programs, without {OUTSIDE_THE_MEAN}: {:.2}x; slowest: {:.2}x\n",
            speedups.len(),
            geometric_mean(&speedups),
            speedups.iter().copied().fold(f64::INFINITY, f64::min),
        );
    }
    Ok(())
}

/// Prints a program's row, and returns its speed-up.
fn measure(bench: &Bench<'_>, name: &str, program: &Path) -> Result<f64> {
    let script = fs::read_to_string(program).map_err(Error::at(program))?;
    let samples = bench.side_by_side(&script, &[])?;
    bench.check_outputs(&samples)?;
    let [reference, ours] = samples.each_ref().map(|samples| seconds(samples));
    let [reference_peak, our_peak] = samples.each_ref().map(|samples| {
        format!("{:.1} ({:.1}) MiB", peak_kib(samples) / 1024.0, private_peak_kib(samples) / 1024.0)
    });
    let speedup = reference / ours;
    println!(
        "{name:<16}{reference:>9.3} s{ours:>9.3} s{speedup:>9.2}x\
         {reference_peak:>22}{our_peak:>22}"
    );
    Ok(speedup)
}
