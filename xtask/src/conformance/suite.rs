//! Scores outside tcltest files: of the tests that real Tcl passes, how many the shell passes too.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use super::groups::{GROUPS, Group};
use super::score::{Score, Scoreboard};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::process::{self, Outcome};
use crate::workspace;

const MODULE_PATH: &str = "TCL8_6_TM_PATH";
/// The time a wrapper gets to clean up after its program has timed out.
const WRAPPER_GRACE: Duration = Duration::from_secs(10);

const FIND_TCLTEST: &str =
    "puts [file dirname [lindex [package ifneeded tcltest [package require tcltest]] end]]";

const LOAD_TCLTEST_AND_SOURCE: &str = "\
set argv [lassign $argv argv0]
set argc [llength $argv]
package require tcltest
namespace import ::tcltest::*
source $argv0
";

/// Prints the scores. Misses are expected of outside suites, so they do not fail the task.
pub fn run(options: &Options, folder: &Path) -> Result<bool> {
    let files = select(options, folder)?;
    let shell = options.shell("release")?;
    let scratch = tempfile::tempdir()?;
    let loader = scratch.path().join("loader.tcl");
    fs::write(&loader, LOAD_TCLTEST_AND_SOURCE)?;
    let runner = Runner { options, modules: tcltest_folder(options)?, loader };
    let mut scores = Scoreboard::default();
    for (group, name, file) in files {
        let expected = runner.reference_passes(group, &file)?;
        let outcome = runner.run(&shell, group, &file)?;
        let misses = misses(&expected, &outcome.stdout);
        let score = Score { passed: expected.lines().count() - misses.len(), missed: misses.len() };
        println!("{name:<20}{score}  {:>6.1} s", outcome.elapsed.as_secs_f64());
        if outcome.elapsed >= options.timeout {
            println!("    timed out");
        } else if !outcome.succeeded() {
            println!("    {}", outcome.ending());
        }
        for line in misses.chunks(6) {
            println!("    missed: {}", line.join(" "));
        }
        scores.add(group.name, score);
    }
    scores.report()?;
    Ok(true)
}

/// The chosen files of each group that `folder` holds. A group must be there whole.
fn select(options: &Options, folder: &Path) -> Result<Vec<(&'static Group, &'static str, PathBuf)>> {
    let mut selected = Vec::new();
    let groups = GROUPS.iter().filter(|group| options.groups.admits(group.name));
    for group in groups.filter(|group| !group.needs_tclsh_order || options.groups.names(group.name)) {
        let files = group.files.split(' ').map(|name| (name, folder.join(format!("{name}.test"))));
        if !files.clone().any(|(_, file)| file.exists()) {
            continue;
        }
        for (name, file) in files.filter(|(_, file)| options.files.admits_file(file)) {
            fs::metadata(&file).map_err(Error::at(&file))?;
            selected.push((group, name, file));
        }
    }
    if selected.is_empty() {
        return Err(Error::NothingSelected("suite files"));
    }
    Ok(selected)
}

/// The folder of the `tcltest` that both shells are to load.
fn tcltest_folder(options: &Options) -> Result<String> {
    if let Ok(folder) = env::var(MODULE_PATH) {
        return Ok(folder);
    }
    let outcome = process::run_script(options.reference(), FIND_TCLTEST, &[], options.timeout)?;
    if !outcome.succeeded() {
        return Err(Error::shell(options.reference(), outcome.ending()));
    }
    Ok(outcome.stdout.trim().to_owned())
}

struct Runner<'a> {
    options: &'a Options,
    modules: String,
    loader: PathBuf,
}

impl Runner<'_> {
    fn run(&self, shell: &Path, group: &Group, file: &Path) -> Result<Outcome> {
        let mut timeout = self.options.timeout;
        let mut command = Command::new(self.options.wrapper.as_deref().unwrap_or(shell));
        if self.options.wrapper.is_some() {
            // Killing the wrapper would leave the shell running, so the time-out goes inside it.
            command.args(["timeout", "--signal=KILL", &timeout.as_secs().to_string()]).arg(shell);
            timeout = timeout.saturating_add(WRAPPER_GRACE);
        }
        command.args(group.needs_tcltest_loaded.then_some(&self.loader));
        command.arg(file).args(["-verbose", "p"]).env(MODULE_PATH, &self.modules);
        command.env("TCLCELL_ORDER", if group.needs_tclsh_order { "tclsh" } else { "insertion" });
        process::run(&mut command, timeout)
    }

    /// The tests that real Tcl passes, one on each line. They are remembered between runs.
    fn reference_passes(&self, group: &Group, file: &Path) -> Result<String> {
        let Options { wrapper, timeout, .. } = self.options;
        let reference = self.options.reference();
        let mut key = DefaultHasher::new();
        (fs::read(file).map_err(Error::at(file))?, reference, wrapper).hash(&mut key);
        let folder = workspace::target()?.join("suite-passes");
        let cache = folder.join(format!("{}-{:016x}", workspace::stem(file), key.finish()));
        if let Ok(names) = fs::read_to_string(&cache) {
            return Ok(names);
        }
        let outcome = self.run(reference, group, file)?;
        if outcome.elapsed >= *timeout {
            return Err(Error::shell(reference, format!("timed out on {}", file.display())));
        }
        let names = passes(&outcome.stdout).join("\n");
        if outcome.succeeded() {
            fs::create_dir_all(&folder).map_err(Error::at(&folder))?;
            fs::write(&cache, &names).map_err(Error::at(&cache))?;
        } else {
            println!("{} on {} {}", reference.display(), file.display(), outcome.ending());
        }
        Ok(names)
    }
}

/// The names of the tests that passed, in order.
fn passes(output: &str) -> Vec<&str> {
    output.lines().filter_map(|line| line.strip_prefix("++++ ")?.strip_suffix(" PASSED")).collect()
}

/// The `expected` names that `output` does not pass. Some tests share a name, so each pass answers
/// for one of them only.
fn misses<'a>(expected: &'a str, output: &str) -> Vec<&'a str> {
    let mut unclaimed = HashMap::<&str, usize>::new();
    for name in passes(output) {
        *unclaimed.entry(name).or_default() += 1;
    }
    let mut misses = Vec::new();
    for name in expected.lines() {
        match unclaimed.get_mut(name) {
            Some(count @ 1..) => *count -= 1,
            _ => misses.push(name),
        }
    }
    misses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_expected_test_needs_a_pass_of_its_own() {
        let output = "++++ a 1 PASSED\n==== b FAILED\n++++ c SKIPPED: unix\n++++ d PASSED\n";
        assert_eq!(misses("a 1\nb\nc\nd\nd", output), ["b", "c", "d"]);
    }
}
