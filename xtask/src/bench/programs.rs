//! Times the benchmark programs under both shells.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::sample::{Way, geometric_mean, median, peak_kib, private_peak_kib, seconds};
use super::{Bench, Tally, programs_folder};
use crate::error::{Error, Result};
use crate::{process, workspace};

/// Its ratio is so large that it would flatter the mean.
const OUTSIDE_THE_MEAN: &str = "sandbox_churn";

pub(super) fn run(bench: &Bench<'_>, tally: &mut Tally<'_>) -> Result<()> {
    let folder = programs_folder();
    run_set(bench, tally, "real programs", &folder.join("real"), |name| lacking(bench, name))?;
    run_set(bench, tally, "own programs", &folder, |_| None)
}

/// What a real program needs that this machine does not have.
fn lacking(bench: &Bench<'_>, name: &str) -> Option<&'static str> {
    if name == "lisp" {
        let has_lisp = env::var_os("MAL").is_some_and(|folder| Path::new(&folder).is_absolute());
        return (!has_lisp).then_some("set MAL to the full path of impls/tcl in a copy of kanaka/mal");
    }
    // A reference that does not start at all is reported by the measurement.
    let (reference, timeout) = (bench.options.reference(), bench.options.timeout);
    let probe = process::run_script(reference, "package require snit", &[], timeout);
    probe.is_ok_and(|probe| !probe.succeeded()).then_some("tcllib is not installed")
}

/// Prints the rows and the mean of the programs in `folder`.
fn run_set(
    bench: &Bench<'_>,
    tally: &mut Tally<'_>,
    title: &str,
    folder: &Path,
    lacking: impl Fn(&str) -> Option<&'static str>,
) -> Result<()> {
    let mut programs = workspace::scripts(folder)?;
    programs.retain(|program| bench.options.names.admits(&workspace::stem(program)));
    if programs.is_empty() {
        return Ok(());
    }
    println!(
        "{title:<16}{:>11}{:>20}{:>20}{:>22}{:>22}",
        "Tcl", "--no-jit", "tclcell", "Tcl peak (private)", "tclcell peak"
    );
    let (mut speedups, mut left_out) = (Vec::new(), Vec::new());
    for program in programs {
        let name = workspace::stem(&program);
        let speedup = match lacking(&name) {
            Some(reason) => {
                println!("{name:<16}SKIPPED: {reason}");
                None
            }
            None => tally.attempt(&name, || measure(bench, &name, &program)),
        };
        match speedup.filter(|_| name != OUTSIDE_THE_MEAN) {
            Some(speedup) => speedups.push(speedup),
            None => left_out.push(name),
        }
    }
    if speedups.len() > 1 {
        let without =
            if left_out.is_empty() { String::new() } else { format!(", without {}", left_out.join(", ")) };
        println!("\ngeometric mean of {} {title}{without}:", speedups.len());
        for (tier, name) in ["--no-jit", "tclcell"].into_iter().enumerate() {
            let speedups: Vec<_> = speedups.iter().map(|both| both[tier]).collect();
            let slowest = speedups.iter().copied().fold(f64::INFINITY, f64::min);
            println!("  {name:<10}{:.2}x; slowest: {slowest:.2}x", geometric_mean(&speedups));
        }
    }
    println!();
    Ok(())
}

/// Prints a program's row, and returns its speed-ups when interpreted and with native code.
fn measure(bench: &Bench<'_>, name: &str, program: &Path) -> Result<[f64; 2]> {
    let script = fs::read_to_string(program).map_err(Error::at(program))?;
    let (reference, native) = (Way::new(bench.options.reference(), &[]), Way::new(bench.shell, &[]));
    let interpreted = Way { options: if has_tiers(bench)? { &["--no-jit"] } else { &[] }, ..native };
    let samples = bench.alternate(&script, [reference, interpreted, native])?;
    bench.check_outputs(&samples)?;
    let [reference, interpreted, native] = samples.each_ref().map(|samples| seconds(samples));
    let [reference_peak, _, our_peak] = samples.each_ref().map(|samples| {
        format!("{:.1} ({:.1}) MiB", peak_kib(samples) / 1024.0, private_peak_kib(samples) / 1024.0)
    });
    let speedups = [reference / interpreted, reference / native];
    println!(
        "{name:<16}{reference:>9.3} s{interpreted:>9.3} s{:>8.2}x{native:>9.3} s{:>8.2}x\
         {reference_peak:>22}{our_peak:>22}",
        speedups[0], speedups[1]
    );
    if let Some(lua) = seconds_in_lua(bench, program, &samples[0][0].output) {
        println!("{:<47}{lua:>9.3} s{:>8.2}x", "  in LuaJIT", reference / lua);
    }
    Ok(speedups)
}

/// Whether the shell can be told to do without native code, which an earlier release cannot.
fn has_tiers(bench: &Bench<'_>) -> Result<bool> {
    Ok(process::run(Command::new(bench.shell).arg("--help"), bench.options.timeout)?
        .stdout
        .contains("--no-jit"))
}

/// The time of the same algorithm in LuaJIT, if both are there and it prints what is `expected`.
fn seconds_in_lua(bench: &Bench<'_>, program: &Path, expected: &str) -> Option<f64> {
    let program = Some(program.with_extension("lua")).filter(|program| program.exists())?;
    let run = |_| {
        let outcome = process::run(Command::new("luajit").arg(&program), bench.options.timeout).ok()?;
        (outcome.stdout == expected).then_some(outcome.elapsed.as_secs_f64())
    };
    (0..bench.options.rounds).map(run).collect::<Option<Vec<_>>>().map(median)
}
