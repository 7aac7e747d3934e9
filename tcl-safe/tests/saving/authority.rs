//! Authority comes from the builder that restores, whatever the bytes say.

use tcl_safe::{Error, Limit, Limits, Operation, Profile, Sandbox, StateError, TclError, Value};

use crate::{bytes_of, flaw, forged, restore, run, sandbox_with};

fn lack(outcome: Result<Sandbox, Error>) -> String {
    match flaw(outcome) {
        StateError::Mismatch(need) => need,
        other => panic!("{other}"),
    }
}

#[test]
fn limits_profile_and_functions_are_the_builders() {
    let generous = Sandbox::builder().limits(Limits::none()).function("price", || 1).function("secret", || 2);
    let state =
        bytes_of(&run(generous, "proc total {} {price}; rename price cost; interp alias {} price {} cost"));
    let strict =
        Sandbox::builder().limits(Limits::new().work(100_000)).profile(Profile::default().remove("clock"));
    let mut restored = strict.function("price", || 10).restore(&state[..]).unwrap();
    assert_eq!(
        restored.eval("list [total] [info commands secret] [info commands clock]").unwrap(),
        "10 {} {}"
    );
    assert!(matches!(restored.eval("while 1 {}"), Err(Error::Limit(Limit::Work))));
}

#[test]
fn a_command_that_the_builder_withholds_cannot_be_had_under_another_name() {
    let hiding = |name| Sandbox::builder().profile(Profile::default().hide(name));
    let state = bytes_of(&sandbox_with("rename after later"));
    assert_eq!(lack(hiding("after").restore(&state[..])), "it needs the command \"after\"");
    let state =
        bytes_of(&sandbox_with("namespace export after; namespace eval n {namespace import ::after}"));
    assert_eq!(lack(hiding("after").restore(&state[..])), "it needs the command \"after\"");
    let state = bytes_of(&sandbox_with("interp create k; k eval {rename after later}"));
    assert_eq!(lack(hiding("after").restore(&state[..])), "it needs the command \"after\"");
    assert_eq!(lack(hiding("interp").restore(&state[..])), "it needs the command \"interp\"");
    let state = bytes_of(&sandbox_with("oo::object new"));
    assert_eq!(
        lack(Sandbox::builder().profile(Profile::tcl85()).restore(&state[..])),
        "it needs the command \"::oo::class\""
    );
}

#[test]
fn a_grant_does_not_outlast_its_builder() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("notes"), "private").unwrap();
    let granted = || Sandbox::builder().allow_read("data", directory.path());
    let state = bytes_of(&run(
        granted(),
        "proc peek {} {set f [open data/notes]; try {read $f} finally {close $f}}; peek",
    ));
    assert_eq!(granted().restore(&state[..]).unwrap().eval("peek").unwrap(), "private");
    assert_eq!(
        restore(&state).unwrap().eval("peek").unwrap_err().to_string(),
        "invalid command name \"open\""
    );
}

#[test]
fn forged_bytes_cannot_name_a_hidden_command() {
    let script = "namespace export lrange; namespace eval n {namespace import ::lrange}";
    let state =
        forged(&bytes_of(&sandbox_with(script)), b"\x01\x00\x00\x06lrange", b"\x01\x00\x00\x06source");
    assert_eq!(lack(restore(&state)), "it needs the command \"source\"");
}

#[test]
fn what_the_host_has_hidden_stays_hidden() {
    let mut sandbox = sandbox_with("interp create k; k eval {proc own {} {return mine}}");
    let hidden = sandbox.run::<()>(|interp| {
        let child = tcl_interp::resolve_path(interp, &"k".into())?;
        ["own", "clock"].iter().try_for_each(|name| tcl_interp::hide_in(interp, child, name, name))?;
        interp.hide_command("lsort", "sorter").map(|()| Value::EMPTY)
    });
    hidden.unwrap();
    let state = bytes_of(&sandbox);
    let mut restored = restore(&state).unwrap();
    let question =
        "list [info commands lsort] [k eval {info commands own}] [lrange [k hidden] end-1 end] [k issafe]";
    assert_eq!(restored.eval(question).unwrap(), "{} {} {own clock} 1");
    let answer = restored.run::<String>(|interp| {
        let child = tcl_interp::resolve_path(interp, &"k".into())?;
        tcl_interp::invoke_hidden(interp, child, &["own".into()])
    });
    assert_eq!(answer.unwrap(), "mine");
    assert_eq!(
        lack(restore(&forged(&state, b"\x06sorter", b"\x06source"))),
        "it needs to replace the hidden command \"source\""
    );
}

#[test]
fn the_builders_traces_stay() {
    let builder = || {
        Sandbox::builder().setup(|interp| {
            interp.set_global("role", "guest")?;
            interp.trace_var("role", &[Operation::Write], |_, _, _| Err(TclError::new("read-only")))
        })
    };
    for script in ["", "unset role", "unset role; set role guest; trace add variable role write list"] {
        let mut restored = builder().restore(&bytes_of(&run(builder(), script))[..]).unwrap();
        assert_eq!(restored.eval("set role admin").unwrap_err().to_string(), "can't set \"role\": read-only");
    }
}
