//! The `info` command.

mod frame;
mod host;
mod names;
mod procedures;

use crate::engine::compile::{inline, parsing};
use crate::engine::source::CurrentScript;
use crate::{Builtin, Error, Extension, Interp, Result, Value, budget};

pub(super) static COMMANDS: &[Builtin] = &[Builtin::ensemble("info", "::tcl::info", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("args", "procname", procedures::args),
    Builtin::plain("body", "procname", procedures::body),
    Builtin::plain("cmdcount", "", cmdcount).inline(inline::counted_twice),
    Builtin::repeatable("commands", "?pattern?", names::commands),
    Builtin::pure("complete", "command", complete),
    Builtin::plain("coroutine", "", coroutine),
    Builtin::plain("default", "procname arg varname", procedures::default),
    Builtin::plain("errorstack", "?interp?", error_stack),
    Builtin::plain("exists", "varName", |interp, args| interp.var_exists(&args[0]).map(Value::from))
        .inline(inline::exists)
        .at_a_glance(|glance, args| {
            glance
                .variable(&args[0], |slot, index| slot.part_exists_plainly(index, || false))
                .map(Value::from)
        }),
    Builtin::repeatable("frame", "?number?", frame::frame),
    Builtin::repeatable("functions", "?pattern?", names::functions),
    Builtin::repeatable("globals", "?pattern?", names::globals),
    Builtin::plain("hostname", "", host::hostname),
    Builtin::repeatable("level", "?number?", level),
    Builtin::plain("library", "", host::library),
    Builtin::plain("loaded", "?interp?", host::loaded),
    Builtin::repeatable("locals", "?pattern?", names::locals),
    Builtin::plain("nameofexecutable", "", host::executable),
    Builtin::plain("patchlevel", "", |interp, _| interp.get_global("tcl_patchLevel")),
    Builtin::repeatable("procs", "?pattern?", names::procs),
    Builtin::plain("script", "?filename?", script),
    Builtin::pure("sharedlibextension", "", |_| Ok(std::env::consts::DLL_SUFFIX.into())),
    Builtin::plain("tclversion", "", |interp, _| interp.get_global("tcl_version")),
    Builtin::repeatable("vars", "?pattern?", names::vars),
    #[cfg(feature = "oo")]
    Builtin::forward("object", "::oo::InfoObject"),
    #[cfg(feature = "oo")]
    Builtin::forward("class", "::oo::InfoClass"),
];

/// Marks an interpreter whose count of commands a script has seen, which makes it part of saved state.
#[derive(Default)]
pub(crate) struct CountIsRead;

impl Extension for CountIsRead {}

fn cmdcount(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    interp.extension_mut::<CountIsRead>();
    Ok((interp.budget().commands_used() as i64).into())
}

fn complete(args: &[Value]) -> Result<Value> {
    let script = args[0].text()?;
    budget::prepay(script.len())?;
    parsing::with_commands(&script, tcl_parse::Span::of(&script), |commands| {
        Ok(commands.is_complete().into())
    })
}

fn coroutine(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    let state = &interp.state;
    let command = state.fiber.coroutine.and_then(|id| interp.command(state.coroutines.get(id)?.command?));
    command.map_or(Ok(Value::EMPTY), |command| interp.command_full_name(&command))
}

fn error_stack(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let id = args.first().map_or(Ok(interp.id()), |path| host::find_interp(interp, path))?;
    let export = |interp: &mut Interp| {
        let stack = interp.state.error_stack.clone();
        interp.check_export(std::slice::from_ref(&stack)).map(|()| stack)
    };
    interp.with_interp(id, export).unwrap_or(Ok(Value::EMPTY))
}

fn level(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let Some(word) = args.first() else { return Ok(interp.level().into()) };
    let number = i64::from(word.to_i32()?);
    let level = if number > 0 { number } else { i64::from(interp.level()) + number };
    let Some(scope) = interp.scope_at_level(level).filter(|_| level > 0) else {
        let word = word.text()?;
        return Err(Error::bad_level(&word).with_code(["TCL", "LOOKUP", "STACK_LEVEL", &word]));
    };
    let fiber = &interp.state.fiber;
    Value::list(fiber.words(&fiber.scopes[scope]))
}

fn script(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let CurrentScript(name) = interp.extension_mut();
    if let Some(new_name) = args.first() {
        *name = new_name.clone();
    }
    Ok(name.clone())
}
