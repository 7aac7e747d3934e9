//! Chores of the workspace: `cargo xtask conformance`, `bench`, `fuzz` and `stress`.

#![forbid(unsafe_code)]

mod bench;
mod conformance;
mod error;
mod floors;
mod fuzz;
mod options;
mod process;
mod stress;
mod workspace;

use std::process::ExitCode;

use error::Result;
use options::{Options, Task};

/// Runs the task, and tells whether everything it checked held.
fn run() -> Result<bool> {
    let options = Options::parse(lexopt::Parser::from_env())?;
    match options.task {
        Task::Floors => floors::run(),
        Task::Conformance => conformance::run(&options),
        Task::Bench => bench::run(&options),
        Task::Fuzz => fuzz::run(&options),
        Task::Stress => stress::run(&options),
        Task::Help => {
            print!("{}", options::USAGE);
            Ok(true)
        }
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("xtask: {error}");
            ExitCode::from(2)
        }
    }
}
