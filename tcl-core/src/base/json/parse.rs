//! Reading the text of a document, as RFC 8259 defines it, and comments besides.

use super::{Assembler, Node};
use crate::base::value::number::plain_decimal;
use crate::{Buffer, Error, Result, Text, TextBuffer, Value, budget};

/// Bytes scanned between two looks at the budget.
const STRIDE: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    Allowed,
    Refused,
}

/// Why a text is not JSON. It is cheap to make, since some commands only ask whether it is.
#[derive(Clone, Copy)]
pub(crate) struct Flaw {
    pub(crate) reason: Reason,
    byte_offset: usize,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Reason {
    #[error("Illegal character")]
    Character,
    #[error("Unexpected end of document")]
    End,
    #[error("Text after the end of the document")]
    Trailer,
    #[error("Unpaired surrogate")]
    Surrogate,
}

impl Flaw {
    /// The characters of `document` before the first that is wrong.
    pub(crate) fn offset(self, document: &str) -> Result<usize> {
        budget::work_bytes(self.byte_offset)?;
        Ok(document[..self.byte_offset].chars().count())
    }

    pub(crate) fn error(self, document: &Text) -> Error {
        self.offset(document).map_or_else(std::convert::identity, |offset| {
            let reason = self.reason.to_string();
            let code: [Value; 6] = [
                "RL".into(),
                "JSON".into(),
                "PARSE".into(),
                (&reason).into(),
                document.into(),
                offset.into(),
            ];
            Error::new(format!("Error parsing JSON value: {reason} at offset {offset}")).with_code(code)
        })
    }
}

/// The outer error is the budget's.
pub(crate) fn parse(text: &str) -> Result<Result<Node, Flaw>> {
    let mut tree = Assembler::default();
    let outcome = Parser { text, at: 0, comments: Comments::Allowed, tree: Some(&mut tree) }.run()?;
    Ok(outcome.map(|()| tree.finish()))
}

/// As [`parse`], building nothing.
pub(crate) fn validate(text: &str, comments: Comments) -> Result<Result<(), Flaw>> {
    Parser { text, at: 0, comments, tree: None }.run()
}

enum Halt {
    Flaw(Reason),
    Budget(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Budget(error)
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    comments: Comments,
    tree: Option<&'a mut Assembler>,
}

impl Parser<'_> {
    fn run(mut self) -> Result<Result<(), Flaw>> {
        match self.document() {
            Ok(()) => Ok(Ok(())),
            Err(Halt::Flaw(reason)) => Ok(Err(Flaw { reason, byte_offset: self.at })),
            Err(Halt::Budget(error)) => Err(error),
        }
    }

    fn document(&mut self) -> Result<(), Halt> {
        self.at = self.text.len() - self.text.strip_prefix('\u{FEFF}').unwrap_or(self.text).len();
        let mut closers = Buffer::new();
        loop {
            budget::work(3)?;
            if closers.last() == Some(&b'}') {
                self.key()?;
            }
            if let Some(closer) = self.begin_value()? {
                closers.push(closer)?;
                if self.next_token()? != Some(closer) {
                    continue;
                }
            }
            loop {
                match (self.next_token()?, closers.last()) {
                    (None, None) => return Ok(()),
                    (Some(_), None) => return Err(Halt::Flaw(Reason::Trailer)),
                    (Some(b','), _) => break self.at += 1,
                    (token, closer) if token.as_ref() == closer => self.at += 1,
                    _ => return Err(self.unexpected()),
                }
                budget::work(3)?;
                closers.pop();
                self.build(Assembler::close)?;
            }
        }
    }

    #[inline]
    fn build(&mut self, step: impl FnOnce(&mut Assembler) -> Result<()>) -> Result<(), Halt> {
        Ok(self.tree.as_deref_mut().map_or(Ok(()), step)?)
    }

    fn key(&mut self) -> Result<(), Halt> {
        self.next_token()?;
        let key = self.string()?;
        if let Some(tree) = &mut self.tree {
            tree.key(key);
        }
        self.next_token()?;
        self.expect(b':')
    }

    /// Reads a scalar, or else opens a container and gives the bracket that will close it.
    fn begin_value(&mut self) -> Result<Option<u8>, Halt> {
        let node = match self.next_token()? {
            Some(opener @ (b'[' | b'{')) => {
                self.at += 1;
                self.build(|tree| tree.open(opener == b'{'))?;
                return Ok(Some(if opener == b'{' { b'}' } else { b']' }));
            }
            Some(b'"') => {
                let (start, text) = (self.at + 1, self.string()?);
                let is_masked = text.starts_with('~')
                    && self.text[start..self.at].bytes().take(3).any(|byte| byte == b'\\');
                Node::String { text, is_masked }
            }
            Some(b't') => self.word("true", Node::Boolean(true))?,
            Some(b'f') => self.word("false", Node::Boolean(false))?,
            Some(b'n') => self.word("null", Node::Null)?,
            _ => self.number()?,
        };
        self.build(|tree| tree.add(node)).map(|()| None)
    }

