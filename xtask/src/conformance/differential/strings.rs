//! Generates `string` commands.

use fastrand::Rng;

use super::case::Case;
use super::values::{fragment, glob_pattern, index, joined, number, small, text, word};

const CHARACTER_CLASSES: &str =
    "alnum alpha ascii control digit graph list lower print punct space upper wordchar xdigit";
const VALUE_CLASSES: &str = "boolean true false double entier integer wideinteger";

pub fn case(rng: &mut Rng) -> Case {
    let one_of = |subcommands, rng: &mut Rng| Case::new("string").code(word(rng, subcommands));
    let on_text = |subcommands, rng: &mut Rng| one_of(subcommands, rng).data(text(rng));
    match rng.u8(..16) {
        0 => on_text("length reverse", rng),
        1 | 2 => on_text("index index wordstart wordend", rng).data(index(rng)),
        3 => on_text("range", rng).data(index(rng)).data(index(rng)),
        4 => on_text("replace", rng).data(index(rng)).data(index(rng)).maybe(rng, fragment),
        5 => on_text("tolower toupper totitle", rng).several(rng, 2, index),
        6 => on_text("trim trimleft trimright", rng).maybe(rng, fragment),
        7 => on_text("repeat", rng).data(small(rng)),
        8 => one_of("cat", rng).several(rng, 3, text),
        9 => one_of("first last", rng).data(fragment(rng)).data(text(rng)).maybe(rng, index),
        10 => {
            let options = ["-nocase", "-length 1", "-length 0", "-length -1"];
            let case = one_of("compare equal", rng).options(rng, 2, &options);
            case.data(fragment(rng)).data(fragment(rng))
        }
        11 => {
            let case = one_of("match", rng).options(rng, 1, &["-nocase"]);
            case.data(glob_pattern(rng)).data(text(rng))
        }
        12 => {
            let pair = |rng: &mut Rng| format!("{{{}}} {{{}}}", fragment(rng), fragment(rng));
            let case = one_of("map", rng).options(rng, 1, &["-nocase"]);
            case.data(joined(rng, 3, " ", pair)).data(text(rng))
        }
        13 => class_test(rng, CHARACTER_CLASSES).data(text(rng)),
        14 => class_test(rng, CHARACTER_CLASSES).data(fragment(rng)),
        _ => class_test(rng, VALUE_CLASSES).data(number(rng)),
    }
}

fn class_test(rng: &mut Rng, classes: &str) -> Case {
    let case = Case::new("string is").code(word(rng, classes)).options(rng, 1, &["-strict"]);
    if rng.bool() { case.code("-failindex").output("at") } else { case }
}
