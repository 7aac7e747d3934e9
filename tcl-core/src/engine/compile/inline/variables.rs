//! Inliners for the commands that name a variable.

use tcl_parse::{Part, Span, Word};

use super::Invocation;
use crate::base::value::edit;
use crate::engine::compile::word::Effect;
use crate::engine::compile::{Compiler, Op, Operand, Place};
use crate::engine::namespace::names;
use crate::engine::variable::{Missing, Update};
use crate::{Buffer, Builtin, Result};

impl Compiler<'_> {
    /// The variable that the first word names, and operands for the others.
    fn place_and_words(&mut self, words: &[Word]) -> Result<Option<(Place, Buffer<Operand>)>> {
        let Some(name) = self.static_name(&words[0]) else { return Ok(None) };
        let later = words[1..].iter().map(|word| self.effect_of(word.parts())).max().unwrap_or(Effect::None);
        let place = self.place(&name, later)?;
        Ok(Some((place, self.words(&words[1..])?)))
    }

    /// Emits the instruction that `op` makes of a command's variable and other arguments.
    fn emit_on_place(
        &mut self,
        command: &Invocation<'_>,
        op: impl FnOnce(&mut Self, Place, &[Operand]) -> Result<Op>,
    ) -> Result<bool> {
        let Some((place, operands)) = self.place_and_words(command.arguments)? else { return Ok(false) };
        op(self, place, &operands).and_then(|op| self.emit(op))?;
        Ok(true)
    }
}

pub(crate) fn set(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let dst = command.dst;
    if let ([name, value], Operand::NONE) = (command.arguments, dst)
        && let Some(name) = compiler.static_scalar(name)
    {
        let variable = compiler.variable(name)?;
        compiler.parts_into(value.parts(), variable)?;
        return compiler.assigned_scalar(name).map(|_| true);
    }
    compiler.emit_on_place(command, |_, place, operands| {
        Ok(operands.first().map_or(Op::Load { dst, place }, |&src| Op::Store { dst, place, src }))
    })
}

pub(crate) fn incr(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    compiler.emit_on_place(command, |compiler, place, operands| {
        let amount = operands.first().copied().map_or_else(|| compiler.literal("1"), Ok)?;
        Ok(Op::Increment { dst: command.dst, place, amount })
    })
}

pub(super) fn update(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    compiler.emit_on_place(command, |compiler, place, operands| {
        Ok(Op::Update {
            dst: command.dst,
            place,
            call: compiler.call_site(operands, Some((command.builtin, 0)))?,
        })
    })
}

pub(crate) fn lappend(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    if command.arguments.len() != 2 {
        return update(compiler, command);
    }
    compiler.emit_on_place(command, |_, place, operands| {
        Ok(Op::ListAppend { dst: command.dst, place, src: operands[0] })
    })
}

/// For `lappend name {*}$list`.
pub(crate) fn expanded_lappend(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    static EXTEND: Builtin = Builtin::update(
        "lappend",
        "varName list",
        Update {
            apply: |list, more| edit::append_elements(list, &more[0].to_list()?),
            missing: Missing::Empty,
        },
    );
    if !matches!(command.arguments, [name, list] if !name.expands() && list.expands()) {
        return Ok(false);
    }
    compiler.emit_on_place(command, |compiler, place, operands| {
        let call = compiler.call_site(&[operands[0].whole()], Some((&EXTEND, 0)))?;
        Ok(Op::Update { dst: command.dst, place, call })
    })
}

pub(crate) fn lset(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    compiler.emit_on_place(command, |compiler, place, operands| {
        Ok(Op::ListSet {
            dst: command.dst,
            place,
            call: compiler.call_site(operands, Some((command.builtin, 0)))?,
        })
    })
}

/// For `info exists`.
pub(crate) fn exists(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    compiler.emit_on_place(command, |_, place, _| Ok(Op::Exists { dst: command.dst, place }))
}

pub(crate) fn unset(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let mut words = command.arguments;
    let mut take = |option| {
        let is_there = words.first().is_some_and(|word| compiler.static_text(word) == Some(option));
        words = &words[usize::from(is_there)..];
        is_there
    };
    let (complain, _) = (!take("-nocomplain"), take("--"));
    // Every word is substituted before the first variable is unset.
    let is_in_order = words.iter().skip(1).all(|word| compiler.static_text(word).is_some());
    let names = Buffer::collect_all(words.iter().map(|word| compiler.static_name(word)))?;
    let Some(names) = names.filter(|_| is_in_order) else { return Ok(false) };
    for name in names.iter() {
        compiler.place(name, Effect::None).and_then(|place| compiler.emit(Op::Unset { complain, place }))?;
    }
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

/// The name of a namespace's variable, and that of the local that stands for it.
fn linked_name<'a>(compiler: &Compiler<'a>, word: &Word) -> Option<(&'a str, &'a str)> {
    let name = compiler.static_scalar(word)?;
    let local = names::split_tail(name).1;
    compiler.is_local(local).then_some((name, local))
}

