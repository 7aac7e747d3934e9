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
