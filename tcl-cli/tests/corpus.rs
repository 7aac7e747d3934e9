//! Runs the corpus of Tcl cases under `tclcell`, with one test for each area.
#![cfg(all(feature = "regexp", feature = "clock", feature = "oo", feature = "zlib"))]
#![cfg(all(feature = "json", feature = "safe", feature = "process", feature = "net"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/corpus");

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// What the harness printed about `file`, unless every case passed.
fn failures(file: &Path) -> Option<String> {
    failures_after(None, file)
}

/// The same, when the harness reads `preface` first.
fn failures_after(preface: Option<&Path>, file: &Path) -> Option<String> {
    let output = Command::new(env!("CARGO_BIN_EXE_tclcell"))
        .arg(Path::new(CORPUS).join("harness.tcl"))
        .args(preface)
        .arg(file)
        .env("LANG", "C.UTF-8")
        .env_remove("LC_ALL")
        .stdin(Stdio::null())
        .output()
        .expect("tclcell starts");
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    // A case that calls `exit` ends the harness with success, but without its summary.
    let passed = output.status.success() && stdout.trim_end().ends_with(" passed, 0 failed");
    (!passed).then(|| format!("{} ({})\n{stdout}{stderr}", file.display(), output.status))
}

fn check_area(area: &str) {
    let mut files = entries(&Path::new(CORPUS).join(area));
    files.retain(|path| path.extension().is_some_and(|extension| extension == "tcl"));
    assert!(!files.is_empty(), "the area {area} has no cases");
    let reports: Vec<_> = files.iter().filter_map(|file| failures(file)).collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
}

macro_rules! areas {
    ($($area:ident)*) => {
        const AREAS: &[&str] = &[$(stringify!($area)),*];
        $(
            #[test]
            fn $area() {
                check_area(stringify!($area));
            }
        )*
    };
}

areas!(language data regexp oo clock zlib json interp safe limits io system library);

#[test]
fn file_commands_answer_the_same_in_a_granted_directory() {
    let preface = Path::new(CORPUS).join("../granted/preface.tcl");
    for name in ["access", "files", "glob", "names", "paths", "source", "trees"] {
        let file = Path::new(CORPUS).join(format!("system/{name}.tcl"));
        assert_eq!(failures_after(Some(&preface), &file), None);
    }
}

#[test]
fn every_folder_is_an_area() {
    for folder in entries(Path::new(CORPUS)).iter().filter(|path| path.is_dir()) {
        assert!(AREAS.iter().any(|area| folder.ends_with(area)), "no test runs {folder:?}");
    }
}

#[test]
fn the_harness_notices_every_kind_of_failure() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("failing-cases.tcl");
    let cases = "
        case right {list a} a
        case {wrong result} {list a} b
        case {unexpected error} {error a} a
        fails {no error} {list a} a
        fails {wrong message} {error a} b
        fails {wrong code} {error a {} CODE} a OTHER
        own case {wrong result of our own} {list a} b
        not a case
    ";
    fs::write(&file, cases).unwrap();
    let report = failures(&file).expect("the cases fail");
    assert!(report.contains("\n1 passed, 7 failed"), "{report}");
}
