//! Syntax errors in scripts and substitutions.

use crate::Span;

/// What is wrong with a script. It displays as Tcl's message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// A `{` is never closed.
    #[error("missing close-brace")]
    MissingBrace,
    /// A `{` is never closed, and what looks like a comment inside it holds another.
    #[error("missing close-brace: possible unbalanced brace in comment")]
    MissingBraceInComment,
    /// A `${` is never closed.
    #[error("missing close-brace for variable name")]
    MissingVariableBrace,
    /// A `[` is never closed.
    #[error("missing close-bracket")]
    MissingBracket,
    /// An array index is never closed.
    #[error("missing )")]
    MissingParenthesis,
    /// A `"` is never closed.
    #[error("missing \"")]
    MissingQuote,
    /// A word goes on after its closing brace.
    #[error("extra characters after close-brace")]
    ExtraAfterBrace,
    /// A word goes on after its closing quote.
    #[error("extra characters after close-quote")]
    ExtraAfterQuote,
    /// Brackets, quotes and indices nest more than [`MAX_NESTING`](crate::MAX_NESTING) deep.
    #[error("too many nested brackets")]
    TooDeep,
    /// The [gauge](crate::Commands::gauged) refused more memory.
    #[error("command too large")]
    TooLarge,
}

impl ParseErrorKind {
    pub(crate) fn is_incomplete(self) -> bool {
        !matches!(self, Self::ExtraAfterBrace | Self::ExtraAfterQuote | Self::TooDeep | Self::TooLarge)
    }

    pub(crate) fn at(self, offset: usize) -> Fault {
        Fault { kind: self, offset }
    }
}

/// An error that has yet to be tied to its command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub kind: ParseErrorKind,
    pub offset: usize,
}

impl Fault {
    pub(crate) fn in_command(self, source: &str, start: usize) -> ParseError {
        let command = Span::new(start, source.floor_char_boundary(self.offset + 1));
        ParseError { fault: self, command }
    }
}

/// A syntax error in a script. It displays as Tcl's message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", fault.kind)]
pub struct ParseError {
    fault: Fault,
    command: Span,
}

impl ParseError {
    /// What is wrong.
    pub fn kind(&self) -> ParseErrorKind {
        self.fault.kind
    }

    /// Where the unclosed delimiter or the first extra character is.
    pub fn offset(&self) -> usize {
        self.fault.offset
    }

    /// The text that `errorInfo` quotes: the outermost command, through the character at fault.
    pub fn command(&self) -> Span {
        self.command
    }

    /// Whether more text could put the error right.
    pub fn is_incomplete(&self) -> bool {
        self.fault.kind.is_incomplete()
    }
}
