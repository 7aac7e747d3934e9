//! The second wall around the real shell. What it refuses to native code is tested in `src/wall`.
#![cfg(all(feature = "safe", feature = "fs", feature = "clock", target_os = "linux"))]
#![cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

fn safe_shell(options: &[&str], script: &str) -> Command {
    let mut shell = Command::new(env!("CARGO_BIN_EXE_tclcell"));
    shell.arg("--safe").args(options).args(["-e", script]).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

#[test]
fn every_thread_is_confined_before_the_script_starts() {
    let mut shell = safe_shell(&["--time", "1m", "--stats"], "puts ready; gets stdin")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(shell.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let threads: Vec<_> = fs::read_dir(format!("/proc/{}/task", shell.id()))
        .unwrap()
        .map(|thread| fs::read_to_string(thread.unwrap().path().join("status")).unwrap())
        .collect();
    let limits = fs::read_to_string(format!("/proc/{}/limits", shell.id())).unwrap();
    let errors = String::from_utf8(shell.wait_with_output().unwrap().stderr).unwrap();

    assert!(errors.contains("address-space, watchdog\n"), "{errors}");
    assert!(limits.lines().any(|line| line.starts_with("Max address space") && !line.contains("unlimited")));
    assert_eq!(threads.len(), 2);
    if errors.contains("seccomp") {
        assert!(threads.iter().all(|status| status.contains("NoNewPrivs:\t1\nSeccomp:\t2\n")), "{threads:?}");
    }
}

#[test]
fn a_lifted_limit_has_no_wall() {
    let output = safe_shell(&["--time", "none", "--memory", "none", "--stats"], "").output().unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(errors.starts_with("walls: ") && !errors.contains("address") && !errors.contains("watchdog"));
}

#[test]
fn a_shell_that_cannot_report_its_limit_is_ended() {
    let (_unread, pipe) = std::io::pipe().unwrap();
    let mut shell = safe_shell(&["--time", "500ms"], "while 1 {puts stderr [string repeat x 4095]}");
    assert_eq!(shell.stderr(pipe).status().unwrap().code(), Some(125));
}

#[test]
fn what_is_granted_still_works() {
    let home = tempfile::tempdir().unwrap();
    for directory in ["data", "more", "library"] {
        fs::create_dir(home.path().join(directory)).unwrap();
    }
    fs::write(home.path().join("library/tool-2.tm"), "").unwrap();
    let script = "
        file mkdir data/deep/er
        set file [open data/deep/note w]; puts $file text; close $file
        file rename data/deep/note more/note
        file delete -force data/deep
        after 1 {set done 1}; vwait done
        list [glob -nocomplain data/* more/*] [gets [open more/note]] [package require tool] \
            [clock format 0 -timezone :Asia/Tokyo -format %H] [expr {rand() < 1}]";
    let options = ["--allow-write", "data", "--allow-write", "more", "--package-path", "library"];
    let output = safe_shell(&options, script).current_dir(&home).output().unwrap();
    let [printed, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!((printed.as_str(), errors.as_str()), ("more/note text 2 09 1\n", ""));
}

/// The status and the complaints of `script`, in a directory of which it may fill 10,000 bytes.
fn with_little_disk(script: &str) -> (Option<i32>, String) {
    let home = tempfile::tempdir().unwrap();
    let output =
        safe_shell(&["--allow-write", ".", "--disk", "10kB"], script).current_dir(&home).output().unwrap();
    assert!(fs::metadata(home.path().join("f")).unwrap().len() <= 10_000, "{script}");
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn the_disk_limit_ends_a_script() {
    assert_eq!(with_little_disk("puts [open f w] [string repeat x 5000]"), (Some(0), String::new()));
    for script in [
        "set f [open f w]; while 1 {catch {puts $f line}}",
        "chan truncate [open f w] 20000",
        "set f [open f w]; fconfigure $f -buffersize 100000; puts $f [string repeat x 20000]",
        "set f [open f w]; fconfigure $f -buffersize 100000; puts $f [string repeat x 20000]; exit 0",
    ] {
        assert_eq!(
            with_little_disk(script),
            (Some(124), "tclcell: disk limit exceeded\n".into()),
            "{script}"
        );
    }
}

#[test]
fn a_grant_decides_by_where_a_path_leads() {
    let home = tempfile::tempdir().unwrap();
    for directory in ["w/ro", "w/sub"] {
        fs::create_dir_all(home.path().join(directory)).unwrap();
    }
    fs::write(home.path().join("w/ro/f"), "old").unwrap();
    let script = "lmap path {w/sub/../ro/f w/ro/../f ro/f ../w/g ../g} {catch {close [open $path w]}}";
    let options = ["--allow-write", "w/sub/..", "--allow-write", "w", "--allow-read", "w/ro"];
    let output = safe_shell(&options, script).current_dir(&home).output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), "1 0 1 0 1\n");
    assert_eq!(fs::read_to_string(home.path().join("w/ro/f")).unwrap(), "old");
}
