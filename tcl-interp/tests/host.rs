//! The hierarchy as a host drives it from Rust.

use std::cell::Cell;
use std::rc::Rc;

use tcl_core::{ErrorKind, Interp, InterpId, Limit, Result, Value};
use tcl_interp::{Plugin, create_alias, create_child, create_child_from, eval_in, set_limit};

fn host() -> Result<(Interp, InterpId)> {
    let mut interp = Interp::new();
    tcl_interp::install(&mut interp, |child| child.set_var("equipped", 1).map(drop))?;
    let child = create_child(&mut interp, "child")?;
    Ok((interp, child))
}

fn text(outcome: Result<Value>) -> String {
    outcome.map_or_else(|error| error.message(), |value| value.text().unwrap().to_string())
}

#[test]
fn missing_layers_fail_closed() -> Result<()> {
    let (mut interp, _) = host()?;
    assert!(text(interp.eval("interp create -safe")).contains("no safe profile"));
    assert!(text(interp.eval("interp share {} stdout child")).contains("no channels"));
    assert_eq!(text(interp.eval("interp children")), "child");
    Ok(())
}

#[test]
fn the_prototype_is_built_once_for_every_generation() -> Result<()> {
    let (mut interp, builds) = (Interp::new(), Rc::new(Cell::new(0)));
    let counter = builds.clone();
    tcl_interp::install(&mut interp, move |child| {
        counter.set(counter.get() + 1);
        child.set_var("equipped", "yes").map(drop)
    })?;
    assert_eq!(builds.get(), 0);
    assert_eq!(
        text(interp.eval("interp create; [interp create] eval {[interp create] eval {set equipped}}")),
        "yes"
    );
    assert_eq!(builds.get(), 1);
    Ok(())
}

#[test]
fn hidden_commands_have_typed_calls() -> Result<()> {
    let (mut interp, child) = host()?;
    tcl_interp::hide_in(&mut interp, child, "list", "stowed")?;
    assert!(eval_in(&mut interp, child, "list 1").is_err());
    assert_eq!(text(tcl_interp::invoke_hidden(&mut interp, child, &["stowed".into(), "$x".into()])), "{$x}");
    tcl_interp::expose_in(&mut interp, child, "stowed", "list")?;
    assert_eq!(text(eval_in(&mut interp, child, "list 1")), "1");
    Ok(())
}

#[test]
fn a_callback_in_rust_can_extend_a_limit() -> Result<()> {
    let (mut interp, child) = host()?;
    set_limit(&mut interp, child, Limit::Work, Some(10_000))?;
    tcl_interp::set_limit_callback(&mut interp, child, Limit::Work, |interp, child| {
        set_limit(interp, child, Limit::Work, Some(50_000))
    })?;
    let error = eval_in(&mut interp, child, "while 1 {}").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Work));
    assert!(interp.budget_of(child).unwrap().work_used() > 50_000);
    assert_eq!(text(interp.eval("child limit work -value")), "50000");
    Ok(())
}

#[test]
fn another_thread_can_end_any_wait() -> Result<()> {
    for script in
        ["after 600000", "vwait forever", "after 600000 {}; catch {vwait forever}", "while 1 update"]
    {
        let (mut interp, child) = host()?;
        let handle = interp.budget_of(child).unwrap().cancel_handle();
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(std::time::Duration::from_millis(20));
            handle.unwind(None);
        });
        assert_eq!(eval_in(&mut interp, child, script).unwrap_err().kind(), ErrorKind::Canceled, "{script}");
        canceller.join().unwrap();
    }
    Ok(())
}

#[test]
fn an_exit_in_a_timer_reaches_the_host_that_runs_the_loop() -> Result<()> {
    let (mut interp, child) = host()?;
    interp.define_fn("exit", |_, _| Err(tcl_core::Error::exit(3)))?;
    interp.eval("child alias exit exit")?;
    eval_in(&mut interp, child, "after 0 {catch exit}")?;
    assert_eq!(interp.do_one_event(true).unwrap_err().kind(), ErrorKind::Exit(3));
    Ok(())
}

