//! Runs generated cases under both shells, and compares results, messages and error codes.
//!
//! The generators stay clear of the intended differences: they make no character beyond the Basic
//! Multilingual Plane, no surrogate, and nothing that depends on where NUL sorts. The shell runs
//! in tclsh's order. Cases that show a known fault of real Tcl are counted apart.

mod case;
mod conversions;
mod expressions;
mod flaws;
mod lists;
mod order;
mod regexps;
mod strings;
mod values;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use fastrand::Rng;

use self::case::Case;
use self::flaws::{Difference, FLAWS};
use super::score::{Score, Scoreboard};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::process;

const DRIVER: &str = include_str!("driver.tcl");
const BATCH_BYTES: usize = 64 << 10;
/// A batch takes under a second, so a hang need not cost the time-out meant for whole suites.
const BATCH_TIMEOUT: Duration = Duration::from_secs(20);
const DIFFERENCES_SHOWN: usize = 25;

type Generator = fn(&mut Rng) -> Case;

const GENERATORS: &[(&str, Generator)] = &[
    ("expr", expressions::case),
    ("regexp", regexps::case),
    ("format", conversions::format_case),
    ("scan", conversions::scan_case),
    ("list", lists::case),
    ("string", strings::case),
    ("order", order::case),
];

/// The line a shell printed for a case, or how the shell ended instead.
type Answer = std::result::Result<String, String>;

pub fn run(options: &Options, count: usize) -> Result<bool> {
    let shell = options.shell("release")?;
    let timeout = options.timeout.min(BATCH_TIMEOUT);
    // A case of order is a whole program, and as slow as a hundred others.
    let is_wanted = |&&(kind, _): &&(&str, Generator)| {
        if kind == "order" { options.groups.names(kind) } else { options.groups.admits(kind) }
    };
    let kinds: Vec<_> = GENERATORS.iter().filter(is_wanted).collect();
    let ask_both = |cases: &[String]| {
        Ok((answers(options.reference(), cases, timeout)?, answers(&shell, cases, timeout)?))
    };
    let mut scores = Scoreboard::default();
    for (position, &&(kind, generator)) in kinds.iter().enumerate() {
        let share = (count + position) / kinds.len();
        let cases = generate(generator, options.seed, share);
        let (expected, actual) = ask_both(&cases)?;
        let (passed, mut differences) = compare(kind, &cases, &expected, &actual);
        excuse(kind, &mut differences, ask_both)?;
        scores.add(kind, Score { passed, missed: differences.len() });
        show(kind, differences);
    }
    Ok(scores.report()?.missed == 0)
}

fn generate(generator: Generator, seed: u64, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| generator(&mut rng).script(&mut rng)).collect()
}

/// One answer for each case. When the shell dies or hangs, another takes over after that case.
fn answers(shell: &Path, cases: &[String], timeout: Duration) -> Result<Vec<Answer>> {
    let probe = process::run_script(shell, &format!("{DRIVER}check list"), &[], timeout)?;
    if probe.stdout != "ok: \n" {
        return Err(Error::shell(shell, format!("cannot run cases: it {}", probe.ending())));
    }
    let mut answers = Vec::with_capacity(cases.len());
    while answers.len() < cases.len() {
        let (mut end, mut bytes) = (answers.len(), 0);
        while end < cases.len() && bytes < BATCH_BYTES {
            bytes += cases[end].len();
            end += 1;
        }
        let batch = &cases[answers.len()..end];
        let checks: String = batch.iter().map(|case| format!("check {{{case}}}\n")).collect();
        let mut command = Command::new(shell);
        command.env("TCLCELL_ORDER", "tclsh");
        let outcome = process::run_script_in(command, &(DRIVER.to_owned() + &checks), &[], timeout)?;
        answers.extend(outcome.stdout.lines().take(batch.len()).map(|line| Ok(line.to_owned())));
        if answers.len() < end {
            answers.push(Err(outcome.ending()));
        }
    }
    Ok(answers)
}

/// Of the cases that real Tcl answered, how many agree, and those that differ.
fn compare<'a>(
    kind: &str,
    cases: &'a [String],
    expected: &'a [Answer],
    actual: &'a [Answer],
) -> (usize, Vec<Difference<'a>>) {
    let mut passed = 0;
    let mut differences = Vec::new();
    for ((case, expected), actual) in cases.iter().zip(expected).zip(actual) {
        match (expected, actual) {
            (Err(ending), _) => println!("{kind}: not counted, as real Tcl {ending}: {case}"),
            _ if expected == actual => passed += 1,
            (Ok(expected), Ok(actual) | Err(actual)) => {
                differences.push(Difference { case, expected, actual })
            }
        }
    }
    (passed, differences)
}

/// Removes the differences that a second trial shows to be faults of real Tcl.
fn excuse(
    kind: &str,
    differences: &mut Vec<Difference>,
    ask_both: impl Fn(&[String]) -> Result<(Vec<Answer>, Vec<Answer>)>,
) -> Result<()> {
    for flaw in FLAWS {
        let retrials: Vec<_> = differences.iter().filter_map(flaw.retrial).collect();
        let (expected, actual) = ask_both(&retrials)?;
        let mut verdicts = expected.iter().zip(&actual);
        let is_excused =
            |difference: &mut Difference| match (flaw.retrial)(difference).and_then(|_| verdicts.next()) {
                Some((Ok(expected), Ok(actual))) => {
                    expected == actual && (!flaw.keeps_answer || actual == difference.actual)
                }
                _ => false,
            };
        let excused = differences.extract_if(.., is_excused).count();
        if excused > 0 {
            println!("{kind}: {excused} not counted, as real Tcl {}", flaw.name);
        }
    }
    Ok(())
}

/// Prints the shortest differences.
fn show(kind: &str, mut differences: Vec<Difference>) {
    differences.sort_by_key(|difference| difference.case.len());
    for Difference { case, expected, actual } in differences.iter().take(DIFFERENCES_SHOWN) {
        println!("{kind}: {case}\n  expected {expected}\n    actual {actual}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_follow_from_the_seed_and_fit_on_one_ascii_line() {
        for &(kind, generator) in GENERATORS {
            let cases = generate(generator, 7, 300);
            assert_eq!(cases, generate(generator, 7, 300), "{kind}");
            assert_ne!(cases, generate(generator, 8, 300), "{kind}");
            assert!(cases.concat().bytes().all(|byte| matches!(byte, b' '..=b'~')), "{kind}");
        }
    }

    #[test]
    fn a_crash_is_a_difference_unless_it_is_the_references() {
        let cases = vec![String::from("list"); 4];
        let answer = |text: &str| Ok(text.to_owned());
        let crash = || Err("timed out".to_owned());
        let expected = [answer("a"), answer("b"), answer("c"), crash()];
        let actual = [answer("a"), answer("x"), crash(), answer("d")];
        let (passed, differences) = compare("list", &cases, &expected, &actual);
        assert_eq!((passed, differences.len()), (1, 2));
    }

    #[test]
    fn a_difference_stands_unless_real_tcl_comes_round_to_our_answer() {
        for (theirs, ours, left) in
            [("ok: 16", "ok: 16", 0), ("ok: 17", "ok: 16", 1), ("ok: 17", "ok: 17", 1)]
        {
            let mut differences = vec![Difference { case: "expr", expected: "ok: 0x10", actual: "ok: 16" }];
            let all = |answer: &str, cases: &[String]| vec![Ok(answer.to_owned()); cases.len()];
            excuse("expr", &mut differences, |cases| Ok((all(theirs, cases), all(ours, cases)))).unwrap();
            assert_eq!(differences.len(), left);
        }
    }
}
