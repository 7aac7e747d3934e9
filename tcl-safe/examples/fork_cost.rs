//! Measures forking a template of 1,000 procedures, calling one of them and dropping the fork.
//!
//! `cargo run --release -p tcl-safe --example fork_cost`

use std::time::Instant;

use tcl_safe::{Error, Sandbox};

const FORKS: u32 = 20_000;

fn main() -> Result<(), Error> {
    let mut loaded = Sandbox::builder().build()?;
    loaded.eval(r#"for {set i 0} {$i < 1000} {incr i} {proc rule$i {x} "expr {\$x + $i}"}"#)?;
    let template = loaded.template()?;
    let start = Instant::now();
    for round in 0..FORKS {
        let sum: u32 = template.fork()?.call(&format!("rule{}", round % 1000), (1,))?;
        assert_eq!(sum, round % 1000 + 1);
    }
    println!("{:.2?} for each fork and call", start.elapsed() / FORKS);
    Ok(())
}
