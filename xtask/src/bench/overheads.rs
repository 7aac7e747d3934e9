//! Measures what interpreters, limits and starting up cost.

use super::sample::{Way, geometric_mean, median, peak_kib, printed_figure, seconds};
use super::{Bench, Tally, programs_folder};
use crate::error::{Error, Result};
use crate::process;

const CREATE_DELETE: &str = include_str!("../../bench/measures/create_delete.tcl");
const IDLE_CHILDREN: &str = include_str!("../../bench/measures/idle_children.tcl");
const IN_CHILD: &str = include_str!("../../bench/measures/in_child.tcl");

const IDLE_COUNT: u32 = 500;
const STARTS_PER_ROUND: usize = 20;
/// Programs that between them lean on calls, arithmetic and allocation.
const LIMITED_PROGRAMS: &[&str] = &["fib", "mandelbrot", "lists", "strings", "tables"];

pub(super) fn run(bench: &Bench<'_>, tally: &mut Tally<'_>) {
    let mut compare = |name, unit, measure: fn(&Bench<'_>) -> Result<[f64; 2]>| {
        if let Some([reference, ours]) = tally.attempt(name, || measure(bench)) {
            let ratio = reference / ours;
            println!("{name:<16}Tcl {reference:.2} {unit}, tclcell {ours:.2} {unit}: {ratio:.2}x");
        }
    };
    compare("create_delete", "µs", create_delete);
    compare("idle_memory", "KiB", idle_memory);
    compare("startup", "ms", startup);
    tally.attempt("limits", || limits(bench));
}

/// The microseconds it takes to create and delete a safe interpreter.
fn create_delete(bench: &Bench<'_>) -> Result<[f64; 2]> {
    Ok(bench.side_by_side(CREATE_DELETE, &[])?.map(|samples| printed_figure(&samples)))
}

/// The KiB that one more idle safe interpreter takes.
fn idle_memory(bench: &Bench<'_>) -> Result<[f64; 2]> {
    let one = bench.side_by_side(IDLE_CHILDREN, &["1"])?;
    let many = bench.side_by_side(IDLE_CHILDREN, &[&(IDLE_COUNT + 1).to_string()])?;
    Ok([0, 1].map(|shell| (peak_kib(&many[shell]) - peak_kib(&one[shell])) / f64::from(IDLE_COUNT)))
}

/// The milliseconds it takes to run an empty script.
fn startup(bench: &Bench<'_>) -> Result<[f64; 2]> {
    let shells = [bench.options.reference(), bench.shell];
    for shell in shells {
        let outcome = process::run_script(shell, "", &[], bench.options.timeout)?;
        if !outcome.succeeded() {
            return Err(Error::shell(shell, outcome.ending()));
        }
    }
    let script = tempfile::NamedTempFile::with_suffix(".tcl")?;
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..bench.options.rounds * STARTS_PER_ROUND {
        for (shell, times) in shells.into_iter().zip(&mut times) {
            times.push(process::time_bare(shell, script.path())?.as_secs_f64() * 1000.0);
        }
    }
    Ok(times.map(median))
}

/// Prints how much longer programs take in a child under all four limits than in one under none.
fn limits(bench: &Bench<'_>) -> Result<()> {
    let percent = |ratio: f64| format!("{:+.1}%", (ratio - 1.0) * 100.0);
    let (mut ratios, mut details) = (Vec::new(), Vec::new());
    for name in LIMITED_PROGRAMS {
        let program = programs_folder().join(name).with_extension("tcl");
        let limited = [&*program.to_string_lossy(), "commands", "time", "memory", "work"];
        let runs = [Way::new(bench.shell, &limited[..1]), Way::new(bench.shell, &limited)];
        let samples = bench.alternate(IN_CHILD, runs)?;
        bench.check_outputs(&samples)?;
        let ratio = seconds(&samples[1]) / seconds(&samples[0]);
        ratios.push(ratio);
        details.push(format!("{name} {}", percent(ratio)));
    }
    let mean = percent(geometric_mean(&ratios));
    println!("{:<16}{mean} under all four ({})", "limits", details.join(", "));
    Ok(())
}
