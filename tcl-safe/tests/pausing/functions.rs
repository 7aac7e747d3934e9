//! Async host functions.

use std::cell::Cell;
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use pollster::block_on;
use tcl_safe::{Builder, Error, Limit, Limits, Sandbox};

use crate::polling::{LONG, count_pauses, interleave, poll_once, template, text};

/// Pends once.
async fn later<T>(value: T) -> T {
    let mut is_ready = false;
    std::future::poll_fn(|context| {
        context.waker().wake_by_ref();
        if std::mem::replace(&mut is_ready, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
    value
}

fn builder() -> Builder {
    Sandbox::builder()
        .limits(Limits::new().time(LONG).slice(None))
        .async_function("minus", async |left: i64, right: i64| later(left - right).await)
        .async_function("refuse", |reason: &str| later(Err::<(), _>(reason.to_owned())))
        .async_function("fail", async || later(0).await / std::hint::black_box(0))
}

#[test]
fn it_works_wherever_a_command_does() {
    let cases = [
        ("minus 5 3", "2"),
        ("lsort -command minus {3 1 2}", "1 2 3"),
        ("trace add variable x read {apply {args {set ::x [minus 9 1]}}}; set x", "8"),
        ("after idle {set x [minus 4 1]}; vwait x; set x", "3"),
        ("interp create c; c alias minus minus; c eval {minus 7 1}", "6"),
        ("coroutine next apply {{} {yield [minus 1 0]; minus 2 0}}; next", "2"),
        ("oo::class create C {destructor {set ::x [minus 6 1]}}; [C new] destroy; set x", "5"),
        ("list [catch {refuse no} message] $message $errorCode", "1 no {HOST ERROR}"),
        ("list [catch fail] $errorCode [minus 1 1]", "1 {HOST PANIC} 0"),
    ];
    let template = template(builder(), "");
    for (script, expected) in cases {
        let (outcome, pauses) = count_pauses(template.fork().unwrap().eval_async(script));
        assert_eq!((&*text(outcome), pauses > 0), (expected, true), "{script}");
    }
    assert_eq!(interleave(&template, &cases.map(|case| case.0)), cases.map(|case| case.1));
}

#[test]
fn arguments_are_typed_and_are_passed_as_words() {
    let mut sandbox = builder().build().unwrap();
    assert_eq!(
        text(block_on(sandbox.eval_async("minus 1"))),
        r#"wrong # args: should be "minus integer integer""#
    );
    assert_eq!(block_on(sandbox.call_async::<i64>("minus", (1, 3))).unwrap(), -2);
    let borrowed = String::from("[exit]");
    assert_eq!(text(block_on(sandbox.call_async("refuse", (&borrowed,)))), "[exit]");
    assert!(matches!(block_on(sandbox.eval_as_async::<u8>("minus 1 3")), Err(Error::Conversion(_))));
}

#[test]
fn a_plain_call_cannot_use_one() {
    let is_refused =
        |outcome| matches!(outcome, Err(Error::Script(error)) if error.code() == ["HOST", "ASYNC"]);
    let mut inner = builder().build().unwrap();
    assert!(is_refused(inner.eval("minus 1 1")));

    // That holds inside another sandbox's async call too.
    let mut outer =
        builder().function("nested", move || is_refused(inner.eval("minus 1 1"))).build().unwrap();
    assert_eq!(block_on(outer.eval_async("list [nested] [minus 2 1]")).unwrap(), "1 1");
}

#[test]
fn one_can_await_another_sandbox() {
    let inner = template(builder(), "");
    let delegate = move |script: String| {
        let fork = inner.fork();
        async move { fork?.eval_async(&script).await }
    };
    let mut outer = builder().async_function("delegate", delegate).build().unwrap();
    assert_eq!(block_on(outer.eval_async("minus [delegate {after 1; minus 9 2}] 1")).unwrap(), "6");
}

#[test]
fn a_deadline_a_cancellation_or_a_drop_lets_go_of_the_future() {
    let (token, calls) = (Rc::new(()), Rc::new(Cell::new(0)));
    let (lent, counted) = (Rc::downgrade(&token), calls.clone());
    let hang = move || {
        let held = lent.upgrade();
        counted.set(counted.get() + 1);
        async move {
            std::future::pending::<()>().await;
            drop(held);
        }
    };
    let mut sandbox = builder().async_function("hang", hang).build().unwrap();
    let (script, canceler) = ("while 1 {catch hang}", sandbox.canceler());
    for is_canceled in [false, true] {
        let mut call = pin!(sandbox.eval_async(script));
        assert!(poll_once(call.as_mut()).is_pending() && Rc::strong_count(&token) == 2);
        if is_canceled {
            canceler.cancel();
            assert!(matches!(poll_once(call), Poll::Ready(Err(Error::Canceled))));
        }
    }
    assert_eq!((calls.get(), Rc::strong_count(&token)), (2, 1));
    sandbox.set_limits(Limits::new().time(Duration::from_millis(50)));
    assert!(matches!(block_on(sandbox.eval_async(script)), Err(Error::Limit(Limit::Time))));
    assert_eq!(Rc::strong_count(&token), 1);
}
