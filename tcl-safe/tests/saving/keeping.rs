//! What is kept, and what that costs.

use std::time::{Duration, Instant};

use proptest::prelude::*;
use tcl_safe::{Error, Limit, Limits, ObjectType, Order, Sandbox, Value};

use crate::{bytes_of, restore, run, sandbox_with};

/// What a script makes, and a question whose answer depends on it.
const CASES: &[(&str, &str)] = &[
    ("proc list args {return mine}; proc set args {}", "list a b"),
    (
        "rename string s; rename llength {}",
        "concat [s length abc] [info commands llength] [info commands string]",
    ),
    ("foreach n {z y x} {proc $n {} {}}; rename if {}; proc if {} {}; proc w {} {}", "info procs"),
    (
        "namespace delete ::tcl::string; namespace eval ::tcl::string {}",
        "list [namespace children ::tcl] [catch {string length a} m] $m",
    ),
    ("namespace eval a: {namespace eval b {variable v 1}}", "namespace eval a: {namespace eval b {set v}}"),
    ("array set a {z 1 y 2 x 3}; unset a(z); set a(z) 4", "array get a"),
    (
        "unset tcl_platform(engine); set tcl_platform(engine) own; unset tcl_version",
        "list [array get tcl_platform] [info exists tcl_version]",
    ),
    (
        "set a(k) 1; upvar 0 a(k) k a whole; unset a",
        "list [catch {set k 2} m] $m [set whole(j) 3] [array get a]",
    ),
    ("upvar 0 middle first; set last 1; upvar 0 last middle", "list [set first 2] $middle $last"),
    (
        "namespace eval n {variable declared}; upvar 0 n::gone link; namespace delete n",
        "list [catch {set link 1} m] $m",
    ),
    (
        "set x 1; trace variable x r {lappend ::seen}; trace add variable x read {lappend ::seen new}",
        "list $x $seen [trace info variable x]",
    ),
    ("unset -nocomplain tcl_precision", "list [catch {set tcl_precision 3} m] $m $tcl_precision"),
    (
        "array set a {p 1 q 2 r 3}; set s [array startsearch a]; array nextelement a $s",
        "array nextelement a $s",
    ),
    (
        "namespace import ::tcl::mathop::+; namespace export +; namespace eval n {namespace import ::+}",
        "rename ::tcl::mathop::+ {}; info commands n::*",
    ),
    (
        "namespace ensemble configure string -map {size ::tcl::string::length}",
        "list [string size abc] [catch {string length a}]",
    ),
    (
        "oo::define oo::object method hi {} {return hi}; oo::Slot destroy; rename oo::class c",
        "[[c create k] new] hi",
    ),
    (
        "oo::class create A {destructor {lappend ::log [self]}}; A create a; A new; A create b",
        "A destroy; list $log [oo::object new]",
    ),
    ("expr {srand(7)}; expr {rand()}", "expr {rand()}"),
    (
        "package ifneeded p 1.2 {package provide p 1.2}; package forget TclOO; package prefer latest",
        "list [package require p] [package names] [package prefer]",
    ),
    ("catch {apply {{} {error oops}}}", "list $errorInfo $errorCode [info errorstack]"),
    (
        "after idle {lappend l idle}; after 0 {lappend l a}; after 0 {lappend l b}; after cancel [after 5 x]",
        "update; list $l [after idle {}]",
    ),
    (
        "interp bgerror {} {lappend ::heard}; oo::class create A {destructor {error late}}; rename [A new] {}",
        "update; lindex $heard 0",
    ),
    (
        "set v [list [expr {2**80}] [expr {-(2**80)}] [expr {1/3.}] -0.0 007 [binary format H* 00ff] é [dict create a {}] {}]",
        "set v",
    ),
    (
        "set l [lrepeat 20000 7]; set m $l; lappend m {a long text that cannot be packed}",
        "list [llength $l] [lrange $m end-1 end]",
    ),
    (
        "interp create a; interp create {a b}; interp alias {a b} up {} list top; interp alias {} down {a b} up; rename a c",
        "list [down x] [c eval {b eval {up y}}] [c eval {b aliases}] [interp issafe a]",
    ),
    (
        "interp create k; k eval {set x 1}; k limit commands -value 30 -command {lappend ::over}",
        "list [catch {k eval {while 1 {incr x; list}}} m] $m [info exists over] [k limit commands -value {}] [k eval {set x}]",
    ),
    (
        "interp create k; k limit time -seconds 1; interp alias {} go k list",
        "list [catch go m] $m [interp delete k] [info commands go]",
    ),
];