fn link_namespace(
    compiler: &mut Compiler<'_>,
    (name, local): (&str, &str),
    declare: bool,
) -> Result<Operand> {
    let (name, local) = (compiler.literal(name)?, compiler.assigned_scalar(local)?);
    compiler.emit(Op::LinkNamespace { declare, local, name })?;
    Ok(local)
}

pub(crate) fn global(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let names = Buffer::collect_all(command.arguments.iter().map(|word| linked_name(compiler, word)))?;
    let Some(names) = names else { return Ok(false) };
    names.iter().try_for_each(|&name| link_namespace(compiler, name, false).map(drop))?;
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

pub(crate) fn variable(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let ([word] | [word, _]) = command.arguments else { return Ok(false) };
    let Some(name) = linked_name(compiler, word) else {
        return variable_of_computed_namespace(compiler, command);
    };
    let value = command.arguments.get(1).map(|value| compiler.parts(value.parts(), false)).transpose()?;
    let local = link_namespace(compiler, name, true)?;
    value.map_or(Ok(()), |value| compiler.emit_move(local, value))?;
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

/// Whether `name` is that of a local scalar, and stays one name when it follows a separator.
fn is_simple_local(compiler: &Compiler<'_>, name: &str) -> bool {
    compiler.is_local(name) && !name.is_empty() && !name.starts_with(':') && !name.ends_with(')')
}

/// A constant for the name of the variable that `local` is linked to. If that is its own name too, it is the
/// very same value, which the fast tier can tell at once.
fn name_for(compiler: &mut Compiler<'_>, local: Operand, name: &str) -> Result<Operand> {
    match compiler.code.registers[local.position()].name.clone() {
        own if own == name => compiler.constant(own.into()),
        _ => compiler.literal(name),
    }
}

/// For `variable ${home}::name`.
fn variable_of_computed_namespace(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let [word] = command.arguments else { return Ok(false) };
    let [before @ .., Part::Text(last)] = word.parts() else { return Ok(false) };
    let text = last.text(compiler.source);
    let Some((inner, name)) = text.rsplit_once("::").filter(|(_, name)| is_simple_local(compiler, name))
    else {
        return Ok(false);
    };
    let mut parts = Buffer::from_slice(before)?;
    if !inner.is_empty() {
        parts.push(Part::Text(Span::new(last.start, last.start + inner.len())))?;
    }
    let namespace = compiler.parts(&parts, true)?;
    let local = compiler.assigned_scalar(name)?;
    let name = name_for(compiler, local, name)?;
    compiler.emit(Op::LinkWithin { declare: true, local, namespace, name })?;
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

pub(crate) fn namespace_upvar(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let simple = |word| compiler.static_text(word).filter(|name| is_simple_local(compiler, name));
    let names = Buffer::collect(command.arguments[1..].iter().map_while(simple).map(Ok))?;
    let (pairs @ [_, ..], []) = names.as_chunks() else { return Ok(false) };
    if names.len() + 1 < command.arguments.len() {
        return Ok(false);
    }
    let home = compiler.parts(command.arguments[0].parts(), pairs.len() == 1)?;
    for (position, [name, local]) in pairs.iter().enumerate() {
        let namespace = if position + 1 == pairs.len() { home } else { home.kept() };
        let local = compiler.assigned_scalar(local)?;
        let name = name_for(compiler, local, name)?;
        compiler.emit(Op::LinkWithin { declare: false, local, namespace, name })?;
    }
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

pub(crate) fn upvar(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let (level, pairs) = command.arguments.split_at(command.arguments.len() % 2);
    let is_level = |text: &str| text.strip_prefix('#').unwrap_or(text).parse::<u16>().is_ok();
    let level =
        level.first().map_or(Some("1"), |word| compiler.static_text(word).filter(|text| is_level(text)));
    let locals = pairs
        .iter()
        .skip(1)
        .step_by(2)
        .map(|word| compiler.static_scalar(word).filter(|name| compiler.is_local(name)));
    let (Some(level), Some(locals)) = (level, Buffer::collect_all(locals)?) else { return Ok(false) };
    let level = compiler.literal(level)?;
    let others = pairs.iter().step_by(2).map(|word| compiler.parts(word.parts(), pairs.len() == 2));
    for (&name, local) in Buffer::collect(others)?.iter().zip(locals.iter()) {
        let local = compiler.assigned_scalar(local)?;
        compiler.emit(Op::LinkLevel { local, level, name })?;
    }
    compiler.emit_empty(command.dst)?;
    Ok(true)
}
