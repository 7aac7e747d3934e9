//! Differences that are faults of real Tcl, and how each is told from a fault of ours.
//!
//! A difference is excused only by a second trial, of a form of the case that means the same and
//! avoids the fault. Both shells must then agree.

/// A case on which the shells differ.
pub struct Difference<'a> {
    pub case: &'a str,
    pub expected: &'a str,
    pub actual: &'a str,
}

pub struct Flaw {
    pub name: &'static str,
    /// The script of the second trial, if the difference has the look of this flaw.
    pub retrial: fn(&Difference) -> Option<String>,
    /// Whether tclcell must also repeat its first answer.
    pub keeps_answer: bool,
}

pub const FLAWS: &[Flaw] = &[
    Flaw { name: "misprints a power of two", retrial: with_every_digit, keeps_answer: false },
    Flaw { name: "answers otherwise when it compiles the command", retrial: uncompiled, keeps_answer: true },
    Flaw { name: "leaves the result of an expression as spelled", retrial: respelled, keeps_answer: true },
    Flaw {
        name: "misorders 2.0**63 and the integers below it",
        retrial: clear_of_the_edge,
        keeps_answer: false,
    },
    Flaw { name: "lets earlier cases change an error code", retrial: alone, keeps_answer: true },
];

/// Tcl's shortest text for some powers of two reads back as the double below. With 17 digits there
/// is no choice to make.
fn with_every_digit(difference: &Difference) -> Option<String> {
    let is_power_of_two = |word: &str| {
        word.contains('e') && word.parse::<f64>().is_ok_and(|number| number.to_bits() << 12 == 0)
    };
    let [expected, actual] = [difference.expected, difference.actual]
        .map(|answer| answer.split([' ', '"', '{', '}']).collect::<Vec<_>>());
    let is_alike = expected.len() == actual.len()
        && expected.iter().zip(&actual).all(|(theirs, ours)| theirs == ours || is_power_of_two(ours));
    is_alike.then(|| format!("with_every_digit {{{}}}", difference.case))
}

/// Tcl's compiled `string replace` can repeat characters, `string range` can overlook a bad index and
/// `lreplace` a bad list, and `lappend` loses the code of a list's error.
fn uncompiled(difference: &Difference) -> Option<String> {
    let command = ["string replace", "string range", "lreplace", "lappend"]
        .into_iter()
        .find(|name| difference.case.contains(name))?;
    Some(format!("uncompiled {} {{{}}}", command.split(' ').next()?, difference.case))
}

/// Scripts share their literals, and the code for "expected integer" tells whether one has been
/// read as a double before.
fn alone(difference: &Difference) -> Option<String> {
    difference
        .expected
        .starts_with("error: expected integer")
        .then(|| format!("alone {{{}}}", difference.case))
}

/// `expr {1 ? 0x10 : 0}` is 16, but `expr {-1 ? 0x10 : 0}` is `0x10`, and so is `expr {$hex ** 1}`.
fn respelled(difference: &Difference) -> Option<String> {
    let is_suspect = difference.case.contains("expr") && difference.expected.starts_with("ok: ");
    is_suspect.then(|| format!("expr {{[{}]}}", difference.case))
}

/// Tcl finds 2**63 - 1 greater than 2.0**63. Integers too small to round to that double are safe.
fn clear_of_the_edge(difference: &Difference) -> Option<String> {
    let lowered = difference.case.split_inclusive(|c: char| !c.is_ascii_digit()).map(|piece| {
        let digits = piece.trim_end_matches(|c: char| !c.is_ascii_digit());
        match digits.parse::<i64>() {
            Ok(number) if number as f64 == 2_f64.powi(63) => {
                piece.replace(digits, &(number - 1024).to_string())
            }
            _ => piece.to_owned(),
        }
    });
    let compares = ["<", ">", "min(", "max("].iter().any(|operator| difference.case.contains(operator));
    Some(lowered.collect()).filter(|case| compares && case != difference.case)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_power_of_two_may_be_printed_otherwise() {
        let is_retried =
            |expected, actual| with_every_digit(&Difference { case: "", expected, actual }).is_some();
        assert!(is_retried("ok: 1 1.844674407370955e+19", "ok: 1 1.8446744073709552e+19"));
        assert!(!is_retried("ok: 1.8446744073709552e+19", "ok: 1.844674407370955e+19"));
        assert!(!is_retried("ok: 1 1.844674407370955e+19", "ok: 2 1.8446744073709552e+19"));
    }

    #[test]
    fn only_integers_that_round_to_the_edge_are_moved() {
        let retrial = |case| clear_of_the_edge(&Difference { case, expected: "", actual: "" });
        assert_eq!(retrial("9223372036854775807 > 1").as_deref(), Some("9223372036854774783 > 1"));
        assert_eq!(retrial("9223372036854775807 + 1"), None);
        assert_eq!(retrial("9223372036854775808 > 9223372036854770000"), None);
    }
}
