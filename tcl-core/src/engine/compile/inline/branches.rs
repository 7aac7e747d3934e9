//! Inliners for `expr`, `if`, `switch`, `catch` and `return`.

use tcl_parse::{Span, Word, list};

use super::{Exits, Invocation};
use crate::engine::compile::bytecode::Label;
use crate::engine::compile::{Catches, Compiler, Op, Operand, Unit};
use crate::{Buffer, Builtin, Result, Table, Text};

pub(crate) fn expr(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let [word] = command.arguments else { return Ok(false) };
    let Some(span) = compiler.static_body(word) else { return Ok(false) };
    compiler.nested(span, None, |compiler| compiler.expression(span, command.dst))?;
    Ok(true)
}

/// A condition and its body. An `else` has no condition.
type Clause = (Option<Span>, Span);

/// Those of a well-formed `if`.
fn clauses(compiler: &Compiler<'_>, words: &[Word]) -> Result<Option<Buffer<Clause>>> {
    let is = |word: &Word, keyword| compiler.static_text(word) == Some(keyword);
    let body = |word: Option<&Word>| compiler.static_body(word?);
    let mut words = words.iter().peekable();
    let mut clauses = Buffer::new();
    loop {
        let condition = body(words.next());
        words.next_if(|word| is(word, "then"));
        let (Some(_), Some(script)) = (condition, body(words.next())) else { return Ok(None) };
        clauses.push((condition, script))?;
        if words.next_if(|word| is(word, "elseif")).is_none() {
            break;
        }
    }
    if words.peek().is_some() {
        words.next_if(|word| is(word, "else"));
        let Some(script) = body(words.next()) else { return Ok(None) };
        clauses.push((None, script))?;
    }
    Ok(words.next().is_none().then_some(clauses))
}

pub(crate) fn r#if(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let Some(clauses) = clauses(compiler, command.arguments)? else { return Ok(false) };
    compiler.via_temporary(command.dst, |compiler, dst| {
        let done = compiler.label()?;
        let needs_default =
            clauses.last().is_some_and(|(condition, _)| condition.is_some()) && dst != Operand::NONE;
        for (position, &(condition, body)) in clauses.iter().enumerate() {
            let next = compiler.label()?;
            if let Some(condition) = condition {
                compiler.condition(condition, false, next)?;
            }
            compiler.nested(body, None, |compiler| compiler.script(body, dst))?;
            if needs_default || position + 1 < clauses.len() {
                compiler.emit(Op::Jump { to: done })?;
            }
            compiler.place_label(next);
        }
        if needs_default {
            compiler.emit_empty(dst)?;
        }
        compiler.place_label(done);
        Ok(())
    })?;
    Ok(true)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Exact,
    Glob,
    Regexp,
}

/// A `switch` whose options, patterns and bodies are all known.
struct Switch<'w> {
    mode: Mode,
    nocase: bool,
    /// C Tcl compiles only a `switch` whose options are absent or closed by `--`.
    is_called: bool,
    subject: &'w Word,
    arms: Buffer<Arm>,
}

struct Arm {
    pattern: Text,
    /// Where the pattern stands, with its quotes.
    written: Span,
    body: Span,
}

/// The arms in a word that lists them, if each body stands in the source as it is.
fn listed_arms(compiler: &Compiler<'_>, word: &Word) -> Option<Buffer<Arm>> {
    let (text, offset) = (compiler.static_body(word)?.text(compiler.source), word.content().start);
    let in_source = |span: Span| Span::new(offset + span.start, offset + span.end);
    let (mut elements, mut arms) = (list::elements(text), Buffer::new());
    while let Some(pattern) = elements.next() {
        let body = elements.next()?.ok().filter(|body| body.text(text) == body.content().text(text))?;
        let pattern = pattern.ok()?;
        let (written, body) = (in_source(pattern.span()), in_source(body.content()));
        arms.push(Arm { pattern: Text::new(&pattern.text(text)).ok()?, written, body }).ok()?;
    }
    Some(arms)
}

