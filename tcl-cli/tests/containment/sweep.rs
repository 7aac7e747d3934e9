//! Raises a limit step by step, so that each charge fails in turn.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use tcl_core::{ErrorKind, Interp, Limit, Result};

use crate::host::{self, Child};
use crate::on_small_stack;

/// The areas of the corpus with many cases that a safe child can run. Those it cannot are skipped.
const AREAS: [&str; 7] = ["language", "data", "oo", "regexp", "interp", "zlib", "io"];
/// Of the corpus, one case in so many is swept, unless the variable of this name gives another number.
const SWEEP_EVERY: usize = 12;
/// Longer cases would slow the test, and reach no further.
const MOST_WORK: u64 = 20_000;

struct Case {
    name: String,
    script: String,
    result: String,
}

/// The `case`s of a file in the format of the corpus.
fn cases_in(source: &str) -> Result<Vec<Case>> {
    let (mut reader, cases) = (Interp::new(), Rc::new(RefCell::new(Vec::new())));
    let found = cases.clone();
    reader.define_function("case", move |name, script, result| {
        found.borrow_mut().push(Case { name, script, result })
    })?;
    reader.eval("proc unknown args {}")?;
    // What follows a line that needs the harness is not read.
    let _ = reader.eval(source);
    Ok(cases.take())
}

struct Run {
    /// The result, or the error's kind and message.
    outcome: Result<String, (ErrorKind, String)>,
    used: u64,
}

/// Runs a case with `extra` more of `limit` than a new child has used.
fn run(host: &mut Interp, case: &Case, limit: Limit, extra: u64, is_lifted: bool) -> Result<Run> {
    let child = Child::new(host)?;
    let used = || match limit {
        Limit::Work => child.budget.work_used(),
        _ => child.budget.take_memory_peak() as u64,
    };
    used();
    let start = used();
    tcl_interp::set_limit(host, child.id, limit, Some(start + extra))?;
    if is_lifted {
        tcl_interp::set_limit_callback(host, child.id, limit, move |host, id| {
            tcl_interp::set_limit(host, id, limit, None)
        })?;
    }
    let outcome = child.eval(host, &case.script).and_then(|result| Ok(result.text()?.to_string()));
    let run = Run { outcome: outcome.map_err(|error| (error.kind(), error.message())), used: used() - start };

    tcl_interp::set_limit(host, child.id, limit, None)?;
    let place = format!("{} with {extra} of {limit}", case.name);
    assert_eq!(child.eval(host, "::apply {{} {::return alive}}").expect(&place).text()?, "alive");
    assert_eq!(child.delete(host)?, 0, "bytes left by {place}");
    Ok(run)
}

/// Gives the number of runs that met the limit.
fn sweep(host: &mut Interp, case: &Case, limit: Limit, extras: impl Iterator<Item = u64>) -> Result<usize> {
    let mut stopped = 0;
    for extra in extras {
        match run(host, case, limit, extra, false)?.outcome {
            Err((kind, _)) if kind == ErrorKind::Limit(limit) => stopped += 1,
            outcome => {
                assert_eq!(outcome.as_ref(), Ok(&case.result), "{} with {extra} of {limit}", case.name)
            }
        }
    }
    Ok(stopped)
}

fn unlimited(host: &mut Interp, case: &Case, limit: Limit) -> Result<Run> {
    run(host, case, limit, u32::MAX.into(), false)
}

fn sweep_finely(limit: Limit, step: usize) -> Result<()> {
    let mut host = host::engine()?;
    for case in cases_in(include_str!("sweep.tcl"))? {
        let whole = unlimited(&mut host, &case, limit)?;
        assert_eq!(whole.outcome.as_ref(), Ok(&case.result));
        assert_eq!(unlimited(&mut host, &case, limit)?.used, whole.used, "{} is not repeatable", case.name);
        assert!(sweep(&mut host, &case, limit, (0..whole.used).step_by(step))? > 0);
        assert_eq!(sweep(&mut host, &case, limit, [whole.used].into_iter())?, 0, "{}", case.name);
    }
    Ok(())
}

#[test]
fn each_charge_of_work_fails_in_turn() {
    on_small_stack(|| sweep_finely(Limit::Work, 1));
}

/// No allocation is charged less than the step.
#[test]
fn each_charge_of_memory_fails_in_turn() {
    on_small_stack(|| sweep_finely(Limit::Memory, 32));
}

#[test]
fn a_callback_that_lifts_the_limit_lets_the_script_finish() -> Result<()> {
    let mut host = host::engine()?;
    let large = "string length [string toupper [string repeat ab 3000000]]x[llength [lrepeat 500000 x]]";
    let large = Case { name: "large".into(), script: large.into(), result: "6000007".into() };
    for case in cases_in(include_str!("sweep.tcl"))?.iter().chain([&large]) {
        for limit in [Limit::Work, Limit::Memory] {
            let whole = unlimited(&mut host, case, limit)?.used;
            for extra in (0..12).map(|part| whole * part / 12) {
                let outcome = run(&mut host, case, limit, extra, true)?.outcome;
                assert_eq!(outcome.as_ref(), Ok(&case.result), "{} with {extra} of {limit}", case.name);
            }
        }
    }
    Ok(())
}

#[test]
fn corpus_cases_end_in_their_result_or_at_the_limit() {
    on_small_stack(|| {
        let every = std::env::var("SWEEP_EVERY").map_or(SWEEP_EVERY, |every| every.parse().unwrap());
        let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
        let files = AREAS.iter().flat_map(|area| corpus.join(area).read_dir().unwrap());
        let mut files: Vec<_> = files.map(|file| file.unwrap().path()).collect();
        files.sort();
        let (mut host, mut stopped) = (host::engine()?, 0);
        for file in files {
            for case in cases_in(&std::fs::read_to_string(file).unwrap())?.iter().step_by(every) {
                let work = run(&mut host, case, Limit::Work, MOST_WORK, false)?;
                if work.outcome.as_ref() != Ok(&case.result) {
                    continue;
                }
                let memory = unlimited(&mut host, case, Limit::Memory)?;
                for (limit, whole) in [(Limit::Work, work.used), (Limit::Memory, memory.used)] {
                    stopped += sweep(&mut host, case, limit, (8..20).map(|part| whole * part / 20))?;
                }
            }
        }
        println!("{stopped} runs met a limit");
        assert!(stopped > 100);
        Ok(())
    });
}
