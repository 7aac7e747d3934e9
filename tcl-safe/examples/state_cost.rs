//! Measures saving and restoring 1,000 procedures and 1 MiB of data, and ten times as much.
//!
//! `cargo run --release -p tcl-safe --example state_cost`

use std::time::{Duration, Instant};

use tcl_safe::{Error, Limits, Sandbox, Value};

const ROUNDS: usize = 15;

/// Each makes data whose text has `$size` bytes.
const SHAPES: [(&str, &str); 4] = [
    ("one text", "set data [string repeat x $size]"),
    ("an array", "for {set i 0} {$i < $size / 64} {incr i} {set data([format user%07d $i]) [format %053d $i]}"),
    (
        "a list of dictionaries",
        "for {set i 0} {$i < $size / 64} {incr i} {
            lappend data [dict create id [expr {1000000 + $i}] name [format user%07d $i] note [format %028d $i]]
        }",
    ),
    ("a list of numbers", "for {set i 0} {$i < $size / 8} {incr i} {lappend data [expr {1000000 + $i}]}"),
];

fn builder() -> tcl_safe::Builder {
    Sandbox::builder().limits(Limits::new().time(None).memory(1 << 30))
}

/// The procedures come from a script with a name, so each is saved with the place where it was written.
fn filled(scale: usize, data: &str) -> Result<Sandbox, Error> {
    let procedure = |i| {
        format!(
            "proc rule{i} {{x {{y 1}}}} {{\n    if {{$x > {i}}} {{return high}}\n    expr {{$x + $y}}\n}}\n"
        )
    };
    let procedures: String = (0..1000 * scale).map(procedure).collect();
    let mut sandbox = builder().build()?;
    sandbox.run::<()>(|interp| interp.eval_named("rules.tcl", procedures).map(|_| Value::EMPTY))?;
    sandbox.eval(&format!("set size {}; {data}; list", scale << 20))?;
    Ok(sandbox)
}

/// Restoring includes building the new sandbox.
fn round_trip(sandbox: &Sandbox) -> Result<(Duration, usize), Error> {
    let (start, mut bytes) = (Instant::now(), Vec::new());
    sandbox.save(&mut bytes)?;
    let mut restored = builder().restore(&bytes[..])?;
    let time = start.elapsed();
    assert_eq!(restored.call::<u32>("rule999", (41,))?, 42);
    Ok((time, bytes.len()))
}

fn main() -> Result<(), Error> {
    println!("the best of {ROUNDS} rounds");
    for (name, data) in SHAPES {
        let (sandboxes, mut best) = ([filled(1, data)?, filled(10, data)?], [(Duration::MAX, 0); 2]);
        for _ in 0..ROUNDS {
            for (sandbox, best) in sandboxes.iter().zip(&mut best) {
                *best = round_trip(sandbox)?.min(*best);
            }
        }
        let [(small, bytes), (large, _)] = best;
        let ratio = large.div_duration_f64(small);
        println!(
            "{name:<24}{bytes:>8} bytes in {small:>7.2?}; ten times as much in {large:>8.2?}: {ratio:.1}x"
        );
    }
    Ok(())
}
