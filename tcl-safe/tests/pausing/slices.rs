//! A call gives the thread back, and neither it nor another fork can tell.

use std::cell::RefCell;
use std::pin::pin;
use std::time::Duration;

use pollster::block_on;
use proptest::prelude::*;
use tcl_safe::{Error, Limit, Limits, Sandbox, budget};

use crate::polling::{LONG, count_pauses, interleave, pausing_after, poll_once, sandbox, template, text};

const SCRIPTS: &[&str] = &[
    "proc fib n {expr {$n < 2 ? $n : [fib [expr {$n - 1}]] + [fib [expr {$n - 2}]]}}; fib 12",
    "lsort -command {apply {{a b} {expr {$b - $a}}}} {3 1 4 1 5 9 2 6 5 3 5}",
    "trace add variable x write {apply {args {incr ::n}}}; foreach x {a b c} {}; set n",
    "coroutine next apply {{} {foreach i {1 2 3} {yield $i}}}; list [next] [next]",
    "interp create c; c alias up string toupper; c eval {lmap w {a b c} {up $w}}",
    "oo::class create C {method m x {incr x}}; [C new] m 4",
    "regsub -all {(\\w+)é} [string repeat {café thé } 30] {\\1}",
    "string length [zlib inflate [zlib deflate [string repeat abc 3000]]]",
    "after idle {set done 1}; vwait done; error [list too $done]",
    "while 1 {catch {while 1 {}}}",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: proptest::test_runner::RngSeed::Fixed(15), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_result_and_the_work_are_the_same_as_without_slices(script in prop::sample::select(SCRIPTS), units in 0..40u64) {
        let limits = pausing_after(units).work(20_000);
        let (mut plain, mut sliced) = (sandbox(limits), sandbox(limits));
        let (outcome, pauses) = count_pauses(sliced.eval_async(script));
        prop_assert_eq!(text(outcome), text(plain.eval(script)));
        prop_assert_eq!((sliced.usage().work, sliced.usage().commands), (plain.usage().work, plain.usage().commands));
        prop_assert!(pauses > 0);
    }
}

#[test]
fn a_long_built_in_pauses_in_the_middle() {
    let mut sandbox = sandbox(pausing_after(50));
    sandbox.eval("set l {}; time {lappend l [expr {rand()}]} 5000; set s [string repeat ab 200000]").unwrap();
    for script in ["lsort -real $l", "regexp {(a|b)*[cd]} $s", "lsearch -glob $l *x*"] {
        let (outcome, pauses) =
            count_pauses(sandbox.run_async::<()>(move |interp| interp.eval(script).map(|_| "".into())));
        assert!(outcome.is_ok() && pauses > 10, "{script}: {outcome:?} after {pauses} pauses");
    }
}

#[test]
fn without_a_slice_a_call_pauses_only_to_wait() {
    let mut sandbox = sandbox(Limits::new().slice(None).work(3_000_000));
    assert!(matches!(count_pauses(sandbox.eval_async("while 1 {}")), (Err(Error::Limit(Limit::Work)), 0)));
}

#[test]
fn forks_that_differ_keep_their_own_calls_at_a_site_they_share() {
    let library = "
        proc inner {l} {string length [lsort $l]; error [info level 0]}
        proc outer {} {catch {inner {c b a e d g f i h k j}} message; return $message}
        proc repeat {} {lsort -unique [lmap i [lrepeat 40 x] {outer}]}";
    let other = "proc inner {l {extra 1}} {string length [lsort $l]; error other$extra}; repeat";
    let aliased = "proc real {a l} {lsort $l; error [info level 0]}; interp alias {} inner {} real x; repeat";
    for units in 1..60 {
        let template = template(Sandbox::builder().limits(pausing_after(units)), library);
        assert_eq!(
            interleave(&template, &["repeat", other, aliased]),
            ["{inner {c b a e d g f i h k j}}", "other1", "{real x {c b a e d g f i h k j}}"]
        );
    }
}

