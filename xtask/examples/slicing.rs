//! Measures what time slices cost: runs each benchmark program plainly and as an async call, in turn.
//!
//! `cargo run --release -p xtask --features async --example slicing [FILE...]`

use std::error::Error;
use std::path::PathBuf;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;
use std::{env, fs};

use rustix::time::{ClockId, clock_gettime};
use tcl_safe::{Interp, TclResult, Value};

/// Each figure is the least of so many runs.
const ROUNDS: usize = 7;
const SLICE: Duration = Duration::from_millis(1);
/// Swallows the programs' results, which would spoil the table.
const PRELUDE: &str = "
    set argv {}
    chan push stdout {apply {{verb args} {if {$verb eq {initialize}} {list $verb finalize write}}}}";

/// Gives an interpreter what the shell's have.
fn equip(interp: &mut Interp) -> TclResult<()> {
    tcl_chan::install(interp)?;
    tcl_safe::install(interp)
}

fn processor_seconds() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

/// The processor time that `script` takes in all, and in its longest turn.
fn measure(script: &str, is_sliced: bool) -> TclResult<(f64, f64)> {
    let mut interp = Interp::new();
    equip(&mut interp)?;
    tcl_interp::install(&mut interp, equip)?;
    interp.eval(PRELUDE)?;
    let (script, start) = (Value::string(script)?, processor_seconds());
    if !is_sliced {
        interp.eval(script)?;
        let seconds = processor_seconds() - start;
        return Ok((seconds, seconds));
    }
    let mut call = pin!(interp.run_async(SLICE, move |interp| interp.eval(script)));
    let (mut resumed, mut longest) = (start, 0.0);
    loop {
        let turn = call.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        let now = processor_seconds();
        (resumed, longest) = (now, f64::max(longest, now - resumed));
        if let Poll::Ready(outcome) = turn {
            return outcome?.map(|_| (now - start, longest));
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut programs: Vec<_> = env::args_os().skip(1).map(PathBuf::from).collect();
    if programs.is_empty() {
        for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/bench"))? {
            programs
                .extend(Some(entry?.path()).filter(|path| path.extension().is_some_and(|end| end == "tcl")));
        }
        programs.sort();
    }
    println!("{:<16}{:>9}{:>11}{:>8}{:>14}", "program", "plain", "sliced", "cost", "longest turn");
    let mut logarithms = 0.0;
    for program in &programs {
        let script = fs::read_to_string(program)?;
        let [mut plain, mut sliced, mut turn] = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            plain = plain.min(measure(&script, false).map_err(|error| error.to_string())?.0);
            let (seconds, longest) = measure(&script, true).map_err(|error| error.to_string())?;
            (sliced, turn) = (sliced.min(seconds), turn.min(1000.0 * longest));
        }
        let (name, cost) =
            (program.file_stem().unwrap_or_default().display(), 100.0 * (sliced / plain - 1.0));
        println!("{name:<16}{plain:>7.3} s{sliced:>9.3} s{cost:>+7.1}%{turn:>11.1} ms");
        logarithms += (sliced / plain).ln();
    }
    println!("geometric mean: {:+.1}%", 100.0 * (logarithms / programs.len() as f64).exp_m1());
    Ok(())
}
