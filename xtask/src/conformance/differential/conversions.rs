//! Generates `format` and `scan` commands.

use fastrand::Rng;

use super::case::Case;
use super::values::{double, drawn_from, integer, number, one_in, pick, text, word};

const SEPARATORS: &[&str] = &["", " ", " ", ",", "x", "%%"];

pub fn format_case(rng: &mut Rng) -> Case {
    let mut template = String::new();
    let mut arguments = Vec::new();
    let positional = one_in(rng, 10);
    for _ in 0..rng.u8(1..=2) {
        template += "%";
        if positional {
            template += &format!("{}$", arguments.len() + 1);
        }
        template += &drawn_from(rng, 2, "-+ 0#");
        if rng.bool() {
            template += &format_count(rng, &mut arguments);
        }
        if one_in(rng, 3) {
            template += &format!(".{}", format_count(rng, &mut arguments));
        }
        let conversion = word(rng, "d d d i u o x x X b c s s s f f e E g g G");
        template += size_modifier(rng);
        template += conversion;
        template += pick(rng, SEPARATORS);
        arguments.push(match conversion {
            "c" => rng.u32(..0x500).to_string(),
            "s" => text(rng),
            _ if one_in(rng, 10) => number(rng),
            "f" | "e" | "E" | "g" | "G" => double(rng),
            _ => integer(rng),
        });
    }
    if one_in(rng, 25) {
        template += word(rng, "% %z %d %1$s %5 %l");
    }
    arguments.into_iter().fold(Case::new("format").data(template), Case::data)
}

/// A width or precision, which is sometimes taken from the `arguments`.
fn format_count(rng: &mut Rng, arguments: &mut Vec<String>) -> String {
    if one_in(rng, 6) {
        arguments.push(rng.i32(-8..20).to_string());
        return "*".into();
    }
    rng.u8(..20).to_string()
}

fn size_modifier(rng: &mut Rng) -> &'static str {
    if one_in(rng, 4) { word(rng, "h l ll") } else { "" }
}

pub fn scan_case(rng: &mut Rng) -> Case {
    let (mut template, mut input) = (String::new(), String::new());
    let mut assigned = 0;
    for _ in 0..rng.u8(1..=3) {
        let conversion = word(rng, "d d d i u o x b c s s f e g n [a-c] [^,] []a-]");
        let suppressed = one_in(rng, 8);
        assigned += usize::from(!suppressed);
        template += if suppressed { "%*" } else { "%" };
        if one_in(rng, 5) {
            template += &rng.u8(1..6).to_string();
        }
        if "diuoxb".contains(conversion) || one_in(rng, 10) {
            template += size_modifier(rng);
        }
        template += conversion;
        input += &match conversion {
            _ if one_in(rng, 10) => number(rng),
            "f" | "e" | "g" => double(rng),
            "d" | "i" | "u" | "o" | "x" | "b" => integer(rng),
            _ => text(rng),
        };
        let separator = pick(rng, SEPARATORS);
        template += separator;
        input += &separator.replace("%%", "%");
    }
    if one_in(rng, 25) {
        template += word(rng, "% %z %[a %1$d %0c");
    }
    let variables = if rng.bool() { &["a", "b", "c"][..assigned] } else { &[] };
    variables.iter().copied().fold(Case::new("scan").data(input).data(template), Case::output)
}