#[test]
fn forks_can_be_inside_one_pattern_at_once() {
    let library = "proc count text {regexp -all {[é-ü]+(?=x)\\w} [string repeat $text 40]}";
    let template = template(Sandbox::builder().limits(pausing_after(0)), library);
    assert_eq!(interleave(&template, &["count {éx }", "count {üy ñx ñx }", "count abc"]), ["40", "80", "0"]);
}

#[test]
fn host_code_is_not_paused_while_it_holds_what_forks_share() {
    let tally = RefCell::new(0);
    let builder = Sandbox::builder()
        .limits(pausing_after(0))
        .function("size", |words: Vec<String>| words.len())
        .command("tally", move |_, _| {
            let mut tally = tally.borrow_mut();
            budget::work(100)?;
            *tally += 1;
            Ok((*tally).into())
        });
    let script = "tally; size {a b c d e f g h i j}";
    assert_eq!(interleave(&template(builder, ""), &[script, script]), ["10", "10"]);
}

#[test]
fn each_call_has_its_own_allowance_of_native_stack() {
    let library =
        "proc dive n {set ::depth $n; lsort -command [list apply {{n a b} {dive $n}} [incr n]] {1 2}}
        interp recursionlimit {}";
    let template = template(Sandbox::builder().limits(pausing_after(20)), library);
    let script = "catch {dive 0}; list $errorCode $depth";
    let alone = interleave(&template, &[script]).remove(0);
    assert!(alone.starts_with("{TCL LIMIT STACK}"), "{alone}");
    assert_eq!(interleave(&template, &[script; 3]), [&*alone; 3]);
}

#[test]
fn dropping_a_call_unwinds_it_and_refunds_its_memory() {
    let mut sandbox = sandbox(pausing_after(500));
    sandbox
        .eval(
            "proc hoard {} {set big [string repeat x 4000000]; set ::began 1; while 1 {catch {while 1 {}}}}",
        )
        .unwrap();
    {
        let mut call = pin!(sandbox.eval_async("try hoard finally {set ::finally 1}"));
        (0..3000).for_each(|_| assert!(poll_once(call.as_mut()).is_pending()));
    }
    assert!(sandbox.usage().memory > 4_000_000);
    assert_eq!(sandbox.eval("list $began [info exists finally] [info level]").unwrap(), "1 0 0");
    assert!(sandbox.usage().memory < 200_000, "{:?}", sandbox.usage());
}

#[test]
fn a_call_can_be_dropped_at_any_pause() {
    for script in SCRIPTS {
        for polls in (0..150).step_by(7) {
            let mut sandbox = sandbox(pausing_after(0));
            let mut call = Box::pin(sandbox.eval_async(script));
            let _ = (0..polls).find(|_| poll_once(call.as_mut()).is_ready());
            drop(call);
            assert_eq!(block_on(sandbox.eval_async("info level")).unwrap(), "0", "{script} after {polls}");
        }
    }
}

#[test]
fn a_leaked_call_poisons_its_sandbox() {
    let mut sandbox = sandbox(pausing_after(0));
    let mut call = Box::pin(sandbox.eval_async("while 1 {}"));
    assert!(poll_once(call.as_mut()).is_pending());
    std::mem::forget(call);
    assert!(matches!(sandbox.eval("list"), Err(Error::Poisoned)));
}

#[test]
fn a_paused_call_pays_for_nothing_that_happens_meanwhile() {
    let running = Duration::from_millis(400);
    let mut patient = sandbox(pausing_after(0).running_time(running));
    let mut greedy = sandbox(Limits::new().time(LONG).running_time(running * 2));
    {
        let mut call = pin!(patient.eval_async("set a 1; incr a"));
        assert!((0..3).all(|_| poll_once(call.as_mut()).is_pending()));
        let outcome = greedy.eval("set big [string repeat x 9000000]; while 1 {}");
        assert!(matches!(outcome, Err(Error::Limit(Limit::RunningTime))));
        assert_eq!(block_on(call).unwrap(), "2");
    }
    let usage = patient.usage();
    assert!(usage.time > running && usage.running_time < running, "{usage:?}");
    assert!(usage.work < 1000 && usage.memory < 100_000, "{usage:?}");
}