#[test]
fn a_restored_sandbox_answers_as_the_original_does() {
    for (script, question) in CASES {
        let mut original = sandbox_with(script);
        let bytes = bytes_of(&original);
        let mut restored = restore(&bytes).unwrap();
        assert_eq!(bytes_of(&restored), bytes, "{script}");
        assert_eq!(restored.eval(question).unwrap(), original.eval(question).unwrap(), "{script}");
    }
}

#[test]
fn a_shared_value_is_stored_once() {
    let script = "set l x; set j 1
        for {set i 0} {$i < 40} {incr i} {set l [list $l $l]; set j [json array [list json $j] [list json $j]]}";
    let builder = || Sandbox::builder().json();
    let bytes = bytes_of(&run(builder(), script));
    assert!(bytes.len() < 1000, "{} bytes", bytes.len());
    let mut restored = builder().restore(&bytes[..]).unwrap();
    assert_eq!(
        restored.eval("list [lindex $l [lrepeat 40 1]] [json get $j {*}[lrepeat 40 1]]").unwrap(),
        "x 1"
    );

    let script = "set s [string repeat x 100000]; for {set i 0} {$i < 20} {incr i} {[interp create] eval [list set s $s]}";
    assert!(bytes_of(&sandbox_with(script)).len() < 110_000);
}

#[test]
fn nothing_recurses_on_the_native_stack() {
    let script = "set l x; set j 1; oo::class create C0; proc n0 {} {return first}
        for {set i 0} {$i < 20000} {incr i} {set l [list $l y]; set j [json array [list json $j]]}
        for {set i 1} {$i < 1000} {incr i} {oo::class create C$i [list superclass C[expr {$i - 1}]]}
        namespace eval [join [lrepeat 900 n] ::] {variable deep 1}";
    let builder = || Sandbox::builder().json().limits(Limits::none());
    let thread = std::thread::Builder::new().stack_size(512 << 10).spawn(move || {
        let mut restored = builder().restore(&bytes_of(&run(builder(), script))[..]).unwrap();
        restored.eval("list [lindex $l [lrepeat 20000 0]] [info object isa typeof [C999 new] C0]").unwrap()
    });
    assert_eq!(thread.unwrap().join().unwrap(), "x 1");
}

#[test]
fn saving_runs_no_script_and_changes_nothing() {
    let script = "set ran 0; proc note args {incr ::ran}
        set l [list a b]; trace add variable l {read write unset array} note
        foreach command {list set dict namespace} {trace add execution $command enter note}
        oo::class create A {destructor note}; A new; after 0 note";
    let mut sandbox = sandbox_with(script);
    let (usage, bytes) = (sandbox.usage(), bytes_of(&sandbox));
    assert_eq!((sandbox.usage(), bytes_of(&sandbox)), (usage, bytes.clone()));
    assert_eq!(sandbox.get::<u32>("ran").unwrap(), 0);
    assert_eq!(restore(&bytes).unwrap().get::<u32>("ran").unwrap(), 0);
}

#[test]
fn using_a_state_does_not_change_its_bytes() {
    let script =
        "set n 5; set d [dict create a 1 b 2]; array set a {k v}; proc p {} {global n; llength $::d}";
    let mut sandbox = sandbox_with(script);
    let bytes = bytes_of(&sandbox);
    sandbox
        .eval("p; expr {$n + 1}; dict get $d a; array size a; apply {{} {upvar #0 a(k) k; set k}}")
        .unwrap();
    assert_eq!(bytes_of(&sandbox), bytes);
    assert_eq!(bytes_of(&sandbox_with(script)), bytes);
}

#[test]
fn a_sandbox_at_its_memory_limit_is_saved_and_restored() {
    let builder = || Sandbox::builder().limits(Limits::none().memory(1 << 20));
    for filler in [
        "set a([incr i]) [string repeat x 200]",
        "proc p[incr i] {} {}",
        "oo::object new; incr i",
        "interp create; incr i",
    ] {
        let mut sandbox = builder().build().unwrap();
        assert!(matches!(sandbox.eval(&format!("while 1 {{{filler}}}")), Err(Error::Limit(Limit::Memory))));
        let mut restored = builder().restore(&bytes_of(&sandbox)[..]).unwrap();
        assert_eq!(restored.get::<u32>("i").unwrap(), sandbox.get::<u32>("i").unwrap());
    }
}

#[test]
fn a_timer_keeps_its_date() {
    let start = Instant::now();
    let restored = restore(&bytes_of(&sandbox_with("after 3600000 {}"))).unwrap();
    let (wait, hour) = (restored.next_timer().unwrap() - start, Duration::from_secs(3600));
    assert!(
        wait > hour - Duration::from_secs(1) && wait < hour + Duration::from_secs(1) + start.elapsed(),
        "{wait:?}"
    );
}

