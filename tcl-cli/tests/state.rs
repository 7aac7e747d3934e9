//! `--safe --state FILE`.
#![cfg(all(feature = "safe", feature = "fs"))]

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use tempfile::TempDir;

const SHELL: &str = env!("CARGO_BIN_EXE_tclcell");

/// A directory in which the shell keeps a file called `state`.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn shell(&self, options: &[&str], script: &str) -> Command {
        let mut shell = Command::new(SHELL);
        shell
            .args(["--safe", "--time", "1m", "--state", "state"])
            .args(options)
            .args(["-e", script])
            .current_dir(&self.0);
        shell
    }

    /// The status, and all that was printed.
    fn run(&self, options: &[&str], script: &str) -> (i32, String) {
        outcome(&mut self.shell(options, script))
    }

    fn answer(&self, script: &str) -> String {
        let (status, output) = self.run(&[], script);
        assert_eq!(status, 0, "{output}");
        output
    }

    fn entries(&self) -> Vec<String> {
        let names =
            fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.collect();
        names.sort();
        names
    }
}

fn outcome(command: &mut Command) -> (i32, String) {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text.trim_end().to_owned())
}

#[test]
fn a_script_goes_on_where_the_last_one_ended() {
    let home = Home::new();
    assert_eq!(home.answer("proc visit {} {incr ::visits}; unset argv; array set argv {}; visit"), "1");
    assert_eq!(home.answer("visit; exit"), "");
    assert_eq!(outcome(home.shell(&[], "list [visit] $argv").arg("new")), (0, "3 new".into()));
    assert_eq!(home.entries(), ["state"]);
}

#[test]
fn after_any_failure_the_file_is_unchanged() {
    let home = Home::new();
    assert_eq!((home.run(&[], "error no").0, home.entries()), (1, vec![]));
    home.answer("set n 1");
    let before = fs::read(home.path("state")).unwrap();
    for (options, ending, status, message) in [
        (&[][..], "error no", 1, "no"),
        (&[], "exit 7", 7, ""),
        (&["--work", "100000"], "while 1 {}", 124, "work limit exceeded"),
        (&[], "coroutine c yield", 1, "\"state\" is unchanged: cannot save the coroutine \"::c\""),
        (&["--work", "100000"], "set l [lrepeat 60000 x]; list", 124, "the new state could not be restored"),
    ] {
        let (found, output) = home.run(options, &format!("incr n; {ending}"));
        assert!(found == status && output.contains(message), "{ending}: {found}, {output}");
        assert_eq!((&fs::read(home.path("state")).unwrap(), home.entries()), (&before, vec!["state".into()]));
    }
}

#[test]
fn a_file_that_is_refused_is_left_alone() {
    let home = Home::new();
    home.answer("set n 1");
    let state = fs::read(home.path("state")).unwrap();
    for (bytes, reason) in
        [(&state[..30], "is truncated"), (&[], "is truncated"), (b"set n 1", "not saved state")]
    {
        fs::write(home.path("state"), bytes).unwrap();
        let (status, output) = home.run(&[], "puts ran");
        assert!(
            status == 1
                && output.starts_with("tclcell: cannot restore \"state\": ")
                && output.contains(reason),
            "{output}"
        );
        assert_eq!(fs::read(home.path("state")).unwrap(), bytes);
    }
    fs::remove_file(home.path("state")).unwrap();
    fs::create_dir(home.path("state")).unwrap();
    assert_eq!(
        home.run(&[], ""),
        (2, "tclcell: cannot keep state in \"state\": it is not a regular file".into())
    );
}

#[test]
fn a_write_that_fails_leaves_the_old_state() {
    let home = Home::new();
    home.answer("set n 1");
    // A limit on the size of files stands for a full disk.
    let line = r#"trap '' XFSZ; ulimit -f 8; exec "$0" --safe --state state -e 'set n [string repeat x 100000]; list'"#;
    let (status, output) = outcome(Command::new("sh").args(["-c", line, SHELL]).current_dir(&home.0));
    assert!(status == 1 && output.contains("\"state\" is unchanged"), "{output}");
    assert_eq!((home.entries(), home.answer("set n")), (vec!["state".into()], "1".into()));
}

#[test]
fn runs_at_the_same_time_take_turns() {
    let home = Home::new();
    let start = |_| home.shell(&[], "set old [incr n 0]; after 5; set n [incr old]; list").spawn().unwrap();
    let shells: Vec<_> = (0..12).map(start).collect();
    assert!(shells.into_iter().all(|mut shell| shell.wait().unwrap().success()));
    assert_eq!(home.answer("set n"), "12");
}

