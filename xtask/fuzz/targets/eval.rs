//! Any script in a limited sandbox: it ends, the sandbox outlives a limit, and every byte comes back.

#![no_main]

use std::cell::RefCell;

use fastrand::Rng;
use tcl_safe::{Limits, Sandbox, Template, Usage, Value};
use tclcell_fuzz::{Outline, limits, template};

/// The tight limit is one of this many shares of what the script needs.
const SHARES: usize = 16;

thread_local! {
    static TEMPLATE: RefCell<Template> = RefCell::new(template(""));
}

/// Lends a fresh sandbox to `visit`, and checks that deleting it settles its account.
fn with_fork<R>(visit: impl FnOnce(&mut Sandbox) -> R) -> R {
    let mut sandbox = TEMPLATE.with_borrow(Template::fork).expect("a fork");
    let mut budget = None;
    // On a busy machine even this call could miss a deadline.
    sandbox.set_limits(Limits::none());
    let asked = sandbox.run::<String>(|interp| {
        budget = Some(interp.budget().clone());
        Ok(Value::EMPTY)
    });
    drop(asked.expect("a fresh sandbox runs"));
    sandbox.set_limits(limits());
    let result = visit(&mut sandbox);
    drop(sandbox);
    let budget = budget.expect("the sandbox has run");
    if budget.memory_used() > 0 {
        // What a fork has cached in a value of its template lives as long as that value.
        TEMPLATE.set(template(""));
        assert_eq!(budget.memory_used(), 0, "memory outlives the sandbox and its template");
    }
    result
}

fn run_at_global_level(sandbox: &mut Sandbox, script: &str) -> Usage {
    drop(sandbox.eval(script));
    sandbox.usage()
}

/// A procedure's variables are registers, so its code differs from global code.
fn run_as_procedure(sandbox: &mut Sandbox, script: &str) {
    drop(sandbox.call::<String>("apply", (vec!["", script],)));
}

libfuzzer_sys::fuzz_target!(|script: &str| {
    let needed = with_fork(|sandbox| run_at_global_level(sandbox, script));
    with_fork(|sandbox| {
        // The length picks the charge that fails, so that mutations try them all.
        let share = script.len() / 2 % SHARES + 1;
        sandbox.set_limits(match script.len() % 2 {
            0 => limits().memory(needed.memory * share / SHARES),
            _ => limits().work(needed.work * share as u64 / SHARES as u64),
        });
        run_as_procedure(sandbox, script);
        sandbox.set_limits(limits());
        run_as_procedure(sandbox, script);
    });
});

/// Writes a mutation of `script` to `out`, if there is one that fits, and returns its length.
fn write_mutation(script: &[u8], donor: &[u8], out: &mut [u8], rng: &mut Rng) -> Option<usize> {
    let mutation = Outline::of(script)?.mutated(&Outline::of(donor)?, rng);
    out.get_mut(..mutation.len())?.copy_from_slice(mutation.as_bytes());
    Some(mutation.len())
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let (script, mut rng) = (data[..size].to_vec(), Rng::with_seed(seed.into()));
    let is_by_words = rng.u8(..5) > 0;
    let written = is_by_words.then(|| write_mutation(&script, &script, &mut data[..max_size], &mut rng));
    written.flatten().unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(data, size, max_size))
});

libfuzzer_sys::fuzz_crossover!(|script: &[u8], donor: &[u8], out: &mut [u8], seed: u32| {
    write_mutation(script, donor, out, &mut Rng::with_seed(seed.into())).unwrap_or(0)
});
