//! What a script hands to a Rust host must not stall it either.

use tcl_safe::{Error, Limits, Sandbox};

fn sandbox() -> Result<Sandbox, Error> {
    Sandbox::builder().limits(Limits::none().work(1_000_000).memory(8 << 20)).build()
}

#[test]
fn printing_a_result_is_under_the_limits() -> Result<(), Error> {
    let mut sandbox = sandbox()?;
    assert!(matches!(sandbox.eval("expr {1 << 2000000}"), Err(Error::Limit(_))));
    assert!(matches!(sandbox.eval_as::<Vec<String>>("string repeat {a } 1000000"), Err(Error::Limit(_))));
    assert_eq!(sandbox.eval("expr {1 << 70}")?, "1180591620717411303424");
    Ok(())
}

#[test]
fn a_huge_error_code_is_left_out() -> Result<(), Error> {
    let outcome = sandbox()?.eval("error oops {} [string repeat {a } 50000]");
    assert!(
        matches!(outcome, Err(Error::Script(error)) if error.message() == "oops" && error.code().is_empty())
    );
    Ok(())
}

#[test]
fn exit_cannot_be_swallowed_by_clean_up() -> Result<(), Error> {
    let mut sandbox = sandbox()?;
    for script in [
        "set x 1; trace add variable x unset {exit 3 ;#}; catch {unset x}",
        "proc p {} {}; trace add command p delete {exit 3 ;#}; catch {rename p {}}",
        "oo::class create C {destructor {exit 3}}; catch {rename [C new] {}}",
        "coroutine c apply {{} {trace add variable v unset {exit 3 ;#}; yield}}; rename c {}",
        "after 0 {exit 3}; catch update",
    ] {
        let outcome = sandbox.eval(&format!("{script}; while 1 {{}}"));
        assert!(matches!(outcome, Err(Error::Exit(3))), "{script}: {outcome:?}");
    }
    Ok(())
}
