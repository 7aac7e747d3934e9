//! Comparing a program's calls with and without native code, which is made for every script.

use std::hash::{DefaultHasher, Hash, Hasher};

use tcl_safe::{Error, Limit, NativeCode, Sandbox, Value};

use super::{Watch, convict, perform};
use crate::program::{Program, Step};
use crate::{Result, subject};

/// Nothing is compiled under a much lower limit.
const LEAST_MEMORY: usize = 16 << 20;
/// Compiling is no work, and here even a script that runs once is compiled.
const SLACK: u32 = 200;
/// A program that reads the clock may differ from itself, so a difference has to show so many times.
const REPEATS: usize = 4;

/// How a call has ended, and what it has spent.
#[derive(Debug, PartialEq)]
struct Ending {
    digest: u64,
    beginning: String,
    work: u64,
    commands: u64,
}

/// Returns only if native code makes no difference, and does no harm.
pub(super) fn compare(program: &Program, watch: &Watch) -> Result<()> {
    let (program, watch) = (repeatable(program), watch.with_slack(SLACK));
    let run_both =
        || Ok::<_, crate::Error>([endings(&program, &watch, untimed)?, endings(&program, &watch, eager)?]);
    let first = run_both()?;
    // Machine code is charged, which shows to a script that reads or limits the memory of a child.
    if program
        .steps
        .iter()
        .any(|step| matches!(step, Step::Call(call) if call.lines.iter().any(|line| line.contains("memory"))))
    {
        return Ok(());
    }
    let Some((interpreted, native)) = first[0].iter().zip(&first[1]).find(|(left, right)| left != right)
    else {
        return Ok(());
    };
    for _ in 1..REPEATS {
        if run_both()? != first {
            return Ok(());
        }
    }
    convict("native code", format_args!("{native:?} in place of {interpreted:?}"))
}

/// The length of what `time` reports is work, and depends on the speed.
fn untimed() -> std::result::Result<Sandbox, Error> {
    let mut sandbox = subject::sandbox()?;
    sandbox.eval("proc time {script {count 1}} {while {[incr count -1] >= 0} {uplevel 1 $script}}")?;
    Ok(sandbox)
}

fn eager() -> std::result::Result<Sandbox, Error> {
    let mut sandbox = untimed()?;
    sandbox.run::<()>(|interp| {
        interp.set_native_code(NativeCode::EVERYWHERE.eagerly());
        Ok(Value::EMPTY)
    })?;
    Ok(sandbox)
}

/// The program without what depends on the time that it takes.
fn repeatable(program: &Program) -> Program {
    let mut program = Program { memory: program.memory.max(LEAST_MEMORY), ..program.clone() };
    // The clock ends a slice, and so decides which fork is the first to pay for a cache that they share.
    let has_forks = program.steps.iter().any(|step| matches!(step, Step::Fork(_)));
    for step in &mut program.steps {
        if let Step::Call(call) = step {
            (call.microseconds, call.turns) = (None, None);
            call.slice = call.slice.filter(|_| !has_forks);
        }
    }
    program
}

/// The calls before the first that comes near the memory limit, of which machine code takes its share.
fn endings(
    program: &Program,
    watch: &Watch,
    make: fn() -> std::result::Result<Sandbox, Error>,
) -> Result<Vec<Ending>> {
    let (mut endings, mut is_full) = (Vec::new(), false);
    perform(program, watch, make, &mut |sandbox, result| {
        let usage = sandbox.usage();
        is_full |=
            matches!(result, Some(Err(Error::Limit(Limit::Memory)))) || usage.memory > program.memory / 2;
        let text = result.map(|result| result.unwrap_or_else(|error| error.to_string())).unwrap_or_default();
        let mut digest = DefaultHasher::new();
        text.hash(&mut digest);
        let (digest, beginning) = (digest.finish(), text.chars().take(60).collect());
        endings.extend((!is_full).then_some(Ending {
            digest,
            beginning,
            work: usage.work,
            commands: usage.commands,
        }));
    })?;
    Ok(endings)
}
