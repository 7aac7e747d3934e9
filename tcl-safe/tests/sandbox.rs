//! The `Sandbox` API: calls, conversions, errors, limits and templates.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use tcl_core::convert::ByteString;
use tcl_safe::{Canceler, Error, Limit, Limits, Profile, Sandbox, ScriptError};

fn sandbox() -> Sandbox {
    Sandbox::builder().build().unwrap()
}

fn limited(limits: Limits) -> Sandbox {
    Sandbox::builder().limits(limits).build().unwrap()
}

#[track_caller]
fn script_error(sandbox: &mut Sandbox, script: &str) -> ScriptError {
    match sandbox.eval(script) {
        Err(Error::Script(error)) => error,
        other => panic!("{script} gave {other:?}"),
    }
}

#[test]
fn errors_and_handles_cross_threads() {
    let mut sandbox = sandbox();
    let (canceler, error): (Canceler, Error) = (sandbox.canceler(), sandbox.eval("error no").unwrap_err());
    std::thread::scope(|scope| drop(scope.spawn(|| canceler.cancel())));
    assert!(matches!(sandbox.eval("list"), Err(Error::Canceled)));
    assert_eq!(std::thread::spawn(move || error.to_string()).join().unwrap(), "no");
}

#[test]
fn arguments_are_words_and_never_script() {
    let mut sandbox = sandbox();
    let text = "[exit] $x {\"";
    assert_eq!(sandbox.call::<String>("string", ("cat", text)).unwrap(), text);
}

#[test]
fn values_convert_both_ways() {
    let mut sandbox = sandbox();
    sandbox.eval("proc same {value} {return $value}").unwrap();
    let map = BTreeMap::from([("a b".to_owned(), vec![Some(1u64), None, Some(u64::MAX)])]);
    assert_eq!(sandbox.call::<BTreeMap<String, Vec<Option<u64>>>>("same", (&map,)).unwrap(), map);
    let bytes = ByteString(vec![0, 200, 255]);
    assert_eq!(sandbox.call::<ByteString>("same", (&bytes,)).unwrap(), bytes);
    sandbox.set("pair(x)", (1.5, true)).unwrap();
    assert_eq!(sandbox.get::<(f64, bool)>("pair(x)").unwrap(), (1.5, true));
    assert!(matches!(sandbox.eval_as::<u8>("expr 256"), Err(Error::Conversion(_))));
}

