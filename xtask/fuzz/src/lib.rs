//! What the targets that evaluate have in common: limited sandboxes, checks in Tcl, and mutations.

mod mutate;

use std::time::{Duration, SystemTime};

pub use mutate::Outline;
use tcl_safe::{Error, Limits, Sandbox, Template, Value};

/// Parts the words of an input. It never occurs in UTF-8.
const SEPARATOR: u8 = 0xff;

/// Enough for most cases of the corpus, and little enough for many runs a second.
pub fn limits() -> Limits {
    // Only time ends `after` and `vwait`, which wait without working.
    Limits::none().work(50_000).memory(2 << 20).time(Duration::from_millis(100))
}

/// A template whose forks have run `prelude`, with a fixed clock and seed so that findings repeat.
pub fn template(prelude: &str) -> Template {
    let now = SystemTime::UNIX_EPOCH + Duration::from_secs(2_000_000_000);
    let mut sandbox = Sandbox::builder().fixed_clock(now).random_seed(1).build().expect("a sandbox");
    sandbox.eval(prelude).expect("a prelude that runs");
    sandbox.set_limits(limits());
    sandbox.template().expect("a template")
}

/// Calls the template's procedure `check` with the words of `input`. Only a limit may stop it: it
/// catches the errors that it expects, and raises one when a property does not hold.
pub fn check(template: &Template, input: &[u8]) {
    let mut sandbox = template.fork().expect("a fork");
    let outcome = sandbox.run::<String>(|interp| {
        let mut words = vec![Value::from("check")];
        for word in input.split(|&byte| byte == SEPARATOR) {
            words.push(Value::string(&String::from_utf8_lossy(word))?);
        }
        interp.invoke(&words)
    });
    match outcome {
        Ok(_) | Err(Error::Limit(_)) => {}
        Err(Error::Script(error)) => panic!("{}", error.trace()),
        Err(error) => panic!("{error}"),
    }
}
