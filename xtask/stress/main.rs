//! The search behind `cargo xtask stress`: generated programs try to crash, stall or exhaust a sandbox.
//!
//! This process makes the programs and shrinks those that succeed. A copy of it, the worker, runs them.

#![forbid(unsafe_code)]

mod error;
mod generate;
mod judge;
mod program;
mod search;
mod shrink;
mod subject;
mod worker;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use lexopt::prelude::*;

use error::{Error, Result};
use search::Search;
use worker::Worker;

/// Tells whether nothing was found.
fn run() -> Result<bool> {
    let mut search = Search { seed: 1, time: Duration::from_secs(60), folder: PathBuf::from(".") };
    let (mut is_under_valgrind, mut files) = (false, Vec::new());
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("worker") => return worker::serve().map(|()| true),
            Long("seed") => search.seed = parser.value()?.parse()?,
            Long("seconds") => search.time = Duration::from_secs(parser.value()?.parse()?),
            Long("findings") => search.folder = parser.value()?.into(),
            Long("valgrind") => is_under_valgrind = true,
            Value(file) => files.push(PathBuf::from(file)),
            other => return Err(other.unexpected().into()),
        }
    }
    let mut worker = Worker::new(is_under_valgrind);
    if files.is_empty() { search.run(&mut worker) } else { search::replay(&files, &mut worker) }
}

fn main() -> ExitCode {
    match run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("stress: {error}");
            ExitCode::from(2)
        }
    }
}
