//! The prompt as a user meets it, through a pseudo-terminal.
#![cfg(all(feature = "editor", feature = "chan"))]

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use tempfile::TempDir;

/// Only a test that is going to fail waits this long.
const PATIENCE: Timespec = Timespec { tv_sec: 30, tv_nsec: 0 };
/// The editor turns on bracketed paste as it begins to read.
const EDITING: &str = "\x1b[?2004h";

struct Terminal {
    shell: Child,
    device: File,
    /// What the shell has written, and no expectation has passed yet.
    unread: String,
    _home: TempDir,
}

impl Terminal {
    fn start() -> Self {
        let device = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&device, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&device).and_then(|()| unlockpt(&device)).unwrap();
        let name = ptsname(&device, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let line = rustix::fs::open(OsStr::from_bytes(name.as_bytes()), flags, Mode::empty()).unwrap();
        let home = TempDir::new().unwrap();
        let shell = Command::new(env!("CARGO_BIN_EXE_tclcell"))
            .env("HOME", home.path())
            .env("TERM", "xterm")
            .stdin(line.try_clone().unwrap())
            .stdout(line.try_clone().unwrap())
            .stderr(line)
            .spawn()
            .unwrap();
        let mut terminal = Self { shell, device: device.into(), unread: String::new(), _home: home };
        terminal.expect(EDITING);
        terminal
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.device.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Pastes as a terminal does when it is asked for brackets, and presses Enter.
    fn paste(&mut self, text: &str) -> &mut Self {
        self.send(&format!("\x1b[200~{text}\x1b[201~\r"))
    }

    /// Waits for `text`, and returns what came before it.
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some((before, after)) = self.unread.split_once(text) {
                let before = before.to_owned();
                self.unread = after.to_owned();
                return before;
            }
            let mut bytes = [0; 4096];
            let is_ready = poll(&mut [PollFd::new(&self.device, PollFlags::IN)], Some(&PATIENCE)) == Ok(1);
            let count = if is_ready { self.device.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(count > 0, "no {text:?} in {:?}", self.unread);
            self.unread += &String::from_utf8_lossy(&bytes[..count]);
        }
    }

    fn expect_lines(&mut self, lines: &[&str]) -> &mut Self {
        for line in lines {
            self.expect(&format!("\n{line}\r"));
        }
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.shell.kill().and_then(|()| self.shell.wait());
    }
}

#[test]
fn lines_typed_at_once_all_run() {
    Terminal::start().send("expr 6*7\rexpr 6*8\rexpr 6*9\r").expect_lines(&["42", "48", "54"]);
}

#[test]
fn more_lines_than_a_buffer_holds_all_run() {
    let mut terminal = Terminal::start();
    terminal.send(&"incr total 3\r".repeat(120)).expect_lines(&["3", "357", "360"]);
}

#[test]
fn lines_typed_while_a_command_runs_are_kept() {
    let mut terminal = Terminal::start();
    terminal.send("puts [expr 6*7]; gets stdin\r").expect_lines(&["42"]);
    terminal.send("answer\rexpr 6*8\rexpr 6*9\r").expect_lines(&["48", "54"]);
}

#[test]
fn keys_typed_just_after_a_result_are_kept() {
    let mut terminal = Terminal::start();
    for count in ["1", "2", "3"] {
        terminal.send("incr count\r").expect_lines(&[count]).expect(EDITING);
    }
}

#[test]
fn a_tab_that_indents_completes_nothing() {
    let definition = "proc double n {\r\t\texpr {2 * $n}\r}\rdouble 21\r";
    Terminal::start().send(definition).expect_lines(&["42"]).send("lreve\t {a b}\r").expect_lines(&["b a"]);
}

#[test]
fn a_paste_runs_command_by_command() {
    let mut terminal = Terminal::start();
    terminal.paste("expr 6*7\rerror [expr 6*8]\rproc f {} {\r\texpr 6*9\r}\rf\r");
    terminal.expect_lines(&["42", "48", "54"]).send("history event 2\r").expect_lines(&["error [expr 6*8]"]);
}

#[test]
fn an_interruption_drops_the_rest_of_a_paste() {
    let mut terminal = Terminal::start();
    terminal.paste("puts [expr 6*7]; while 1 {}\rset reached 1").expect_lines(&["42"]);
    kill_process(Pid::from_child(&terminal.shell), Signal::INT).unwrap();
    terminal.expect("interrupted");
    terminal.send("info exists reached\r").expect_lines(&["0"]);
}

#[test]
fn a_non_blocking_terminal_does_not_end_the_shell() {
    for channel in ["stdin", "stdout"] {
        let mut terminal = Terminal::start();
        terminal.send(&format!("fconfigure {channel} -blocking 0\r")).expect(EDITING);
        terminal.expect("% ");
        terminal.send(&format!("fconfigure {channel} -blocking\r")).expect_lines(&["0"]);
    }
}

#[test]
fn a_script_still_reads_without_blocking() {
    let mut terminal = Terminal::start();
    terminal.send("fconfigure stdin -blocking 0\r").expect(EDITING);
    terminal.send("list [gets stdin line] [fblocked stdin]\r").expect_lines(&["-1 1"]);
}

#[test]
fn what_a_script_leaves_of_a_line_runs_next() {
    let mut terminal = Terminal::start();
    terminal.send("puts [expr 6*7]; read stdin 1\r").expect_lines(&["42"]);
    terminal.send("yexpr 6*8\r").expect("% 48\r");
}

#[test]
fn control_d_ends_the_shell() {
    let mut terminal = Terminal::start();
    assert!(terminal.send("\x04").shell.wait().unwrap().success());
}
