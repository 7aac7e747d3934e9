//! The shell as a process: its arguments, variables, exit statuses and standard input.
#![cfg(all(feature = "regexp", feature = "interp", feature = "process"))]

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::process::Command;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

/// A shell whose home and working directory is an empty folder.
struct Shell {
    home: TempDir,
    command: Command,
}

/// The exit status, the standard output and the standard error.
type Outcome = (i32, String, String);

fn outcome(status: i32, output: &str, errors: &str) -> Outcome {
    (status, output.to_owned(), errors.to_owned())
}

impl Shell {
    fn new() -> Self {
        let home = TempDir::new().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_tclcell"));
        command.current_dir(home.path()).env("HOME", home.path());
        Self { home, command }
    }

    fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.home.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    fn env(mut self, name: &str, value: &str) -> Self {
        self.command.env(name, value);
        self
    }

    fn input(self, text: impl AsRef<[u8]>) -> Self {
        let mut shell = self.file("input", text);
        shell.command.stdin(File::open(shell.home.path().join("input")).unwrap());
        shell
    }

    fn run(mut self, arguments: &[&str]) -> Outcome {
        let output = self.command.args(arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().expect("no signal ends the shell"), stdout, stderr)
    }
}

fn run_file(script: impl AsRef<[u8]>) -> Outcome {
    Shell::new().file("main.tcl", script).run(&["main.tcl"])
}

#[test]
fn trace_points_at_a_failure_with_or_without_a_sandbox() {
    let run = |body: &str, options: &[&str]| {
        let script = format!("proc f {{}} {{\n  {body}\n}}\nf");
        Shell::new().file("main.tcl", script).run(&[options, &["--trace", "main.tcl"]].concat())
    };
    let frames = |body: &str| {
        let marks = "^".repeat(body.len());
        format!(
            "  at main.tcl:2:3 in f\n    2 |   {body}\n      |   {marks}\n  at main.tcl:4:1\n    4 | f\n      | ^\n"
        )
    };
    for options in [&[][..], &["--safe"]] {
        assert_eq!(run("error no", options), outcome(1, "", &format!("no\n{}", frames("error no"))));
        assert_eq!(run("exit 3", options), outcome(3, "", ""));
    }
    let stopped = format!("tclcell: work limit exceeded\n{}", frames("while 1 {}"));
    assert_eq!(run("while 1 {}", &["--safe", "--work", "10000"]), outcome(124, "", &stopped));
}

#[test]
fn check_lists_the_errors_of_each_file_and_runs_nothing() {
    let check = |files: &[&str]| {
        let shell = Shell::new().file("good", "puts ran").file("bad", "puts ran\r\nif 1 {a {}b}\r\n");
        shell.input("if 1 {expr {}}").run(&[&["--check"], files].concat())
    };
    let listed = "bad:2:11: extra characters after close-brace\n    2 | if 1 {a {}b}\n      |           ^\n";
    assert_eq!(check(&["good", "good"]), outcome(0, "", ""));
    assert_eq!(check(&["good", "bad", "good"]), outcome(1, listed, ""));
    let (status, output, errors) = check(&["absent", "bad"]);
    assert_eq!((status, output.as_str()), (2, listed));
    assert!(errors.contains("couldn't read file \"absent\""), "{errors}");
    assert!(check(&[]).1.starts_with("<stdin>:1:13: empty expression\n"));
}

#[test]
fn everything_after_the_file_belongs_to_the_script() {
    let shell =
        Shell::new().file("main.tcl", "puts [list $argv0 $argc $argv $tcl_interactive [info script]]");
    let expected = "main.tcl 3 {--help -e {a b}} 0 main.tcl\n";
    assert_eq!(shell.run(&["main.tcl", "--help", "-e", "a b"]), outcome(0, expected, ""));
}

#[test]
fn a_word_that_is_no_option_goes_to_a_script_on_standard_input() {
    assert_eq!(Shell::new().input("puts $argv").run(&["-x", "main.tcl"]), outcome(0, "-x main.tcl\n", ""));
}

#[test]
fn a_script_on_the_command_line_prints_its_result() {
    assert_eq!(Shell::new().run(&["-e", "lreverse $argv", "a", "b"]), outcome(0, "b a\n", ""));
    assert_eq!(Shell::new().run(&["-e", "puts once"]), outcome(0, "once\n", ""));
}

