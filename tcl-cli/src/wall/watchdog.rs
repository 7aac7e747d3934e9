//! A thread that ends the process, with a message and a status of its own, when the deadline is long past
//! or when the process aborts, as it does on reaching the cap on its address space.

use std::io::{self, PipeReader, Write};
use std::os::fd::AsFd;
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{OFlags, fcntl_setfl};
use signal_hook::consts::SIGABRT;
use signal_hook::low_level;

/// The exit status when the second wall ends the process.
pub const STOPPED: i32 = 125;

const OVERDUE: &str = "tclcell: stopped by the second wall: still running after the time limit\n";
const ABORTED: &str = "tclcell: stopped by the second wall: out of address space, or an internal error\n";

/// The time that the sandbox has to stop by itself, and more for freeing what it may hold.
const GRACE: Duration = Duration::from_secs(2);
const GRACE_PER_GIB: Duration = Duration::from_secs(4);
const GIB_WITHOUT_LIMIT: u32 = 4;
/// The grace is counted in these, so that time which the process spends suspended is not part of it.
const TICK: Duration = Duration::from_millis(100);

pub fn start(time_limit: Option<Duration>, memory_limit: Option<usize>) -> io::Result<()> {
    let deadline = time_limit.and_then(|time| Instant::now().checked_add(time));
    let gibibytes =
        memory_limit.map_or(GIB_WITHOUT_LIMIT, |bytes| (bytes >> 30).try_into().unwrap_or(u32::MAX));
    let grace = GRACE + GRACE_PER_GIB * gibibytes;
    let (aborts, alarm) = io::pipe()?;
    thread::Builder::new().stack_size(64 << 10).spawn(move || stop(watch(&aborts, deadline, grace)))?;
    low_level::pipe::register(SIGABRT, alarm)?;
    hold_aborting_thread()
}

/// Returns the reason to stop the process.
fn watch(aborts: &PipeReader, deadline: Option<Instant>, mut grace: Duration) -> &'static str {
    while !grace.is_zero() {
        let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if left == Some(Duration::ZERO) {
            grace = grace.saturating_sub(TICK);
        }
        if becomes_ready(aborts, PollFlags::IN, left.map(|left| left.max(TICK))) {
            return ABORTED;
        }
    }
    OVERDUE
}

/// Takes no lock, allocates nothing, and does not wait for a reader that has stopped reading.
fn stop(reason: &str) -> ! {
    let errors = rustix::stdio::stderr();
    if becomes_ready(errors, PollFlags::OUT, Some(TICK)) {
        let _ = rustix::io::write(errors, reason.as_bytes());
    }
    low_level::exit(STOPPED)
}

fn becomes_ready(stream: impl AsFd, event: PollFlags, timeout: Option<Duration>) -> bool {
    let timeout = timeout.and_then(|timeout| Timespec::try_from(timeout).ok());
    let mut streams = [PollFd::new(&stream, event)];
    poll(&mut streams, timeout.as_ref()).is_ok() && streams[0].revents().contains(event)
}

/// `abort` kills the process as soon as its signal's handler returns, before the watchdog could speak.
/// All that a handler in safe code can do is write to a pipe, so it is given a full one.
fn hold_aborting_thread() -> io::Result<()> {
    let (never_read, mut full) = io::pipe()?;
    let capacity = rustix::pipe::fcntl_setpipe_size(&full, 1)?;
    full.write_all(&vec![0; capacity])?;
    std::mem::forget(never_read);
    low_level::pipe::register(SIGABRT, full.try_clone()?)?;
    // Registering has made it non-blocking.
    Ok(fcntl_setfl(full, OFlags::empty())?)
}
