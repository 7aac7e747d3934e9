//! Errors that point.

use tcl_safe::{Error, Limits, Sandbox, Traceback};

fn sandbox() -> Sandbox {
    let limits = Limits::new().time(None).work(300_000).memory(1 << 20);
    Sandbox::builder()
        .limits(limits)
        .command("twice", |interp, words| interp.eval(&words[0]))
        .build()
        .unwrap()
}

fn summary(traceback: &Traceback) -> String {
    traceback.frames().iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// Each script fails, when it is run under the name `s`, with these frames.
const CASES: &[(&str, &str)] = &[
    ("set a 1\nforeach x {1 2} {\n  incr a\n  error no\n}", "s:4:3"),
    ("set é [list 1 [nothing]]", "s:1:16"),
    ("proc f {} {\n  g\n}\nproc g {} {\n  if 1 {error no}\n}\nf", "s:5:9 in g, s:2:3 in f, s:7:1"),
    ("proc f {} {\n  list a \\\n      b; error no\n}\nf", "s:3:10 in f, s:5:1"),
    ("namespace eval n {\n  proc f {} {\n    error no\n  }\n  f\n}", "s:3:5 in f, s:5:3"),
    ("proc f {} {\n  eval {\n    error no\n  }\n}\nf", "s:3:5 in f, s:6:1"),
    ("switch -regexp a {\n  a {\n    error no\n  }\n}", "s:3:5"),
    ("apply {{} {\n  error no\n}}", "s:2:3 in apply, s:1:1"),
    ("lsort -command {apply {{a b} {\n  error no\n}}} {1 2}", "s:2:3 in apply, s:1:1"),
    ("twice {\n  error no\n}", "s:2:3"),
    ("interp create c\nc eval {\n  error no\n}", "s:3:3"),
    (
        "proc do {body} {uplevel 1 $body}\nproc f {} {\n  do {\n    error no\n  }\n}\nf",
        "s:4:5 in f, s:1:17 in do, s:3:3 in f, s:7:1",
    ),
    ("set code \"list\\nerror no\"\neval $code", "<script>:2:1, s:2:1"),
    ("proc f {} {\n  try {\n    error no\n  } finally {list}\n}\nf", "s:3:5 in f, s:6:1"),
    ("proc exit2 {} {exit2}; rename exit2 f; f", "s:1:16 in f, s:1:40"),
    ("catch {error first}\nerror second", "s:2:1"),
    ("proc f {} {\n  return -code error no\n}\nf", "s:4:1"),
    ("proc f {} {\n  break\n}\nf", "s:2:3 in f, s:4:1"),
    ("list\ncontinue", "s:2:1"),
    ("list\nreturn -code error no", "s:2:1"),
    ("proc f {} {\n  list \"a\"b\n}\nf", "s:2:3 in f, s:4:1"),
    ("proc f {} {\n  yield\n  error no\n}\ncoroutine c f\nc", "s:3:3 in f, s:6:1"),
    ("proc f {} {\n  rename incr {}\n  incr x\n}\nf", "s:3:3 in f, s:5:1"),
    #[cfg(feature = "oo")]
    ("oo::class create C {\n  method m {} {\n    error no\n  }\n}\n[C new] m", "s:3:5 in ::C m, s:6:1"),
    // Limits and `exit`.
    ("proc f {} {\n  while 1 {}\n}\ncatch f", "s:2:3 in f, s:4:7"),
    ("proc f {} {\n  string repeat x 9000000\n}\nf", "s:2:3 in f, s:4:1"),
    ("if 1 {\n  exit 3\n}", "s:2:3"),
];

#[test]
fn every_failure_has_its_frames() {
    let found = CASES.iter().map(|&(script, wanted)| {
        let mut sandbox = sandbox();
        let error = sandbox.eval_named("s", script).expect_err(script);
        if let Error::Script(error) = error {
            assert_eq!(Some(error.traceback()), sandbox.traceback());
        }
        (script, wanted, sandbox.traceback().map(summary).unwrap_or_default())
    });
    let wrong: Vec<_> = found.filter(|(_, wanted, found)| wanted != found).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_procedure_keeps_its_place_across_calls_and_forks() {
    let mut loaded = sandbox();
    loaded.eval_named("library", "# Shares.\nproc share {n} {\n  expr {1 / $n}\n}").unwrap();
    loaded.eval("\n\nproc unnamed {} {\n  share 0\n}").unwrap();
    let mut fork = loaded.template().unwrap().fork().unwrap();
    let Err(Error::Script(error)) = fork.call::<()>("unnamed", ()) else { panic!() };
    assert_eq!(summary(error.traceback()), "library:3:3 in share, <script>:4:3 in unnamed");
    assert_eq!(error.line(), 1);
    fork.eval("list").unwrap();
    assert_eq!(fork.traceback(), None);
}

#[test]
fn a_cancellation_has_a_place() {
    let (sender, receiver) = std::sync::mpsc::channel::<tcl_safe::Canceler>();
    let stop = move || receiver.recv().unwrap().cancel();
    let mut sandbox = Sandbox::builder().function("stop", stop).build().unwrap();
    sender.send(sandbox.canceler()).unwrap();
    let outcome = sandbox.eval_named("s", "proc f {} {\n  stop; after 9000\n}\nf");
    assert!(matches!(outcome, Err(Error::Canceled)));
    let frame = &sandbox.traceback().unwrap().frames()[0];
    assert_eq!((frame.procedure(), frame.line()), (Some("f"), 2));
}

#[test]
fn a_deep_stack_is_cut_in_the_middle() {
    let mut sandbox = sandbox();
    sandbox.eval_named("s", "proc f {n} {if {$n == 100} {error no}; f [incr n]}\nf 1").unwrap_err();
    let traceback = sandbox.traceback().unwrap();
    assert_eq!((traceback.frames().len(), traceback.omitted()), (48, 53));
    let shown = traceback.to_string();
    let places: Vec<_> = shown.lines().filter(|line| !line.contains('|')).map(str::trim).collect();
    let wanted = [
        "at s:1:29 in f",
        "at s:1:40 in f (31 times)",
        "... 53 more",
        "at s:1:40 in f (15 times)",
        "at s:2:1",
    ];
    assert_eq!(places, wanted);
}

#[test]
fn what_a_script_chose_is_short_and_safe_to_print() {
    let mut sandbox = sandbox();
    let (name, padding) = (format!("\u{1b}[2J{}", "n".repeat(5000)), "é".repeat(5000));
    sandbox.eval(&format!("proc {{{name}}} {{}} {{list {padding}; error \u{1b}{padding}}}")).unwrap();
    sandbox.call::<()>(&name, ()).unwrap_err();
    let shown = sandbox.traceback().unwrap().to_string();
    assert!(shown.len() < 1000 && !shown.contains('\u{1b}'), "{shown}");
    let [_, line, marks] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
    let marked: String = line.chars().skip(marks.find('^').unwrap()).take(5).collect();
    assert_eq!(marked, "error");
}

#[test]
fn a_source_too_dear_to_search_still_gives_the_innermost_frame() {
    let mut sandbox = Sandbox::builder().limits(Limits::new().time(None)).build().unwrap();
    let script = format!("namespace eval n {{\nproc f {{}} {{error no}}\n#{}\n}}\nn::f", "x".repeat(5 << 20));
    sandbox.eval_named("s", &script).unwrap_err();
    let traceback = sandbox.traceback().unwrap();
    assert_eq!(traceback.frames()[0].to_string(), "<script>:1:1 in n::f");
}