#[test]
fn the_shell_explains_itself() {
    assert!(Shell::new().run(&["--help"]).1.contains("Usage: tclcell"));
    assert!(Shell::new().run(&["--version"]).1.starts_with(concat!("tclcell ", env!("CARGO_PKG_VERSION"))));
    let complaint = "tclcell: -e needs a value\nTry 'tclcell --help'.\n";
    assert_eq!(Shell::new().run(&["-e"]), outcome(2, "", complaint));
}

#[test]
fn an_error_prints_its_trace() {
    let trace = "oops\n    while executing\n\"error oops\"\n    (file \"main.tcl\" line 2)\n";
    assert_eq!(run_file("puts before\nerror oops\nputs after"), outcome(1, "before\n", trace));
}

#[test]
fn an_unreadable_file_is_named_with_the_cause() {
    let missing = "couldn't read file \"absent\": no such file or directory\n";
    assert_eq!(Shell::new().run(&["absent"]), outcome(1, "", missing));
    let directory = "couldn't read file \".\": illegal operation on a directory\n";
    assert_eq!(Shell::new().run(&["."]), outcome(1, "", directory));
}

#[test]
fn exit_cannot_be_caught_and_loses_no_output() {
    assert_eq!(run_file("puts -nonewline kept; catch {exit 7}; puts never"), outcome(7, "kept", ""));
}