#[test]
fn the_script_cannot_reach_the_file() {
    let home = Home::new();
    fs::create_dir_all(home.path("data/inner")).unwrap();
    symlink("data/inner", home.path("into")).unwrap();
    symlink("..", home.path("data/out")).unwrap();
    for (grant, directory, state) in [
        ("--allow-read", ".", "state"),
        ("--package-path", ".", "state"),
        ("--allow-read", "data", "into/state"),
        ("--allow-read", "into", "data/inner/state"),
        ("--allow-write", "data", "data/out/state"),
    ] {
        let (status, output) = home.run(&[grant, directory, "--state", state], "");
        assert!(status == 2 && output.contains("the script could reach it"), "{state}: {output}");
    }
    let (status, output) =
        home.run(&["--allow-write", "data"], "list [catch {open data/out/state.tclcell-new w}] [chan names]");
    assert_eq!((status, output.as_str()), (0, "1 {stdin stdout stderr}"));
}

#[test]
fn the_same_walls_stand() {
    let walls = |command: &mut Command| outcome(command).1.lines().next().unwrap().to_owned();
    let without = walls(Command::new(SHELL).args(["--safe", "--stats", "-e", ""]));
    assert_eq!(walls(&mut Home::new().shell(&["--stats"], "")), without);
}

#[test]
fn a_link_and_a_mode_are_kept() {
    let home = Home::new();
    let mode = || fs::metadata(home.path("real")).unwrap().permissions().mode() & 0o777;
    symlink("real", home.path("state")).unwrap();
    home.answer("set n 1");
    assert_eq!(mode(), 0o600);
    fs::set_permissions(home.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!((home.answer("incr n"), mode(), home.path("state").is_symlink()), ("2".into(), 0o640, true));
}

/// The moments lie between the end of the script and a little after the end of an undisturbed run. Every
/// other time the process that renames the file is killed too.
#[test]
fn killing_the_shell_leaves_the_old_state_or_the_new() {
    const KILLS: usize = 200;
    let home = Home::new();
    home.answer("set n 0; set data [string repeat 0 100000]; list");
    let update = "if {$data ne [string repeat [string index $n end] 100000]} {error torn}
        set data [string repeat [string index [incr n] end] 100000]; puts $n";
    let start = || {
        let (mut shell, mut line) =
            (home.shell(&[], update).stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(shell.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        (shell, line.trim().parse::<usize>().expect("the state opens whole"))
    };
    let (mut shell, mut last) = start();
    let begun = Instant::now();
    assert!(shell.wait().unwrap().success());
    let (mut window, mut random) = (begun.elapsed(), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let (mut has_finished, mut outcomes) = (true, [0; 2]);
    for round in 0..KILLS {
        let (mut shell, next) = start();
        assert!(next == last + 1 || next == last && !has_finished, "{next} after {last}");
        outcomes[next - last] += 1;
        // The window follows the load of the machine, so that both outcomes stay likely.
        window = window.mul_f64(if next == last { 1.1 } else { 0.9 }).min(Duration::from_millis(200));
        let children =
            fs::read_to_string(format!("/proc/{0}/task/{0}/children", shell.id())).unwrap_or_default();
        let keeper =
            children.trim().parse().ok().and_then(rustix::process::Pid::from_raw).filter(|_| round % 2 == 0);
        let keeper = keeper.and_then(killer_of);
        std::thread::sleep(window.mul_f64(f64::from(random.next_u32()) / f64::from(u32::MAX)));
        shell.kill().unwrap();
        keeper.into_iter().for_each(|kill| kill());
        (has_finished, last) = (shell.wait().unwrap().success(), next);
    }
    println!("the old state was left {} times, and the new {} times", outcomes[0], outcomes[1]);
    assert!(outcomes.iter().all(|&count| count > 0));
    assert!([last - 1, last].contains(&home.answer("set n").parse().unwrap()));
    assert_eq!(home.entries(), ["state"]);
}

/// It holds on to the process, whose number another may have by the time it is called.
#[cfg(target_os = "linux")]
fn killer_of(process: rustix::process::Pid) -> Option<impl FnOnce()> {
    use rustix::process::{PidfdFlags, Signal, pidfd_open, pidfd_send_signal};
    let handle = pidfd_open(process, PidfdFlags::empty()).ok()?;
    Some(move || _ = pidfd_send_signal(handle, Signal::KILL))
}

#[cfg(not(target_os = "linux"))]
fn killer_of(_: rustix::process::Pid) -> Option<fn()> {
    None
}