#[test]
fn functions_count_convert_and_keep_state() {
    let mut total = 0;
    let add = move |amount: u32, times: Option<u32>| {
        total += amount * times.unwrap_or(1);
        total
    };
    let mut sandbox = Sandbox::builder().function("add", add).build().unwrap();
    assert_eq!(sandbox.eval("add 2; add 3 10").unwrap(), "32");
    for (script, message) in [
        ("add", r#"wrong # args: should be "add integer ?integer?""#),
        ("add x", r#"expected integer but got "x""#),
        ("add -1", r#"expected non-negative integer but got "-1""#),
        ("add 4294967296", "integer value too large to represent"),
    ] {
        assert_eq!(script_error(&mut sandbox, script).message(), message);
    }
}

#[test]
fn host_errors_and_panics_become_tcl_errors() {
    let mut sandbox = Sandbox::builder()
        .function("parse", |text: String| text.parse::<i32>())
        .function("coded", || Err::<(), _>(tcl_core::Error::new("sold out").with_code(["SHOP", "EMPTY"])))
        .function("crash", || -> i32 { panic!("a secret") })
        .build()
        .unwrap();
    assert_eq!(script_error(&mut sandbox, "parse x").code(), ["HOST", "ERROR"]);
    assert_eq!(sandbox.eval("try coded trap {SHOP EMPTY} message {set message}").unwrap(), "sold out");
    assert_eq!(script_error(&mut sandbox, "crash").message(), "host function panicked");
    assert_eq!(sandbox.eval("parse 7").unwrap(), "7");
}

#[test]
fn a_panic_with_the_interpreter_poisons_the_sandbox() {
    let mut poisoned = Sandbox::builder().command("crash", |_, _| panic!("oops")).build().unwrap();
    assert!(matches!(poisoned.eval("proc f {} {catch crash}; f"), Err(Error::Poisoned)));
    assert!(matches!(poisoned.eval("list"), Err(Error::Poisoned)));
    assert_eq!(sandbox().eval("list fine").unwrap(), "fine");
}

#[test]
fn a_script_error_has_its_code_trace_and_line() {
    let error = script_error(&mut sandbox(), "proc f {} {throw {A B} bad}\n\nf");
    assert_eq!(
        (error.message(), error.code(), error.line()),
        ("bad", &["A".to_owned(), "B".to_owned()][..], 3)
    );
    assert!(error.trace().contains("(procedure \"f\" line 1)"));
}

#[test]
fn a_script_cannot_forge_a_limit() {
    assert_eq!(script_error(&mut sandbox(), "throw {TCL LIMIT TIME} late").message(), "late");
}

#[test]
fn exit_ends_the_call_and_cannot_be_caught() {
    let mut sandbox = sandbox();
    assert!(matches!(sandbox.eval("catch {exit 3}; set after 1"), Err(Error::Exit(3))));
    assert_eq!(sandbox.eval("info exists after").unwrap(), "0");
}

#[test]
fn each_limit_stops_a_call_and_renews() {
    for (limits, script, limit) in [
        (Limits::new().work(50_000), "while 1 {catch {while 1 {}}}", Limit::Work),
        (Limits::new().commands(100), "while 1 {incr i}", Limit::Commands),
        (Limits::new().commands(100), "[interp create] eval {while 1 {incr i}}", Limit::Commands),
        (Limits::new().memory(1 << 20), "apply {{} {while 1 {lappend l x}}}", Limit::Memory),
        (Limits::new().time(Duration::from_secs(1)), "after 100000", Limit::Time),
    ] {
        let mut sandbox = limited(limits);
        for _ in 0..2 {
            assert!(matches!(sandbox.eval(script), Err(Error::Limit(found)) if found == limit), "{script}");
            assert_eq!(sandbox.eval("expr {6 * 7}").unwrap(), "42");
        }
    }
}

#[test]
fn a_full_sandbox_can_free_its_memory() {
    let mut sandbox = limited(Limits::new().memory(1 << 20));
    let hoard = "while 1 {set hoard [list $hoard [incr n]]}";
    sandbox.set("hoard", "").unwrap();
    for _ in 0..3 {
        assert!(matches!(sandbox.eval(hoard), Err(Error::Limit(Limit::Memory))));
    }
    assert_eq!(sandbox.eval("unset hoard; string length [string repeat x 500000]").unwrap(), "500000");
}

#[test]
fn a_bomb_reaches_neither_a_result_nor_a_function() {
    let mut sandbox = Sandbox::builder().function("length", |text: String| text.len()).build().unwrap();
    sandbox.eval("set l x; for {set i 0} {$i < 60} {incr i} {set l [list $l $l]}").unwrap();
    for script in ["set l", "length $l", "error $l", "error x {} $l"] {
        assert!(matches!(sandbox.eval(script), Err(Error::Limit(Limit::Memory))), "{script}");
    }
}

#[test]
fn another_thread_cancels_a_call() {
    let (started, wait) = std::sync::mpsc::channel();
    let mut sandbox = Sandbox::builder()
        .limits(Limits::none())
        .function("started", move || started.send(()))
        .build()
        .unwrap();
    let canceler = sandbox.canceler();
    let watchdog = std::thread::spawn(move || wait.recv().map(|()| canceler.cancel()));
    assert!(matches!(sandbox.eval("started; while 1 {catch {while 1 {}}}"), Err(Error::Canceled)));
    watchdog.join().unwrap().unwrap();
    assert_eq!(sandbox.eval("list again").unwrap(), "again");
}

#[test]
fn forks_burn_the_same_work() {
    let mut loaded = sandbox();
    loaded.eval("proc sum {n} {for {set i 0} {$i < $n} {incr i} {incr s $i}; return $s}").unwrap();
    let template = loaded.template().unwrap();
    let usages = [(); 3].map(|()| {
        let mut fork = template.fork().unwrap();
        assert_eq!(fork.call::<u32>("sum", (1000,)).unwrap(), 499_500);
        (fork.usage().work, fork.usage().commands)
    });
    assert!(usages[0].1 >= 2000);
    assert_eq!(usages, [usages[0]; 3]);
}

#[test]
fn no_fork_sees_what_another_does() {
    let calls = Rc::new(Cell::new(0));
    let counted = calls.clone();
    let mut loaded =
        Sandbox::builder().function("count", move || counted.set(counted.get() + 1)).build().unwrap();
    loaded
        .eval(
            "set list {a b}; array set table {k 1}; upvar 0 table(k) k; package provide own 1
            namespace eval n {variable v 1; proc get {} {variable v; llength [list $v $v]}}
            proc state {} {count; list $::list [array get ::table] $::k [n::get] $n::v [package provide own] [helper]}
            proc helper {} {return original}",
        )
        .unwrap();
    let template = loaded.template().unwrap();
    let expected = loaded.eval("state").unwrap();
    for change in [
        "lappend list c; incr k; set table(new) 1; incr n::v",
        "proc helper {} {return changed}; package forget own",
        "proc n::llength {args} {return shadowed}",
        "rename list {}; proc list {args} {return replaced}",
    ] {
        let mut vandal = template.fork().unwrap();
        assert_ne!(vandal.eval(&format!("state; {change}; state")).unwrap(), expected);
        assert_eq!(template.fork().unwrap().eval("state").unwrap(), expected);
        assert_eq!(loaded.eval("state").unwrap(), expected);
    }
    assert_eq!(calls.get(), 17);
}

#[test]
fn nothing_is_granted_by_default() {
    let mut sandbox = sandbox();
    for script in [
        "open x",
        "exec true",
        "file exists /",
        "set env(HOME)",
        "puts hello",
        "source x",
        "package require json",
    ] {
        assert!(matches!(sandbox.eval(script), Err(Error::Script(_))), "{script}");
    }
}

#[test]
fn a_profile_binds_the_sandbox_and_its_children() {
    let mut sandbox = Sandbox::builder().profile(Profile::default().remove("lsort")).build().unwrap();
    for script in ["lsort {}", "[interp create] eval {lsort {}}"] {
        assert_eq!(script_error(&mut sandbox, script).message(), r#"invalid command name "lsort""#);
    }
}

#[cfg(feature = "clock")]
#[test]
fn a_fixed_clock_and_seed_repeat() {
    let now = std::time::UNIX_EPOCH + Duration::from_secs(86_400);
    let run = || {
        Sandbox::builder()
            .fixed_clock(now)
            .random_seed(7)
            .build()?
            .eval("list [clock seconds] [expr {rand()}]")
    };
    assert!(run().unwrap().starts_with("86400 0."));
    assert_eq!(run().unwrap(), run().unwrap());
}
