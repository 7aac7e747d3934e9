//! The sandbox under test, and how a program is performed on it.

mod newer;
mod turns;

use std::time::Duration;

use tcl_safe::budget::Budget;
use tcl_safe::{Error, Limits, Sandbox, Value};

use crate::judge::Watch;
use crate::program::{Call, Program, Step};

/// What the host's own small calls may spend.
const CHORE: Limits = Limits::none();

/// A pause takes time, but is no work.
const UNITS_PER_PAUSE: u64 = 20;

/// What a template may spend on compiling procedures, besides a unit for each byte.
const COMPILING_WORK: u64 = 2_000_000;

/// The one place where a sandbox is configured. It is granted nothing outside the process.
pub fn sandbox() -> Result<Sandbox, Error> {
    let builder = Sandbox::builder()
        .limits(CHORE)
        .capture_output(4 << 10)
        .random_seed(1)
        .function("host_echo", |word: Value| word)
        .command("host_eval", |interp, words| interp.eval(words.first().cloned().unwrap_or_default()))
        .setup(|interp| {
            ["encoding", "fconfigure"].iter().try_for_each(|name| interp.expose_command(name, name))
        });
    newer::equip(builder).build()
}

/// Hears of each call that has ended, and of how, unless it was async.
pub type Witness<'a> = &'a mut (dyn FnMut(&Sandbox, Option<Result<String, Error>>) + Send);

/// Performs a program, drops all that it made, and gives the bytes that are still charged.
pub fn perform(
    program: &Program,
    first: Sandbox,
    watch: &Watch,
    witness: Witness<'_>,
) -> Result<usize, Error> {
    let mut sandboxes = vec![first];
    let mut budgets = Vec::from_iter(budget_of(&mut sandboxes[0]));
    let (mut work, mut copies) = (0, 1);
    for step in &program.steps {
        match step {
            Step::Call(call) => {
                work = call.work;
                let pausing = call.slice.map_or(0, |units| work / (units + 1) * UNITS_PER_PAUSE);
                watch.begin(work + pausing, copies * program.memory, &sandboxes);
                evaluate(call, program.memory, &mut sandboxes, witness);
            }
            Step::Timers => {
                watch.begin(work, copies * program.memory, &sandboxes);
                sandboxes.iter_mut().for_each(newer::run_timers);
            }
            Step::Fork(count) => {
                // The template is one more, and so is the code that is compiled for it.
                copies += *count as usize + 2;
                watch.begin(COMPILING_WORK + program.memory as u64, copies * program.memory, &[]);
                let Ok(template) = sandboxes[0].template() else { continue };
                sandboxes = (0..*count.max(&1)).map(|_| template.fork()).collect::<Result<_, _>>()?;
                for (number, fork) in sandboxes.iter_mut().enumerate() {
                    fork.set_limits(CHORE.work(1000).memory(program.memory));
                    budgets.extend(budget_of(fork));
                    let _ = fork.set("me", number as i64);
                }
            }
        }
    }
    watch.begin(work, copies * program.memory, &[]);
    drop(sandboxes);
    watch.end();
    Ok(budgets.iter().map(Budget::memory_used).sum())
}

fn budget_of(sandbox: &mut Sandbox) -> Option<Budget> {
    let mut budget = None;
    let _ = sandbox.run::<()>(|interp| {
        budget = Some(interp.budget().clone());
        Ok(Value::EMPTY)
    });
    budget
}

fn evaluate(call: &Call, memory: usize, sandboxes: &mut [Sandbox], witness: Witness<'_>) {
    let script = call.lines.join("\n");
    let time = call.microseconds.map(Duration::from_micros);
    let limits = Limits::none().memory(memory).work(call.work).commands(call.commands).time(time);
    match call.slice {
        Some(units) => {
            let calls = sandboxes.iter_mut().map(|sandbox| newer::start(sandbox, limits, units, &script));
            turns::interleave(calls, call.turns);
            sandboxes.iter().for_each(|sandbox| witness(sandbox, None));
        }
        None => sandboxes.iter_mut().for_each(|sandbox| {
            sandbox.set_limits(limits);
            let result = sandbox.eval(&script);
            witness(sandbox, Some(result));
        }),
    }
}
