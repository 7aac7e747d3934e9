//! Waiting without the thread, and what ends a wait.

use std::pin::pin;
use std::time::Duration;

use pollster::block_on;
use tcl_safe::{Error, Limit, Limits, Profile, Sandbox};

use crate::polling::{LONG, count_pauses, poll_once};

const ENDLESS_WAITS: [&str; 6] = [
    "hang",
    "after 1000000",
    "vwait forever",
    "interp create c; c eval {after 1000000}",
    "lassign [chan pipe] in out; gets $in",
    "lassign [chan pipe] in out; chan event $in readable list; vwait forever",
];

fn sandbox(limits: Limits) -> Sandbox {
    let builder = Sandbox::builder().limits(limits).profile(Profile::default().expose("chan pipe"));
    builder.async_function("hang", std::future::pending::<()>).build().unwrap()
}

fn unsliced() -> Limits {
    Limits::new().time(LONG).slice(None)
}

#[test]
fn timers_wait_without_the_thread() {
    let mut sandbox = sandbox(unsliced());
    let (outcome, pauses) =
        count_pauses(sandbox.eval_async("after 200; after 200 {set x done}; vwait x; set x"));
    assert_eq!(outcome.unwrap(), "done");
    assert!((1..6).contains(&pauses), "{pauses}");
    assert!(sandbox.usage().time >= Duration::from_millis(400));
}

#[test]
fn a_deadline_ends_any_wait() {
    for script in ENDLESS_WAITS {
        let mut sandbox = sandbox(unsliced().time(Duration::from_millis(50)));
        assert!(matches!(block_on(sandbox.eval_async(script)), Err(Error::Limit(Limit::Time))), "{script}");
    }
}

#[test]
fn a_cancellation_wakes_any_wait() {
    for script in ENDLESS_WAITS {
        let mut sandbox = sandbox(unsliced());
        let canceler = sandbox.canceler();
        let mut call = pin!(sandbox.eval_async(script));
        assert!(poll_once(call.as_mut()).is_pending(), "{script}");
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(10));
            canceler.cancel();
        });
        assert!(matches!(block_on(call), Err(Error::Canceled)), "{script}");
    }
}

#[test]
fn a_wait_that_nothing_can_end_is_an_error_here_too() {
    let error = block_on(sandbox(Limits::none()).eval_async("vwait forever")).unwrap_err();
    assert_eq!(error.to_string(), "can't wait for variable \"forever\": would wait forever");
}

#[test]
fn running_time_leaves_out_waits_with_or_without_pausing() {
    let running = Duration::from_millis(300);
    let mut sandbox = sandbox(unsliced().running_time(running));
    let script = "after 200; after 200 {set x 1}; vwait x";
    for is_async in [false, true] {
        let outcome = if is_async { block_on(sandbox.eval_async(script)) } else { sandbox.eval(script) };
        let usage = sandbox.usage();
        assert!(
            outcome.is_ok() && usage.time > running && usage.running_time < running,
            "{outcome:?} {usage:?}"
        );
    }
    let error = block_on(sandbox.eval_async("while 1 {catch {while 1 {}}}")).unwrap_err();
    assert_eq!(error.to_string(), "running time limit exceeded");
}

#[test]
fn a_late_cancellation_spares_the_next_call() {
    let mut sandbox = sandbox(unsliced());
    let late = sandbox.call_canceler();
    sandbox.eval("list").unwrap();
    late.cancel();
    assert_eq!(sandbox.eval("list a").unwrap(), "a");

    let timely = sandbox.call_canceler();
    {
        let mut call = pin!(sandbox.eval_async("after 1000000"));
        assert!(poll_once(call.as_mut()).is_pending());
        late.cancel();
        assert!(poll_once(call.as_mut()).is_pending());
        timely.cancel();
        assert!(matches!(block_on(call), Err(Error::Canceled)));
    }
    timely.cancel();
    assert_eq!(sandbox.eval("list b").unwrap(), "b");
}
