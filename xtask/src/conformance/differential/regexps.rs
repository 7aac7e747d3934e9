//! Generates regular expressions, and `regexp` and `regsub` commands that use them.

use fastrand::Rng;

use super::case::Case;
use super::values::{drawn_from, joined, one_in, pick, word};

const ATOMS: &str =
    r"a a a a b b b c A é . . [ab] [^a] [a-c] [[:alpha:]] [[:upper:]1] [^[:space:]] \d \w \s \W \n \. \x61";
const CONSTRAINTS: &str = r"^ ^ $ $ \m \M \y \Y \A \Z";
const QUANTIFIERS: &str = "* * * + + ? ? *? +? ?? {2} {0,2} {1,} {1,2}? {0}";
const PREFIXES: &str = "(?i) (?n) (?p) (?w) (?x) (?e) (?b) (?q) ***= ***:";
const MISTAKES: &str = r"( ) [ [b-a] {1 a{2,1} ** \ \q \9 [[:nope:]] (?z)";
const OPTIONS: &[&str] = &["-nocase", "-all", "-line", "-lineanchor", "-linestop", "-start 2"];

pub fn case(rng: &mut Rng) -> Case {
    let pattern = pattern(rng);
    let subject = drawn_from(rng, 10, "aaaaabbbbcA1é \n");
    let command = word(rng, "regexp regexp regexp regsub");
    let case = Case::new(command).options(rng, 2, OPTIONS);
    let operands = |case: Case| case.code("--").data(pattern).data(subject);
    match (command, rng.u8(..4)) {
        ("regsub", 0) => operands(case).data(replacement(rng)).output("result"),
        ("regsub", _) => operands(case).data(replacement(rng)),
        (_, 0) => operands(case).output("whole").output("first"),
        (_, 1) => operands(case.code("-inline")),
        _ => operands(case.code("-inline -indices")),
    }
}

fn replacement(rng: &mut Rng) -> String {
    joined(rng, 3, "", |rng| word(rng, r"x < & \0 \1 \2 \& \\ \q").into())
}

fn pattern(rng: &mut Rng) -> String {
    let prefix = if one_in(rng, 8) { word(rng, PREFIXES) } else { "" };
    let body = alternatives(rng, 2, &mut 0);
    let mistake = if one_in(rng, 30) { word(rng, MISTAKES) } else { "" };
    format!("{prefix}{body}{mistake}")
}

/// `groups` counts the capturing groups opened so far, to number back-references.
fn alternatives(rng: &mut Rng, depth: u8, groups: &mut u32) -> String {
    let mut pattern: String = (0..rng.u8(1..=3)).map(|_| piece(rng, depth, groups)).collect();
    // When a back-reference fails, tclsh keeps that branch's submatches, or loops for ever.
    while !has_back_reference(&pattern) && one_in(rng, 4) {
        pattern.push('|');
        pattern += &joined(rng, 2, "", |rng| piece(rng, depth, groups));
    }
    pattern
}

fn has_back_reference(pattern: &str) -> bool {
    pattern.as_bytes().windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']))
}

fn piece(rng: &mut Rng, depth: u8, groups: &mut u32) -> String {
    let atom = match rng.u8(..20) {
        0 => return word(rng, CONSTRAINTS).into(),
        1 if depth > 0 => {
            return format!("(?{}{})", pick(rng, &["=", "!"]), alternatives(rng, 0, &mut 0));
        }
        2 if depth > 0 => format!("(?:{})", alternatives(rng, depth - 1, groups)),
        3..7 if depth > 0 => {
            *groups += 1;
            format!("({})", alternatives(rng, depth - 1, groups))
        }
        7 if depth > 0 => {
            // tclsh can loop for ever on a reference to a group that is empty or took no part.
            *groups += 1;
            let group = format!("({}{})", word(rng, ATOMS), pick(rng, &["", "+", "+?", "{1,2}"]));
            let between = joined(rng, 1, "", |rng| piece(rng, 0, groups));
            format!("{group}{between}\\{groups}")
        }
        _ => word(rng, ATOMS).into(),
    };
    if rng.u8(..5) < 2 { atom + word(rng, QUANTIFIERS) } else { atom }
}
