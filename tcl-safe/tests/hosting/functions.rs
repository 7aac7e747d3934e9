use std::collections::HashSet;

use tcl_safe::convert::{Callback, FromValue, IntoOutcome, Optional, Rest, State, named};
use tcl_safe::{Builder, Error, Limit, Limits, Sandbox, Text};

use crate::expect;

#[test]
fn text_is_borrowed_from_any_kind_of_value() -> Result<(), Error> {
    fn initial(text: &str) -> Option<char> {
        text.chars().next()
    }
    let mut sandbox = Sandbox::builder()
        .function("pair", |left: &str, count: usize, right: &str| format!("{}{right}", left.repeat(count)))
        .function("initial", initial)
        .function("glue", |parts: Rest<&str>| parts.join("+"))
        .build()?;
    expect(
        &mut sandbox,
        &[
            ("pair ab 2 {a text too long to be held inline}", "ababa text too long to be held inline"),
            ("pair [expr {2**62}] 1 [list a {b c}]", "4611686018427387904a {b c}"),
            ("initial [expr {1.5}]", "1"),
            ("glue a [expr {1 + 1}] {}", "a+2+"),
            ("pair a", r#"!wrong # args: should be "pair string integer string""#),
        ],
    );
    Ok(())
}

#[test]
fn an_optional_argument_tells_empty_from_missing() -> Result<(), Error> {
    let mut sandbox = Sandbox::builder()
        .function("owned", |a: Option<String>, Optional(b): Optional<String>| format!("{a:?} {b:?}"))
        .function("lent", |a: Option<&str>, Optional(b): Optional<&str>| format!("{a:?} {b:?}"))
        .function("number", |Optional(number): Optional<u8>| number)
        .build()?;
    for name in ["owned", "lent"] {
        assert_eq!(sandbox.call::<String>(name, ())?, "None None");
        assert_eq!(sandbox.call::<String>(name, ("", ""))?, r#"None Some("")"#);
        assert_eq!(sandbox.call::<String>(name, ("a", "b"))?, r#"Some("a") Some("b")"#);
    }
    expect(&mut sandbox, &[("number", ""), ("number {}", r#"!expected integer but got """#)]);
    Ok(())
}

#[test]
fn names_stand_in_usage_messages_and_traces() -> Result<(), Error> {
    let sum = |_: State<u8>, start: i64, Optional(scale): Optional<i64>, terms: Rest<i64>| {
        start + scale.unwrap_or(1) * terms.into_iter().sum::<i64>()
    };
    let mut sandbox = Sandbox::builder()
        .state(0u8)
        .function("sum", named(["start", "scale", "term"], sum))
        .function("half", named(["first"], |_: Option<u8>, _: bool| ()))
        .build()?;
    expect(
        &mut sandbox,
        &[
            ("sum 1", "1"),
            ("sum 1 10 2 3", "51"),
            ("sum", r#"!wrong # args: should be "sum start ?scale? ?term ...?""#),
            ("half 1", r#"!wrong # args: should be "half first boolean""#),
            (
                "interp alias {} total {} sum; total",
                r#"!wrong # args: should be "total start ?scale? ?term ...?""#,
            ),
        ],
    );
    for (script, name) in [("sum x", "start"), ("sum 1 x", "scale"), ("sum 1 2 3 x", "term")] {
        let Err(Error::Script(error)) = sandbox.eval(script) else { panic!("{script} is wrong") };
        assert_eq!(error.message(), r#"expected integer but got "x""#);
        assert!(error.trace().contains(&format!("(reading argument \"{name}\")")), "{}", error.trace());
    }
    Ok(())
}

#[test]
fn a_host_can_be_generic_over_its_closures() -> Result<(), Error> {
    fn add<A: FromValue + 'static, R: IntoOutcome>(
        builder: Builder,
        f: impl FnMut(A) -> R + 'static,
    ) -> Builder {
        builder.function("added", f)
    }
    assert_eq!(add(Sandbox::builder(), |number: u8| number + 1).build()?.eval("added 1")?, "2");
    Ok(())
}

fn with_callbacks(limits: Limits) -> Result<Sandbox, Error> {
    let on = |mut kept: State<Vec<Callback>>, callback: Callback| kept.push(callback);
    Sandbox::builder().limits(limits).state(Vec::<Callback>::new()).function("on", on).build()
}

#[test]
fn a_callback_is_any_command_prefix() -> Result<(), Error> {
    let mut sandbox = with_callbacks(Limits::new())?;
    sandbox.eval(
        "on {list a {b c}}
         on {apply {x {list [info level] $x}}}
         namespace eval inner {proc own x {list own $x}; on [namespace code own]}
         on {lappend seen}",
    )?;
    let callbacks = std::mem::take(sandbox.state_mut::<Vec<Callback>>().unwrap());
    let results = callbacks.iter().map(|callback| sandbox.call_back::<String>(callback, ("[exit]",)));
    let results: Vec<_> = results.collect::<Result<_, _>>()?;
    assert_eq!(results, ["a {b c} {[exit]}", "1 {[exit]}", "own {[exit]}", "{[exit]}"]);
    expect(
        &mut sandbox,
        &[
            ("set ::seen", "{[exit]}"),
            ("on {}", r#"!expected command prefix but got """#),
            ("on \\{", "!unmatched open brace in list"),
        ],
    );
    Ok(())
}

#[test]
fn callbacks_that_the_host_keeps_count_against_the_limits() -> Result<(), Error> {
    let mut sandbox = with_callbacks(Limits::none().memory(1 << 18).work(200_000))?;
    let endless: Callback = sandbox.eval_as("list while 1")?;
    assert!(matches!(sandbox.call_back::<()>(&endless, ("",)), Err(Error::Limit(Limit::Work))));
    assert!(matches!(sandbox.eval("while 1 {on x}"), Err(Error::Limit(Limit::Memory))));
    sandbox.state_mut::<Vec<Callback>>().unwrap().clear();
    assert_eq!(sandbox.eval("string length [string repeat x 100000]")?, "100000");
    Ok(())
}

#[test]
fn texts_hash_by_their_characters() -> Result<(), Error> {
    let texts: Vec<Text> = Sandbox::builder().build()?.eval_as("list 12 [expr {3 * 4}] [list 12] x")?;
    assert_eq!(texts.into_iter().collect::<HashSet<_>>().len(), 2);
    Ok(())
}

#[cfg(feature = "chan")]
#[test]
fn the_standard_streams_are_captured_apart() -> Result<(), Error> {
    let script = "puts out; puts stderr err";
    let template = Sandbox::builder().capture_stderr(6).capture_output(100).build()?.template()?;
    let (mut sandbox, mut other) = (template.fork()?, template.fork()?);
    sandbox.eval(script)?;
    assert_eq!((other.take_output(), other.take_stderr()), (String::new(), String::new()));
    assert!(sandbox.eval(script).is_err());
    assert_eq!((sandbox.take_output(), sandbox.take_stderr()), ("out\nout\n".into(), "err\ner".into()));

    let mut alone = Sandbox::builder().capture_stderr(100).build()?;
    expect(&mut alone, &[("puts stderr err; chan names", "stderr")]);
    assert_eq!(alone.take_stderr(), "err\n");
    Ok(())
}
