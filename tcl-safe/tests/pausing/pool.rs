//! The pool: where calls run, its bounds, and its end.

use std::pin::pin;
use std::sync::mpsc;
use std::task::Poll;
use std::time::Duration;

use futures_channel::oneshot;
use pollster::block_on;
use tcl_safe::pool::{Bound, PoolBuilder, Reply};
use tcl_safe::{Error, Limit, Limits, Pool, Sandbox};

use crate::polling::{LONG, poll_once, template};

fn start(builder: PoolBuilder) -> Pool {
    let load = || {
        let builder = Sandbox::builder()
            .limits(Limits::new().time(LONG).memory(8 << 20))
            .function("fail", || -> u32 { panic!("a host function fails") })
            .command("poison", |_, _| panic!("a host command fails"));
        Ok(template(builder, "proc visit {{by 1}} {incr ::visits $by}"))
    };
    builder.build(load).unwrap()
}

/// Starts a call that holds a fork until the sender is dropped.
fn occupy(pool: &Pool) -> (oneshot::Sender<()>, Reply<()>) {
    let ((release, released), (started, start)) = (oneshot::channel(), mpsc::channel());
    let reply = pool.run(async move |_| {
        started.send(()).unwrap();
        let _ = released.await;
        Ok(())
    });
    start.recv().unwrap();
    (release, reply)
}

fn refusal<T: 'static>(reply: Reply<T>) -> Option<Bound> {
    match poll_once(pin!(reply)) {
        Poll::Ready(Err(Error::Full(bound))) => Some(bound),
        _ => None,
    }
}

#[test]
fn handles_and_replies_go_to_any_thread() {
    fn shareable<T: Send + Sync + Clone + 'static>(value: T) -> T {
        value
    }
    let pool = shareable(start(Pool::builder().workers(2)));
    let callers = (0..4).map(|number| {
        let reply = shareable(pool.named("all")).call::<u32>("visit", (number,));
        let fresh = pool.call::<u32>("visit", (number,));
        std::thread::spawn(move || (block_on(reply).unwrap(), block_on(fresh).unwrap()))
    });
    let results: Vec<_> =
        callers.collect::<Vec<_>>().into_iter().map(|caller| caller.join().unwrap()).collect();
    assert_eq!(results, [(0, 0), (1, 1), (3, 2), (6, 3)]);
}

#[test]
fn a_named_sandbox_takes_its_calls_in_order_until_it_is_removed() {
    let pool = start(Pool::builder().workers(2));
    let ada = pool.named("ada");
    let (first, second) = (ada.eval("after 20; lappend log a"), ada.eval("lappend log b"));
    let (removed, third) = (ada.remove(), ada.eval("lappend log c"));
    assert_eq!([third, second, first].map(|reply| block_on(reply).unwrap()), ["c", "a b", "a"]);
    assert!(
        block_on(removed).unwrap() && block_on(ada.remove()).unwrap() && !block_on(ada.remove()).unwrap()
    );
    assert_eq!(pool.occupancy(), Default::default());
}

#[test]
fn runaways_and_sleepers_do_not_hold_up_their_worker() {
    let pool = start(Pool::builder().workers(1));
    let others: Vec<_> =
        (0..200).map(|n| pool.eval(if n < 8 { "while 1 {}" } else { "after 1000000" })).collect();
    assert_eq!(block_on(pool.eval("after 1; visit")).unwrap(), "1");
    assert_eq!(pool.occupancy().sandboxes, 200);
    drop(others);
    block_on(pool.shutdown());
    assert_eq!(pool.occupancy(), Default::default());
}

#[test]
fn dropping_a_reply_stops_its_call_and_keeps_the_sandbox() {
    let pool = start(Pool::builder());
    let (ada, (started, start)) = (pool.named("ada"), mpsc::channel());
    let runaway = ada.run(async move |sandbox| {
        sandbox.eval("visit")?;
        started.send(()).unwrap();
        sandbox.eval_async("while 1 {}").await
    });
    let never_started = ada.eval("visit 100");
    start.recv().unwrap();
    drop((never_started, runaway));
    assert_eq!(block_on(ada.eval("visit")).unwrap(), "2");
}

