//! What cannot be kept, and bytes that are not to be believed.

use std::io;

use tcl_safe::{
    Error, Limit, Limits, ObjectType, OmissionKind, Operation, Sandbox, SaveOptions, StateError, Value,
};

use crate::{body_of, bytes_of, flaw, forged, restore, run, samples, sandbox_with, sealed};

/// Checks that saving is refused with these, and that it succeeds when they are left out.
fn without(sandbox: &Sandbox, expected: &[(OmissionKind, &str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let StateError::CannotKeep(named) = flaw(sandbox.save(&mut bytes)) else { panic!("another refusal") };
    assert_eq!(bytes, []);
    assert_eq!(named.iter().map(|it| (it.kind(), it.name(), it.interp())).collect::<Vec<_>>(), expected);
    assert_eq!(sandbox.save_with(&mut bytes, SaveOptions::new().leave_out()).unwrap(), named);
    bytes
}

#[test]
fn what_scripts_have_under_way_is_named() {
    let script = "set kept 1; coroutine gen apply {{} {yield}}; namespace export gen; namespace eval n {namespace import ::gen}
        zlib stream deflate
        interp create k; k eval {coroutine c yield}
        proc h args {return {initialize finalize watch read}}; chan create read h";
    let sandbox = sandbox_with(script);
    let expected = [
        (OmissionKind::Coroutine, "::gen", ""),
        (OmissionKind::Command, "::tcl::zlib::streamcmd_1", ""),
        (OmissionKind::Channel, "rc0", ""),
        (OmissionKind::Coroutine, "::c", "k"),
    ];
    let mut restored = restore(&without(&sandbox, &expected)).unwrap();
    assert_eq!(
        restored
            .eval("list $kept [info commands gen] [info commands n::*] [k eval info commands c]")
            .unwrap(),
        "1 {} {} {}"
    );
    let message = sandbox.save(io::sink()).unwrap_err().to_string();
    assert!(message.starts_with("cannot save the coroutine \"::gen\", the native command"), "{message}");
}

#[test]
fn what_the_host_has_added_since_building_is_named() {
    let builder = || Sandbox::builder().object_type(ObjectType::new("Unit").constructor(|| ()));
    let mut sandbox = run(builder(), "Unit create u; interp create k; interp create trusted");
    let added = sandbox.run::<()>(|interp| {
        interp.define_function("late", || 1)?;
        interp.trace_var("watched", &[Operation::Write], |_, _, _| Ok(()))?;
        interp.expose_command("source", "source")?;
        let [child, trusted] =
            ["k", "trusted"].map(|name| tcl_interp::resolve_path(interp, &name.into()).unwrap());
        interp.manage_interp(trusted, |trusted| trusted.mark_safe(false));
        tcl_interp::set_limit_callback(interp, child, Limit::Work, |_, _| Ok(())).map(|()| Value::EMPTY)
    });
    added.unwrap();
    let expected = [
        (OmissionKind::Object, "::u", ""),
        (OmissionKind::Command, "::trusted", ""),
        (OmissionKind::Command, "::late", ""),
        (OmissionKind::HiddenCommand, "::source", ""),
        (OmissionKind::Trace, "::watched", ""),
        (OmissionKind::Interpreter, "trusted", ""),
        (OmissionKind::LimitCallback, "work", "k"),
    ];
    let mut restored = builder().restore(&without(&sandbox, &expected)[..]).unwrap();
    assert_eq!(restored.eval("list [interp children] [info commands source]").unwrap(), "k {}");
}

#[test]
fn every_truncation_is_refused() {
    let (state, template) = (samples::read("whole"), samples::template());
    for len in 0..state.len() {
        assert!(matches!(flaw(template.restore(&state[..len])), StateError::Truncated), "{len} bytes");
    }
}

/// Each byte of the small sample takes every other value, and each of the large one has each bit changed.
#[test]
fn every_change_of_a_byte_is_refused() {
    let template = samples::template();
    for (name, masks) in
        [("changes", Vec::from_iter(1..=u8::MAX)), ("whole", Vec::from_iter((0..8).map(|bit| 1 << bit)))]
    {
        let mut state = samples::read(name);
        for (position, mask) in
            (0..state.len()).flat_map(|position| masks.iter().map(move |mask| (position, mask)))
        {
            state[position] ^= mask;
            match flaw(template.restore(&state[..])) {
                StateError::Foreign if position < 8 => {}
                StateError::Damaged(_) => {}
                other => panic!("{mask} at {position} of {name}: {other}"),
            }
            state[position] ^= mask;
        }
    }
}

#[test]
fn the_message_says_what_is_wrong() {
    let state = bytes_of(&sandbox_with("set a 1"));
    for (bytes, message) in [
        (state[..30].to_vec(), "saved state is truncated"),
        ([&state[..], b"\n"].concat(), "saved state is damaged: something follows its end"),
        (sealed(2, b"anything"), "saved state is newer than this release: its format has version 2"),
        (b"set a 1".to_vec(), "not saved state, or damaged at its start"),
        (
            sealed(1, &[body_of(&state), b"\x05later"].concat()),
            "saved state is damaged: a section is unknown or out of place",
        ),
    ] {
        assert_eq!(restore(&bytes).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_failing_writer_is_reported() {
    let mut full = [0; 10];
    assert!(matches!(flaw(sandbox_with("").save(&mut full[..])), StateError::Io(_)));
}

#[test]
fn restoring_is_under_the_limits() {
    let state = bytes_of(&sandbox_with("for {set i 0} {$i < 5000} {incr i} {set a($i) $i}"));
    let under = |limits| Sandbox::builder().limits(limits).restore(&state[..]).map(|sandbox| sandbox.usage());
    let usage = under(Limits::none()).unwrap();
    assert!(usage.memory > 100_000 && usage.work > 20_000, "{usage:?}");
    assert!(matches!(under(Limits::none().memory(usage.memory * 3 / 4)), Err(Error::Limit(Limit::Memory))));
    assert!(matches!(under(Limits::none().work(usage.work / 2)), Err(Error::Limit(Limit::Work))));
}

#[test]
fn a_stream_without_end_is_not_read() {
    let header = [&b"\x89TCLS\x1a\r\n\x01\0\0\0"[..], &(1u64 << 40).to_le_bytes()].concat();
    let header = [&header[..], &crc32fast::hash(&header).to_le_bytes()].concat();
    let outcome = Sandbox::builder().restore(io::Read::chain(&header[..], io::repeat(0)));
    assert!(matches!(outcome, Err(Error::Limit(Limit::Memory))));
}

#[test]
fn loops_are_refused() {
    let script = "proc p {} {}; namespace export p; namespace eval n {namespace import ::p}";
    let looped = forged(&bytes_of(&sandbox_with(script)), b"imports\x01\x03\x02", b"imports\x01\x03\x03");
    assert_eq!(restore(&looped).unwrap_err().to_string(), "saved state is damaged: imports form a loop");

    // A list that holds itself: 23 is a list, 128 marks it as shared, and 19 refers to a place.
    let state = bytes_of(&sandbox_with("set v [list marker]; list"));
    let place = body_of(&state).windows(3).position(|bytes| bytes == b"\x17\x01\x06").unwrap() as u8;
    let looped = forged(&state, b"\x17\x01\x06marker", &[23 + 128, 1, 19, place]);
    assert_eq!(
        restore(&looped).unwrap_err().to_string(),
        "saved state is damaged: a reference leads nowhere"
    );
}

/// Each byte of the sample is changed behind the checksum, to values that the format gives a meaning.
#[test]
fn forged_states_are_refused_or_sound() {
    let (state, template) = (samples::read("whole"), samples::template());
    let (mut body, mut refusals) = (body_of(&state).to_vec(), Vec::new());
    // A change within a text is the least likely to matter.
    let positions: Vec<_> = (0..body.len()).filter(|&position| body[position] < b' ').collect();
    for position in positions {
        let original = body[position];
        for byte in [original + 1, original.wrapping_sub(1)] {
            body[position] = byte;
            match template.restore(&sealed(1, &body)[..]) {
                Ok(sandbox) => {
                    let mut again = Vec::new();
                    sandbox.save_with(&mut again, SaveOptions::new().leave_out()).unwrap();
                    assert_eq!(
                        template.restore(&again[..]).err().map(|it| it.to_string()),
                        None,
                        "{byte} at {position}"
                    );
                }
                Err(refusal) => refusals.push(refusal.to_string()),
            }
        }
        body[position] = original;
    }
    for reason in ["classes form a loop", "a link leads nowhere", "a command has two definitions"] {
        assert!(refusals.iter().any(|refusal| refusal.ends_with(reason)), "nothing led to: {reason}");
    }
}
