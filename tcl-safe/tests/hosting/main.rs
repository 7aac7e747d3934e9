//! What a host puts into a sandbox: functions, state, objects and prepared scripts.

mod functions;
mod objects;
mod scripts;
mod state;
mod timers;
mod tracebacks;

use tcl_safe::{Error, Sandbox};

/// Each script must give its result, or fail with the message after a `!`.
#[track_caller]
fn expect(sandbox: &mut Sandbox, cases: &[(&str, &str)]) {
    for &(script, wanted) in cases {
        let found = sandbox.eval(script).unwrap_or_else(|error| format!("!{error}"));
        assert_eq!(found, wanted, "from {script}");
    }
}

#[track_caller]
fn code_of(sandbox: &mut Sandbox, script: &str) -> String {
    match sandbox.eval(script) {
        Err(Error::Script(error)) => error.code().join(" "),
        other => panic!("{script} gave {other:?}"),
    }
}
