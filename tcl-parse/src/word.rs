//! The words of a command.

use smallvec::SmallVec;

use crate::error::{Fault, ParseErrorKind};
use crate::scanner::{BLANK, Classes, QUOTE, Scanner, TERMINATOR};
use crate::search::find_any;
use crate::{Part, Span, Substitutions, backslash};

const WORD_END: Classes = BLANK | TERMINATOR;

pub(crate) type Parts = SmallVec<[Part; 1]>;

/// How a word is delimited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quoting {
    /// By white space alone.
    Bare,
    /// By double quotes.
    Quoted,
    /// By braces.
    Braced,
}

/// One word of a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    span: Span,
    expands: bool,
    quoting: Quoting,
    parts: Parts,
}

impl Word {
    /// The whole word, with its delimiters and any `{*}`.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What is inside the delimiters.
    pub fn content(&self) -> Span {
        let prefix = if self.expands { "{*}".len() } else { 0 };
        let delimiter = usize::from(self.quoting != Quoting::Bare);
        Span::new(self.span.start + prefix + delimiter, self.span.end - delimiter)
    }

    /// Whether the word starts with `{*}`.
    pub fn expands(&self) -> bool {
        self.expands
    }

    /// How the word is delimited.
    pub fn quoting(&self) -> Quoting {
        self.quoting
    }

    /// The parts that make up the content. An empty word has none, and the only substitution in a
    /// braced word is backslash-newline.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }
}

impl Scanner<'_> {
    /// Reads the word of an outermost command that starts here.
    pub(crate) fn word(&mut self) -> Result<Word, Fault> {
        let start = self.at;
        let expands = self.skip_expansion_prefix();
        let (quoting, parts) = match self.peek() {
            Some(b'{') => {
                let parts = self.braced_parts()?;
                self.expect_word_end(WORD_END, ParseErrorKind::ExtraAfterBrace)?;
                (Quoting::Braced, parts)
            }
            Some(b'"') => {
                let parts = self.quoted_parts()?;
                self.expect_word_end(WORD_END, ParseErrorKind::ExtraAfterQuote)?;
                (Quoting::Quoted, parts)
            }
            _ => (Quoting::Bare, self.bare_parts()?),
        };
        Ok(Word { span: self.since(start), expands, quoting, parts })
    }

    #[inline]
    fn add_part(&mut self, parts: &mut Parts, part: Part) -> Result<(), Fault> {
        if !parts.is_empty() {
            self.hold::<Part>()?;
        }
        parts.push(part);
        Ok(())
    }

    fn bare_parts(&mut self) -> Result<Parts, Fault> {
        let mut parts = Parts::new();
        while !self.at_end_or(WORD_END) && !self.at_continuation() {
            let part = self.part(Substitutions::ALL, WORD_END)?;
            self.add_part(&mut parts, part)?;
        }
        Ok(parts)
    }

    pub(crate) fn quoted_parts(&mut self) -> Result<Parts, Fault> {
        let unclosed = ParseErrorKind::MissingQuote.at(self.at);
        let mut parts = Parts::new();
        self.at += 1;
        while self.peek().ok_or(unclosed)? != b'"' {
            let part = self.part(Substitutions::ALL, QUOTE)?;
            self.add_part(&mut parts, part)?;
        }
        self.at += 1;
        Ok(parts)
    }

    pub(crate) fn braced_parts(&mut self) -> Result<Parts, Fault> {
        let Span { start: mut text_start, end } = self.braced()?;
        let bytes = &self.source.as_bytes()[..end];
        let mut parts = Parts::new();
        let mut at = text_start;
        while let Some(distance) = bytes.get(at..).and_then(|rest| find_any([b'\\'; 3], rest)) {
            at += distance;
            if bytes.get(at + 1) != Some(&b'\n') {
                at += 2;
                continue;
            }
            if text_start < at {
                self.add_part(&mut parts, Part::Text(Span::new(text_start, at)))?;
            }
            text_start = at + backslash(&self.source[at..end]).1;
            self.add_part(&mut parts, Part::Backslash(Span::new(at, text_start)))?;
            at = text_start;
        }
        if text_start < end {
            parts.push(Part::Text(Span::new(text_start, end)));
        }
        Ok(parts)
    }
}
