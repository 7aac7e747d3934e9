//! Regular expressions: the `regexp` and `regsub` commands, and matching for the commands with a `-regexp` option.

mod cache;
mod engine;
mod inline;
mod match_command;
mod matches;
mod substitute_command;
mod switches;

use std::ops::Range;
use std::rc::Rc;

use crate::engine::interp::State;
use crate::{Buffer, Builtin, Interp, Result, Value};
use engine::{Options, Program, Subject};

pub(crate) const COMMANDS: &[Builtin] = &[
    Builtin::repeatable(
        "regexp",
        "?-option ...? exp string ?matchVar? ?subMatchVar ...?",
        match_command::regexp,
    )
    .arity(0, usize::MAX)
    .inline(inline::regexp)
    .at_a_glance(match_command::at_a_glance),
    Builtin::repeatable("regsub", "?-option ...? exp string subSpec ?varName?", substitute_command::regsub)
        .arity(0, usize::MAX)
        .inline(inline::regsub)
        .at_a_glance(substitute_command::at_a_glance),
];

/// A compiled regular expression.
pub(crate) struct Regexp {
    program: Program,
    options: Options,
}

impl Regexp {
    /// Compiles `pattern`, or finds it compiled.
    pub(crate) fn of(interp: &mut Interp, pattern: &Value, nocase: bool) -> Result<Rc<Self>> {
        cache::compiled(interp, pattern, Options { nocase, ..Options::default() })
    }

    /// Finds `pattern` compiled.
    pub(crate) fn known(state: &State, pattern: &Value, nocase: bool) -> Option<Rc<Self>> {
        cache::known(state, pattern, Options { nocase, ..Options::default() })
    }

    /// Whether it matches anywhere in `text`.
    pub(crate) fn is_match(&self, text: &str) -> Result<bool> {
        self.program.find(Subject { text, starts_line: true }, &mut [])
    }

    /// The byte range of the first match, then that of each group which took part in it.
    pub(crate) fn captures(&self, text: &str) -> Result<Option<Buffer<Option<Range<usize>>>>> {
        let mut groups = Buffer::filled(None, self.program.groups() + 1)?;
        Ok(self.program.find(Subject { text, starts_line: true }, &mut groups)?.then_some(groups))
    }
}
