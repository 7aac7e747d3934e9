//! Native code changes nothing but the time that a script takes, and the memory that it is charged.
//!
//! `PROPTEST_CASES` sets how many programs are generated.
#![cfg(feature = "jit")]

mod programs;
#[path = "../seeded/mod.rs"]
mod seeded;

use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::Config;
use tcl_core::{Builtin, Interp, NativeCode, Value};

const EAGER: NativeCode = NativeCode::EVERYWHERE.eagerly();
const HOT_LOOP: &str =
    "proc spin {} {for {set i 0} {$i < 300000} {incr i} {set x [expr {$i * 3 % 7}]}; return $x}";

fn engine(choice: NativeCode) -> Interp {
    let mut interp = Interp::new();
    interp.set_native_code(choice);
    interp
}

fn text(value: &Value) -> String {
    value.text().unwrap().to_string()
}

/// How a program ends under the limits, what it has spent, and how far it has come.
fn outcome(
    program: &str,
    choice: NativeCode,
    (work, commands): (u64, Option<u64>),
) -> impl PartialEq + std::fmt::Debug {
    let mut interp = engine(choice);
    let budget = interp.budget().clone();
    interp.set_recursion_limit(50);
    budget.set_work_limit(Some(budget.work_used() + work));
    budget.set_commands_limit(commands.map(|commands| budget.commands_used() + commands));
    let result = interp.eval(program);
    let spent = (budget.work_used(), budget.commands_used());
    budget.set_work_limit(None);
    budget.set_commands_limit(None);
    interp.set_native_code(NativeCode::OFF);
    let state = ["g", "shared", "heard", "reached"]
        .map(|name| interp.eval(format!("set {name}")).map(|value| text(&value)).ok());
    (result.map(|value| text(&value)).map_err(|error| text(error.trace())), spent, state)
}

/// Limits that a program of so many rounds seldom reaches, or that trip somewhere in its loop.
fn limits(rounds: u64) -> impl Strategy<Value = (u64, Option<u64>)> {
    let ample = 200_000 + 40 * rounds;
    prop_oneof![3 => Just((ample, None)), 1 => (1_500..3_000 + 20 * rounds, Just(None)), 1 => (Just(ample), (1..8 * rounds).prop_map(Some))]
}

proptest! {
    #![proptest_config(Config { cases: 48, ..seeded::config() })]

    #[test]
    fn code_compiled_at_its_first_run_does_the_same(program in programs::program(16), limits in limits(16)) {
        prop_assert_eq!(outcome(&program, EAGER, limits), outcome(&program, NativeCode::OFF, limits), "{}", program);
    }
}

proptest! {
    #![proptest_config(Config { cases: 6, ..seeded::config() })]

    #[test]
    fn code_compiled_once_it_is_hot_does_the_same(program in programs::program(30_000), limits in limits(30_000)) {
        let program = program.replace("$i == ", "$i == 2500 * ");
        prop_assert_eq!(outcome(&program, NativeCode::TRUSTED, limits), outcome(&program, NativeCode::OFF, limits), "{}", program);
    }
}

#[test]
fn a_limit_trips_in_the_same_place_after_a_test_of_a_big_number() {
    let program = "proc same x {return $x}
        apply {{} {for {set i 0} {$i < 16} {incr i} {
            if {-9223372036854775808 - 1} {same $i}
            catch {catch {if {$i == 5} {set a 0}}}
            catch {if {$i % 7 == 8} break}
        }}}";
    for limits in (25..45).map(|commands| (200_000, Some(commands))) {
        assert_eq!(outcome(program, EAGER, limits), outcome(program, NativeCode::OFF, limits));
    }
}

/// What running `spin` adds to the memory that the interpreter is charged for.
fn memory_of_spinning(interp: &mut Interp) -> usize {
    let before = interp.budget().memory_used();
    assert_eq!(interp.eval("spin").unwrap().to_i64().unwrap(), 299_999 * 3 % 7);
    interp.budget().memory_used() - before
}

fn with_hot_loop(choice: NativeCode, is_safe: bool) -> Interp {
    let mut interp = engine(choice);
    interp.mark_safe(is_safe);
    interp.eval(HOT_LOOP).unwrap();
    interp
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn machine_code_is_made_where_it_is_chosen_and_is_charged_until_its_procedure_goes() {
    let interpreted = memory_of_spinning(&mut with_hot_loop(NativeCode::OFF, false));
    assert_eq!(memory_of_spinning(&mut with_hot_loop(NativeCode::TRUSTED, true)), interpreted);
    for (choice, is_safe) in [(NativeCode::TRUSTED, false), (NativeCode::EVERYWHERE, true)] {
        let mut interp = with_hot_loop(choice, is_safe);
        let before = interp.budget().memory_used();
        assert!(memory_of_spinning(&mut interp) > interpreted + 4096);
        interp.eval("proc spin {} {}").unwrap();
        assert!(interp.budget().memory_used() <= before + interpreted);
    }
}

#[test]
fn forks_share_machine_code() {
    let forks = |choice| {
        let snapshot = with_hot_loop(choice, false).snapshot().unwrap();
        [(); 2].map(|()| memory_of_spinning(&mut Interp::from_snapshot(&snapshot).unwrap()))
    };
    assert_eq!(forks(NativeCode::TRUSTED)[1], forks(NativeCode::OFF)[1]);
}

#[test]
fn a_script_that_cannot_spare_the_memory_is_interpreted() {
    let mut interp = with_hot_loop(NativeCode::TRUSTED, false);
    interp.budget().set_memory_limit(Some(interp.budget().memory_used() + 8192));
    assert!(memory_of_spinning(&mut interp) < 8192);
}

#[test]
fn a_deadline_and_a_cancellation_stop_machine_code() {
    let mut interp = engine(EAGER);
    interp.budget().set_deadline(Some(Instant::now() + Duration::from_millis(300)));
    assert_eq!(interp.eval("while 1 {}").unwrap_err().to_string(), "time limit exceeded");

    let mut interp = engine(EAGER);
    let handle = interp.budget().cancel_handle();
    let canceler = std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(200));
        handle.unwind(None);
    });
    assert!(interp.eval("while 1 {}").is_err());
    canceler.join().unwrap();
}

#[test]
fn the_panic_of_a_built_in_passes_machine_code() {
    static COMMANDS: &[Builtin] = &[Builtin::pure("check", "number", |args| {
        if args[0].to_i64()? < 5 { Ok(args[0].clone()) } else { panic!("too large") }
    })];
    let mut interp = engine(EAGER);
    interp.install(COMMANDS).unwrap();
    let run = std::panic::AssertUnwindSafe(|| {
        interp.eval("apply {{} {for {set i 0} 1 {incr i} {check $i}}}").is_ok()
    });
    assert_eq!(std::panic::catch_unwind(run).unwrap_err().downcast_ref(), Some(&"too large"));
}

#[test]
#[cfg(target_os = "linux")]
fn no_page_is_writable_and_executable() {
    let mut interp = with_hot_loop(EAGER, false);
    memory_of_spinning(&mut interp);
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    assert!(maps.lines().all(|line| !line.contains(" rwx")), "{maps}");
}
