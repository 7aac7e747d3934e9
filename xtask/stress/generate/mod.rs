//! Making programs. Each keeps to a few topics, names and commands, so that its parts get in each other's way.

mod forms;
mod grammar;
mod writer;

use fastrand::Rng;

use self::forms::Form;
use self::grammar::Grammar;
use self::writer::Writer;
use crate::Result;
use crate::program::{Call, Program, Step};

/// How big a program is.
#[derive(Clone, Copy)]
struct Class {
    memory: usize,
    work: u64,
    /// What the sizes of its values are parts of.
    scale: usize,
}

/// Small programs are for callbacks, middling ones for memory, and the others for work that is not checked.
const SMALL: Class = Class { memory: 1 << 20, work: 60_000, scale: 400 };
const MIDDLING: Class = Class { memory: 1 << 19, work: 300_000, scale: 1 << 19 };
const WIDE: Class = Class { memory: 4 << 20, work: 300_000, scale: 4 << 20 };
const LARGE: Class = Class { memory: 8 << 20, work: 2_000_000, scale: 8 << 20 };
/// A pause takes as long as many units of work, so a large call has longer slices.
const MOST_PAUSES: u64 = SMALL.work + 1;

pub struct Generator {
    grammar: Grammar,
    forms: Vec<Form>,
}

impl Generator {
    pub fn new() -> Result<Self> {
        let grammar = Grammar::new();
        let fixture: Vec<_> = grammar.rule("fixture").iter().map(|line| line.text).collect();
        Ok(Self { forms: forms::discover(&fixture.join("; "))?, grammar })
    }

    pub fn form_count(&self) -> usize {
        self.forms.len()
    }

    /// The same for the same numbers, as long as the commands and the grammar are.
    pub fn program(&self, seed: u64, number: u64) -> Program {
        let mut random = Rng::with_seed(Rng::with_seed(seed).u64(..).wrapping_add(number)).fork();
        let class = match random.u32(..40) {
            0 => LARGE,
            1..7 => WIDE,
            7..15 => MIDDLING,
            _ => SMALL,
        };
        let mut writer = Writer::new(random, &self.grammar, &self.forms, class.scale);
        Program { memory: class.memory, steps: steps(&mut writer, class) }
    }
}

fn steps(writer: &mut Writer<'_>, class: Class) -> Vec<Step> {
    let mut lines = Vec::new();
    for alternative in writer.alternatives("setup") {
        if !writer.one_in(8) {
            lines.push(format!("catch {{{}}}", writer.fill(alternative.text)));
        }
    }
    let mut steps = vec![Step::Call(Call { work: class.work, lines, ..Call::default() })];
    let (calls, is_async) = (writer.random.usize(2..=6), writer.one_in(4));
    let fork_before = writer.one_in(if is_async { 2 } else { 10 }).then(|| writer.random.usize(..calls));
    for number in 0..calls {
        if fork_before == Some(number) {
            steps.push(Step::Fork(writer.random.u64(1..=3)));
        }
        steps.push(Step::Call(call(writer, class, is_async)));
        if writer.one_in(12) {
            steps.push(Step::Timers);
        }
    }
    steps.push(Step::Call(Call { work: SMALL.work, lines: vec!["set ::over 1".into()], ..Call::default() }));
    steps
}

fn call(writer: &mut Writer<'_>, class: Class, is_async: bool) -> Call {
    let count = writer.random.usize(1..=4);
    let mut lines: Vec<_> = (0..count).map(|_| format!("catch {{{}}}", writer.write("statement"))).collect();
    // Its result or error goes to the host.
    lines.push(writer.write("statement"));
    let mut call = Call { work: class.work, lines, ..Call::default() };
    match writer.random.u32(..16) {
        0..3 => call.work = up_to(writer, class.work),
        3 => call.commands = Some(up_to(writer, 200)),
        4 => call.microseconds = Some(up_to(writer, class.work / 100)),
        _ => {}
    }
    if is_async {
        call.slice = Some(writer.pick(&[0, 0, 3, 40]) + call.work / MOST_PAUSES);
        call.turns = writer.one_in(3).then(|| up_to(writer, 2000));
    }
    call
}

/// A number whose count of digits is as likely to be any as another.
fn up_to(writer: &mut Writer<'_>, most: u64) -> u64 {
    (most as f64).powf(writer.random.f64()) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_blank_has_a_rule() {
        let grammar = Grammar::new();
        for mut text in grammar.texts() {
            while let Some((_, name, after)) = grammar::first_blank(text) {
                let is_known = ["code", "form", "bytes", "items", "records", "root"].contains(&name);
                assert!(is_known || !grammar.rule(name).is_empty(), "<{name}>");
                text = after;
            }
        }
    }

    #[test]
    fn programs_are_repeatable_and_well_formed() {
        let generator = Generator::new().unwrap();
        for number in 0..300 {
            let program = generator.program(1, number);
            assert_eq!(program, generator.program(1, number));
            for line in program.to_string().lines() {
                assert!(tcl_parse::is_complete(line), "{line}");
            }
        }
    }
}
