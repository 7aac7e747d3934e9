//! Measures how long each runaway script goes on after its deadline, and after a cancellation from
//! another thread. On Linux it leaves out the time for which other programs had the processor.
//!
//! Usage: `cargo run --profile tuning --example latency [NAME...]`

#[path = "../tests/containment/host.rs"]
mod host;

use std::sync::mpsc;
use std::time::{Duration, Instant};

use host::Child;
use tcl_core::{Interp, Result};

const MEMORY: usize = 64 << 20;
/// When the script is stopped, in milliseconds after its start.
const MOMENTS: [u64; 3] = [15, 60, 200];
const GOAL: Duration = Duration::from_millis(10);
/// A script that is to be cancelled also has a deadline, which bounds what cannot be interrupted.
const BACKSTOP: Duration = Duration::from_secs(1);
/// A delay over the goal is measured so many times, in case it was the machine's.
const ATTEMPTS: usize = 3;

#[derive(Clone, Copy, Debug)]
enum Stop {
    Deadline,
    Cancel,
}

/// `None` means that the script had ended before `moment`.
fn delay(host: &mut Interp, script: &str, stop: Stop, moment: Duration) -> Result<Option<Duration>> {
    let child = Child::new(host)?;
    child.eval(host, &format!("set n {MEMORY}"))?;
    child.eval(host, include_str!("../tests/containment/prelude.tcl"))?;
    child.budget.set_memory_limit(Some(MEMORY));
    let start = Instant::now();
    let (finished, watch) = mpsc::channel::<()>();
    let canceler = matches!(stop, Stop::Cancel).then(|| child.budget.cancel_handle());
    child.budget.set_deadline(Some(start + if canceler.is_some() { BACKSTOP } else { moment }));
    let watcher = std::thread::spawn(move || {
        let _ = watch.recv_timeout(moment.saturating_sub(start.elapsed()));
        let spent = processor_time();
        canceler.inspect(|handle| handle.unwind(None));
        (spent, Instant::now())
    });
    drop(child.eval(host, script));
    let end = Instant::now();
    // This brings the kernel's count up to date.
    std::thread::yield_now();
    let spent_at_end = processor_time();
    drop(finished);
    let (spent, seen) = watcher.join().expect("it does not panic");
    child.delete(host)?;
    let stopped = if matches!(stop, Stop::Cancel) { seen } else { start + moment };
    // The script may have been running while the watcher was late.
    let busy =
        spent_at_end.zip(spent).map(|(end, start)| end.saturating_sub(start) + seen.duration_since(stopped));
    Ok(end.checked_duration_since(stopped).map(|wall| busy.map_or(wall, |busy| busy.min(wall))))
}

/// How long the main thread has been running.
fn processor_time() -> Option<Duration> {
    let figures = std::fs::read_to_string("/proc/self/schedstat").ok()?;
    figures.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}

/// The longest delay at any of the moments.
fn worst_delay(host: &mut Interp, script: &str, stop: Stop) -> Result<Option<Duration>> {
    let mut worst = None;
    for moment in MOMENTS.map(Duration::from_millis) {
        let mut best = delay(host, script, stop, moment)?;
        for _ in 1..ATTEMPTS {
            if best > Some(GOAL) {
                best = best.min(delay(host, script, stop, moment)?.or(best));
            }
        }
        worst = worst.max(best);
    }
    Ok(worst)
}

fn main() -> Result<()> {
    let (mut host, chosen) = (host::engine()?, std::env::args().skip(1).collect::<Vec<_>>());
    for stop in [Stop::Deadline, Stop::Cancel] {
        let mut delays = Vec::new();
        for (name, rest) in host::named_lines(include_str!("../tests/containment/runaways.txt")) {
            let (_outcome, script) = rest.split_once(' ').unwrap_or_default();
            if chosen.is_empty() || chosen.iter().any(|wanted| wanted == name) {
                let delay = worst_delay(&mut host, script, stop)?;
                delay.filter(|&delay| delay > GOAL).inspect(|delay| println!("  {name:<22}{delay:.1?}"));
                delays.extend(delay);
            }
        }
        delays.sort();
        if let Some(longest) = delays.last() {
            let (count, within) = (delays.len(), delays.partition_point(|&delay| delay <= GOAL));
            let median = delays[count / 2];
            println!(
                "{stop:?}: {within} of {count} within {GOAL:?}, median {median:.2?}, longest {longest:.1?}"
            );
        }
    }
    Ok(())
}
