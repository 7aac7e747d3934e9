//! Checks that no script can crash, stall or exhaust its host. Nothing here is timed.

mod cycles;
mod heap;
mod host;
mod runaways;
mod sandbox;
mod sweep;

use tcl_core::Result;

/// Runs a test with the stack that Rust gives a new thread, whatever the environment asks for.
fn on_small_stack(test: impl FnOnce() -> Result<()> + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(|| test().unwrap());
    thread.unwrap().join().unwrap();
}
