//! Syntax errors in lists.

use crate::scanner::is_space;

/// How many bytes of stray text a message quotes.
const JUNK_SHOWN: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Problem {
    OpenBrace,
    OpenQuote,
    Junk { delimiters: &'static str, text: Box<str> },
}

/// Text that is not a list. It displays as Tcl's message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.describe("list"))]
pub struct ListError {
    problem: Problem,
    offset: usize,
}

impl ListError {
    pub(super) fn new(problem: Problem, offset: usize) -> Self {
        Self { problem, offset }
    }

    /// The error for the text at `offset`, which follows an element in `delimiters`.
    pub(super) fn junk(delimiters: &'static str, list: &str, offset: usize) -> Self {
        let rest = &list[offset..];
        let length = rest.bytes().take(JUNK_SHOWN).take_while(|&byte| !is_space(byte)).count();
        let text = rest[..rest.floor_char_boundary(length)].into();
        Self::new(Problem::Junk { delimiters, text }, offset)
    }

    /// The last word of the `errorCode`: `BRACE`, `QUOTE` or `JUNK`.
    pub fn code(&self) -> &'static str {
        match self.problem {
            Problem::OpenBrace => "BRACE",
            Problem::OpenQuote => "QUOTE",
            Problem::Junk { .. } => "JUNK",
        }
    }

    /// Where the unclosed delimiter or the stray text is.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The message, calling the text a `noun` such as "list" or "dict".
    pub fn describe(&self, noun: &str) -> String {
        match &self.problem {
            Problem::OpenBrace => format!("unmatched open brace in {noun}"),
            Problem::OpenQuote => format!("unmatched open quote in {noun}"),
            Problem::Junk { delimiters, text } => {
                format!("{noun} element in {delimiters} followed by \"{text}\" instead of space")
            }
        }
    }
}