#[test]
fn a_procedure_knows_where_it_was_written() {
    let script = "# Rules.\nnamespace eval n {\n  set a \\\n 1\n  proc p {} {list \\\n a\n    error [dict get [info frame 0] line]}\n}\n  proc q {} {error q}";
    let mut original = Sandbox::builder().build().unwrap();
    original.run::<()>(|interp| interp.eval_named("rules.tcl", script).map(|_| Value::EMPTY)).unwrap();
    let mut restored = restore(&bytes_of(&restore(&bytes_of(&original)).unwrap())).unwrap();
    for (call, place) in [("n::p", "rules.tcl:7:5 in n::p"), ("q", "rules.tcl:9:14 in q")] {
        let [before, after] = [&mut original, &mut restored].map(|sandbox| {
            (
                sandbox.eval(call).unwrap_err().to_string(),
                sandbox.traceback().unwrap().frames()[0].to_string(),
            )
        });
        assert_eq!((&after, after.1.as_str()), (&before, place));
    }
}

#[test]
fn tclshs_order_is_kept_after_removals() {
    let builder = || Sandbox::builder().order(Order::Tclsh);
    let script = "for {set i 0} {$i < 60} {incr i} {set a(k$i) 1; proc p$i {} {}; namespace eval n::c$i {}}
        for {set i 0} {$i < 55} {incr i} {unset a(k$i); rename p$i {}; namespace delete n::c$i}";
    let question = "list [array names a] [info procs] [namespace children n]";
    let mut original = run(builder(), script);
    let mut restored = builder().restore(&bytes_of(&original)[..]).unwrap();
    assert_eq!(restored.eval(question).unwrap(), original.eval(question).unwrap());
}

#[test]
fn a_package_that_a_script_has_loaded_is_kept() {
    let builder = || {
        Sandbox::builder().setup(|interp| {
            interp.offer_json();
            Ok(())
        })
    };
    let bytes = bytes_of(&run(builder(), r#"package require rl_json; set j {{}}; json set j k {"v"}; list"#));
    assert_eq!(builder().restore(&bytes[..]).unwrap().eval("json get $j k").unwrap(), "v");
    assert!(restore(&bytes).unwrap_err().to_string().contains("it needs the command \"::rl_json::json\""));
}

#[test]
fn rust_objects_are_kept_as_their_type_says() {
    #[derive(Clone)]
    struct Counter(u8);
    let builder = || {
        let counter = ObjectType::new("Counter")
            .constructor(|| Counter(0))
            .method("next", |counter: &mut Counter| {
                counter.0 += 1;
                counter.0
            })
            .cloneable()
            .saved_as(
                |counter| counter.0,
                |count: u8| if count < 100 { Ok(Counter(count)) } else { Err("too high") },
            );
        Sandbox::builder().object_type(counter).setup(|interp| interp.eval("Counter create given").map(drop))
    };
    let bytes =
        bytes_of(&run(builder(), "given next; set c [Counter new]; $c next; $c next; [Counter new] destroy"));
    let mut restored = builder().restore(&bytes[..]).unwrap();
    assert_eq!(restored.eval("list [given next] [$c next] [Counter new]").unwrap(), "2 3 ::Counter#3");

    restored.eval("for {set i 0} {$i < 100} {incr i} {$c next}").unwrap();
    let refusal = builder().restore(&bytes_of(&restored)[..]).unwrap_err();
    assert_eq!(refusal.to_string(), "saved state is damaged: too high");
}

fn values() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        any::<i64>().prop_map(|number| format!("[expr {{{number}}}]")),
        any::<i64>().prop_map(|number| format!("[expr {{{number} ** 3}}]")),
        any::<u64>().prop_map(|bits| format!("[binary scan [binary format w {bits}] q d; set d]")),
        "[a-f0-9]{0,40}".prop_map(|digits| format!("[binary format H* {{{digits}}}]")),
        "[-+0-9a. é]{0,20}".prop_map(|text| format!("{{{text}}}")),
        Just("$shared".to_owned()),
    ];
    leaf.prop_recursive(4, 32, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4)
                .prop_map(|items| format!("[list {}]", items.join(" "))),
            (inner.clone(), inner.clone()).prop_map(|(key, value)| format!("[dict create {key} {value}]")),
            inner.prop_map(|value| format!("[set shared {value}]")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(17),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_value_keeps_its_text(value in values()) {
        let mut original = sandbox_with(&format!("set shared {{}}; set v {value}; list"));
        let bytes = bytes_of(&original);
        let mut restored = restore(&bytes).unwrap();
        prop_assert_eq!(bytes_of(&restored), bytes);
        prop_assert_eq!(restored.eval("set v").unwrap(), original.eval("set v").unwrap());
    }
}
