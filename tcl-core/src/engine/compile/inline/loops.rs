//! Inliners for the loops, `break`, `continue` and `lassign`.

use tcl_parse::{Span, Word, list};

use super::Invocation;
use crate::engine::compile::bytecode::Label;
use crate::engine::compile::{Catches, Compiler, Op, Operand, Place};
use crate::{Buffer, Code, Error, Result, Value, VariableName};

/// Where control can go from the code being compiled without raising anything.
#[derive(Clone, Copy, Default)]
pub(crate) struct Exits {
    on_break: Option<u32>,
    on_continue: Option<u32>,
    /// The temporaries in use at those labels.
    temporaries: u32,
    /// A `catch` must see a `return`.
    pub(super) is_trapped: bool,
}

impl Exits {
    pub(super) const TRAPPED: Self =
        Self { on_break: None, on_continue: None, temporaries: 0, is_trapped: true };
}

fn body_label(text: &'static str) -> Label {
    Label { text, has_line: true, subject: None }
}

impl Compiler<'_> {
    fn loop_body(
        &mut self,
        span: Span,
        label: Label,
        dst: Operand,
        on_break: u32,
        on_continue: Option<u32>,
    ) -> Result<()> {
        let exits = Exits {
            on_break: Some(on_break),
            on_continue,
            temporaries: self.temporaries_in_use,
            ..self.exits
        };
        let (outer, start) = (std::mem::replace(&mut self.exits, exits), self.pc());
        self.nested(span, Some(label), |compiler| compiler.script(span, dst))?;
        self.exits = outer;
        self.add_handler(start, Catches::Break, on_break)?;
        on_continue.map_or(Ok(()), |to| self.add_handler(start, Catches::Continue, to))
    }

    /// The test stands at the bottom, so that an iteration takes one jump.
    fn tested_loop(
        &mut self,
        test: Span,
        body: (Span, Label),
        step: Option<Span>,
        dst: Operand,
    ) -> Result<()> {
        let (top, next, bottom, done) = (self.label()?, self.label()?, self.label()?, self.label()?);
        self.emit(Op::Jump { to: bottom })?;
        self.place_label(top);
        self.loop_body(body.0, body.1, Operand::NONE, done, Some(next))?;
        self.place_label(next);
        if let Some(step) = step {
            self.loop_body(
                step,
                Label { text: "\"for\" loop-end command", has_line: false, subject: None },
                Operand::NONE,
                done,
                None,
            )?;
        }
        self.place_label(bottom);
        self.condition(test, true, top)?;
        self.place_label(done);
        self.emit_empty(dst)
    }

    fn leave_iteration(&mut self, to: Option<u32>, code: Code) -> Result<bool> {
        let Some(to) = to else {
            return self.emit_raise(Error::completion(code, 0, Value::EMPTY)).map(|()| true);
        };
        for position in self.exits.temporaries..self.temporaries_in_use {
            self.emit(Op::Clear { temporary: Operand::temporary(self.code.temporaries[position as usize]) })?;
        }
        self.emit(Op::Jump { to })?;
        Ok(true)
    }

    /// Starts a walk through the list in `src`.
    fn begin_list(&mut self, src: Operand) -> Result<(Operand, Operand)> {
        let (list, cursor) = (self.temporary()?, self.temporary()?);
        self.emit(Op::ListBegin { list, cursor, src })?;
        Ok((list, cursor))
    }
}

pub(crate) fn r#while(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let [test, body] = [0, 1].map(|position| compiler.static_body(&command.arguments[position]));
    let (Some(test), Some(body)) = (test, body) else { return Ok(false) };
    compiler.tested_loop(test, (body, body_label("\"while\" body")), None, command.dst)?;
    Ok(true)
}

pub(crate) fn r#for(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let scripts = [0, 1, 2, 3].map(|position| compiler.static_body(&command.arguments[position]));
    let [Some(start), Some(test), Some(step), Some(body)] = scripts else { return Ok(false) };
    let label = Label { text: "\"for\" initial command", has_line: false, subject: None };
    compiler.nested(start, Some(label), |compiler| compiler.script(start, Operand::NONE))?;
    compiler.tested_loop(test, (body, body_label("\"for\" body")), Some(step), command.dst)?;
    Ok(true)
}

pub(crate) fn r#break(compiler: &mut Compiler<'_>, _: &Invocation<'_>) -> Result<bool> {
    compiler.leave_iteration(compiler.exits.on_break, Code::BREAK)
}

pub(crate) fn r#continue(compiler: &mut Compiler<'_>, _: &Invocation<'_>) -> Result<bool> {
    compiler.leave_iteration(compiler.exits.on_continue, Code::CONTINUE)
}

