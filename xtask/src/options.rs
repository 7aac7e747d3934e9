//! The command line.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lexopt::prelude::*;

use crate::error::Result;
use crate::workspace;

pub const USAGE: &str = "\
usage: cargo xtask TASK [OPTION...]

floors                         check that no file of tcl-core names a higher floor
conformance                    run the project's corpus, with a score for each area
    --oracle SHELL             confirm the expected results against real Tcl instead
    --group AREA, --file NAME  run only these (may be repeated)
conformance --suite DIR        score outside tcltest files: Tcl's tests or tcllib's modules
    --group NAME, --file NAME  run only these (may be repeated)
    --wrapper PROGRAM          run each file through this program, which isolates it
conformance --differential N   compare N generated cases with real Tcl
    --group KIND               only expr, regexp, format, scan, list or string cases, or order
    --seed N                   generate other cases (default 1)
bench [NAME...]                time and weigh the programs of xtask/bench beside real Tcl; those in
                               real/ need tcllib, and `lisp` the variable MAL (docs/performance.md);
                               further names: create_delete idle_memory limits startup
    --rounds N                 report the median of N runs (default 3)
bench --scaling [JOB...]       check that ten times the job costs about ten times as much
fuzz [TARGET...]               run fuzz targets, which needs `cargo install cargo-fuzz`:
                               script list expr regexp conversions clock json eval
    --seconds N                run each for this long (default 600)
stress [FILE...]               search for programs that crash, stall or exhaust a sandbox,
                               or run those that an earlier search kept
    --seconds N, --seed N      search for this long (default 600), among other programs
    --debug-assertions         check assertions and overflow too; so does `--profile dev`
    --jit                      also compare results and work with and without native code
    --valgrind                 run under valgrind, with the shelves of free blocks off

for every task:
    --shell PATH               test this shell instead of building tclcell
    --profile NAME             build tclcell with this Cargo profile
    --oracle SHELL             the real Tcl to compare with (default tclsh)
    --timeout SECONDS          the time allowed for each process or fuzz input (default 300)
";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    Floors,
    Conformance,
    Bench,
    Fuzz,
    Stress,
    Help,
}

/// Names that narrow a run. With none, everything runs.
#[derive(Debug, Default)]
pub struct Filter(Vec<String>);

impl Filter {
    pub fn admits(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|wanted| wanted == name)
    }

    /// Whether `name` was asked for, and not merely admitted.
    pub fn names(&self, name: &str) -> bool {
        !self.0.is_empty() && self.admits(name)
    }

    /// Whether a name is the end of `path`, with or without the extension.
    pub fn admits_file(&self, path: &Path) -> bool {
        let stem = path.with_extension("");
        self.0.is_empty() || self.0.iter().any(|name| path.ends_with(name) || stem.ends_with(name))
    }
}

#[derive(Debug)]
pub struct Options {
    pub task: Task,
    shell: Option<PathBuf>,
    pub profile: Option<String>,
    pub oracle: Option<PathBuf>,
    pub timeout: Duration,
    pub groups: Filter,
    pub files: Filter,
    pub suite: Option<PathBuf>,
    pub wrapper: Option<PathBuf>,
    pub differential: Option<usize>,
    pub seed: u64,
    /// The benchmarks or fuzz targets to run.
    pub names: Filter,
    pub rounds: usize,
    pub scaling: bool,
    pub seconds: usize,
    pub valgrind: bool,
    pub jit: bool,
    /// The programs that `stress` runs in place of a search.
    pub programs: Vec<PathBuf>,
}

impl Options {
    fn new(task: Task) -> Self {
        Self {
            task,
            shell: None,
            profile: None,
            oracle: None,
            timeout: Duration::from_secs(300),
            groups: Filter::default(),
            files: Filter::default(),
            suite: None,
            wrapper: None,
            differential: None,
            seed: 1,
            names: Filter::default(),
            rounds: 3,
            scaling: false,
            seconds: 600,
            valgrind: false,
            jit: false,
            programs: Vec::new(),
        }
    }

