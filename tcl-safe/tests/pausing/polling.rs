//! Driving futures by hand, so that a test decides what runs when.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tcl_safe::{Builder, Error, Limits, Sandbox, Template};

/// Far longer than any test takes, so a wait that lasts this long has not been ended.
pub const LONG: Duration = Duration::from_secs(600);

/// Limits under which a call pauses after every few `units` of work, whatever the machine.
pub fn pausing_after(units: u64) -> Limits {
    Limits::new().time(LONG).slice(Duration::from_nanos(10 * units))
}

pub fn template(builder: Builder, library: &str) -> Template {
    let mut loaded = builder.build().unwrap();
    loaded.eval(library).unwrap();
    loaded.template().unwrap()
}

pub fn sandbox(limits: Limits) -> Sandbox {
    Sandbox::builder().limits(limits).build().unwrap()
}

pub fn poll_once<F: Future + ?Sized>(future: Pin<&mut F>) -> Poll<F::Output> {
    future.poll(&mut Context::from_waker(Waker::noop()))
}

/// The result, and how often the future paused.
pub fn count_pauses<F: Future>(future: F) -> (F::Output, usize) {
    let (mut future, mut pauses) = (pin!(future), 0);
    let output = pollster::block_on(std::future::poll_fn(|context| {
        let poll = future.as_mut().poll(context);
        pauses += usize::from(poll.is_pending());
        poll
    }));
    (output, pauses)
}

/// Runs each script in a fork of its own, a turn of each at a time. An error gives its message.
pub fn interleave(template: &Template, scripts: &[&str]) -> Vec<String> {
    let mut forks: Vec<_> = scripts.iter().map(|_| template.fork().unwrap()).collect();
    let mut calls: Vec<_> = forks
        .iter_mut()
        .zip(scripts)
        .map(|(fork, script)| (Box::pin(fork.eval_async(script)), None))
        .collect();
    while calls.iter().any(|(_, result)| result.is_none()) {
        for (call, result) in calls.iter_mut().filter(|(_, result)| result.is_none()) {
            if let Poll::Ready(outcome) = poll_once(call.as_mut()) {
                *result = Some(text(outcome));
            }
        }
    }
    calls.into_iter().filter_map(|(_, result)| result).collect()
}

pub fn text(outcome: Result<String, Error>) -> String {
    outcome.unwrap_or_else(|error| error.to_string())
}
