//! The switches a pattern is compiled with, and the directors and embedded options that amend them.

use super::SyntaxError;
use super::lexer::{Flavor, Lexer};
use super::notes::Note;
use crate::Result;

/// The switches of `regexp` that change what a pattern means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub nocase: bool,
    pub expanded: bool,
    /// `.` and `[^…]` do not match a newline.
    pub line_stop: bool,
    /// `^` and `$` also match next to a newline.
    pub line_anchor: bool,
}

impl Lexer<'_> {
    /// Reads a leading `***:` or `***=`, then a leading `(?xyz)`.
    pub(super) fn read_preamble(&mut self) -> Result<()> {
        if self.rest.len() > 3 && self.eat("***") {
            self.notes.add(Note::NonPosix);
            match self.bump() {
                Some(':') => {}
                Some('=') => self.flavor = Flavor::Literal,
                Some('?') => return Err(SyntaxError::VersionQuery.into()),
                _ => return Err(SyntaxError::Quantifier.into()),
            }
        }
        let has_options =
            self.rest.strip_prefix("(?").is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        if self.flavor == Flavor::Advanced && has_options {
            self.eat("(?");
            self.notes.add(Note::NonPosix);
            while !self.eat(")") {
                self.read_embedded_option()?;
            }
        }
        if self.flavor == Flavor::Literal {
            self.options.expanded = false;
        }
        Ok(())
    }

    fn read_embedded_option(&mut self) -> Result<()> {
        let letter = self.bump();
        let options = &mut self.options;
        match letter {
            Some('b') => self.flavor = Flavor::Basic,
            Some('e') => self.flavor = Flavor::Extended,
            Some('q') => self.flavor = Flavor::Literal,
            Some('c') => options.nocase = false,
            Some('i') => options.nocase = true,
            Some('t') => options.expanded = false,
            Some('x') => options.expanded = true,
            Some('m' | 'n') => (options.line_stop, options.line_anchor) = (true, true),
            Some('p') => (options.line_stop, options.line_anchor) = (true, false),
            Some('w') => (options.line_stop, options.line_anchor) = (false, true),
            Some('s') => (options.line_stop, options.line_anchor) = (false, false),
            _ => return Err(SyntaxError::Option.into()),
        }
        Ok(())
    }
}