    pub fn parse(mut parser: lexopt::Parser) -> std::result::Result<Self, lexopt::Error> {
        use Task::{Bench, Conformance, Fuzz, Help, Stress};
        let mut options = Self::new(match parser.next()? {
            Some(Value(name)) if name == "floors" => Task::Floors,
            Some(Value(name)) if name == "conformance" => Conformance,
            Some(Value(name)) if name == "bench" => Bench,
            Some(Value(name)) if name == "fuzz" => Fuzz,
            Some(Value(name)) if name == "stress" => Stress,
            None | Some(Short('h') | Long("help")) => Help,
            Some(other) => return Err(other.unexpected()),
        });
        while let Some(argument) = parser.next()? {
            match (options.task, argument) {
                (_, Short('h') | Long("help")) => return Ok(Self::new(Help)),
                (_, Long("shell")) => options.shell = Some(program(&mut parser)?),
                (_, Long("oracle")) => options.oracle = Some(program(&mut parser)?),
                (_, Long("profile")) => options.profile = Some(parser.value()?.string()?),
                (_, Long("timeout")) => {
                    let seconds: NonZeroU64 = parser.value()?.parse()?;
                    options.timeout = Duration::from_secs(seconds.get());
                }
                (Conformance, Long("group")) => options.groups.0.push(parser.value()?.string()?),
                (Conformance, Long("file")) => options.files.0.push(parser.value()?.string()?),
                (Conformance, Long("suite")) => options.suite = Some(absolute(parser.value()?)?),
                (Conformance, Long("wrapper")) => options.wrapper = Some(program(&mut parser)?),
                (Conformance | Stress, Long("seed")) => options.seed = parser.value()?.parse()?,
                (Conformance, Long("differential")) => {
                    options.differential = Some(count(&mut parser)?);
                }
                (Bench, Long("rounds")) => options.rounds = count(&mut parser)?,
                (Bench, Long("scaling")) => options.scaling = true,
                (Fuzz | Stress, Long("seconds")) => options.seconds = count(&mut parser)?,
                (Stress, Long("debug-assertions")) => options.profile = Some("checked".to_owned()),
                (Stress, Long("jit")) => options.jit = true,
                (Stress, Long("valgrind")) => options.valgrind = true,
                (Stress, Value(file)) => options.programs.push(absolute(file)?),
                (Bench | Fuzz, Value(name)) => options.names.0.push(name.string()?),
                (_, other) => return Err(other.unexpected()),
            }
        }
        if options.suite.is_some() && options.differential.is_some() {
            return Err("--suite and --differential exclude each other".into());
        }
        Ok(options)
    }

    /// The shell under test, built with `default_profile` unless the options say otherwise.
    pub fn shell(&self, default_profile: &str) -> Result<PathBuf> {
        match &self.shell {
            Some(shell) => Ok(shell.clone()),
            None => workspace::build_shell(self.profile.as_deref().unwrap_or(default_profile)),
        }
    }

    /// The real Tcl to compare with.
    pub fn reference(&self) -> &Path {
        self.oracle.as_deref().unwrap_or(Path::new("tclsh"))
    }
}

fn count(parser: &mut lexopt::Parser) -> std::result::Result<usize, lexopt::Error> {
    parser.value()?.parse().map(NonZeroUsize::get)
}

/// Programs start in scratch folders, so any that is not looked up in `PATH` needs its full path.
fn program(parser: &mut lexopt::Parser) -> std::result::Result<PathBuf, lexopt::Error> {
    let path = PathBuf::from(parser.value()?);
    if path.components().count() == 1 { Ok(path) } else { absolute(path) }
}

fn absolute(path: impl AsRef<Path>) -> std::result::Result<PathBuf, lexopt::Error> {
    std::path::absolute(path).map_err(|error| lexopt::Error::Custom(error.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> std::result::Result<Options, lexopt::Error> {
        Options::parse(lexopt::Parser::from_args(line.split_whitespace()))
    }

    #[test]
    fn files_are_chosen_by_whole_trailing_components() {
        let files = parse("conformance --file set --file json/json.test").unwrap().files;
        assert!(files.admits_file(Path::new("tests/set.test")));
        assert!(files.admits_file(Path::new("modules/json/json.test")));
        assert!(!files.admits_file(Path::new("tests/lset.test")));
    }

    #[test]
    fn meaningless_options_are_refused() {
        for line in [
            "benchmark",
            "bench --suite tests",
            "bench --rounds 0",
            "fuzz --seconds 0",
            "conformance fib",
            "conformance --suite tests --differential 5",
        ] {
            assert!(parse(line).is_err(), "{line}");
        }
    }
}
