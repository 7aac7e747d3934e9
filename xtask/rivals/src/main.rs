//! What embedding Tclcell costs, beside mlua (Lua 5.4) and Rhai.
//!
//! `cargo run --release --manifest-path xtask/rivals/Cargo.toml [-- MEASURE ENGINE COUNT]`
//!
//! Tclcell runs under its default limits on time and memory, and the others under none. The engines take
//! turns, and each figure is that of the best round. With arguments it runs one case once, for a profiler.

mod lua;
mod rhai;
mod tclcell;

use std::process::ExitCode;
use std::time::Instant;

/// They are short, so that some pass undisturbed on a busy machine.
const ROUNDS: usize = 200;

/// Does something so many times, and returns that number as the engine has counted it.
type Case = Box<dyn FnMut(i64) -> i64>;

struct Measure {
    name: &'static str,
    description: &'static str,
    count: i64,
    /// The most that Tclcell may take, as a multiple of mlua's time.
    target: f64,
    cases: [fn() -> Case; 3],
}

const ENGINES: [&str; 3] = ["tclcell", "mlua", "rhai"];

const MEASURES: [Measure; 3] = [
    Measure {
        name: "procedure",
        description: "Rust calls a procedure",
        count: 2000,
        target: 2.0,
        cases: [tclcell::procedure, lua::procedure, rhai::procedure],
    },
    Measure {
        name: "function",
        description: "a script calls Rust",
        count: 5000,
        target: 1.0,
        cases: [tclcell::function, lua::function, rhai::function],
    },
    Measure {
        name: "build",
        description: "build and drop",
        count: 5,
        target: 0.5,
        cases: [tclcell::build, lua::build, rhai::build],
    },
];

fn nanoseconds(case: &mut Case, count: i64) -> f64 {
    let start = Instant::now();
    assert_eq!(case(count), count);
    start.elapsed().as_nanos() as f64 / count as f64
}

fn compare() {
    println!("| ns | Tclcell | mlua | Rhai | Tclcell / mlua | target |\n|---|---|---|---|---|---|");
    for Measure { description, count, target, cases, .. } in MEASURES {
        let (mut cases, mut best) = (cases.map(|make| make()), [f64::MAX; 3]);
        for _ in 0..ROUNDS {
            for (case, best) in cases.iter_mut().zip(&mut best) {
                *best = best.min(nanoseconds(case, count));
            }
        }
        let [ours, lua, rhai] = best;
        println!("| {description} | {ours:.0} | {lua:.0} | {rhai:.0} | {:.2} | {target} |", ours / lua);
    }
}

fn run_one(arguments: &[String]) -> Option<f64> {
    let [measure, engine, count] = arguments else { return None };
    let measure = MEASURES.iter().find(|known| known.name == measure)?;
    let make = measure.cases[ENGINES.iter().position(|known| known == engine)?];
    Some(nanoseconds(&mut make(), count.parse().ok()?))
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if arguments.is_empty() {
        compare();
    } else if let Some(time) = run_one(&arguments) {
        println!("{time:.0} ns");
    } else {
        eprintln!("usage: tclcell-rivals [procedure|function|build tclcell|mlua|rhai COUNT]");
        return ExitCode::from(2);
    }
    ExitCode::SUCCESS
}
