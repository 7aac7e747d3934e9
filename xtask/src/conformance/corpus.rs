//! Runs the project's own corpus, one process for each file.

use std::path::Path;
use std::process::Command;

use super::score::{Score, Scoreboard};
use crate::error::Result;
use crate::options::Options;
use crate::{process, workspace};

pub fn run(options: &Options) -> Result<bool> {
    let shell = match &options.oracle {
        Some(oracle) => oracle.clone(),
        None => options.shell("dev")?,
    };
    let corpus = workspace::corpus();
    let harness = corpus.join("harness.tcl");
    let mut scores = Scoreboard::default();
    for folder in workspace::entries(&corpus)? {
        let area = workspace::stem(&folder);
        if !folder.is_dir() || !options.groups.admits(&area) {
            continue;
        }
        for file in workspace::scripts(&folder)? {
            if options.files.admits_file(&file) {
                scores.add(&area, run_file(&shell, &harness, &file, options)?);
            }
        }
    }
    Ok(scores.report()?.missed == 0)
}

fn run_file(shell: &Path, harness: &Path, file: &Path, options: &Options) -> Result<Score> {
    let outcome = process::run(Command::new(shell).arg(harness).arg(file), options.timeout)?;
    let score = match outcome.stdout.lines().last().and_then(parse_summary) {
        Some(score) if score.missed > 0 || outcome.succeeded() => score,
        _ => {
            println!("FAILED {}: the harness {}", file.display(), outcome.ending());
            Score { passed: 0, missed: 1 }
        }
    };
    if score.missed > 0 {
        print!("{}", outcome.stdout);
    }
    Ok(score)
}

/// Reads the harness's last line, `N passed, N failed`.
fn parse_summary(line: &str) -> Option<Score> {
    let (passed, failed) = line.strip_suffix(" failed")?.split_once(" passed, ")?;
    Some(Score { passed: passed.parse().ok()?, missed: failed.parse().ok()? })
}
