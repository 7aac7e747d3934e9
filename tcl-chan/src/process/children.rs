//! Waiting for the processes of a pipeline, and reporting how they ended.

use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use parking_lot::Mutex;
use rustix::fs::SeekFrom;
use tcl_core::{Error, Interp, Result, Value};

use super::signals;
use super::spawn::Child;
use crate::{FdDriver, posix};

/// Processes that nobody waits for. Those that have ended are reaped when the next pipeline starts.
static DETACHED: Mutex<Vec<Child>> = Mutex::new(Vec::new());

/// The processes of one pipeline. Dropping it leaves them running.
pub(super) struct Children {
    running: Vec<Child>,
    /// The file that collects their standard error.
    pub(super) errors: Option<OwnedFd>,
}

impl Children {
    pub(super) fn new() -> Self {
        DETACHED.lock().retain(|child| matches!(child.reap(false), Ok(None)));
        Self { running: Vec::new(), errors: None }
    }

    pub(super) fn add(&mut self, child: Child) {
        self.running.push(child);
    }

    pub(super) fn ids(&self) -> Result<Value> {
        Value::list(self.running.iter().map(Child::id))
    }

    /// Waits for them all. Returns an error for the script if one failed or wrote to standard error.
    pub(super) fn finish(mut self, interp: &mut Interp) -> Result<Option<Error>> {
        let mut failure = None;
        while let Some(child) = self.running.first() {
            failure = describe(child.id(), wait(interp, child)?).or(failure);
            self.running.remove(0);
        }
        let Some(errors) = self.errors.take() else { return Ok(failure) };
        rustix::fs::seek(&errors, SeekFrom::Start(0))
            .map_err(|error| posix::error("error reading stderr output file", error))?;
        let complaints = super::read_to_end(interp, FdDriver::new(errors))?;
        if complaints.is_empty() {
            return Ok(failure);
        }
        Ok(Some(failure.unwrap_or_else(|| Error::new("")).with_message(complaints)))
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        DETACHED.lock().append(&mut self.running);
    }
}

/// Waits within the script's limits.
fn wait(interp: &mut Interp, child: &Child) -> Result<ExitStatus> {
    let lost = |error| posix::error("error waiting for process to exit", error);
    let mut pause = Duration::from_micros(50);
    loop {
        let patience = interp.longest_wait();
        if let Some(status) = child.reap(patience.is_none()).map_err(lost)? {
            return Ok(status);
        }
        pause = patience.unwrap_or_default().min(pause * 2 + Duration::from_micros(1));
        tcl_core::budget::sleep(pause);
        interp.check_limits()?;
    }
}

fn describe(id: i32, status: ExitStatus) -> Option<Error> {
    if let Some(signal) = status.signal() {
        let (name, description) = signals::describe(signal);
        let code = [Value::from("CHILDKILLED"), id.into(), name.into(), description.into()];
        return Some(Error::new(format!("child killed: {description}\n")).with_code(code));
    }
    let code = [Value::from("CHILDSTATUS"), id.into(), status.code().filter(|&code| code != 0)?.into()];
    Some(Error::new("child process exited abnormally").with_code(code))
}
