//! Cutting out of a program all that its harm does not need: steps, then lines, then nested commands.

use std::ops::Range;

use crate::Result;
use crate::program::{Call, Program, Step};

/// A part of a program, by the number of its step, and then of its line.
enum Cut {
    Step(usize),
    /// All the limits of a call but work, and its pauses.
    Settings(usize),
    Lines(usize, Range<usize>),
    Text(usize, usize, Range<usize>),
}

/// Asks `does_harm` about at most `trials` smaller programs.
pub fn shrink(
    mut program: Program,
    mut trials: usize,
    mut does_harm: impl FnMut(&Program) -> Result<bool>,
) -> Result<Program> {
    loop {
        let before = program.clone();
        for cuts_of in [steps, halves, lines, commands] {
            let (mut cuts, mut next) = (cuts_of(&program), 0);
            while let Some(cut) = cuts.get(next) {
                let candidate = without(&program, cut);
                if candidate != program {
                    let Some(left) = trials.checked_sub(1) else { return Ok(program) };
                    trials = left;
                    if does_harm(&candidate)? {
                        (cuts, program) = (cuts_of(&candidate), candidate);
                        continue;
                    }
                }
                next += 1;
            }
        }
        if program == before {
            return Ok(program);
        }
    }
}

fn calls(program: &Program) -> impl Iterator<Item = (usize, &Call)> {
    program.steps.iter().enumerate().filter_map(|(number, step)| match step {
        Step::Call(call) => Some((number, call)),
        _ => None,
    })
}

fn steps(program: &Program) -> Vec<Cut> {
    (0..program.steps.len()).flat_map(|step| [Cut::Step(step), Cut::Settings(step)]).collect()
}

fn halves(program: &Program) -> Vec<Cut> {
    let long = calls(program).map(|(step, call)| (step, call.lines.len())).filter(|&(_, count)| count > 3);
    long.flat_map(|(step, count)| [Cut::Lines(step, 0..count / 2), Cut::Lines(step, count / 2..count)])
        .collect()
}

fn lines(program: &Program) -> Vec<Cut> {
    let of_call =
        |(step, call): (usize, &Call)| (0..call.lines.len()).map(move |at| Cut::Lines(step, at..at + 1));
    calls(program).flat_map(of_call).collect()
}

fn commands(program: &Program) -> Vec<Cut> {
    let mut cuts = Vec::new();
    for (step, call) in calls(program) {
        for (number, line) in call.lines.iter().enumerate() {
            cuts.extend(pieces(line).into_iter().map(|piece| Cut::Text(step, number, piece)));
        }
    }
    cuts
}

/// What stands between braces and semicolons, at any depth, the longest first.
fn pieces(line: &str) -> Vec<Range<usize>> {
    let (mut starts, mut pieces) = (vec![0], Vec::new());
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'{' => starts.push(at + 1),
            b'}' => pieces.extend(starts.pop().map(|start| start..at)),
            b';' => pieces.extend(starts.last_mut().map(|start| std::mem::replace(start, at + 1)..at + 1)),
            _ => {}
        }
    }
    // Shorter ones are parameters, and the star of an expansion.
    pieces.retain(|piece| piece.len() > 5);
    pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
    pieces
}

fn without(program: &Program, cut: &Cut) -> Program {
    let mut program = program.clone();
    let (Cut::Step(step) | Cut::Settings(step) | Cut::Lines(step, _) | Cut::Text(step, ..)) = *cut;
    match (cut, &mut program.steps[step]) {
        (Cut::Step(_), _) => drop(program.steps.remove(step)),
        (Cut::Settings(_), Step::Call(call)) => {
            *call = Call { work: call.work, lines: std::mem::take(&mut call.lines), ..Call::default() };
        }
        (Cut::Lines(_, lines), Step::Call(call)) => drop(call.lines.drain(lines.clone())),
        (Cut::Text(_, line, piece), Step::Call(call)) => call.lines[*line].replace_range(piece.clone(), ""),
        _ => {}
    }
    program
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_does_harm_is_left() {
        let text = "#: memory 1\n#: fork 2\n#: call work 5 slice 1\nlist a\nif 1 {list b; do harm; list c}\nlist d\n";
        let shrunk = shrink(text.parse().unwrap(), 100, |program| Ok(program.to_string().contains("harm")));
        assert_eq!(shrunk.unwrap().to_string(), "#: memory 1\n#: call work 5\nif 1 { do harm;}\n");
    }
}
