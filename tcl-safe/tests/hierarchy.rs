//! A state machine over the hierarchy: random operations, also from inside running callbacks, never
//! panic, keep its invariants, and leave nothing behind.

use std::collections::HashSet;
use std::io;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tcl_chan::{Access, Channel, Driver};
use tcl_core::{Interp, InterpId, Limit, Result, Value};
use tcl_interp::{alias_target, aliases_of, children_of, parent_of, path_to, resolve_path};

/// Accepts everything. The count of its token tells how many are open.
struct Sink {
    _token: Rc<()>,
}

impl Driver for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }
}

fn path() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["{}", "a", "a", "b", "b", "{a b}", "{a c}", "{b a}", "{a b c}"][..])
}

fn name() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["a", "b", "c", "f", "g", "list"][..])
}

fn channel() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["one", "two"][..])
}

/// One operation, as a script for the interpreter at the top.
fn operation() -> impl Strategy<Value = String> {
    let limit = prop::sample::select(&["commands", "work", "memory"][..]);
    let value = prop::sample::select(&["{}", "0", "30", "30000"][..]);
    prop_oneof![
        4 => path().prop_map(|at| format!("interp create {at}")),
        2 => path().prop_map(|at| format!("interp create -safe {at}")),
        2 => path().prop_map(|at| format!("interp delete {at}")),
        3 => (path(), name(), path(), name()).prop_map(|(p, f, q, g)| format!("interp alias {p} {f} {q} {g}")),
        1 => (path(), name()).prop_map(|(at, name)| format!("interp alias {at} {name} {{}}")),
        1 => (path(), name(), name()).prop_map(|(at, old, new)| format!("interp eval {at} rename {old} {new}")),
        1 => (path(), name()).prop_map(|(at, name)| format!("interp eval {at} {{rename {name} {{}}}}")),
        1 => (path(), name(), name()).prop_map(|(at, old, new)| format!("interp hide {at} {old} {new}")),
        1 => (path(), name(), name()).prop_map(|(at, old, new)| format!("interp expose {at} {old} {new}")),
        1 => (path(), name()).prop_map(|(at, name)| format!("interp invokehidden {at} {name}")),
        1 => (path(), name()).prop_map(|(at, name)| format!("interp eval {at} {name}")),
        2 => (path(), channel(), path()).prop_map(|(p, chan, q)| format!("interp share {p} {chan} {q}")),
        1 => (path(), channel(), path()).prop_map(|(p, chan, q)| format!("interp transfer {p} {chan} {q}")),
        1 => (path(), channel()).prop_map(|(at, chan)| format!("interp eval {at} {{puts {chan} x; close {chan}}}")),
        1 => (path(), limit, value).prop_map(|(at, kind, value)| format!("interp limit {at} {kind} -value {value}")),
        1 => path().prop_map(|at| format!("interp eval {at} {{after 100000 x; coroutine co yield}}")),
        1 => path().prop_map(|at| format!("interp cancel -unwind {at}")),
    ]
}

/// Ways to have `SCRIPT` run at the top while the interpreter at `PATH` is in the middle of something.
const CALLBACKS: &[&str] = &[
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {catch back; set x 1}",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {coroutine [incr n] apply {{} {back; yield}}}",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {after 0 back; update}",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {after idle back; after 0 {error x}}; update",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {trace add command f delete {back;#}}",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {trace add command b delete {back;#}}",
    "interp alias PATH back {} eval {SCRIPT}; interp eval PATH {trace add variable errorInfo write {back;#}; error x}",
    "interp limit PATH work -value 0 -command {SCRIPT}; interp eval PATH {string repeat x 9999}",
    "interp limit PATH memory -value 20000 -command {SCRIPT}; interp eval PATH {string repeat x 999999}",
];

fn step() -> impl Strategy<Value = String> {
    operation().prop_recursive(2, 8, 3, |inner| {
        (prop::sample::select(CALLBACKS), path(), prop::collection::vec(inner, 1..3)).prop_map(
            |(callback, at, steps)| {
                let script: String = steps.iter().map(|step| format!("catch {{{step}}}\n")).collect();
                callback.replace("PATH", at).replace("SCRIPT", &script)
            },
        )
    })
}

/// Checks the tree under `id`, and notes its members in `seen`.
fn check_tree(interp: &mut Interp, id: InterpId, is_under_safe: bool, seen: &mut HashSet<InterpId>) {
    seen.insert(id);
    assert!(interp.exists(id), "a listed child exists");
    let path = Value::list(path_to(interp, id).expect("a listed child has a path")).unwrap();
    assert_eq!(resolve_path(interp, &path).unwrap(), id);
    let (is_safe, is_running) = interp.manage_interp(id, |it| (it.is_safe(), it.is_running())).unwrap();
    assert!(is_safe || !is_under_safe, "a safe interpreter's descendants are safe");
    // An idle interpreter keeps a cancellation for its next script.
    interp.budget_of(id).unwrap().cancel_handle().reset();
    assert!(!is_running && !interp.budget_of(id).unwrap().is_unwinding(), "nothing is left half done");
    for token in aliases_of(interp, id).cloned().collect::<Vec<_>>() {
        let target = alias_target(interp, id, &token).expect("a token names an alias");
        assert!(interp.exists(target.interp), "no alias outlives its target");
    }
    for child in children_of(interp, id).map(|(_, child)| child).collect::<Vec<_>>() {
        assert_eq!(parent_of(interp, child), Some(id));
        check_tree(interp, child, is_safe, seen);
    }
}

/// Children neither search for commands nor print their background errors.
fn equip(child: &mut Interp) -> Result<()> {
    tcl_chan::install(child)?;
    child.set_background_handler("concat".into());
    child.rename_command("unknown", "")
}

fn run(steps: &[String]) -> Result<()> {
    let mut interp = Interp::new();
    tcl_chan::install(&mut interp)?;
    tcl_interp::install(&mut interp, equip)?;
    tcl_safe::install(&mut interp)?;
    // The engine keeps the standard channels, at the cost of whoever uses them first.
    interp.eval("chan names")?;
    let top = tcl_interp::create_child(&mut interp, "top")?;
    let (budget, open_channels) = (interp.budget_of(top).cloned().unwrap(), Rc::new(()));
    for name in ["one", "two"] {
        let sink = Sink { _token: open_channels.clone() };
        interp.with_interp(top, |top| Channel::open(top, name, Access::WRITE, sink)).unwrap()?;
    }
    tcl_interp::eval_in(&mut interp, top, "interp recursionlimit {} 60")?;
    let mut seen = HashSet::new();
    for step in steps {
        // Steps can set each other off without end.
        tcl_interp::set_limit(&mut interp, top, Limit::Work, Some(budget.work_used() + 200_000))?;
        let _ = interp.with_interp(top, |top| top.eval(step.as_str()));
        check_tree(&mut interp, top, false, &mut seen);
    }
    tcl_interp::delete_child(&mut interp, top);
    assert!(seen.iter().all(|&id| interp.budget_of(id).is_none()), "every interpreter is freed");
    assert_eq!(Rc::strong_count(&open_channels), 1, "every channel is closed");
    assert!(!interp.do_one_event(true)?, "no timer is left");
    assert_eq!(budget.memory_used(), 0, "every byte is refunded");
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_operations_keep_the_hierarchy_whole(steps in prop::collection::vec(step(), 1..40)) {
        run(&steps).unwrap();
    }
}
