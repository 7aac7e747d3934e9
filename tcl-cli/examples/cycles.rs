//! Makes, uses and deletes a million safe children, and prints the resident memory on the way.
//!
//! Usage: `cargo run --profile tuning --example cycles [COUNT]`. It reads `/proc`, so it needs Linux.

use tcl_core::{Interp, Value};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count: u64 = std::env::args().nth(1).map_or(Ok(1_000_000), |count| count.parse())?;
    let mut host = Interp::new();
    tcl_interp::install(&mut host, |_| Ok(()))?;
    tcl_safe::install(&mut host)?;
    let cycle = Value::from(include_str!("../tests/containment/cycle.tcl"));
    for done in 1..=count {
        host.eval(&cycle)?;
        if done == 1000 || done % count.div_ceil(10) == 0 {
            let status = std::fs::read_to_string("/proc/self/status")?;
            let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).ok_or("no VmRSS")?;
            println!("{done:>9} cycles {resident}");
        }
    }
    Ok(())
}
