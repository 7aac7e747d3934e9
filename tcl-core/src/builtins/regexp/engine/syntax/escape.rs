//! The backslash escapes of the advanced flavor.

use super::SyntaxError;
use super::lexer::{Lexer, Token};
use super::notes::Note;
use crate::Result;
use crate::builtins::regexp::engine::charset::Class;
use crate::builtins::regexp::engine::tree::Assertion;

impl Lexer<'_> {
    /// Reads what follows a backslash.
    pub(super) fn read_escape(&mut self) -> Result<Token> {
        let escape = self.rest;
        let letter = self.bump().ok_or(SyntaxError::Escape)?;
        if !Class::Alnum.contains(letter) {
            return Ok(Token::Char(letter.into()));
        }
        self.notes.add(Note::NonPosix);
        if matches!(letter, 'c' | 'e' | 'x') {
            self.notes.add(Note::Unportable);
        }
        if matches!(letter, 'a' | 'e' | 'd' | 'D' | 's' | 'S' | 'w' | 'W') {
            self.notes.add(Note::Locale);
        }
        let negated = letter.is_ascii_uppercase();
        Ok(match letter {
            'a' => Token::Char(0x07),
            'b' => Token::Char(0x08),
            't' => Token::Char(0x09),
            'n' => Token::Char(0x0a),
            'v' => Token::Char(0x0b),
            'f' => Token::Char(0x0c),
            'r' => Token::Char(0x0d),
            'e' => Token::Char(0x1b),
            'B' => Token::Char('\\'.into()),
            'c' => Token::Char(u32::from(self.bump().ok_or(SyntaxError::Escape)?) & 0x1f),
            'x' => self.read_code(16, 2, 0xff)?,
            'u' => self.read_code(16, 4, 0xffff)?,
            'U' => self.read_code(16, 8, char::MAX.into())?,
            'd' | 'D' => Token::Class { class: Class::Digit, negated },
            's' | 'S' => Token::Class { class: Class::Space, negated },
            'w' | 'W' => Token::Class { class: Class::Word, negated },
            'A' => Token::Assert(Assertion::TextStart),
            'Z' => Token::Assert(Assertion::TextEnd),
            'm' => self.word_assertion(Assertion::WordStart),
            'M' => self.word_assertion(Assertion::WordEnd),
            'y' => self.word_assertion(Assertion::WordEdge),
            'Y' => self.word_assertion(Assertion::NotWordEdge),
            '0'..='9' => {
                self.rest = escape;
                self.read_number()?
            }
            _ => return Err(SyntaxError::Escape.into()),
        })
    }

    /// Reads at least one and at most `digits` digits, leaving one that would take the code past `max`.
    fn read_code(&mut self, radix: u32, digits: usize, max: u32) -> Result<Token> {
        let mut code = self.eat_digit(radix).ok_or(SyntaxError::Escape)?;
        for _ in 1..digits {
            if code > max / radix {
                break;
            }
            let Some(digit) = self.eat_digit(radix) else { break };
            code = code * radix + digit;
        }
        Ok(Token::Char(code))
    }

    /// One digit is a back-reference, and so are several if there is such a group; the rest is octal.
    fn read_number(&mut self) -> Result<Token> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        if !digits.starts_with('0')
            && let Ok(group) = digits.parse()
            && (length == 1 || group <= self.groups)
        {
            self.rest = rest;
            return Ok(Token::Backref(group));
        }
        self.notes.add(Note::Unportable);
        self.read_code(8, 3, 0xff)
    }
}
