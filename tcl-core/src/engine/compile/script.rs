//! Compiling scripts and commands.

use tcl_parse::{Command, Commands, ParseError, Span, Word};

use super::bytecode::{Label, Reliance};
use super::inline::Invocation;
use super::parsing;
use super::{Assumption, Compiler, Mention, Nesting, Op, Operand, Reliant, Site, Unit};
use crate::engine::builtin::Action;
use crate::{Builtin, Result, Text, Value, budget};

/// Scripts nested deeper than this are compiled when they run, which takes no native stack.
pub(super) const INLINE_DEPTH: u32 = 24;

impl Compiler<'_> {
    pub(super) fn script(&mut self, span: Span, dst: Operand) -> Result<()> {
        if self.depth >= INLINE_DEPTH {
            let (script, to) = (self.constant(Value::heap_string(span.text(self.source))?)?, self.label()?);
            self.emit(Op::Evaluate { dst, script, to })?;
            self.place_label(to);
            return Ok(());
        }
        self.interp.check_native_stack()?;
        self.depth += 1;
        parsing::with_commands(self.source, span, |commands| self.commands(commands, dst))?;
        self.depth -= 1;
        Ok(())
    }

    fn commands(&mut self, commands: Commands<'_>, dst: Operand) -> Result<()> {
        let mut commands = commands.peekable();
        if commands.peek().is_none() {
            self.emit_empty(dst)?;
        }
        while let Some(command) = commands.next() {
            match command {
                Ok(command) => {
                    self.command(&command, if commands.peek().is_none() { dst } else { Operand::NONE })?
                }
                Err(error) => self.syntax_error(&error)?,
            }
        }
        Ok(())
    }

    /// Compiles a script or an expression that the current command runs.
    pub(super) fn nested(
        &mut self,
        span: Span,
        label: Option<Label>,
        compile: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let nesting = Nesting::Body { label, first_line: self.line_at(span.start) };
        let outer = std::mem::replace(&mut self.nesting, nesting);
        self.scoped(compile)?;
        self.nesting = outer;
        Ok(())
    }

    fn syntax_error(&mut self, error: &ParseError) -> Result<()> {
        self.in_site(error.command(), Operand::NONE, |compiler| {
            compiler.emit_raise(parsing::syntax_error(error))
        })
    }

    fn in_site(
        &mut self,
        span: Span,
        dst: Operand,
        compile: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let is_outermost = match self.site {
            None => self.code.unit == Unit::MainScript,
            Some(parent) => {
                self.code.sites[parent as usize].mention == Mention::Always
                    && matches!(self.nesting, Nesting::Word)
            }
        };
        let (start, position) = (self.pc(), self.code.sites.len());
        let site = Site {
            instructions: start..start,
            span: span.start as u32..span.end as u32,
            line: self.line_at(span.start),
            dst,
            parent: self.site,
            nesting: self.nesting,
            mention: if is_outermost { Mention::Always } else { Mention::Never },
            reads_late: false,
        };
        self.code.sites.push(site)?;
        let outer = (self.site.replace(position as u32), std::mem::replace(&mut self.nesting, Nesting::Word));
        self.scoped(compile)?;
        if self.pc() == start {
            // There has to be an instruction to patch.
            self.emit(Op::Nop)?;
        }
        self.code.sites[position].instructions.end = self.pc();
        (self.site, self.nesting) = outer;
        Ok(())
    }

    fn command(&mut self, command: &Command, dst: Operand) -> Result<()> {
        let words = command.words();

        self.in_site(command.span(), dst, |compiler| {
            if words.iter().any(Word::expands) {
                if compiler.inline_expanded(words, dst)? {
                    return Ok(());
                }
                compiler.declare_updated(words)?;
                let call = compiler.words(words).and_then(|words| compiler.call_site(&words, None))?;
                return compiler.emit(Op::InvokeExpanded { dst, call });
            }
            if compiler.inline(words, dst)? {
                return Ok(());
            }
            let words = compiler.sparing(dst, |compiler| compiler.words(words))?;
            let call = compiler.call_site(&words, None)?;
            compiler.emit(Op::Invoke { dst, call })
        })
    }

    /// Compiles a call of a built-in in place, and says whether it could.
    fn inline(&mut self, words: &[Word], dst: Operand) -> Result<bool> {
        let Some(name) = self.static_text(&words[0]) else { return Ok(false) };
        let subcommand = words
            .get(1)
            .and_then(|word| self.static_text(word))
            .filter(|word| word.len() < 32)
            .map(Text::from);
        let Some((builtin, is_subcommand)) =
            self.interp.find_inlinable(self.namespace, name, subcommand.as_ref())
        else {
            return Ok(false);
        };
        let skip = 1 + usize::from(is_subcommand);
        if !builtin.accepts(words.len() - skip) {
            return Ok(false);
        }
        let assumption =
            Assumption { name: Text::new(name)?, subcommand: subcommand.filter(|_| is_subcommand), builtin };
        let invocation = Invocation { builtin, arguments: &words[skip..], dst };
        self.pending_commands += 1;
        if let Some(site) = self.site
            && self.inline_specially(&invocation)?
        {
            self.rely_on(assumption, Reliant::Site(site))?;
            return Ok(true);
        }
        self.pending_commands -= 1;
        if !builtin.is_direct() {
            return Ok(false);
        }
        let words = self.sparing(dst, |compiler| compiler.words(words))?;
        self.emit_call(assumption, &words, skip, dst)?;
        Ok(true)
    }

    /// As [`inline`](Self::inline), for a command with expanded words.
    fn inline_expanded(&mut self, words: &[Word], dst: Operand) -> Result<bool> {
        let name = self.static_text(&words[0]).filter(|_| !words[0].expands());
        let found = name.and_then(|name| self.interp.find_inlinable(self.namespace, name, None));
        let (Some(name), Some((builtin, _)), Some(site)) = (name, found, self.site) else { return Ok(false) };
        let Some(inliner) = builtin.expanding_inliner else { return Ok(false) };
        self.pending_commands += 1;
        if !inliner(self, &Invocation { builtin, arguments: &words[1..], dst })? {
            self.pending_commands -= 1;
            return Ok(false);
        }
        let assumption = Assumption { name: Text::new(name)?, subcommand: None, builtin };
        self.rely_on(assumption, Reliant::Site(site)).map(|()| true)
    }

    /// Gives a register to the local that a command such as `lappend list {*}$more` changes, which lets
    /// the fast tier make the call.
    fn declare_updated(&mut self, words: &[Word]) -> Result<()> {
        let literal = |position: usize| words.get(position).and_then(|word| self.static_scalar(word));
        let subcommand = literal(1).and_then(Text::short);
        let found =
            literal(0).and_then(|name| self.interp.find_inlinable(self.namespace, name, subcommand.as_ref()));
        if let Some((Builtin { action: Action::Update(_), .. }, is_subcommand)) = found
            && let Some(name) = literal(1 + usize::from(is_subcommand)).filter(|name| self.is_local(name))
        {
            self.variable(name)?;
        }
        Ok(())
    }

    /// Emits a call of a built-in that needs no lookup while the assumption holds.
    pub(super) fn emit_call(
        &mut self,
        assumption: Assumption,
        words: &[Operand],
        skip: usize,
        dst: Operand,
    ) -> Result<()> {
        let builtin: &'static Builtin = assumption.builtin;
        let call = self.call_site(words, Some((builtin, skip as u32)))?;
        self.rely_on(assumption, Reliant::Call(self.pc()))?;
        self.pending_commands += 1;
        self.emit(self.call_op(builtin, dst, call))
    }

    fn rely_on(&mut self, assumption: Assumption, code: Reliant) -> Result<()> {
        let assumptions = &mut self.code.assumptions;
        budget::work(assumptions.len() / 8)?;
        let is_same = |known: &Assumption| {
            std::ptr::eq(known.builtin, assumption.builtin)
                && known.name == assumption.name
                && known.subcommand == assumption.subcommand
        };
        let position = match assumptions.iter().position(is_same) {
            Some(position) => position,
            None => assumptions.push(assumption).map(|()| assumptions.len() - 1)?,
        };
        self.code.reliances.push(Reliance { assumption: position as u32, code })
    }
}