#[test]
fn a_copy_in_the_same_engine_keeps_its_aliases_until_their_target_goes() -> Result<()> {
    let (mut interp, template) = host()?;
    let service = create_child(&mut interp, "service")?;
    create_alias(&mut interp, template, "count", service, &["incr".into(), "calls".into()])?;
    create_alias(&mut interp, template, "own", template, &["incr".into(), "calls".into()])?;
    let snapshot = interp.with_interp(template, |template| template.snapshot()).unwrap()?;
    let copy = create_child_from(&mut interp, "copy", &snapshot)?;
    assert_eq!(
        text(interp.eval("list [child eval count] [copy eval count] [child eval own] [copy eval own]")),
        "1 2 1 1"
    );
    tcl_interp::delete_child(&mut interp, service);
    assert_eq!(
        tcl_interp::aliases_of(&interp, copy).map(|token| token.as_str()).collect::<Vec<_>>(),
        ["own"]
    );
    Ok(())
}

#[test]
fn a_copy_in_another_engine_reaches_none_of_its_interpreters() -> Result<()> {
    let (mut interp, _) = host()?;
    interp.eval("interp alias {} down child list")?;
    let mut copy = Interp::from_snapshot(&interp.snapshot()?)?;
    // It gets the id that `child` has in the first engine.
    copy.eval("interp create other")?;
    assert_eq!(text(copy.eval("down")), r#"invalid command name "down""#);
    assert_eq!(text(copy.eval("child eval list")), r#"invalid command name "child""#);
    assert_eq!(text(copy.eval("rename child {}; interp children")), "other");
    Ok(())
}

#[test]
fn a_safe_child_gets_only_the_safe_entry_point() -> Result<()> {
    let (mut interp, _) = host()?;
    tcl_interp::set_safe_policy(&mut interp, |_| Ok(()));
    let entry = |mode: &'static str| move |interp: &mut Interp| interp.set_global("mode", mode).map(drop);
    let both = Plugin::new("Both", entry("full")).on_safe_load(entry("safe")).on_unload(entry("gone"));
    tcl_interp::register_plugin(&mut interp, both);
    tcl_interp::register_plugin(&mut interp, Plugin::new("Trusted", entry("full")));
    for (script, expected) in [
        ("interp create -safe guest; load {} both guest; guest eval {set mode}", "safe"),
        ("load {} Trusted guest", "can't use package in a safe interpreter: no Trusted_SafeInit procedure"),
        ("load /opt/libboth1.0.so; set mode", "full"),
        ("set mode once; load {} Both; set mode", "once"),
        ("list [info loaded {}] [info loaded guest]", "{{/opt/libboth1.0.so Both}} {{{} Both}}"),
        ("unload /opt/libboth1.0.so; list $mode [info loaded {}] [info loaded]", "gone {} {{{} Both}}"),
        (
            "load {} Trusted; unload {} Trusted",
            r#"package "Trusted" is loaded statically and cannot be unloaded"#,
        ),
    ] {
        assert_eq!(text(interp.eval(script)), expected, "{script}");
    }
    Ok(())
}

/// Interpreters share the countdown, and a call takes a slower way when that is about to run out.
#[test]
fn a_childs_work_does_not_depend_on_its_parents() -> Result<()> {
    let mut spent = Vec::new();
    for padding in [0, 1, 7, 400] {
        let (mut interp, child) = host()?;
        interp.eval(format!("proc host args {{for {{set i 0}} {{$i < {padding}}} {{incr i}} {{}}}}"))?;
        interp.eval("interp alias child host {} host first")?;
        let script = "
            namespace eval tool {namespace export *; namespace ensemble create; proc use {a args} {host $a}}
            interp alias {} near {} tool::use
            proc run {} {
                for {set i 0} {$i < 3000} {incr i} {tool use $i 2 3 4; near $i; apply {{a args} {host $a}} 1 2}
            }
            run";
        eval_in(&mut interp, child, script)?;
        spent.extend(interp.budget_of(child).map(|budget| (budget.work_used(), budget.commands_used())));
    }
    assert_eq!(spent, [spent[0]; 4]);
    Ok(())
}
