//! Splits a pattern into tokens, hiding the differences between the flavors from the parser.

use super::notes::{Note, Notes};
use super::{Options, SyntaxError};
use crate::Result;
use crate::builtins::regexp::engine::charset::Class;
use crate::builtins::regexp::engine::tree::{Assertion, Preference, Quantifier};

const MAX_COUNT: u32 = 255;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flavor {
    Advanced,
    Extended,
    Basic,
    Literal,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// Nothing has been read yet.
    Start,
    End,
    /// A code point, which an escape may make a surrogate.
    Char(u32),
    Any,
    Class {
        class: Class,
        negated: bool,
    },
    /// The `[` of a bracket expression; [`Lexer::read_bracket`] reads the rest.
    Bracket,
    Assert(Assertion),
    Backref(u32),
    Open {
        capturing: bool,
    },
    Lookahead {
        negated: bool,
    },
    Close,
    Bar,
    Quantifier(Quantifier),
    /// The `{` of a bound; [`Lexer::read_bound`] reads the rest.
    Bound,
}

pub(super) struct Lexer<'a> {
    pub rest: &'a str,
    pub flavor: Flavor,
    pub options: Options,
    pub notes: Notes,
    pub token: Token,
    /// Capturing parentheses opened so far, which tells `\12` the back-reference from `\12` the newline.
    pub groups: u32,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(pattern: &'a str, options: Options) -> Result<Self> {
        let (flavor, token) = (Flavor::Advanced, Token::Start);
        let mut lexer = Lexer { rest: pattern, flavor, options, notes: Notes::default(), token, groups: 0 };
        lexer.read_preamble()?;
        lexer.advance()?;
        Ok(lexer)
    }

    pub(crate) fn bump(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    pub(crate) fn eat(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }

    pub(crate) fn eat_digit(&mut self, radix: u32) -> Option<u32> {
        let digit = self.rest.chars().next()?.to_digit(radix)?;
        self.bump();
        Some(digit)
    }

    fn skip_past(&mut self, terminator: char) {
        self.rest = self.rest.split_once(terminator).map_or("", |(_, rest)| rest);
    }

    /// Skips the white space and comments of the expanded syntax.
    fn skip_layout(&mut self) {
        while self.options.expanded {
            match self.rest.chars().next() {
                Some('#') => self.skip_past('\n'),
                Some(ch) if Class::Space.contains(ch) => self.rest = &self.rest[ch.len_utf8()..],
                _ => return,
            }
            self.notes.add(Note::NonPosix);
        }
    }

    /// Replaces the current token with the next.
    pub(crate) fn advance(&mut self) -> Result<()> {
        self.skip_layout();
        while self.flavor == Flavor::Advanced && self.eat("(?#") {
            self.notes.add(Note::NonPosix);
            self.skip_past(')');
            self.skip_layout();
        }
        self.token = match (self.bump(), self.flavor) {
            (None, _) => Token::End,
            (Some(ch), Flavor::Literal) => Token::Char(ch.into()),
            (Some('.'), _) => Token::Any,
            (Some('['), _) if self.eat("[:<:]]") => self.word_assertion(Assertion::WordStart),
            (Some('['), _) if self.eat("[:>:]]") => self.word_assertion(Assertion::WordEnd),
            (Some('['), _) => Token::Bracket,
            (Some(ch), Flavor::Basic) => self.basic_token(ch)?,
            (Some(ch), _) => self.extended_token(ch)?,
        };
        Ok(())
    }

    fn extended_token(&mut self, ch: char) -> Result<Token> {
        Ok(match ch {
            '|' => Token::Bar,
            '*' => Token::Quantifier(self.quantifier(0, None)),
            '+' => Token::Quantifier(self.quantifier(1, None)),
            '?' => Token::Quantifier(self.quantifier(0, Some(1))),
            '{' => self.brace(),
            '(' if self.flavor == Flavor::Advanced && self.eat("?") => self.special_group()?,
            '(' => Token::Open { capturing: true },
            ')' => {
                if matches!(self.token, Token::Open { .. }) {
                    self.notes.add(Note::Unspecified);
                }
                Token::Close
            }
            '^' => self.caret(),
            '$' => self.dollar(),
            '\\' if self.flavor == Flavor::Advanced => self.read_escape()?,
            '\\' => {
                let quoted = self.bump().ok_or(SyntaxError::Escape)?;
                self.quoted(quoted)
            }
            _ => Token::Char(ch.into()),
        })
    }

    fn basic_token(&mut self, ch: char) -> Result<Token> {
        let opens_group = matches!(self.token, Token::Open { .. });
        let leads = opens_group || self.token == Token::Start;
        Ok(match ch {
            '*' if !leads && self.token != self.caret() => Token::Quantifier(self.quantifier(0, None)),
            '^' if leads => {
                if opens_group {
                    self.notes.add(Note::Unspecified);
                }
                self.caret()
            }
            '$' => {
                self.skip_layout();
                if self.rest.starts_with("\\)") {
                    self.notes.add(Note::Unspecified);
                } else if !self.rest.is_empty() {
                    return Ok(Token::Char(ch.into()));
                }
                self.dollar()
            }
            '\\' => match self.bump().ok_or(SyntaxError::Escape)? {
                '{' => Token::Bound,
                '(' => Token::Open { capturing: true },
                ')' => Token::Close,
                '<' => self.word_assertion(Assertion::WordStart),
                '>' => self.word_assertion(Assertion::WordEnd),
                digit @ '1'..='9' => Token::Backref(u32::from(digit) - u32::from('0')),
                quoted => self.quoted(quoted),
            },
            _ => Token::Char(ch.into()),
        })
    }

    fn caret(&self) -> Token {
        Token::Assert(if self.options.line_anchor { Assertion::LineStart } else { Assertion::FirstLineStart })
    }

    fn dollar(&self) -> Token {
        Token::Assert(if self.options.line_anchor { Assertion::LineEnd } else { Assertion::TextEnd })
    }

    pub(crate) fn word_assertion(&mut self, assertion: Assertion) -> Token {
        self.notes.add(Note::NonPosix);
        self.notes.add(Note::Locale);
        Token::Assert(assertion)
    }

    /// A character after a backslash, in the flavors that have no escapes.
    fn quoted(&mut self, ch: char) -> Token {
        if Class::Alnum.contains(ch) {
            self.notes.add(Note::EscapedAlphanumeric);
            self.notes.add(Note::Unspecified);
        }
        Token::Char(ch.into())
    }

    fn brace(&mut self) -> Token {
        self.skip_layout();
        if self.rest.starts_with(|ch| Class::Digit.contains(ch)) {
            return Token::Bound;
        }
        self.notes.add(Note::LiteralBrace);
        self.notes.add(Note::Unspecified);
        Token::Char('{'.into())
    }

    fn special_group(&mut self) -> Result<Token> {
        self.notes.add(Note::NonPosix);
        match self.bump() {
            Some(':') => Ok(Token::Open { capturing: false }),
            Some(sign @ ('=' | '!')) => {
                self.notes.add(Note::Lookahead);
                Ok(Token::Lookahead { negated: sign == '!' })
            }
            _ => Err(SyntaxError::Quantifier.into()),
        }
    }

    /// Completes a quantifier with the `?` that may follow it.
    fn quantifier(&mut self, min: u8, max: Option<u8>) -> Quantifier {
        let mut preference = Preference::Longest;
        if self.flavor == Flavor::Advanced && self.eat("?") {
            self.notes.add(Note::NonPosix);
            preference = Preference::Shortest;
        }
        Quantifier { min, max, preference: Some(preference) }
    }

    /// Reads what follows the `{` of a bound.
    pub(crate) fn read_bound(&mut self) -> Result<Quantifier> {
        self.notes.add(Note::Bounds);
        let min = self.read_count()?.unwrap_or(0);
        let is_range = self.eat(",");
        let max = if is_range { self.read_count()? } else { Some(min) };
        if self.rest.is_empty() {
            return Err(SyntaxError::Braces.into());
        }
        let close = if self.flavor == Flavor::Basic { "\\}" } else { "}" };
        if !self.eat(close) || max.is_some_and(|max| max < min) {
            return Err(SyntaxError::Count.into());
        }
        let quantifier = self.quantifier(min, max);
        Ok(Quantifier { preference: quantifier.preference.filter(|_| is_range), ..quantifier })
    }

    fn read_count(&mut self) -> Result<Option<u8>> {
        let mut count = None;
        self.skip_layout();
        while let Some(digit) = self.eat_digit(10) {
            let so_far = count.unwrap_or(0);
            if so_far >= MAX_COUNT {
                return Err(SyntaxError::Count.into());
            }
            count = Some(so_far * 10 + digit);
            self.skip_layout();
        }
        if self.rest.is_empty() {
            return Err(SyntaxError::Braces.into());
        }
        Ok(count.map(u8::try_from).transpose().map_err(|_| SyntaxError::Count)?)
    }
}