/// The names in a word that is a list of scalars, with at least one.
pub(super) fn scalar_names<'a>(compiler: &Compiler<'a>, word: &Word) -> Result<Option<Buffer<&'a str>>> {
    let text = compiler.static_text(word).filter(|text| text.len() < 4096 && !text.contains('\\'));
    let Some(text) = text else { return Ok(None) };
    let names = list::elements(text).map(|element| Some(element.ok()?.content().text(text)));
    let names = names.map(|name| name.filter(|name| VariableName::split(name).is_none()));
    Ok(Buffer::collect_all(names)?.filter(|names| !names.is_empty()))
}

pub(crate) fn foreach(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    each(compiler, command, "\"foreach\" body", false)
}

pub(crate) fn lmap(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    each(compiler, command, "\"lmap\" body", true)
}

fn each(
    compiler: &mut Compiler<'_>,
    command: &Invocation<'_>,
    label: &'static str,
    collects: bool,
) -> Result<bool> {
    let (pairs, [body]) = command.arguments.as_chunks() else { return Ok(false) };
    let Some(body) = compiler.static_body(body) else { return Ok(false) };
    let mut names = Buffer::with_capacity(pairs.len())?;
    for [word, _] in pairs {
        let Some(group) = scalar_names(compiler, word)? else { return Ok(false) };
        names.push(group)?;
    }
    compiler.mention_outside_procedures();
    let sources =
        Buffer::collect(pairs.iter().map(|[_, list]| compiler.parts(list.parts(), pairs.len() == 1)))?;
    let walks = Buffer::collect(sources.iter().map(|&src| compiler.begin_list(src)))?;
    let (results, result) = if collects {
        (compiler.temporary()?, compiler.temporary()?)
    } else {
        (Operand::NONE, Operand::NONE)
    };
    let (top, bottom, done) = (compiler.label()?, compiler.label()?, compiler.label()?);
    compiler.emit_empty(results)?;
    compiler.emit(Op::Jump { to: bottom })?;
    compiler.place_label(top);
    let mut assignments = Buffer::new();
    for (names, &(list, cursor)) in names.iter().zip(walks.iter()) {
        for name in names.iter() {
            assignments.push((compiler.assigned_scalar(name)?, list, cursor))?;
        }
    }
    // The test at the bottom also assigns the first variable, where there is only one list.
    let stepped = assignments.first().copied().filter(|_| walks.len() == 1);
    for &(dst, list, cursor) in &assignments[usize::from(stepped.is_some())..] {
        compiler.emit(Op::ListNext { dst, list, cursor })?;
    }
    compiler.loop_body(body, body_label(label), result, done, Some(bottom))?;
    if collects {
        let place = Place { variable: results.kept(), index: Operand::NONE };
        compiler.emit(Op::ListAppend { dst: Operand::NONE, place, src: result })?;
    }
    compiler.place_label(bottom);
    match stepped {
        Some((dst, list, cursor)) => compiler.emit(Op::ListStep { dst, list, cursor, to: top }),
        None => walks
            .iter()
            .try_for_each(|&(list, cursor)| compiler.emit(Op::JumpIfMore { list, cursor, to: top })),
    }?;
    compiler.place_label(done);
    walks.iter().try_for_each(|&(temporary, _)| compiler.emit(Op::Clear { temporary }))?;
    if collects { compiler.emit_move(command.dst, results) } else { compiler.emit_empty(command.dst) }?;
    Ok(true)
}

pub(crate) fn dict_for(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let [names, dict, body] = command.arguments else { return Ok(false) };
    let (Some(&[key, value]), Some(body)) =
        (scalar_names(compiler, names)?.as_deref(), compiler.static_body(body))
    else {
        return Ok(false);
    };
    compiler.mention_outside_procedures();
    let (src, walk) = (compiler.word(dict)?, compiler.temporary()?);
    let (key, value) = (compiler.assigned_scalar(key)?, compiler.assigned_scalar(value)?);
    let (top, bottom, done) = (compiler.label()?, compiler.label()?, compiler.label()?);
    compiler.emit(Op::DictBegin { walk, src })?;
    compiler.emit(Op::Jump { to: bottom })?;
    compiler.place_label(top);
    compiler.loop_body(body, body_label("\"dict for\" body"), Operand::NONE, done, Some(bottom))?;
    compiler.place_label(bottom);
    compiler.emit(Op::DictNext { walk, key, value, to: top })?;
    compiler.place_label(done);
    compiler.emit(Op::Clear { temporary: walk })?;
    compiler.emit_empty(command.dst)?;
    Ok(true)
}

pub(crate) fn lassign(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    let names = Buffer::collect_all(command.arguments[1..].iter().map(|word| compiler.static_scalar(word)))?;
    let Some(names) = names else { return Ok(false) };
    let src = compiler.word(&command.arguments[0])?;
    let (list, cursor) = compiler.begin_list(src)?;
    for name in names.iter() {
        compiler.assigned_scalar(name).and_then(|dst| compiler.emit(Op::ListNext { dst, list, cursor }))?;
    }
    compiler.emit(match command.dst {
        Operand::NONE => Op::Clear { temporary: list },
        dst => Op::ListRest { dst, list, cursor },
    })?;
    Ok(true)
}
