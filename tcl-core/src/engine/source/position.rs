//! The commands that are under way, read from the frames.

use tcl_parse::Span;

use crate::base::source::find_literal;
use crate::engine::compile::{Bytecode, Mention, Nesting, Site, Unit};
use crate::engine::vm::{Fiber, FrameKind};
use crate::{Buffer, Interp, Result, Value, budget};

/// A command that is under way.
#[derive(Clone)]
pub(crate) struct Position<'a> {
    pub(crate) fiber: &'a Fiber,
    /// The innermost scope that had been entered, which `uplevel` does not change.
    pub(crate) scope: usize,
    pub(super) frame: usize,
    pub(super) form: Form<'a>,
}

#[derive(Clone)]
pub(super) enum Form<'a> {
    Compiled(&'a Bytecode, &'a Site),
    /// A list that is evaluated as it is.
    Words(&'a Value),
}

impl Position<'_> {
    /// Whether it stands in the body of a procedure, rather than in a script that the body evaluates.
    pub(crate) fn is_in_body(&self) -> bool {
        matches!(self.form, Form::Compiled(code, _) if code.unit == Unit::Body)
    }

    /// Its line within its script.
    pub(crate) fn line(&self) -> u32 {
        match self.form {
            Form::Compiled(_, site) => site.line,
            Form::Words(_) => 1,
        }
    }

    pub(crate) fn command(&self) -> Result<Value> {
        match self.form {
            Form::Compiled(code, site) => Value::string(code.text_of(site)),
            Form::Words(words) => Ok(words.clone()),
        }
    }

    /// The line, within its script, on which `text` begins as one of its words, if it is named literally.
    pub(super) fn line_of_word(&self, text: &str) -> Option<u32> {
        let Form::Compiled(code, site) = self.form else { return None };
        let command = Some(code.text_of(site)).filter(|command| !command.starts_with(['$', '[', '{']))?;
        let word = find_literal(text, command, Span::of(command), false).ok()??;
        Some(site.line + command[..word.start].matches('\n').count() as u32)
    }
}

/// The command at `pc`, and those around it that C Tcl would run as commands of their own.
fn sites_at(code: &Bytecode, pc: u32) -> impl Iterator<Item = &Site> {
    std::iter::successors(code.site_at(pc), |&site| {
        let mut inner = site;
        loop {
            let outer = code.parent_of(inner)?;
            if outer.mention != Mention::Never && !matches!(inner.nesting, Nesting::Word) {
                return Some(outer);
            }
            inner = outer;
        }
    })
}

fn positions_in(fiber: &Fiber) -> impl Iterator<Item = Position<'_>> {
    let mut scopes = fiber.scopes.len();
    fiber.frames.iter().enumerate().rev().flat_map(move |(index, frame)| {
        budget::accrue(1);
        let scope = scopes.saturating_sub(1);
        match &frame.kind {
            FrameKind::Activation(activation) if activation.code.unit == Unit::Body => scopes = scope,
            FrameKind::Scope => scopes = scope,
            _ => {}
        }
        let (running, words) = match &frame.kind {
            FrameKind::Activation(activation) => (Some((&*activation.code, activation.pc)), None),
            FrameKind::Words(words) => (None, Some(Form::Words(words))),
            _ => (None, None),
        };
        let compiled = running
            .into_iter()
            .flat_map(|(code, pc)| sites_at(code, pc).map(|site| Form::Compiled(code, site)));
        compiled.chain(words).map(move |form| Position { fiber, scope, frame: index, form })
    })
}

impl Interp {
    /// The commands that are under way, from the innermost, through those that resumed coroutines.
    pub(super) fn outward_positions(&self) -> impl Iterator<Item = Position<'_>> {
        let resumer = |fiber: &&Fiber| Some(&*self.state.coroutines.get(fiber.coroutine?)?.fiber);
        std::iter::successors(Some(&*self.state.fiber), resumer).flat_map(positions_in)
    }

    pub(crate) fn positions(&self) -> Result<Buffer<Position<'_>>> {
        Buffer::collect(self.outward_positions().map(|position| budget::work(2).map(|()| position)))
    }
}
