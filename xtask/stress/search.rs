//! The search itself: one generated program after another, and a report on each that does harm.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::Result;
use crate::generate::Generator;
use crate::program::Program;
use crate::shrink::shrink;
use crate::worker::{Finding, Worker};

/// Each trial of a smaller program may take as long as an overrun.
const MOST_TRIALS: usize = 400;
const MOST_TRIALS_OF_OVERRUNS: usize = 60;

pub struct Search {
    pub seed: u64,
    pub time: Duration,
    /// Where the programs that do harm are kept.
    pub folder: PathBuf,
}

impl Search {
    /// Tells whether nothing was found.
    pub fn run(&self, worker: &mut Worker) -> Result<bool> {
        let generator = Generator::new()?;
        let (start, mut programs, mut findings, mut panics) = (Instant::now(), 0, 0, HashSet::new());
        while programs == 0 || start.elapsed() < self.time {
            programs += 1;
            let program = generator.program(self.seed, programs);
            let Some(finding) = worker.run(&program)? else { continue };
            // Even processor time can jump, when a virtual machine is held up.
            if finding.kind() == "overrun" && worker.run(&program)?.is_none() {
                continue;
            }
            if finding.kind().starts_with("panic") && !panics.insert(finding.kind().to_owned()) {
                continue;
            }
            findings += 1;
            let (program, finding) = smallest(program, finding, worker)?;
            self.report(programs, &program, &finding)?;
        }
        println!("{programs} programs from {} command forms, {findings} findings", generator.form_count());
        Ok(findings == 0)
    }

    fn report(&self, number: u64, program: &Program, finding: &Finding) -> Result<()> {
        let file = self.folder.join(format!("{}-{number}.tcl", self.seed));
        let text: String = finding.0.lines().map(|line| format!("# {line}\n")).collect();
        fs::create_dir_all(&self.folder)?;
        fs::write(&file, format!("{text}{program}"))?;
        println!("FOUND {}\n{text}{program}", file.display());
        Ok(())
    }
}

fn smallest(program: Program, mut finding: Finding, worker: &mut Worker) -> Result<(Program, Finding)> {
    let trials =
        if matches!(finding.kind(), "overrun" | "hang") { MOST_TRIALS_OF_OVERRUNS } else { MOST_TRIALS };
    let program = shrink(program, trials, |candidate| {
        let same = worker.run(candidate)?.filter(|other| other.kind() == finding.kind());
        Ok(same.map(|same| finding = same).is_some())
    })?;
    Ok((program, finding))
}

/// Runs programs that were kept, and tells whether all are harmless now.
pub fn replay(files: &[PathBuf], worker: &mut Worker) -> Result<bool> {
    let mut findings = 0;
    for file in files {
        if let Some(Finding(words)) = worker.run(&fs::read_to_string(file)?.parse()?)? {
            println!("FOUND {}: {words}", file.display());
            findings += 1;
        }
    }
    println!("{} programs, {findings} findings", files.len());
    Ok(findings == 0)
}
