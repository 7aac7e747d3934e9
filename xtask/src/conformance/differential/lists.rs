//! Generates commands on lists and dicts.

use fastrand::Rng;

use super::case::Case;
use super::values::{fragment, glob_pattern, index, joined, small, text, word};

const SORT_OPTIONS: &[&str] = &[
    "-ascii",
    "-dictionary",
    "-integer",
    "-real",
    "-nocase",
    "-decreasing",
    "-unique",
    "-indices",
    "-index 0",
    "-index end",
    "-stride 2",
];
const SEARCH_OPTIONS: &[&str] = &[
    "-exact",
    "-glob",
    "-all",
    "-inline",
    "-not",
    "-nocase",
    "-start 1",
    "-start end-1",
    "-index 0",
    "-exact -integer",
    "-exact -dictionary",
];

pub fn case(rng: &mut Rng) -> Case {
    let on_list = |command, rng: &mut Rng| Case::new(command).data(list(rng));
    let in_place = |command, value| Case::new(command).input("target", value).output("target");
    match rng.u8(..24) {
        0 => Case::new("list").several(rng, 4, text),
        1 => Case::new("concat").several(rng, 4, text),
        2 => on_list(word(rng, "llength lreverse"), rng),
        3 | 4 => on_list("lindex", rng).several(rng, 3, index),
        5 => on_list("lrange", rng).data(index(rng)).data(index(rng)),
        6 => on_list("linsert", rng).data(index(rng)).several(rng, 2, text),
        7 | 8 => on_list("lreplace", rng).data(index(rng)).data(index(rng)).several(rng, 2, text),
        9 => Case::new("lrepeat").data(small(rng)).several(rng, 2, text),
        10 => on_list("join", rng).maybe(rng, fragment),
        11 => Case::new("split").data(text(rng)).maybe(rng, fragment),
        12 => on_list("lassign", rng).output("a").output("b"),
        13 => in_place("lappend", list(rng)).several(rng, 2, text),
        14 => in_place("lset", list(rng)).several(rng, 2, index).data(text(rng)),
        15..18 => Case::new("lsort").options(rng, 3, SORT_OPTIONS).data(list(rng).replace('\0', "0")),
        18 | 19 => {
            let sought = if rng.bool() { glob_pattern(rng) } else { key(rng) };
            Case::new("lsearch").options(rng, 3, SEARCH_OPTIONS).data(list(rng)).data(sought)
        }
        20 | 21 => {
            let subcommand = word(rng, "get exists remove replace keys values");
            Case::new("dict").code(subcommand).data(dict(rng)).several(rng, 2, key)
        }
        22 => Case::new("dict merge").several(rng, 3, dict),
        _ => {
            let command = format!("dict {}", word(rng, "set unset incr append lappend"));
            in_place(&command, dict(rng)).data(key(rng)).several(rng, 2, key)
        }
    }
}

fn key(rng: &mut Rng) -> String {
    word(rng, "a a b b A c 1 2 10").into()
}

fn element(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0..3 => key(rng),
        3 => small(rng),
        4 => word(rng, r##"a1 a10 a02 A2 é 1.5 0x10 {} "" #a a\ b \{ "a\tb" a"b $x"##).into(),
        5 => format!("\"{}\"", fragment(rng)),
        _ => format!("{{{}}}", joined(rng, 3, " ", element)),
    }
}

/// The text of a list, which is seldom canonical and sometimes malformed.
fn list(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0 => text(rng),
        1 | 2 => joined(rng, 8, " ", small),
        3 => joined(rng, 6, " \n", element),
        _ => joined(rng, 8, " ", element),
    }
}

fn dict(rng: &mut Rng) -> String {
    match rng.u8(..10) {
        0 => list(rng),
        _ => joined(rng, 4, " ", |rng| format!("{} {}", key(rng), element(rng))),
    }
}
