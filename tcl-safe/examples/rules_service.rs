//! A rules service for several tenants, with a thread for each core. Each thread loads every
//! tenant's rules once, and forks a fresh sandbox for each request.
//!
//! `cargo run --release -p tcl-safe --example rules_service`

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;

use tcl_safe::{Error, Limits, Sandbox, Template};

const REQUESTS: u32 = 30_000;
const TENANTS: [(&str, &str); 3] = [
    ("bakery", "proc discount {amount} {expr {$amount >= 50 ? 10 : 0}}"),
    // Counts its calls in a global, which no later request sees.
    ("florist", "set calls 0; proc discount {amount} {incr ::calls}"),
    ("vandal", "proc discount {amount} {while 1 {lappend hoard $amount}}"),
];

/// How often each tenant gave each answer.
type Tally = BTreeMap<(&'static str, String), u32>;

fn load(rules: &str) -> Result<Template, Error> {
    let mut sandbox = Sandbox::builder().limits(Limits::new().work(10_000).memory(1 << 20)).build()?;
    sandbox.eval(rules)?;
    sandbox.template()
}

fn serve(next_request: &AtomicU32) -> Result<Tally, Error> {
    let templates = TENANTS.iter().map(|(_, rules)| load(rules)).collect::<Result<Vec<_>, _>>()?;
    let mut tally = Tally::new();
    while let request @ ..REQUESTS = next_request.fetch_add(1, Ordering::Relaxed) {
        let tenant = request as usize % TENANTS.len();
        let answer = match templates[tenant].fork()?.call::<u32>("discount", (request % 100,)) {
            Ok(percent) => format!("{percent}% off"),
            Err(error) => error.to_string(),
        };
        *tally.entry((TENANTS[tenant].0, answer)).or_default() += 1;
    }
    Ok(tally)
}

fn main() -> Result<(), Error> {
    let next_request = AtomicU32::new(0);
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut tally = Tally::new();
    thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(|| serve(&next_request))).collect();
        for worker in workers {
            for (answer, count) in worker.join().expect("a worker does not panic")? {
                *tally.entry(answer).or_default() += count;
            }
        }
        Ok::<_, Error>(())
    })?;
    for ((tenant, answer), count) in tally {
        println!("{tenant:10}{count:6} x {answer}");
    }
    Ok(())
}
