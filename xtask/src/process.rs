//! Runs a program in a scratch folder, with a time-out, and collects what it prints.

use std::io::Read;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{iter, thread};

use wait_timeout::ChildExt;

use crate::error::{Error, Result};

/// Output beyond this many bytes comes from a runaway program, and is refused.
const MOST_OUTPUT: u64 = 1 << 28;
/// How long to wait for the end of a pipe that an orphan of the program may be holding open.
const DRAIN_TIME: Duration = Duration::from_secs(2);

pub struct Outcome {
    /// Nothing, if the program was killed for taking too long.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
    pub elapsed: Duration,
}

impl Outcome {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// How the program ended, with the start of its complaint.
    pub fn ending(&self) -> String {
        let Some(status) = self.status else { return "timed out".to_owned() };
        let complaint: Vec<_> =
            self.stderr.lines().map(str::trim).filter(|line| !line.is_empty()).take(2).collect();
        format!("ended with {status} {}", complaint.join(" ")).trim_end().to_owned()
    }
}

pub fn run(command: &mut Command, timeout: Duration) -> Result<Outcome> {
    let scratch = tempfile::tempdir()?;
    command.current_dir(scratch.path()).env("LANG", "C.UTF-8").env_remove("LC_ALL");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().map_err(Error::at(command.get_program()))?;
    let stdout = child.stdout.take().map(read_in_background);
    let stderr = child.stderr.take().map(read_in_background);
    let status = child.wait_timeout(timeout)?;
    let elapsed = start.elapsed();
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    let [stdout, stderr] = [stdout, stderr].map(|chunks| chunks.map(drain).unwrap_or_default());
    Ok(Outcome { status, stdout, stderr, elapsed })
}

/// Runs the text `script` under `shell`.
pub fn run_script(shell: &Path, script: &str, arguments: &[&str], timeout: Duration) -> Result<Outcome> {
    run_script_in(Command::new(shell), script, arguments, timeout)
}

/// As [`run_script`], for a shell that needs more said about it.
pub fn run_script_in(
    mut shell: Command,
    script: &str,
    arguments: &[&str],
    timeout: Duration,
) -> Result<Outcome> {
    let file = tempfile::NamedTempFile::with_suffix(".tcl")?;
    std::fs::write(&file, script).map_err(Error::at(&file))?;
    run(shell.arg(file.path()).args(arguments), timeout)
}

/// How long `shell` takes over a script that is known to end. There are no pipes and no time-out,
/// whose threads would take a good part of a millisecond.
pub fn time_bare(shell: &Path, script: &Path) -> Result<Duration> {
    let mut command = Command::new(shell);
    command.arg(script).env("LANG", "C.UTF-8").env_remove("LC_ALL").stdin(Stdio::null());
    // Cargo sets it, and has the loader try dozens of folders for each library.
    command.env_remove("LD_LIBRARY_PATH");
    let start = Instant::now();
    let status = command.status().map_err(Error::at(shell))?;
    let elapsed = start.elapsed();
    if status.success() { Ok(elapsed) } else { Err(Error::shell(shell, format!("ended with {status}"))) }
}

fn read_in_background(pipe: impl Read + Send + 'static) -> Receiver<Vec<u8>> {
    let (sender, chunks) = mpsc::channel();
    thread::spawn(move || {
        let mut pipe = pipe.take(MOST_OUTPUT);
        let mut buffer = [0; 1 << 14];
        while let Ok(length @ 1..) = pipe.read(&mut buffer)
            && sender.send(buffer[..length].to_vec()).is_ok()
        {}
    });
    chunks
}

fn drain(chunks: Receiver<Vec<u8>>) -> String {
    let deadline = Instant::now() + DRAIN_TIME;
    let next = || chunks.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok();
    String::from_utf8_lossy(&iter::from_fn(next).collect::<Vec<_>>().concat()).into_owned()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_that_hangs_is_killed() {
        let outcome = run(Command::new("sleep").arg("60"), Duration::from_millis(20)).unwrap();
        assert_eq!(outcome.ending(), "timed out");
    }

    #[test]
    fn a_failure_keeps_its_output() {
        let script = "echo out; echo why >&2; exit 3";
        let outcome = run(Command::new("sh").args(["-c", script]), Duration::from_secs(60)).unwrap();
        assert_eq!(outcome.stdout, "out\n");
        assert_eq!(outcome.ending(), "ended with exit status: 3 why");
    }
}
