//! Syntax errors in expressions, worded as tclsh words them.

use super::lexer::number_length;
use crate::Span;
use crate::error::{Fault, ParseErrorKind};

/// Text of this many bytes or more is abbreviated in a message.
const TOO_LONG: usize = 25;
/// How many bytes of abbreviated text are shown.
const SHOWN: usize = TOO_LONG - "...".len();
/// Shows where something is missing.
const MARK: &str = "_@_";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Problem {
    InvalidCharacter,
    IncompleteOperator,
    Bareword,
    EmptyExpression,
    EmptySubexpression,
    MissingOperand,
    MissingOperator,
    MissingColon,
    MissingFirstArgument,
    MissingLastArgument,
    UnbalancedOpen,
    UnbalancedClose,
    StrayComma,
    StrayColon,
    Word(ParseErrorKind),
}

/// A problem and the token it was noticed at.
pub(super) struct Located(Problem, Span);

impl From<Fault> for Located {
    fn from(Fault { kind, offset }: Fault) -> Self {
        Problem::Word(kind).at(Span::new(offset, offset + usize::from(kind.is_incomplete())))
    }
}

impl Problem {
    pub(crate) fn at(self, token: Span) -> Located {
        Located(self, token)
    }

    fn headline(self, token: &str) -> String {
        let fixed = match self {
            Self::InvalidCharacter => return format!("invalid character \"{token}\""),
            Self::IncompleteOperator => return format!("incomplete operator \"{token}\""),
            Self::Bareword => return format!("invalid bareword \"{}\"", head(token)),
            Self::Word(kind) => return kind.to_string(),
            Self::EmptyExpression => "empty expression",
            Self::EmptySubexpression => "empty subexpression at _@_",
            Self::MissingOperand => "missing operand at _@_",
            Self::MissingOperator => "missing operator at _@_",
            Self::MissingColon => "missing operator \":\" at _@_",
            Self::MissingFirstArgument | Self::MissingLastArgument => "missing function argument at _@_",
            Self::UnbalancedOpen => "unbalanced open paren",
            Self::UnbalancedClose => "unbalanced close paren",
            Self::StrayComma => "unexpected \",\" outside function argument list",
            Self::StrayColon => "unexpected operator \":\" without preceding \"?\"",
        };
        fixed.to_owned()
    }

    fn code(self) -> Option<&'static str> {
        Some(match self {
            Self::InvalidCharacter => "BADCHAR",
            Self::IncompleteOperator => "PARTOP",
            Self::Bareword => "BAREWORD",
            Self::EmptyExpression | Self::EmptySubexpression => "EMPTY",
            Self::MissingOperand | Self::MissingOperator => "MISSING",
            Self::MissingColon | Self::MissingLastArgument => "MISSING",
            Self::MissingFirstArgument | Self::UnbalancedOpen | Self::UnbalancedClose => "UNBALANCED",
            Self::StrayComma | Self::StrayColon => "SURPRISE",
            Self::Word(kind) => return kind.is_incomplete().then_some("UNBALANCED"),
        })
    }
}

/// A syntax error in an expression. It displays as Tcl's whole message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ExprError {
    message: String,
    expression: String,
    problem: Problem,
    intended_radix: Option<&'static str>,
    offset: usize,
}

impl ExprError {
    pub(super) fn new(Located(problem, token): Located, source: &str, within: Span) -> Self {
        let text = token.text(source);
        let headline = problem.headline(text);
        let (culprit, resume) =
            if headline.ends_with(MARK) { (MARK.to_owned(), token.start) } else { (head(text), token.end) };
        let before = tail(Span::new(within.start, token.start).text(source));
        let after = head(Span::new(resume, within.end).text(source));
        let mut message = format!("{headline}\nin expression \"{before}{culprit}{after}\"");
        let mut radix = None;
        if problem == Problem::Bareword {
            message +=
                &format!(";\nshould be \"${culprit}\" or \"{{{culprit}}}\" or \"{culprit}(...)\" or ...");
            radix = intended_radix(text);
        }
        if let Some(radix) = radix {
            message += &format!(" (invalid {} number?)", radix.to_ascii_lowercase());
        }
        let expression = head(within.text(source));
        Self { message, expression, problem, intended_radix: radix, offset: token.start }
    }

    /// The words of the `errorCode`.
    pub fn code(&self) -> Vec<&'static str> {
        match (self.intended_radix, self.problem.code()) {
            _ if self.problem == Problem::Word(ParseErrorKind::TooDeep) => vec!["TCL", "LIMIT", "STACK"],
            (Some(radix), _) => vec!["TCL", "PARSE", "EXPR", "BADNUMBER", radix],
            (None, Some(code)) => vec!["TCL", "PARSE", "EXPR", code],
            (None, None) => vec!["NONE"],
        }
    }

    /// The line that `errorInfo` adds after the message, without its newline and indent.
    pub fn context(&self) -> String {
        format!("(parsing expression \"{}\")", self.expression)
    }

    /// Where in the source the error was noticed.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

/// The radix of a bareword that looks like a number with a wrong digit.
fn intended_radix(word: &str) -> Option<&'static str> {
    let bytes = word.as_bytes();
    let valid = number_length(word);
    if valid != 1 && !bytes.get(valid).is_some_and(u8::is_ascii_digit) {
        return None;
    }
    match bytes {
        [b'0', b'b', ..] => Some("BINARY"),
        [b'0', b'o' | b'0'..=b'9', ..] => Some("OCTAL"),
        _ => None,
    }
}

/// `text`, or its beginning if it is too long.
fn head(text: &str) -> String {
    if text.len() < TOO_LONG {
        return text.to_owned();
    }
    format!("{}...", &text[..text.floor_char_boundary(SHOWN)])
}

/// `text`, or its end if it is too long.
fn tail(text: &str) -> String {
    if text.len() < TOO_LONG {
        return text.to_owned();
    }
    format!("...{}", &text[text.ceil_char_boundary(text.len() - SHOWN)..])
}
