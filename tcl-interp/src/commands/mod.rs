//! The `interp` command and the commands of children, which share most subcommands.

mod aliases;
mod control;
mod family;
mod limit;
mod load;

use std::ops::RangeInclusive;

use tcl_core::{Builtin, Choices, Error, Interp, InterpId, Result, Step, Value};

use crate::resolve_path;

pub(crate) static COMMANDS: &[Builtin] = &[
    Builtin::options("interp", "cmd ?arg ...?", "option", INTERP),
    Builtin::plain("load", "?-global? ?-lazy? ?--? fileName ?packageName? ?interp?", load::load)
        .arity(1, ANY),
    Builtin::plain("unload", "?-switch ...? fileName ?packageName? ?interp?", load::unload).arity(1, ANY),
    Builtin::plain("::tcl::info::loaded", "?interp?", load::info_loaded),
];

const ANY: usize = usize::MAX;

/// A subcommand that acts on one interpreter, and gets the arguments after its path.
type Operation = fn(&mut Interp, InterpId, &[Value]) -> Result<Step>;

/// Declares the form of an [`Operation`] that takes a path first.
macro_rules! on_path {
    ($name:literal, $usage:literal, $operation:path) => {
        Builtin::control($name, $usage, |interp, args| match args {
            [] => $operation(interp, interp.id(), args),
            [path, rest @ ..] => $operation(interp, resolve_path(interp, path)?, rest),
        })
    };
}

static INTERP: &[Builtin] = &[
    Builtin::control("alias", "slavePath slaveCmd ?masterPath masterCmd? ?arg ...?", aliases::alias),
    on_path!("aliases", "?path?", aliases::tokens),
    on_path!("bgerror", "path ?cmdPrefix?", control::bgerror),
    Builtin::plain("cancel", "?-unwind? ?--? ?path? ?result?", family::cancel).arity(0, ANY),
    on_path!("children", "?path?", family::children),
    Builtin::plain("create", "?-safe? ?--? ?path?", family::create).arity(0, ANY),
    on_path!("debug", "path ?-frame ?bool??", control::debug).arity(1, 3),
    Builtin::plain("delete", "?path ...?", family::delete),
    on_path!("eval", "path arg ?arg ...?", control::eval),
    Builtin::plain("exists", "?path?", family::exists),
    on_path!("expose", "path hiddenCmdName ?cmdName?", control::expose),
    on_path!("hide", "path cmdName ?hiddenCmdName?", control::hide),
    on_path!("hidden", "?path?", control::hidden),
    on_path!("issafe", "?path?", control::issafe),
    on_path!("invokehidden", "path ?-namespace ns? ?-global? ?--? cmd ?arg ..?", control::invokehidden)
        .arity(2, ANY),
    Builtin::control("limit", "path limitType ?-option value ...?", |interp, args| {
        limit::limit(interp, resolve_path(interp, &args[0])?, &args[1..], Some(&args[0]))
    }),
    on_path!("marktrusted", "path", control::marktrusted),
    on_path!("recursionlimit", "path ?newlimit?", control::recursionlimit),
    on_path!("slaves", "?path?", family::children),
    Builtin::plain("share", "srcPath channelId destPath", family::share),
    Builtin::plain("target", "path alias", aliases::target),
    Builtin::plain("transfer", "srcPath channelId destPath", family::transfer),
];

struct Subcommand {
    name: &'static str,
    usage: &'static str,
    arity: RangeInclusive<usize>,
    operation: Operation,
}

macro_rules! child_subcommands {
    ($(($name:literal, $usage:literal, $arity:expr, $operation:expr),)*) => {
        Choices::new(
            "option",
            &[$(($name, &Subcommand { name: $name, usage: $usage, arity: $arity, operation: $operation })),*],
        )
    };
}

const CHILD: Choices<&Subcommand> = child_subcommands![
    ("alias", "aliasName ?targetName? ?arg ...?", 1..=ANY, aliases::alias_to_parent),
    ("aliases", "", 0..=0, aliases::tokens),
    ("bgerror", "?cmdPrefix?", 0..=1, control::bgerror),
    ("debug", "?-frame ?bool??", 0..=2, control::debug),
    ("eval", "arg ?arg ...?", 1..=ANY, control::eval),
    ("expose", "hiddenCmdName ?cmdName?", 1..=2, control::expose),
    ("hide", "cmdName ?hiddenCmdName?", 1..=2, control::hide),
    ("hidden", "", 0..=0, control::hidden),
    ("issafe", "", 0..=0, control::issafe),
    ("invokehidden", "?-namespace ns? ?-global? ?--? cmd ?arg ..?", 1..=ANY, control::invokehidden),
    ("limit", "limitType ?-option value ...?", 1..=ANY, |interp, id, args| limit::limit(
        interp, id, args, None
    )),
    ("marktrusted", "", 0..=0, control::marktrusted),
    ("recursionlimit", "?newlimit?", 0..=1, control::recursionlimit),
];

/// Runs the command that stands for `child`.
pub(crate) fn call_child(interp: &mut Interp, child: InterpId, words: &[Value]) -> Result<Step> {
    let [name, word, args @ ..] = words else { return Err(Error::wrong_args(words, "cmd ?arg ...?")) };
    let subcommand = CHILD.pick(word)?;
    let outcome = match subcommand.arity.contains(&args.len()) {
        true => (subcommand.operation)(interp, child, args),
        false => Err(Error::usage()),
    };
    outcome.map_err(|error| error.complete_usage(&[name.clone(), subcommand.name.into()], subcommand.usage))
}

fn done(outcome: Result<()>) -> Result<Step> {
    outcome.map(|()| Value::EMPTY.into())
}
