//! All that the search uses of what the first release lacks.

use std::task::Poll;
use std::time::Duration;

use tcl_safe::{Builder, Limits, Sandbox};

use super::turns::Running;

pub fn equip(builder: Builder) -> Builder {
    builder.json().async_function("host_wait", || {
        let mut has_waited = false;
        std::future::poll_fn(move |context| {
            context.waker().wake_by_ref();
            if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }
        })
    })
}

pub fn run_timers(sandbox: &mut Sandbox) {
    let _ = sandbox.run_timers();
}

/// A call that pauses after every few `units` of work.
pub fn start<'a>(sandbox: &'a mut Sandbox, limits: Limits, units: u64, script: &'a str) -> Running<'a> {
    sandbox.set_limits(limits.slice(Duration::from_nanos(10 * units)));
    Box::pin(async { drop(sandbox.eval_async(script).await) })
}
