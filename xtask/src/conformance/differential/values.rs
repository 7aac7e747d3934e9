//! Random numbers, indexes and text, weighted towards the edges where implementations differ.

use fastrand::Rng;

pub fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// One of the space-separated `choices`.
pub fn word<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    pick(rng, &choices.split(' ').collect::<Vec<_>>())
}

/// True once in `times`.
pub fn one_in(rng: &mut Rng, times: u32) -> bool {
    rng.u32(..times) == 0
}

/// Up to `most` items, with a `separator` between them.
pub fn joined(
    rng: &mut Rng,
    most: usize,
    separator: &str,
    mut item: impl FnMut(&mut Rng) -> String,
) -> String {
    (0..rng.usize(..=most)).map(|_| item(rng)).collect::<Vec<_>>().join(separator)
}

/// Up to `most` characters of the `alphabet`.
pub fn drawn_from(rng: &mut Rng, most: usize, alphabet: &str) -> String {
    let alphabet: Vec<_> = alphabet.chars().collect();
    (0..rng.usize(..=most)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

pub fn small(rng: &mut Rng) -> String {
    rng.i32(-2..10).to_string()
}

pub fn integer(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0..4 => rng.i32(-20..100).to_string(),
        4 => rng.i32(..).to_string(),
        5 => rng.i64(..).to_string(),
        6 => (rng.i128(..) >> rng.u8(..64)).to_string(),
        7 | 8 => {
            let edge = 1_i128 << [7, 15, 31, 32, 53, 62, 63, 63, 64][rng.usize(..9)];
            let near = edge + rng.i128(-2..=2);
            if rng.bool() { near } else { -near }.to_string()
        }
        _ => match (rng.u8(..4), rng.u64(..) >> rng.u8(..64)) {
            (0, value) => format!("0o{value:o}"),
            (1, value) => format!("0{value:o}"),
            (2, value) => format!("0b{:b}", value % 256),
            (_, value) => format!("0x{value:x}"),
        },
    }
}

pub fn double(rng: &mut Rng) -> String {
    match rng.u8(..6) {
        0 | 1 => format!("{:?}", f64::from(rng.i32(-400..400)) / 8.0),
        2 => format!("{:?}", rng.f64() * 200.0 - 100.0),
        3 => format!("{}e{}", rng.i32(-999..999), rng.i32(-25..25)),
        4 => format!("{:e}", f64::from_bits(rng.u64(..0x7ff0 << 48))),
        _ => word(rng, "0.0 -0.0 .5 2. 1e308 5e-324 1e16 1e17 9007199254740993.0 Inf -Inf").into(),
    }
}

/// Mostly a number, and sometimes only nearly one.
pub fn number(rng: &mut Rng) -> String {
    match rng.u8(..20) {
        0..12 => integer(rng),
        12..19 => double(rng),
        _ => pick(rng, &["", " 7 ", "+3", "08", "0x", "1e", "1_0", "abc", "NaN", "true"]).into(),
    }
}

pub fn index(rng: &mut Rng) -> String {
    match rng.u8(..40) {
        0..20 => small(rng),
        20..25 => "end".into(),
        25..33 => format!("end{:+}", rng.i32(-6..3)),
        33..39 => format!("{}{:+}", rng.i32(-1..6), rng.i32(-3..4)),
        _ => pick(rng, &["", "e", "end-", "x", "1.0", "08", "0x2", " 1", "end--1", "1+"]).into(),
    }
}

pub fn text(rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => drawn_from(rng, 10, "ab {}\"\\[]$;#\n\t"),
        1 => drawn_from(rng, 10, "aAb éÉßǆΩж中\u{a0}\u{2003}\0"),
        _ => drawn_from(rng, 12, "aaabbcAB01 _-"),
    }
}

/// Text that has a fair chance of occurring in other text.
pub fn fragment(rng: &mut Rng) -> String {
    drawn_from(rng, 2, "aaabbAé 0")
}

pub fn glob_pattern(rng: &mut Rng) -> String {
    joined(rng, 4, "", |rng| word(rng, r"* * * * ? ? a a b A é [a-c] [c-a] [ab [] [a-] \a \* \").into())
}