fn separate_arms(compiler: &Compiler<'_>, words: &[Word]) -> Option<Buffer<Arm>> {
    let ((pairs, []), mut arms) = (words.as_chunks(), Buffer::new()) else { return None };
    for [word, body] in pairs {
        let pattern = Text::new(compiler.static_body(word)?.text(compiler.source)).ok()?;
        arms.push(Arm { pattern, written: word.span(), body: compiler.static_body(body)? }).ok()?;
    }
    Some(arms)
}

fn parse_switch<'w>(compiler: &Compiler<'_>, mut words: &'w [Word]) -> Option<Switch<'w>> {
    let (mut mode, mut nocase, mut is_called) = (None, false, words.len() > 2);
    while words.len() > 2 {
        let option = compiler.static_text(&words[0])?;
        if !option.starts_with('-') {
            break;
        }
        words = &words[1..];
        match option {
            "--" => {
                is_called = false;
                break;
            }
            "-nocase" => nocase = true,
            "-exact" if mode.is_none() => mode = Some(Mode::Exact),
            "-glob" if mode.is_none() => mode = Some(Mode::Glob),
            "-regexp" if mode.is_none() => mode = Some(Mode::Regexp),
            _ => return None,
        }
    }
    let (subject, arms) = words.split_first()?;
    let arms = if let [list] = arms { listed_arms(compiler, list) } else { separate_arms(compiler, arms) }?;
    // A continued line reads the same in a body, but not in a pattern.
    if arms.iter().any(|arm| arm.written.text(compiler.source).contains("\\\n")) {
        return None;
    }
    let mode = mode.unwrap_or(Mode::Exact);
    let is_sound = arms.last()?.body.text(compiler.source) != "-" && (mode != Mode::Exact || !nocase);
    is_sound.then_some(Switch { mode, nocase, is_called, subject, arms })
}

/// `matcher` takes a regular expression, a text and whether to ignore case, and says if they match.
pub(crate) fn switch(
    compiler: &mut Compiler<'_>,
    command: &Invocation<'_>,
    matcher: &'static Builtin,
) -> Result<bool> {
    // Called from a main script's top level, its trace names the arm.
    let switch = parse_switch(compiler, command.arguments).filter(|_| !compiler.is_always_mentioned());
    let Some(switch) = switch else { return Ok(false) };
    if switch.is_called {
        compiler.mention_from_body();
    }
    compiler.via_temporary(command.dst, |compiler, dst| {
        let arms = &switch.arms;
        let labels = Buffer::collect(arms.iter().map(|_| compiler.label()))?;
        let (unmatched, done) = (compiler.label()?, compiler.label()?);
        let has_default = arms.last().is_some_and(|arm| arm.pattern == "default");
        let (tested, fallback) =
            (arms.len() - usize::from(has_default), labels.last().filter(|_| has_default));
        let patterns = arms[..tested].iter().map(|arm| &arm.pattern).zip(labels.iter().copied());
        emit_selection(compiler, &switch, matcher, patterns, fallback.copied().unwrap_or(unmatched))?;
        for (&Arm { written, body, .. }, &label) in arms.iter().zip(labels.iter()) {
            compiler.place_label(label);
            if body.text(compiler.source) != "-" {
                let subject = Some((written.start as u32, written.end as u32));
                let arm = Label { text: "arm", has_line: true, subject };
                compiler.nested(body, Some(arm), |compiler| compiler.script(body, dst))?;
                compiler.emit(Op::Jump { to: done })?;
            }
        }
        compiler.place_label(unmatched);
        compiler.emit_empty(dst)?;
        compiler.place_label(done);
        Ok(())
    })?;
    Ok(true)
}

