//! Waiting, which is not running time, and which pauses an async call instead of blocking its thread.

use std::time::{Duration, Instant};

use super::meter;
use crate::base::pause;

/// How often a paused call tries again what cannot wake it.
const RETRY_INTERVAL: Duration = Duration::from_millis(4);

/// Sleeps on behalf of the running script, for at most `duration`. An async call pauses meanwhile, and
/// may go on early. Follow it with [`Interp::check_limits`](crate::Interp::check_limits).
pub fn sleep(duration: Duration) {
    if !duration.is_zero() && !pause::rest(Some(duration)) {
        idly(|| std::thread::sleep(duration));
    }
}

/// Waits on behalf of the running script for something outside it, and says whether that has come.
///
/// `attempt` blocks for at most the time that it is given, where `None` is no bound. In an async call
/// it is given none: the call pauses for a moment instead, and this returns early.
pub fn wait(timeout: Option<Duration>, attempt: impl FnOnce(Option<Duration>) -> bool) -> bool {
    if timeout == Some(Duration::ZERO) {
        return attempt(timeout);
    }
    if !pause::can_wait() {
        return idly(|| attempt(timeout));
    }
    let has_come = attempt(Some(Duration::ZERO));
    if !has_come {
        sleep(timeout.unwrap_or(RETRY_INTERVAL).min(RETRY_INTERVAL));
    }
    has_come
}

fn idly<R>(block: impl FnOnce() -> R) -> R {
    let start = Instant::now();
    let result = block();
    if let Some(payer) = meter::current() {
        payer.book_idle_time(start.elapsed());
    }
    result
}