#[test]
fn a_full_queue_says_so_at_once() {
    let pool = start(Pool::builder().workers(2).sandboxes(1).queue(2));
    let (release, occupant) = occupy(&pool);
    let (kept, withdrawn) = (pool.eval("visit"), pool.eval("visit"));
    assert_eq!(refusal(pool.eval("visit")), Some(Bound::Queue));
    drop(withdrawn);
    assert_eq!(refusal(pool.named("new").eval("visit")), Some(Bound::Sandboxes));
    let last = pool.eval("visit 2");
    drop(release);
    block_on(occupant).unwrap();
    assert_eq!([kept, last].map(|reply| block_on(reply).unwrap()), ["1", "2"]);
}

#[test]
fn names_are_bounded() {
    let pool = start(Pool::builder().sandboxes(2));
    for name in ["a", "b", "a"] {
        block_on(pool.named(name).eval("visit")).unwrap();
    }
    assert_eq!(refusal(pool.named("c").eval("visit")), Some(Bound::Sandboxes));
    assert_eq!(refusal(pool.eval("visit")), Some(Bound::Sandboxes));
    block_on(pool.named("a").remove()).unwrap();
    assert_eq!(block_on(pool.named("c").eval("visit")).unwrap(), "1");
}

#[test]
fn memory_is_bounded_in_all() {
    const TOTAL: usize = 20 << 20;
    let pool = start(Pool::builder().workers(2).memory(TOTAL));
    let greedy = block_on(pool.eval("string repeat x 9000000"));
    assert!(matches!(greedy, Err(Error::Limit(Limit::Memory))), "{greedy:?}");

    let hoard = "while 1 {lappend hoard [string repeat x 50000]}";
    for name in ["a", "b", "c", "d"].map(|name| pool.named(name).eval(hoard)) {
        assert!(matches!(block_on(name), Err(Error::Limit(Limit::Memory) | Error::Full(Bound::Memory))));
    }
    for name in ["a", "b", "c", "d"].repeat(8) {
        block_on(pool.named(name).eval(hoard)).unwrap_err();
    }
    let held = pool.occupancy().memory;
    assert!((TOTAL * 15 / 16..=TOTAL).contains(&held), "{held}");
    assert_eq!(refusal(pool.eval("visit")), Some(Bound::Memory));

    for name in ["a", "b", "c"] {
        block_on(pool.named(name).remove()).unwrap();
    }
    assert_eq!(block_on(pool.eval("string length [string repeat x 2000000]")).unwrap(), "2000000");
}

#[test]
fn a_panic_harms_no_other_call() {
    let pool = start(Pool::builder().workers(1));
    let bystander = pool.eval("after 100; visit");
    assert_eq!(block_on(pool.eval("catch fail; set errorCode")).unwrap(), "HOST PANIC");
    assert!(matches!(block_on(pool.eval("poison")), Err(Error::Poisoned)));
    assert!(matches!(block_on(pool.run::<()>(async |_| panic!("the work fails"))), Err(Error::Poisoned)));
    assert_eq!(block_on(bystander).unwrap(), "1");
}

#[test]
fn a_shutdown_lets_accepted_calls_end() {
    let pool = start(Pool::builder().workers(2).sandboxes(2));
    let ada = pool.named("ada");
    let accepted =
        [ada.eval("after 20; visit"), ada.eval("visit"), pool.eval("after 20; visit"), pool.eval("visit")];
    let end = pool.shutdown();
    assert!(matches!(block_on(pool.clone().eval("visit")), Err(Error::Closed)));
    block_on(end);
    assert_eq!(accepted.map(|reply| block_on(reply).unwrap()), ["1", "2", "1", "1"]);
    block_on(pool.shutdown());
}

#[test]
fn dropping_the_last_handle_ends_the_workers() {
    let (alive, ended) = mpsc::channel::<()>();
    let pool = start(Pool::builder().executor(move |worker| {
        let _alive = &alive;
        block_on(worker);
    }));
    let reply = pool.eval("after 20; visit");
    drop(pool);
    assert_eq!(block_on(reply).unwrap(), "1");
    assert_eq!(ended.recv_timeout(Duration::from_secs(60)), Err(mpsc::RecvTimeoutError::Disconnected));
}

#[test]
fn a_pool_that_cannot_start_or_run_says_so() {
    let failed =
        Pool::builder().build(|| Sandbox::builder().build()?.eval("error no").and(Err(Error::Closed)));
    assert_eq!(failed.unwrap_err().to_string(), "no");
    assert!(matches!(Pool::builder().build(|| panic!("the load fails")), Err(Error::Poisoned)));
    assert!(matches!(block_on(start(Pool::builder().executor(drop)).eval("visit")), Err(Error::Closed)));
}
