//! `cargo xtask stress`: builds and starts the program in `xtask/stress`, which links the interpreter.

use std::process::Command;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::workspace;

pub fn run(options: &Options) -> Result<bool> {
    let program = workspace::build("stress", options.profile.as_deref().unwrap_or("tuning"), |cargo| {
        cargo.args([
            "--quiet",
            "--package",
            "xtask",
            "--features",
            if options.jit { "stress-jit" } else { "stress" },
        ]);
        cargo.envs(options.valgrind.then_some(("TCLCELL_NO_SHELVES", "1")))
    })?;
    let succeeds = |command: &mut Command| -> Result<bool> {
        let command = command.args(options.valgrind.then_some("--valgrind"));
        Ok(command.status().map_err(Error::at(&program))?.success())
    };
    if !options.programs.is_empty() {
        return succeeds(Command::new(&program).args(&options.programs));
    }
    let fixed = workspace::scripts(&workspace::root().join("xtask/stress/fixed"))?;
    let mut search = Command::new(&program);
    search.args(["--seed", &options.seed.to_string(), "--seconds", &options.seconds.to_string()]);
    search.arg("--findings").arg(workspace::target()?.join("stress"));
    Ok(succeeds(Command::new(&program).args(fixed))? & succeeds(&mut search)?)
}
