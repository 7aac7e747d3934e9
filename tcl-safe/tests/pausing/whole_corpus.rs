//! The corpus gives the same results when it is paused at every check, with forks taking turns.

use std::task::Poll;
use std::time::Duration;

use tcl_safe::Value;

use crate::corpus::{self, Case};
use crate::polling::poll_once;

/// Each case runs in two forks that share its compiled code, one of them some turns behind, and beside
/// its neighbours in the corpus.
const NEIGHBOURS: usize = 3;
const LONGEST_LAG: usize = 23;

#[test]
fn the_corpus_gives_the_same_results_when_paused_at_every_check() {
    let (template, cases) = (corpus::template(), corpus::cases());
    let (mut faults, mut pauses) = (Vec::new(), 0);
    for (number, group) in cases.chunks(NEIGHBOURS).enumerate() {
        let mut calls = Vec::new();
        for case in group {
            let script = Value::from(case.script.as_str());
            for lag in [0, 1 + number % LONGEST_LAG] {
                let (mut fork, script) = (template.fork().unwrap(), script.clone());
                fork.set_limits(corpus::limits().slice(Duration::ZERO));
                let call = async move { fork.run_async(move |interp| interp.eval(script)).await };
                calls.push((case, lag, Box::pin(call)));
            }
        }
        for turn in 0.. {
            calls.retain_mut(|(Case { name, expected, .. }, lag, call)| {
                if turn < *lag {
                    return true;
                }
                let Poll::Ready(outcome) = poll_once(call.as_mut()).map(corpus::verdict) else {
                    pauses += 1;
                    return true;
                };
                faults
                    .extend((outcome != *expected).then(|| format!("{name}: {outcome:?}, not {expected:?}")));
                false
            });
            if calls.is_empty() {
                break;
            }
        }
    }
    println!("{} cases, {pauses} pauses", cases.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(cases.len() > 1000 && pauses > 100 * cases.len());
}
