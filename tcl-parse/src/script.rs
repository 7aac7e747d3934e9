//! Splits a script into commands and comments.

use std::iter::FusedIterator;

use crate::error::Fault;
use crate::scanner::{Scanner, TERMINATOR};
use crate::{ParseError, Span, Word};

/// A command of at least one word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    span: Span,
    words: Vec<Word>,
}

impl Command {
    /// The text that `errorInfo` quotes: from the first word up to the terminator.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The words, the command's name first.
    pub fn words(&self) -> &[Word] {
        &self.words
    }
}

/// The iterator that [`commands`] returns.
#[derive(Clone, Debug)]
pub struct Commands<'a> {
    scanner: Scanner<'a>,
}

/// The commands of the script `within` `source`, ending after the first error.
///
/// Comments and empty commands are skipped. Nested scripts and array indexes are checked, but
/// given only as spans.
pub fn commands(source: &str, within: Span) -> Commands<'_> {
    Commands { scanner: Scanner::new(source, within) }
}

impl<'a> Commands<'a> {
    /// Has `gauge` asked for so many more bytes whenever a large command needs more than any before
    /// it. If it refuses, parsing ends with [`TooLarge`](crate::ParseErrorKind::TooLarge).
    #[must_use]
    pub fn gauged(mut self, gauge: &'a dyn Fn(usize) -> bool) -> Self {
        self.scanner.allowance.gauge = Some(gauge);
        self
    }

    /// As [`is_complete`], for the rest of the script.
    pub fn is_complete(mut self) -> bool {
        match self.find_map(Result::err) {
            Some(error) => !error.is_incomplete(),
            None => !ends_with_continuation(self.scanner.source),
        }
    }

    fn command(&mut self) -> Result<Command, Fault> {
        self.scanner.allowance.start_command();
        let start = self.scanner.at;
        let mut words = Vec::new();
        while !self.scanner.at_end_or(TERMINATOR) {
            self.scanner.hold::<Word>()?;
            words.push(self.scanner.word()?);
            self.scanner.skip_blanks();
        }
        Ok(Command { span: self.scanner.since(start), words })
    }
}

impl Iterator for Commands<'_> {
    type Item = Result<Command, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.scanner.skip_to_command();
        self.scanner.peek()?;
        let start = self.scanner.at;
        Some(self.command().map_err(|fault| {
            self.scanner.finish();
            fault.in_command(self.scanner.source, start)
        }))
    }
}

impl FusedIterator for Commands<'_> {}

/// The comments between the commands of the script `within` `source`, each from its `#` up to its
/// newline. They end at the first syntax error.
///
/// ```
/// use tcl_parse::{Span, comments};
///
/// let source = "set a #1 ;# why\n";
/// let found: Vec<_> = comments(source, Span::of(source)).map(|span| span.text(source)).collect();
/// assert_eq!(found, ["# why"]);
/// ```
pub fn comments(source: &str, within: Span) -> impl Iterator<Item = Span> {
    let mut commands = commands(source, within);
    std::iter::from_fn(move || {
        loop {
            if let Some(comment) = commands.scanner.next_comment() {
                return Some(comment);
            }
            commands.next()?.ok()?;
        }
    })
}

/// Whether `source` needs no more lines, as `info complete` tells. A script with an error that more
/// text cannot mend is complete.
pub fn is_complete(source: &str) -> bool {
    commands(source, Span::of(source)).is_complete()
}

fn ends_with_continuation(source: &str) -> bool {
    source
        .strip_suffix('\n')
        .is_some_and(|line| line.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1)
}
