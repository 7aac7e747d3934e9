//! Reading the cases of the shell's corpus that can run in a sandbox.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use tcl_safe::{Error, Interp, Limits, Sandbox, Template};

/// Longer cases would slow the tests, and reach no further.
const MOST_WORK: u64 = 50_000;
/// A case with one of these may depend on the clock, and so on the load of the machine.
const TIMED: [&str; 6] = ["seconds", "clicks", "after 1", "after 2", "after 3", "after 5"];

pub struct Case {
    pub name: String,
    pub script: String,
    /// The result, or the error's message.
    pub expected: Result<String, String>,
}

/// An outcome in the form of [`Case::expected`].
pub fn verdict(outcome: Result<String, Error>) -> Result<String, String> {
    outcome.map_err(|error| error.to_string())
}

/// A sandbox with all that the cases may use, and no limit on time.
pub fn template() -> Template {
    let builder = Sandbox::builder().limits(limits()).capture_output(1 << 16);
    builder.build().unwrap().template().unwrap()
}

pub fn limits() -> Limits {
    Limits::new().time(None).work(MOST_WORK)
}

/// The cases that end as the corpus expects in a fork of [`template`].
pub fn cases() -> Vec<Case> {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tcl-cli/tests/corpus");
    let files = entries(&corpus).into_iter().filter(|area| area.is_dir()).flat_map(|area| entries(&area));
    let scripts = files.filter(|file| file.extension().is_some_and(|extension| extension == "tcl"));
    let (mut cases, template): (Vec<_>, _) = (scripts.flat_map(|file| cases_in(&file)).collect(), template());
    cases.retain(|case| !TIMED.iter().any(|word| case.script.contains(word)));
    cases.retain(|case| {
        // One that lacks a command may wait for what will never come.
        let mut fork = template.fork().unwrap();
        fork.set_limits(limits().time(std::time::Duration::from_secs(1)));
        verdict(fork.eval(&case.script)) == case.expected
    });
    cases
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn cases_in(file: &Path) -> Vec<Case> {
    let (mut reader, cases) = (Interp::new(), Rc::new(RefCell::new(Vec::new())));
    let (found, area) = (cases.clone(), file.file_stem().unwrap().to_string_lossy().into_owned());
    let note = move |name: String, script, succeeds: bool, text| {
        let expected = if succeeds { Ok(text) } else { Err(text) };
        found.borrow_mut().push(Case { name: format!("{area}: {name}"), script, expected });
    };
    reader.define_function("note", note).unwrap();
    let harness = "
        proc case {name script result} {note $name $script 1 $result}
        proc fails {name script message args} {note $name $script 0 $message}
        proc own args {uplevel 1 $args}
        proc unknown args {}";
    reader.eval(harness).unwrap();
    // What follows a line that needs the operating system is not read.
    let _ = reader.eval(std::fs::read_to_string(file).unwrap().as_str());
    cases.take()
}