fn emit_selection<'p>(
    compiler: &mut Compiler<'_>,
    switch: &Switch<'_>,
    matcher: &'static Builtin,
    patterns: impl Iterator<Item = (&'p Text, u32)>,
    otherwise: u32,
) -> Result<()> {
    let src = compiler.parts(switch.subject.parts(), switch.mode == Mode::Exact)?;
    if switch.mode != Mode::Exact {
        let (nocase, src) = (switch.nocase, src.kept());
        let regexp = match switch.mode {
            Mode::Regexp => Some((compiler.temporary()?, compiler.literal(if nocase { "1" } else { "0" })?)),
            _ => None,
        };
        for (pattern, to) in patterns {
            let pattern = compiler.literal(pattern)?;
            if let Some((dst, nocase)) = regexp {
                let call = compiler.call_site(&[pattern, src, nocase], Some((matcher, 0)))?;
                compiler.emit(Op::Call { dst, call })?;
                compiler.emit(Op::JumpIf { when: true, src: dst, to })?;
            } else {
                compiler.emit(Op::JumpMatch { nocase, pattern, src, to })?;
            }
        }
        return compiler.emit(Op::Jump { to: otherwise });
    }
    let mut table = Table::new();
    for (pattern, to) in patterns {
        table.get_or_insert_with(pattern, || to)?;
    }
    compiler.code.jump_tables.push(table)?;
    compiler.emit(Op::JumpTable { table: compiler.code.jump_tables.len() as u32 - 1, src, to: otherwise })
}

pub(crate) fn catch(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    // At the global level C Tcl calls a `catch` that sets variables, which shows in the depth of nesting.
    if command.arguments.len() > 1 && compiler.code.unit != Unit::Body && compiler.interp.level() == 0 {
        return Ok(false);
    }
    let names = Buffer::collect_all(command.arguments[1..].iter().map(|word| compiler.static_scalar(word)))?;
    let Some(names) = names else { return Ok(false) };
    let body = compiler.static_body(&command.arguments[0]);
    let is_called =
        if names.is_empty() { compiler.is_always_mentioned() } else { compiler.mention_outside_procedures() };
    if is_called && body.is_none() {
        return Ok(false);
    }
    let first_line = body.filter(|_| is_called).map_or(1, |body| compiler.line_at(body.start));
    let script = if body.is_some() { Operand::NONE } else { compiler.temporary()? };
    if body.is_none() {
        compiler.scoped(|compiler| compiler.parts_into(command.arguments[0].parts(), script))?;
    }
    let mut wanted = |is_wanted: bool| if is_wanted { compiler.temporary() } else { Ok(Operand::NONE) };
    let (code, result, options) =
        (wanted(command.dst != Operand::NONE)?, wanted(!names.is_empty())?, wanted(names.len() > 1)?);
    let caught = compiler.label()?;
    // The command's first instruction, which may get patched, must lie outside its own handler.
    compiler.emit(Op::Nop)?;
    let start = compiler.pc();
    let outer = std::mem::replace(&mut compiler.exits, Exits::TRAPPED);
    match body {
        Some(body) => compiler.nested(body, None, |compiler| compiler.script(body, result))?,
        None => compiler.emit(Op::Evaluate { dst: result, script, to: caught })?,
    }
    compiler.exits = outer;
    compiler.add_handler(start, Catches::All { first_line }, caught)?;
    compiler.place_label(caught);
    compiler.emit(Op::Caught { code, result, options })?;
    for (name, src) in names.iter().zip([result, options]) {
        compiler.assigned_scalar(name).and_then(|dst| compiler.emit_move(dst, src))?;
    }
    if command.dst != Operand::NONE {
        compiler.emit_move(command.dst, code)?;
    }
    Ok(true)
}

pub(crate) fn r#return(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let src = match command.arguments {
        _ if compiler.code.unit != Unit::Body || compiler.exits.is_trapped => return Ok(false),
        [] => compiler.literal("")?,
        [value] => compiler.word(value)?,
        [option, code, value]
            if [option, code].map(|word| compiler.static_text(word)) == [Some("-code"), Some("ok")] =>
        {
            compiler.word(value)?
        }
        _ => return Ok(false),
    };
    compiler.emit(Op::Return { src })?;
    Ok(true)
}
