//! Finds the end of a nested script or array index, checking its syntax on an explicit stack.

use smallvec::SmallVec;

use crate::Span;
use crate::error::{Fault, ParseErrorKind};
use crate::scanner::{
    BLANK, CLOSE_BRACKET, CLOSE_PARENTHESIS, Classes, QUOTE, Reference, SUBSTITUTION, Scanner, TERMINATOR,
};

/// How deeply brackets, quotes and indices may nest. Whoever parses each level in turn takes time
/// in the square of the depth.
pub const MAX_NESTING: usize = 10_000;

const WORD_END: Classes = BLANK | TERMINATOR | CLOSE_BRACKET;

/// Where the cursor is within the innermost open delimiter.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    BeforeCommand,
    BetweenWords,
    InBareWord,
    InQuotes,
    InIndex,
}

#[derive(Clone, Copy)]
struct Level {
    open: usize,
    place: Place,
}

enum Step {
    Stay,
    /// The cursor is on a delimiter that opens another level.
    Open(Place),
    /// The cursor is on the delimiter that closes this level.
    Close,
}

impl Scanner<'_> {
    /// Skips the `[script]` that starts here, and returns what is inside the brackets.
    pub(crate) fn bracketed(&mut self) -> Result<Span, Fault> {
        self.nested(Place::BeforeCommand)
    }

    /// Skips the `(index)` that starts here, and returns what is inside the parentheses.
    pub(crate) fn index(&mut self) -> Result<Span, Fault> {
        self.nested(Place::InIndex)
    }

    fn nested(&mut self, place: Place) -> Result<Span, Fault> {
        let mut level = Level { open: self.at, place };
        let mut enclosing = SmallVec::<[Level; 8]>::new();
        self.at += 1;
        loop {
            match self.step(&mut level)? {
                Step::Stay => {}
                Step::Open(_) if enclosing.len() + 1 == MAX_NESTING => {
                    return Err(ParseErrorKind::TooDeep.at(self.at));
                }
                Step::Open(place) => {
                    enclosing.push(level);
                    level = Level { open: self.at, place };
                    self.at += 1;
                }
                Step::Close => {
                    let inside = self.since(level.open + 1);
                    self.at += 1;
                    if level.place == Place::InQuotes {
                        self.expect_word_end(WORD_END, ParseErrorKind::ExtraAfterQuote)?;
                    }
                    match enclosing.pop() {
                        Some(outer) => level = outer,
                        None => return Ok(inside),
                    }
                }
            }
        }
    }

    fn step(&mut self, level: &mut Level) -> Result<Step, Fault> {
        let (ends, unclosed) = match level.place {
            Place::BeforeCommand | Place::BetweenWords => return self.step_to_word(level),
            Place::InBareWord => (WORD_END, ParseErrorKind::MissingBracket),
            Place::InQuotes => (QUOTE, ParseErrorKind::MissingQuote),
            Place::InIndex => (CLOSE_PARENTHESIS, ParseErrorKind::MissingParenthesis),
        };
        self.skip_until(ends | SUBSTITUTION);
        let bare = level.place == Place::InBareWord;
        match self.peek().ok_or(unclosed.at(level.open))? {
            b'[' => return Ok(Step::Open(Place::BeforeCommand)),
            b'$' => {
                if let Reference::Element(_) = self.reference()? {
                    return Ok(Step::Open(Place::InIndex));
                }
            }
            // Only the first byte of a sequence can be mistaken for syntax.
            b'\\' if !(bare && self.at_continuation()) => self.at += 2,
            _ if bare => level.place = Place::BetweenWords,
            _ => return Ok(Step::Close),
        }
        Ok(Step::Stay)
    }

    fn step_to_word(&mut self, level: &mut Level) -> Result<Step, Fault> {
        match level.place {
            Place::BeforeCommand => self.skip_to_command(),
            _ => self.skip_blanks(),
        }
        level.place = Place::BetweenWords;
        self.skip_expansion_prefix();
        match self.peek().ok_or(ParseErrorKind::MissingBracket.at(level.open))? {
            b']' => return Ok(Step::Close),
            b'"' => return Ok(Step::Open(Place::InQuotes)),
            b'\n' | b';' => level.place = Place::BeforeCommand,
            b'{' => {
                self.braced()?;
                self.expect_word_end(WORD_END, ParseErrorKind::ExtraAfterBrace)?;
            }
            _ => level.place = Place::InBareWord,
        }
        Ok(Step::Stay)
    }
}
