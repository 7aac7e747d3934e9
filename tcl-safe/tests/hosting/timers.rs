use std::time::{Duration, Instant};

use tcl_safe::{Error, Limit, Limits, Sandbox, ScriptError};

use crate::expect;

fn messages(errors: &[ScriptError]) -> Vec<&str> {
    errors.iter().map(ScriptError::message).collect()
}

#[test]
fn the_host_runs_what_is_due_and_no_more() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder().build()?;
    assert_eq!(sandbox.next_timer(), None);
    let start = Instant::now();
    sandbox.eval("after 3600000 {lappend log late}")?;
    assert!(sandbox.next_timer().is_some_and(|due| due >= start + Duration::from_secs(3600)));
    sandbox.eval(
        "proc tick {} {lappend ::log tick; after 0 tick}; after idle {lappend log idle}; after 0 tick",
    )?;
    assert!(sandbox.next_timer().is_some_and(|due| due <= Instant::now()));
    assert_eq!(sandbox.run_timers()?, []);
    assert_eq!(sandbox.run_timers()?, []);
    expect(&mut sandbox, &[("set log", "tick idle tick")]);
    Ok(())
}

#[test]
fn the_host_hears_of_errors() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder().build()?;
    sandbox.eval("after 0 {error one}; after 0 break; after 0 {set ran yes}")?;
    let errors = sandbox.run_timers()?;
    assert_eq!(messages(&errors), ["one", r#"invoked "break" outside of a loop"#]);
    assert!(errors[0].trace().ends_with(r#"("after" script)"#));

    sandbox.eval("proc bgerror message {set ::heard $message}; after 0 {error two}; update")?;
    expect(&mut sandbox, &[("list $ran $heard", "yes two")]);
    assert_eq!(messages(&sandbox.take_background_errors()), ["two"]);
    assert_eq!(sandbox.take_background_errors(), []);
    Ok(())
}

#[test]
fn errors_that_nobody_takes_stay_small() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder().build()?;
    sandbox.eval("time {after 0 {error [string repeat x 100000] {} [lrepeat 9000 y]}} 50; update")?;
    let errors = sandbox.take_background_errors();
    assert_eq!(errors.len(), 32);
    assert_eq!((errors[0].message().len(), errors[0].trace().len(), errors[0].code().len()), (4096, 4096, 0));
    Ok(())
}

#[test]
fn timers_run_under_the_limits() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder().limits(Limits::new().work(100_000)).build()?;
    sandbox.eval("after 0 {while 1 {}}; after 0 {exit 3}; after 0 {set ran yes}")?;
    assert!(matches!(sandbox.run_timers(), Err(Error::Limit(Limit::Work))));
    assert!(matches!(sandbox.run_timers(), Err(Error::Exit(3))));
    assert_eq!(sandbox.run_timers()?, []);
    expect(&mut sandbox, &[("set ran", "yes")]);
    Ok(())
}
