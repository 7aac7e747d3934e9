//! Tcl's standard library: `unknown`, auto-loading, the search for packages and the rest.
//!
//! It is written in Tcl and reaches files only through `source`, `glob` and `file`, so a safe
//! interpreter can use it with its own versions of those.

use tcl_core::{Builtin, Error, Interp, Result, Step, Value};

/// A script, and the commands that it defines, named as `auto_qualify` names them.
struct Part {
    commands: &'static [&'static str],
    script: &'static str,
}

const MODULES: Part = Part {
    commands: &[
        "::tcl::tm::UnknownHandler",
        "::tcl::tm::add",
        "::tcl::tm::list",
        "::tcl::tm::path",
        "::tcl::tm::remove",
        "::tcl::tm::roots",
    ],
    script: include_str!("modules.tcl"),
};

const PACKAGES: Part =
    Part { commands: &["tclPkgSetup", "tclPkgUnknown"], script: include_str!("packages.tcl") };

/// What `auto_load` finds without looking at any file.
static PARTS: &[Part] = &[
    MODULES,
    PACKAGES,
    Part {
        commands: &[
            "auto_mkindex",
            "auto_mkindex_old",
            "::auto_mkindex_parser::childhook",
            "::auto_mkindex_parser::command",
            "::auto_mkindex_parser::hook",
            "::auto_mkindex_parser::slavehook",
        ],
        script: include_str!("command_index.tcl"),
    },
    Part { commands: &["auto_reset", "tcl_findLibrary"], script: include_str!("extensions.tcl") },
    Part { commands: &["history", "::tcl::HistAdd"], script: include_str!("history.tcl") },
    Part {
        commands: &["pkg_mkIndex", "::pkg::create", "::tcl::Pkg::CompareExtension"],
        script: include_str!("package_index.tcl"),
    },
    Part { commands: &["parray"], script: include_str!("parray.tcl") },
    Part { commands: &["::tcl::library::Interpret"], script: include_str!("shorthands.tcl") },
    Part {
        commands: &[
            "tcl_endOfWord",
            "tcl_startOfNextWord",
            "tcl_startOfPreviousWord",
            "tcl_wordBreakAfter",
            "tcl_wordBreakBefore",
        ],
        script: include_str!("words.tcl"),
    },
];

static PRIMITIVES: &[Builtin] = &[
    Builtin::control("::tcl::library::Invoke", "command ?arg ...?", invoke),
    Builtin::plain("::tcl::library::IsSafe", "", |interp, _| Ok(interp.is_safe().into())),
    Builtin::plain("::tcl::library::Load", "command", load),
];

/// Gives the current interpreter `unknown`, auto-loading and the search for packages and modules.
///
/// [`install`](crate::install) does this too. Alone, it suits a safe interpreter: it tells nothing
/// about the host, and searches only the `auto_path` and module paths that the caller then sets.
///
/// # Errors
/// Fails when the library does not fit the budget.
pub fn install_library(interp: &mut Interp) -> Result<()> {
    interp.install(PRIMITIVES)?;
    // Finding packages must go on working when a script replaces `unknown`.
    for part in [MODULES, PACKAGES] {
        interp.define_lazy(part.commands, part.script)?;
    }
    // Every start pays for this script. It has nothing but `proc` commands, so it is read as a list
    // and needs no compiling.
    let definitions = Value::from(include_str!("autoload.tcl")).to_list()?;
    interp.at_global_level(|interp| {
        definitions.chunks(4).try_for_each(|words| interp.invoke(words).map(drop))
    })?;
    let search = "::tcl::tm::UnknownHandler ::tclPkgUnknown";
    interp.invoke(&["::package".into(), "unknown".into(), search.into()]).map(drop)
}

/// Defines a command of the library, and says whether there is one of that name.
fn load(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args[0].text()?;
    match PARTS.iter().find(|part| part.commands.contains(&name.as_str())) {
        Some(part) => interp.eval_global(part.script).map(|_| true.into()),
        None => interp.restore_command(&name).map(Value::from),
    }
}

/// After `tailcall`, this finds a command from the caller's namespace, and leaves no mark in a trace.
fn invoke(interp: &mut Interp, words: &[Value]) -> Result<Step> {
    interp.defer(|_, result| result.map(Step::from).map_err(Error::skipping_next_command))?;
    interp.begin_invoke(words)
}
