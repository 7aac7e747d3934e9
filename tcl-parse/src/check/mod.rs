//! Finding every syntax error of a script without running it.

mod roles;
mod walk;

use crate::{Excerpt, Position, Span};

/// A syntax error that [`check`] has found. It displays as `LINE:COLUMN: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}: {message}", excerpt.position())]
pub struct SyntaxError {
    message: String,
    offset: usize,
    excerpt: Excerpt,
}

impl SyntaxError {
    /// What is wrong, in Tcl's words and on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The byte of the source that is at fault.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Its line and column.
    pub fn position(&self) -> Position {
        self.excerpt.position()
    }

    /// Its line of source, which displays with a caret.
    pub fn excerpt(&self) -> &Excerpt {
        &self.excerpt
    }
}

/// The syntax errors of a script, in order.
///
/// It looks into brackets, and into the braced bodies and expressions of Tcl's own commands, which it
/// knows by their usual names. It leaves alone the body of `if 0` and the arguments of other commands.
///
/// Time and memory are linear in the source. For that it gives up after a thousand errors, or on a source
/// that it would have to read more than 64 times, and says so in one more error.
///
/// ```
/// let source = "proc f {n} {\n    if {$n +} {puts \"a\"b}\n}";
/// let errors: Vec<_> = tcl_parse::check(source).iter().map(|error| error.to_string()).collect();
/// assert_eq!(errors, ["2:13: missing operand", "2:24: extra characters after close-quote"]);
/// ```
pub fn check(source: &str) -> Vec<SyntaxError> {
    let mut faults = walk::faults_in(source);
    faults.sort();
    faults.dedup();
    let (mut reached, mut position) = (0, Position::of(source, 0));
    let located = faults.into_iter().map(|(offset, message)| {
        let offset = source.floor_char_boundary(offset);
        position = position.after(&source[reached..offset]);
        reached = offset;
        SyntaxError { message, offset, excerpt: Excerpt::at(source, Span::new(offset, offset), position) }
    });
    located.collect()
}