    fn word(&mut self, word: &str, node: Node) -> Result<Node, Halt> {
        word.bytes().try_for_each(|byte| self.expect(byte)).map(|()| node)
    }

    fn number(&mut self) -> Result<Node, Halt> {
        let start = self.at;
        self.accept(b'-');
        if !self.accept(b'0') {
            self.digits()?;
        }
        if self.accept(b'.') {
            self.digits()?;
        }
        if self.accept(b'e') || self.accept(b'E') {
            let _has_sign = self.accept(b'+') || self.accept(b'-');
            self.digits()?;
        }
        let spelling = &self.text[start..self.at];
        Ok(match plain_decimal(spelling.as_bytes()) {
            Some(number) => Node::Number(Value::int(number)),
            None => Node::Number(self.kept(spelling)?.into()),
        })
    }

    fn digits(&mut self) -> Result<(), Halt> {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_digit())?;
        if self.at > start { Ok(()) } else { Err(self.unexpected()) }
    }

    /// A copy of `text`, if a tree is being built.
    #[inline]
    fn kept(&self, text: &str) -> Result<Text> {
        if self.tree.is_some() { Text::new(text) } else { Ok(Text::default()) }
    }

    fn string(&mut self) -> Result<Text, Halt> {
        self.expect(b'"')?;
        let mut decoded = TextBuffer::new();
        loop {
            let start = self.at;
            self.skip_while(|byte| byte >= b' ' && byte != b'"' && byte != b'\\')?;
            let plain = &self.text[start..self.at];
            if self.accept(b'"') {
                if decoded.is_empty() {
                    return Ok(self.kept(plain)?);
                }
                decoded.push_str(plain)?;
                return Ok(decoded.into());
            }
            budget::work(2)?;
            let escaped = self.escape()?;
            if self.tree.is_some() {
                decoded.push_str(plain)?;
                decoded.push(escaped)?;
            }
        }
    }

    fn escape(&mut self) -> Result<char, Halt> {
        self.expect(b'\\')?;
        let character = match self.peek() {
            Some(byte @ (b'"' | b'\\' | b'/')) => byte.into(),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{C}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => return self.unicode_escape(),
        };
        self.at += 1;
        Ok(character)
    }

    /// Text cannot hold half of a surrogate pair, and replacing it would change the document.
    fn unicode_escape(&mut self) -> Result<char, Halt> {
        let (start, first) = (self.at - 1, self.code_unit()?);
        let is_paired = (0xD800..0xDC00).contains(&first) && self.text[self.at..].starts_with("\\u");
        let second = if is_paired && self.accept(b'\\') { self.code_unit()? } else { 0 };
        char::decode_utf16([first, second]).next().and_then(Result::ok).ok_or_else(|| {
            self.at = start;
            Halt::Flaw(Reason::Surrogate)
        })
    }

    fn code_unit(&mut self) -> Result<u16, Halt> {
        self.expect(b'u')?;
        (0..4).try_fold(0, |unit, _| {
            let digit = self.peek().and_then(|byte| char::from(byte).to_digit(16));
            let digit = digit.ok_or_else(|| self.unexpected())?;
            self.at += 1;
            Ok(unit << 4 | digit as u16)
        })
    }

    /// Skips white space and comments, and gives the byte that follows them.
    #[inline]
    fn next_token(&mut self) -> Result<Option<u8>, Halt> {
        loop {
            match self.peek() {
                Some(byte) if is_blank(byte) => self.skip_while(is_blank)?,
                Some(b'/') if self.comments == Comments::Allowed => self.comment()?,
                token => return Ok(token),
            }
        }
    }

    fn comment(&mut self) -> Result<(), Halt> {
        self.at += 1;
        if self.accept(b'/') {
            return self.skip_while(|byte| byte != b'\n' && byte != b'\r');
        }
        self.expect(b'*')?;
        loop {
            self.skip_while(|byte| byte != b'*')?;
            self.expect(b'*')?;
            if self.accept(b'/') {
                return Ok(());
            }
        }
    }

    #[inline]
    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) -> Result<(), Halt> {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            let count = rest[..rest.len().min(STRIDE)].iter().take_while(|&&byte| is_skipped(byte)).count();
            self.at += count;
            budget::work(1 + count / 8)?;
            if count < STRIDE {
                return Ok(());
            }
        }
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn accept(&mut self, byte: u8) -> bool {
        let is_there = self.peek() == Some(byte);
        self.at += usize::from(is_there);
        is_there
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Result<(), Halt> {
        if self.accept(byte) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Halt {
        Halt::Flaw(if self.peek().is_some() { Reason::Character } else { Reason::End })
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}
