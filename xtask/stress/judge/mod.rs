//! Judging a program: no panic, no overrun, a heap within twice the limit, and every byte back.

#[cfg(feature = "stress-jit")]
mod tiers;
mod watch;

use std::fmt::Display;
use std::io::Write;

use peak_alloc::PeakAlloc;
use tcl_safe::{Error, Sandbox};
pub use watch::Watch;

use crate::program::Program;
use crate::subject::Witness;
use crate::{Result, subject};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// The stack that Rust gives a new thread, on which the sandbox promises not to overflow.
const STACK: usize = 2 << 20;
/// The watchdog keeps a few bytes too.
const HEAP_NOISE: usize = 16;
/// The tables of the process are made in the first run that needs them. What grows in each of so many is lost.
const RUNS_FOR_A_LEAK: usize = 4;

/// Ends the worker with a finding. A stalled thread cannot be stopped in any other way.
fn convict(kind: &str, detail: impl Display) -> ! {
    // It stays locked, so that no other thread adds a second finding.
    let mut stderr = std::io::stderr().lock();
    let _ = writeln!(stderr, "{kind}: {detail}");
    std::process::exit(1)
}

/// Has every panic count, also one that the sandbox would catch.
pub fn convict_on_panic() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let message: String = panic.payload_as_str().unwrap_or_default().chars().take(200).collect();
        // It is empty unless `RUST_BACKTRACE` is set.
        let backtrace = std::backtrace::Backtrace::capture();
        convict(&format!("panic at {}", place.replace(':', " ")), format_args!("{message}\n{backtrace}"))
    }));
}

/// Returns only if the program is innocent.
pub fn try_program(program: &Program, watch: &Watch) -> Result<()> {
    for run in 1.. {
        let before = HEAP.current_usage();
        perform(program, watch, subject::sandbox, &mut |_, _| {})?;
        match HEAP.current_usage().saturating_sub(before) {
            ..=HEAP_NOISE => break,
            _ if run < RUNS_FOR_A_LEAK => {}
            grown => convict("leak", format_args!("the heap grows by {grown} bytes with each run")),
        }
    }
    #[cfg(feature = "stress-jit")]
    tiers::compare(program, watch)?;
    Ok(())
}

/// Performs a program in the sandbox that `make` gives, and sees that every byte comes back.
fn perform(
    program: &Program,
    watch: &Watch,
    make: fn() -> std::result::Result<Sandbox, Error>,
    witness: Witness<'_>,
) -> Result<()> {
    // A thread of its own takes its caches and shelves with it, so no program owes anything to another.
    let charged = std::thread::scope(|scope| -> Result<usize> {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || {
            watch.follow_this_thread();
            subject::perform(program, make()?, watch, witness)
        });
        Ok(thread?.join().expect("a panic ends the process")?)
    })?;
    if charged > 0 {
        convict("no refund", format_args!("{charged} bytes are charged after the end"));
    }
    Ok(())
}
