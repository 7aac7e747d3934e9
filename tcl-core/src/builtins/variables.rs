//! The commands that set, change, unset and link variables.

use crate::base::value::edit::append;
use crate::base::value::number::{precision, set_precision};
use crate::engine::compile::inline;
use crate::engine::namespace::names;
use crate::engine::variable::updates::{INCR, LAPPEND};
use crate::engine::variable::{Missing, Update};
use crate::engine::vm::Glance;
use crate::{Builtin, Error, Interp, Operation, Result, Text, Value, VariableName};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::update("append", "varName ?value ...?", Update { apply: append, missing: Missing::EmptyUnread }),
    Builtin::plain("global", "?varName ...?", global).inline(inline::global),
    Builtin::update("incr", "varName ?increment?", INCR).inline(inline::incr),
    Builtin::update("lappend", "varName ?value ...?", LAPPEND)
        .inline(inline::lappend)
        .inline_expanding(inline::expanded_lappend),
    Builtin::plain("set", "varName ?newValue?", set).inline(inline::set).at_a_glance(read_plainly),
    Builtin::plain("unset", "?-nocomplain? ?--? ?name ...?", unset).inline(inline::unset),
    Builtin::plain("upvar", "?level? otherVar localVar ?otherVar localVar ...?", upvar).inline(inline::upvar),
    Builtin::plain("variable", "?name value...? name ?value?", variable)
        .arity(0, usize::MAX)
        .inline(inline::variable),
];

const PATCH_LEVEL: &str = "8.6.13";

pub(super) fn define_standard(interp: &mut Interp) -> Result<()> {
    interp.set_var("tcl_version", "8.6")?;
    interp.set_var("tcl_patchLevel", PATCH_LEVEL)?;
    interp.provide_package("Tcl", PATCH_LEVEL)?;
    let platform = [
        ("byteOrder", if cfg!(target_endian = "little") { "littleEndian" } else { "bigEndian" }.into()),
        ("engine", "Tclcell".into()),
        ("pathSeparator", if cfg!(windows) { ";" } else { ":" }.into()),
        ("platform", if cfg!(windows) { "windows" } else { "unix" }.into()),
        ("pointerSize", size_of::<usize>().into()),
        ("threaded", Value::int(1)),
        ("wordSize", Value::int(8)),
    ];
    for (key, value) in platform {
        interp.set_var(VariableName::element("tcl_platform", key), value)?;
    }
    trace_precision(interp)
}

/// `tcl_precision` shows a setting of the thread, which a safe interpreter may read but not change.
fn trace_precision(interp: &mut Interp) -> Result<()> {
    const NAME: &str = "::tcl_precision";
    interp.trace_var(NAME, &[Operation::Read, Operation::Write, Operation::Unset], |interp, _, operation| {
        match operation {
            Operation::Unset => trace_precision(interp),
            Operation::Read => interp.set_var(NAME, u32::from(precision())).map(drop),
            _ if interp.is_safe() => Err(Error::new("can't modify precision from a safe interpreter")),
            _ => match interp.get_var(NAME)?.to_i32() {
                Ok(digits @ 0..=17) => {
                    set_precision(digits as u8);
                    Ok(())
                }
                _ => Err(Error::new("improper value for precision")),
            },
        }
    })
}

fn set(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match args.get(1) {
        Some(value) => interp.set_var(&args[0], value),
        None => interp.read_named(&args[0].text()?),
    }
}

fn read_plainly(glance: &Glance<'_>, args: &[Value]) -> Option<Value> {
    let [name] = args else { return None };
    glance.variable(name, |slot, index| match index {
        Some(index) => slot.with_plain_elements(|elements| elements.get(index)?.read()),
        None => slot.read(),
    })
}

fn unset(interp: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let mut take = |option| {
        let is_there = args.first().is_some_and(|word| word.is_word(option));
        args = &args[usize::from(is_there)..];
        is_there
    };
    let (complain, _) = (!take("-nocomplain"), take("--"));
    for name in args {
        interp.pace(2)?;
        if complain { interp.unset_var(name) } else { interp.unset_quietly(name) }?;
    }
    Ok(Value::EMPTY)
}

fn is_in_procedure(interp: &Interp) -> bool {
    interp.state.fiber.scope().locals.is_some()
}

fn tail_of(name: &Text) -> Result<Text> {
    Text::new(names::split_tail(name).1)
}

fn global(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for name in args.iter().take(if is_in_procedure(interp) { usize::MAX } else { 0 }) {
        interp.pace(4)?;
        let name = name.text()?;
        let variable = interp.variable_in_namespace(interp.global_namespace(), &name, "access")?;
        interp.link_variable(&tail_of(&name)?, variable)?;
    }
    Ok(Value::EMPTY)
}

fn variable(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for declaration in args.chunks(2) {
        interp.pace(4)?;
        let name = VariableName::whole(declaration[0].text()?);
        if VariableName::split(&name.base).is_some() {
            return Err(name.fault("define", "name refers to an element in an array").with_code([
                "TCL",
                "UPVAR",
                "LOCAL_ELEMENT",
            ]));
        }
        let variable = interp.variable_in_namespace(interp.current_namespace(), &name, "define")?;
        variable.is_declared.set(true);
        if let Some(value) = declaration.get(1) {
            interp.write_target(
                &crate::engine::variable::Target { variable: variable.clone(), array: None },
                &name,
                value.clone(),
            )?;
        }
        if is_in_procedure(interp) {
            interp.link_variable(&tail_of(&name.base)?, variable)?;
        }
    }
    Ok(Value::EMPTY)
}

fn upvar(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (level, pairs) = args.split_at(args.len() % 2);
    let scope = match level.first() {
        Some(level) => {
            interp.parse_level(level)?.map_or_else(|| Err(Error::bad_level(&level.text()?)), Ok)?
        }
        None => interp.caller_scope()?,
    };
    for [other, local] in pairs.as_chunks().0 {
        interp.pace(4)?;
        let variable = interp.variable_in_scope(scope, other)?;
        interp.link_variable(&local.text()?, variable)?;
    }
    Ok(Value::EMPTY)
}
