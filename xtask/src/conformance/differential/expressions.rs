//! Generates expressions.

use fastrand::Rng;

use super::case::Case;
use super::values::{number, one_in, pick, small, word};

const OPERATORS: &str = "+ + + - - - * * * / / % % < > <= >= == != eq ne in ni & | ^ && ||";
const FUNCTIONS_OF_ONE: &str = "abs abs int wide entier double round round bool isqrt ceil floor \
                                sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh";
const FUNCTIONS_OF_TWO: &str = "min max min max fmod hypot atan2 pow";

pub fn case(rng: &mut Rng) -> Case {
    let depth = rng.u8(1..=3);
    let mut expression = expression(rng, depth);
    if one_in(rng, 20) {
        expression = damaged(rng, expression);
    }
    Case::new("expr").input("x", number(rng)).input("y", number(rng)).data(expression)
}

fn expression(rng: &mut Rng, depth: u8) -> String {
    if depth == 0 || one_in(rng, 6) {
        return operand(rng);
    }
    let first = expression(rng, depth - 1);
    let next = |rng: &mut Rng| expression(rng, depth - 1);
    match rng.u8(..16) {
        0..5 => format!("{first} {} {}", word(rng, OPERATORS), next(rng)),
        5..9 => format!("({first} {} {})", word(rng, OPERATORS), next(rng)),
        // A large right operand would make a number too big to wait for.
        9 => format!("({first} ** {})", small(rng)),
        10 => format!("({first} {} {})", word(rng, "<< >>"), rng.i32(-1..80)),
        11 => format!("{}{first}", word(rng, "- - + ! ~")),
        12 => format!("{first} ? {} : {}", next(rng), next(rng)),
        13 | 14 => format!("{}({first})", word(rng, FUNCTIONS_OF_ONE)),
        _ => format!("{}({first}, {})", word(rng, FUNCTIONS_OF_TWO), next(rng)),
    }
}

fn operand(rng: &mut Rng) -> String {
    match rng.u8(..20) {
        0..6 => word(rng, "$x $y").into(),
        6..10 => small(rng),
        10 => format!("\"{}\"", number(rng)),
        11 => pick(rng, &["true", "no", "{1 2 3}", "{a}", "\"$x\"", "[set y]"]).into(),
        _ => Some(number(rng)).filter(|text| !text.is_empty()).unwrap_or_else(|| "{}".into()),
    }
}

/// Cuts an expression short, or drops a stray character into it.
fn damaged(rng: &mut Rng, mut expression: String) -> String {
    let at = rng.usize(..=expression.len());
    if rng.bool() {
        expression.truncate(at);
    } else {
        expression.insert_str(at, word(rng, "( ) , ? : = @ \" {"));
    }
    expression
}
