//! Runs the scripts of `runaways.txt`, which try to get past the limits.

use std::time::{Duration, Instant};

use tcl_core::{ErrorKind, Interp, Limit, Result, Value};

use crate::host::{self, Child};
use crate::on_small_stack;

const MEMORY: usize = 4 << 20;
const WORK: u64 = 1_000_000;
/// The engine's own tables may keep the size that they grew to.
const MOST_KEPT: i64 = 256 << 10;
/// The counting allocator holds both the old and the new block while one grows.
const MOST_HEAP: u64 = 3 * MEMORY as u64 + (1 << 20);

/// The word for an outcome in `runaways.txt`.
fn classify(outcome: &Result<Value>) -> String {
    let Err(error) = outcome else { return "ok".to_owned() };
    let code = error.error_code().text().map(|code| code.to_string()).unwrap_or_default();
    match error.kind() {
        ErrorKind::Limit(Limit::Work | Limit::Memory) => "budget".to_owned(),
        ErrorKind::Limit(Limit::Time) => "time".to_owned(),
        ErrorKind::Canceled => "cancel".to_owned(),
        _ if ["TCL LIMIT", "TCL MEMORY", "REGEXP REG_ESPACE"].iter().any(|start| code.starts_with(start)) => {
            "fixed".to_owned()
        }
        _ => format!("error: {:.200}", error.message()),
    }
}

/// Gives the outcome, and the bytes that stay charged to the child after its deletion.
fn run(host: &mut Interp, script: &str, waits: bool) -> Result<(String, usize)> {
    let child = Child::new(host)?;
    child.eval(host, &format!("set n {MEMORY}"))?;
    child.eval(host, include_str!("prelude.tcl"))?;
    child.budget.set_memory_limit(Some(MEMORY));
    child.budget.set_work_limit(Some(WORK));
    child.budget.set_deadline(waits.then(|| Instant::now() + Duration::from_millis(10)));
    let outcome = classify(&child.eval(host, script));

    child.budget.set_memory_limit(None);
    child.budget.set_work_limit(None);
    child.budget.set_deadline(None);
    assert_eq!(child.eval(host, "string repeat ab 2")?.text()?, "abab");
    Ok((outcome, child.delete(host)?))
}

#[test]
fn every_runaway_is_contained() {
    on_small_stack(|| {
        let mut host = host::engine()?;
        let mut faults = Vec::new();
        // The first child builds the prototype of all others.
        run(&mut host, "", false)?;
        for (name, rest) in host::named_lines(include_str!("runaways.txt")) {
            // A crash or a stall is then the last line's.
            println!("{name}");
            let (expected, script) = rest.split_once(' ').expect("an outcome and a script");
            let mut result = Ok(Default::default());
            let heap = allocation_counter::measure(|| result = run(&mut host, script, expected == "time"));
            let (outcome, left) = result?;
            if !outcome.starts_with(expected)
                || left > 0
                || heap.bytes_max > MOST_HEAP
                || heap.bytes_current > MOST_KEPT
            {
                faults.push(format!("{name}: {outcome}, {left} bytes left, {heap:?}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
        Ok(())
    });
}

#[test]
fn absurd_sizes_are_errors_with_no_limit_set() {
    on_small_stack(|| {
        let mut host = host::engine()?;
        for (name, script) in host::named_lines(include_str!("absurd.txt")) {
            let heap = allocation_counter::measure(|| assert!(host.eval(script).is_err(), "{name}"));
            assert!(heap.bytes_max < 64 << 20, "{name} took {} bytes", heap.bytes_max);
        }
        Ok(())
    });
}

#[test]
fn a_trace_on_error_info_cannot_outlast_a_cancellation() -> Result<()> {
    let mut host = host::engine()?;
    let child = Child::new(&mut host)?;
    child.budget.set_work_limit(Some(WORK));
    let script = "trace add variable ::errorInfo write {while 1 {} ;#}; interp cancel -unwind";
    assert_eq!(child.eval(&mut host, script).unwrap_err().kind(), ErrorKind::Canceled);
    assert!(child.budget.work_used() < WORK / 10);
    Ok(())
}

#[test]
fn a_child_cannot_break_a_built_in_ensemble_for_the_next() -> Result<()> {
    let mut host = host::engine()?;
    host.eval("interp create -safe first; interp create -safe second")?;
    host.eval("first eval {namespace delete ::tcl::dict; catch {dict si {}}}")?;
    assert_eq!(host.eval("second eval {dict si {a b}}")?.to_i64()?, 1);
    Ok(())
}

#[test]
fn a_channel_handler_cannot_raise_a_bomb_in_the_host() -> Result<()> {
    let mut host = host::engine()?;
    let child = Child::new(&mut host)?;
    child.eval(&mut host, include_str!("prelude.tcl"))?;
    child.budget.set_memory_limit(Some(MEMORY));
    host.budget().set_work_limit(Some(WORK));
    host.eval("set c [child eval {chan create read {device {error [bomb]}}}]; interp share child $c {}; child alias pull read $c")?;
    assert_eq!(child.eval(&mut host, "pull").unwrap_err().kind(), ErrorKind::Limit(Limit::Memory));
    Ok(())
}

#[test]
fn an_alias_may_lead_into_a_loop_of_others() -> Result<()> {
    let mut host = host::engine()?;
    host.budget().set_work_limit(Some(WORK));
    host.eval("interp alias {} a {} b; interp hide {} a; interp alias {} b {} a; interp expose {} a")?;
    assert_eq!(host.eval("interp alias {} c {} a")?.text()?, "c");
    Ok(())
}

#[test]
fn work_does_not_depend_on_the_seeds_of_tables() -> Result<()> {
    let mut host = host::engine()?;
    let mut spend = || {
        let child = Child::new(&mut host)?;
        // How soon such a table runs out of empty buckets is a matter of chance.
        let script = "foreach size {84 88 92 96 100 172 180 188 196} {
            lassign {{} 0 0} table newest oldest
            time {dict set table [incr newest] 1} $size
            time {dict set table [incr newest] 1; dict unset table [incr oldest]} $size
        }";
        child.eval(&mut host, script)?;
        let spent = (child.budget.work_used(), child.budget.memory_used());
        child.delete(&mut host).map(|_| spent)
    };
    // The first fills caches that the others share.
    spend()?;
    let first = spend()?;
    for _ in 0..8 {
        assert_eq!(spend()?, first);
    }
    Ok(())
}

#[test]
fn a_loop_over_long_names_stops_at_the_limit() -> Result<()> {
    let mut host = host::engine()?;
    for body in [
        "foreach $names 1 {}",
        "lassign {} {*}$names",
        "regexp a a {*}$names",
        "scan [string repeat {1 } 2000] [string repeat %d 2000] {*}$names",
        "binary scan [string repeat a 2000] [string repeat c 2000] {*}$names",
        "set d {}; dict update d {*}$names {}",
        "upvar #0 {*}$names",
    ] {
        let child = Child::new(&mut host)?;
        child.budget.set_work_limit(Some(WORK));
        let script = format!("apply {{names {{{body}}}}} [lrepeat 2000 [string repeat x 400000]]");
        assert_eq!(classify(&child.eval(&mut host, &script)), "budget", "{body}");
        assert!(child.budget.work_used() < 2 * WORK, "{body}");
        child.delete(&mut host)?;
    }
    Ok(())
}
