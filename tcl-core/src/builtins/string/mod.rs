//! `string`, and its relatives `split`, `join` and `tcl::prefix`.

mod case;
mod classify;
mod compare;
mod map;
mod prefix;
mod search;
mod slice;
mod split;
mod trim;

use crate::engine::compile::Op;
use crate::{Builtin, Error, Interp, Result, Value};

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::ensemble("string", "::tcl::string", SUBCOMMANDS),
    Builtin::pure("split", "string ?splitChars?", split::split),
    Builtin::pure("join", "list ?joinString?", split::join),
    Builtin::ensemble("::tcl::prefix", "::tcl::prefix", prefix::SUBCOMMANDS),
];

const COMPARISON: &str = "?-nocase? ?-length int? string1 string2";

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("bytelength", "string", slice::byte_length),
    Builtin::pure("cat", "?string ...?", slice::cat),
    Builtin::pure("compare", COMPARISON, compare::compare),
    Builtin::pure("equal", COMPARISON, compare::equal),
    Builtin::pure("first", "needleString haystackString ?startIndex?", search::first),
    Builtin::pure("index", "string charIndex", slice::index),
    Builtin::repeatable("is", "class ?-strict? ?-failindex var? str", classify::is)
        .pure_up_to(3, classify::is_member),
    Builtin::pure("last", "needleString haystackString ?startIndex?", search::last),
    Builtin::pure("length", "string", |args| Ok(args[0].char_count()?.into()))
        .intrinsic(|dst, call, arguments| Op::TextLength { dst, call, arguments }),
    Builtin::pure("map", "?-nocase? charMap string", map::map),
    Builtin::pure("match", "?-nocase? pattern string", compare::matches),
    Builtin::pure("range", "string first last", slice::range),
    Builtin::pure("repeat", "string count", slice::repeat),
    Builtin::pure("replace", "string first last ?string?", slice::replace),
    Builtin::pure("reverse", "string", slice::reverse),
    Builtin::pure("tolower", "string ?first? ?last?", case::to_lower),
    Builtin::pure("toupper", "string ?first? ?last?", case::to_upper),
    Builtin::pure("totitle", "string ?first? ?last?", case::to_title),
    Builtin::pure("trim", "string ?chars?", trim::trim::<true, true>),
    Builtin::pure("trimleft", "string ?chars?", trim::trim::<true, false>),
    Builtin::pure("trimright", "string ?chars?", trim::trim::<false, true>),
    Builtin::pure("wordend", "string index", search::word_end),
    Builtin::pure("wordstart", "string index", search::word_start),
];

/// Lets scripts say `namespace import ::tcl::prefix`.
pub(super) fn export_prefix(interp: &mut Interp) -> Result<()> {
    let global = interp.global_namespace();
    let home = interp.state.namespaces.ensure(global, "::tcl")?;
    interp.state.namespaces.get_mut(home).map_or(Ok(()), |home| home.exports.push("prefix".into()))
}

/// Whether `word` is `option`, or an abbreviation of it with at least one letter.
fn abbreviates(word: &str, option: &str) -> bool {
    word.len() > 1 && option.starts_with(word)
}

fn bad_option(word: &str, choices: &str) -> Error {
    Error::new(message!("bad option \"{word}\": must be {choices}"))
        .with_code(["TCL", "LOOKUP", "INDEX", "option", word])
}

/// Reads `?-nocase? first second`.
#[inline]
fn with_nocase(args: &[Value]) -> Result<(bool, &Value, &Value)> {
    match args {
        [first, second] => Ok((false, first, second)),
        [option, first, second] => match option.text()? {
            word if abbreviates(&word, "-nocase") => Ok((true, first, second)),
            word => Err(bad_option(&word, "-nocase")),
        },
        _ => Err(Error::usage()),
    }
}
