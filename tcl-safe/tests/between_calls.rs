//! What a script leaves behind costs its host nothing more once the call has ended.

use std::cell::Cell;
use std::rc::Rc;

use tcl_safe::{Error, Limit, Limits, Sandbox};

/// Each would call `ran` when the interpreters are taken apart.
const LEFT_BEHIND: &[&str] = &[
    "interp create k; trace add command k delete {ran;#}",
    "interp create k; k alias ran ran; k eval {interp create j; trace add command j delete {ran;#}}",
    "interp create j; interp create k; j alias ran ran; interp alias j far k list
     j eval {trace add command far delete {ran;#}}",
    #[cfg(feature = "chan")]
    "proc serve {method args} {
         if {$method eq {initialize}} {return {initialize finalize watch write}}
         if {[info exists ::is_left]} ran
     }
     interp create k; interp transfer {} [chan create write serve] k; set is_left 1",
];

#[test]
fn dropping_a_sandbox_runs_no_script() {
    for script in LEFT_BEHIND {
        let runs = Rc::new(Cell::new(0));
        let counter = runs.clone();
        let builder = Sandbox::builder().function("ran", move || counter.set(counter.get() + 1));
        let mut sandbox = builder.build().unwrap();
        sandbox.eval(script).unwrap();
        drop(sandbox);
        assert_eq!(runs.get(), 0, "{script}");
    }
}

#[test]
fn a_template_compiles_no_more_than_the_limit_allows() {
    let mut sandbox = Sandbox::builder().limits(Limits::new().memory(8 << 20)).build().unwrap();
    // Compiled for each procedure, this one body would take gigabytes.
    let script = "set body [string repeat {set a [list $b $c];} 3000]
                  for {set n 0} {$n < 5000} {incr n} {proc p$n {b c} $body}";
    sandbox.eval(script).unwrap();
    let mut fork = sandbox.template().unwrap().fork().unwrap();
    assert_eq!(fork.eval("p4999 1 2").unwrap(), "1 2");
    let call_all = "foreach name [info procs p*] {$name 1 2}";
    assert!(matches!(fork.eval(call_all), Err(Error::Limit(Limit::Memory | Limit::Time))));
}
