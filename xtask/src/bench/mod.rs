//! `cargo xtask bench`: speed and memory beside real Tcl, measured in alternation in one run.

mod overheads;
mod programs;
mod sample;
mod scaling;

use std::path::{Path, PathBuf};

use self::sample::{Sample, Way};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::workspace;

struct Bench<'a> {
    shell: &'a Path,
    options: &'a Options,
}

pub fn run(options: &Options) -> Result<bool> {
    let bench = Bench { shell: &options.shell("release")?, options };
    println!("{} against {}\n", bench.shell.display(), options.reference().display());
    let mut tally = Tally { options, attempted: 0, failed: 0 };
    if options.scaling {
        scaling::run(&bench, &mut tally)?;
    } else {
        programs::run(&bench, &mut tally)?;
        overheads::run(&bench, &mut tally);
    }
    if tally.attempted == 0 {
        return Err(Error::NothingSelected("benchmarks"));
    }
    Ok(tally.failed == 0)
}

/// Runs the chosen measures, and keeps one that fails from stopping the rest.
struct Tally<'a> {
    options: &'a Options,
    attempted: usize,
    failed: usize,
}

impl Tally<'_> {
    fn attempt<T>(&mut self, name: &str, measure: impl FnOnce() -> Result<T>) -> Option<T> {
        if !self.options.names.admits(name) {
            return None;
        }
        self.attempted += 1;
        let report = |error: &Error| {
            println!("{name:<16}FAILED: {error}");
            self.failed += 1;
        };
        measure().inspect_err(report).ok()
    }
}

impl Bench<'_> {
    /// Runs a script under real Tcl and the shell in turn, and gives the samples in that order.
    fn side_by_side(&self, script: &str, arguments: &[&str]) -> Result<[Vec<Sample>; 2]> {
        let runs = [self.options.reference(), self.shell].map(|shell| Way::new(shell, arguments));
        self.alternate(script, runs)
    }

    /// Takes turns between ways to run a script, so that all see the same machine.
    fn alternate<const N: usize>(&self, script: &str, ways: [Way<'_>; N]) -> Result<[Vec<Sample>; N]> {
        let mut samples = ways.map(|_| Vec::new());
        for _ in 0..self.options.rounds {
            for (&way, samples) in ways.iter().zip(&mut samples) {
                samples.push(Sample::take(way, script, self.options.timeout)?);
            }
        }
        Ok(samples)
    }

    /// Checks that every run printed the same.
    fn check_outputs(&self, samples: &[Vec<Sample>]) -> Result<()> {
        let mut pairs = samples.iter().skip(1).flat_map(|actual| samples[0].iter().zip(actual));
        match pairs.find(|(left, right)| left.output != right.output) {
            Some((left, right)) => {
                let reason = format!("printed {:?} instead of {:?}", right.output, left.output);
                Err(Error::shell(self.shell, reason))
            }
            None => Ok(()),
        }
    }
}

fn programs_folder() -> PathBuf {
    workspace::root().join("xtask/bench")
}