#[test]
fn the_end_of_a_script_calls_exit() {
    let script = "rename exit leave; proc exit status {puts \"status $status\"; leave 5}";
    assert_eq!(run_file(script), outcome(5, "status 0\n", ""));
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_at_exit_is_a_failure() {
    let (status, _, errors) = run_file("puts [open /dev/full w] lost");
    assert_eq!(status, 1);
    assert!(errors.contains("no space left on device"), "{errors}");
}

#[test]
fn standard_input_goes_on_after_an_error() {
    let input =
        "set quiet 1\nerror oops\nputs {two\nlines}\ngets stdin line\ndata\nputs $line\nputs {unfinished";
    assert_eq!(Shell::new().input(input).run(&[]), outcome(0, "two\nlines\ndata\n", "oops\n"));
}

#[test]
fn an_interactive_shell_prompts_and_prints_results() {
    let input = "set tcl_interactive 1\nset tcl_prompt2 {puts -nonewline more:}\nlist {a\nb}\n";
    let expected = "1\n% puts -nonewline more:\n% more:{a\nb}\n% ";
    assert_eq!(Shell::new().input(input).run(&[]), outcome(0, expected, ""));
}

#[test]
fn an_interactive_shell_knows_shorthands() {
    let input = "set tcl_interactive 1\nllen {a b}\n!!\n^llen^lreverse\necho program\nlre\n";
    let (status, output, errors) = Shell::new().input(input).run(&[]);
    assert_eq!((status, output.as_str()), (0, "1\n% 2\n% 2\n% b a\n% program\n% % "));
    assert!(errors.ends_with("ambiguous command name \"lre\": lrepeat lreplace lreverse\n"), "{errors}");
}

#[test]
fn the_startup_file_is_read_only_without_a_script() {
    let shell = || Shell::new().file(".tclshrc", "puts startup; error bad");
    assert_eq!(shell().input("puts main").run(&[]), outcome(0, "startup\nmain\n", "bad\n"));
    assert_eq!(shell().run(&["-e", "puts main"]), outcome(0, "main\n", ""));
}

#[test]
fn the_environment_names_places_for_packages() {
    let shell = Shell::new()
        .file("lib/kit/pkgIndex.tcl", "package ifneeded kit 1 {package provide kit 1}")
        .file("modules/tool-2.tm", "")
        .env("TCLLIBPATH", "absent lib")
        .env("TCL8_6_TM_PATH", "absent:modules");
    assert_eq!(
        shell.run(&["-e", "list [package require kit] [package require tool]"]),
        outcome(0, "1 2\n", "")
    );
}

#[test]
fn a_broken_installation_does_no_harm() {
    let shell = Shell::new()
        .file("broken/init.tcl", "error broken")
        .env("TCL_LIBRARY", "broken")
        .env("TCLLIBPATH", "{unbalanced");
    assert_eq!(
        shell.run(&["-e", "set a(k) v; catch {package require none}; parray a"]),
        outcome(0, "a(k) = v\n", "")
    );
}

#[test]
fn an_encoding_can_be_named() {
    let shell = Shell::new().file("main.tcl", b"puts \xA4");
    assert_eq!(shell.run(&["-encoding", "iso8859-15", "main.tcl"]), outcome(0, "€\n", ""));
    assert_eq!(Shell::new().input(b"puts \xA4").run(&["-encoding", "iso8859-15"]), outcome(0, "€\n", ""));
}

#[test]
fn the_executable_keeps_the_name_of_its_link() {
    let program = fs::canonicalize(env!("CARGO_BIN_EXE_tclcell")).unwrap();
    for (started_as, is_link) in [("./bin/mine", true), ("mine", true), ("other", false)] {
        let mut shell = Shell::new().file("bin/other", "").env("PATH", "absent:bin");
        let link = shell.home.path().canonicalize().unwrap().join("bin/mine");
        std::os::unix::fs::symlink(&program, &link).unwrap();
        shell.command.arg0(started_as);
        let expected = format!("{}\n", if is_link { &link } else { &program }.display());
        assert_eq!(shell.run(&["-e", "cd /; info nameofexecutable"]), outcome(0, &expected, ""));
    }
}

#[test]
fn the_option_then_the_environment_then_the_name_choose_the_order() {
    let script = "interp create c; c eval {array set a {tea 1 cake 2 jam 3}; array names a}";
    let (insertion, tclsh) = ("tea cake jam\n", "jam cake tea\n");
    for (name, setting, options, expected) in [
        ("tclcell", "", &[][..], insertion),
        ("/opt/tclsh/tclcell", "", &[], insertion),
        ("/opt/bin/tclsh8.6", "", &[], tclsh),
        ("tclsh", "insertion", &[], insertion),
        ("tclcell", "tclsh", &[], tclsh),
        ("tclcell", "tclsh", &["--order", "insertion"], insertion),
        ("tclcell", "nonsense", &["--order", "tclsh"], tclsh),
        #[cfg(feature = "safe")]
        ("tclcell", "", &["--safe", "--order", "tclsh"], tclsh),
    ] {
        let mut shell = Shell::new().env("TCLCELL_ORDER", setting);
        shell.command.arg0(name).args(options);
        assert_eq!(shell.run(&["-e", script]), outcome(0, expected, ""), "{name} {setting} {options:?}");
    }
    let (status, _, complaint) = Shell::new().env("TCLCELL_ORDER", "hash").run(&["-e", "list"]);
    assert!(status == 2 && complaint.contains("TCLCELL_ORDER needs a value such as tclsh"), "{complaint}");
}

#[test]
fn native_recursion_ends_in_an_error() {
    let script = "interp recursionlimit {} 10000000; proc dive args {lsort -command dive {1 2}}; catch dive m; puts $m";
    assert_eq!(run_file(script), outcome(0, "too many nested evaluations (infinite loop?)\n", ""));
}

/// The ways that editors turn text into bytes.
fn encodings() -> impl Strategy<Value = fn(&str) -> Vec<u8>> {
    fn marked(text: &str) -> Vec<u16> {
        format!("\u{FEFF}{text}").encode_utf16().collect()
    }
    let encodings: Vec<fn(&str) -> Vec<u8>> = vec![
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| marked(text).into_iter().flat_map(u16::to_le_bytes).collect(),
        |text| marked(text).into_iter().flat_map(u16::to_be_bytes).collect(),
    ];
    proptest::sample::select(encodings)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_script_runs_the_same_however_it_was_saved(
        encode in encodings(),
        newline in "\n|\r\n|\r",
        ending in "|\n|\u{1A}|\n\u{1A}\\{",
        word in "[a-zéü]{1,8}",
    ) {
        let script = format!("# café\nputs \\\n  \"{word}\n{word}\"{ending}").replace('\n', &newline);
        let expected = outcome(0, &format!("{word}\n{word}\n"), "");
        prop_assert_eq!(&run_file(encode(&script)), &expected);
        if cfg!(feature = "safe") {
            prop_assert_eq!(&Shell::new().input(encode(&script)).run(&["--safe"]), &expected);
        }
        if !ending.contains('\u{1A}') {
            prop_assert_eq!(&Shell::new().input(encode(&script)).run(&[]), &expected);
        }
    }
}

#[cfg(feature = "safe")]
mod safe {
    use super::{Shell, outcome};

    fn run_safely(options: &[&str], script: &str) -> super::Outcome {
        let shell = Shell::new().file("main.tcl", script).file("data/in.txt", "text").file("secret", "x");
        shell.input("line\n").run(&[&["--safe"], options, &["main.tcl", "--time", "b"]].concat())
    }

    #[test]
    fn has_the_standard_channels_and_its_arguments() {
        let script = "puts [list [gets stdin] $argv0 $argv]; puts -nonewline end; puts stderr e; exit 7";
        assert_eq!(run_safely(&[], script), outcome(7, "line main.tcl {--time b}\nend", "e\n"));
    }

    #[test]
    fn options_may_come_as_one_word() {
        let shell = Shell::new().file("main.tcl", "puts [interp issafe]; while 1 {}").input("puts never");
        let expected = outcome(124, "1\n", "tclcell: work limit exceeded\n");
        assert_eq!(shell.run(&["--safe --work 100k", "main.tcl"]), expected);
    }

    #[test]
    fn a_near_miss_runs_nothing() {
        let complaint = "tclcell: unknown option --saef; did you mean --safe?\nTry 'tclcell --help'.\n";
        assert_eq!(Shell::new().input("puts ran").run(&["--saef"]), outcome(2, "", complaint));
    }

    #[test]
    fn has_nothing_else() {
        let (status, _, errors) = run_safely(&[], "open secret");
        assert_eq!(status, 1);
        assert!(errors.starts_with("invalid command name \"open\"") && errors.ends_with("line 1)\n"));
    }

    #[test]
    fn a_limit_has_one_line_and_its_own_status() {
        for (option, value, script, name) in [
            ("--time", "1000ms", "vwait [after 60000 list]", "time"),
            ("--memory", "2MiB", "while 1 {lappend l x}", "memory"),
            ("--work", "10k", "while 1 {}", "work"),
            ("--commands", "50", "while 1 {incr i}", "command count"),
        ] {
            let message = format!("tclcell: {name} limit exceeded\n");
            let script = format!("puts -nonewline before; {script}");
            assert_eq!(run_safely(&[option, value], &script), outcome(124, "before", &message));
        }
    }

    #[test]
    fn a_reader_that_never_reads_does_not_outlast_the_limit() {
        let (_unread, pipe) = std::io::pipe().unwrap();
        let mut shell = Shell::new();
        shell.command.stdout(pipe);
        assert_eq!(
            shell.run(&["--safe", "--time", "100ms", "-e", "while 1 {puts [string repeat x 99999]}"]).0,
            124
        );
    }

    #[test]
    fn a_script_without_end_is_not_read_whole() {
        let expected = outcome(124, "", "tclcell: memory limit exceeded\n");
        assert_eq!(Shell::new().run(&["--safe", "--memory", "1MiB", "/dev/zero"]), expected);
        let mut shell = Shell::new();
        shell.command.stdin(std::fs::File::open("/dev/zero").unwrap());
        assert_eq!(shell.run(&["--safe", "--memory", "1MiB"]), expected);
    }

    #[test]
    fn grants_directories() {
        let script = "puts [read [open data/in.txt]]
            puts [list [catch {open data/../secret}] [catch {open data/out w}]]";
        assert_eq!(run_safely(&["--allow-read", "data"], script), outcome(0, "text\n1 1\n", ""));
        assert_eq!(run_safely(&["--allow-write", "data"], script), outcome(0, "text\n1 0\n", ""));
    }

    #[test]
    fn prints_what_was_used() {
        let (_, _, errors) = run_safely(&["--stats"], "set a 1; set b 2");
        let (walls, used) = errors.split_once('\n').unwrap();
        assert!(walls.starts_with("walls: sandbox"), "{errors}");
        assert!(used.starts_with("time ") && used.ends_with("commands 2\n"), "{errors}");
    }

    #[test]
    fn a_faulty_option_runs_nothing() {
        for options in [&["--time", "soon"][..], &["--memroy", "1"], &["--allow-read", "missing"]] {
            let (status, output, _) = run_safely(options, "puts ran");
            assert_eq!((status, output.as_str()), (2, ""), "{options:?}");
        }
        assert_eq!(Shell::new().run(&["--time", "1s", "-e", "puts ran"]).0, 2);
    }
}
