//! A cursor over source text, with the lexical steps that involve no nesting.

use crate::Span;
use crate::allowance::Allowance;
use crate::error::{Fault, ParseErrorKind};
use crate::search::find_any;

/// A set of byte classes.
pub(crate) type Classes = u8;

/// White space that separates words.
pub(crate) const BLANK: Classes = 1;
/// What ends a command.
pub(crate) const TERMINATOR: Classes = 1 << 1;
/// What may start a substitution.
pub(crate) const SUBSTITUTION: Classes = 1 << 2;
pub(crate) const QUOTE: Classes = 1 << 3;
pub(crate) const CLOSE_PARENTHESIS: Classes = 1 << 4;
pub(crate) const CLOSE_BRACKET: Classes = 1 << 5;
/// What may stand in a variable name or a bareword.
const NAME: Classes = 1 << 6;

const CLASSES: [Classes; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b' ' | b'\t' | b'\r' | 0x0b | 0x0c => BLANK,
            b'\n' | b';' => TERMINATOR,
            b'$' | b'[' | b'\\' => SUBSTITUTION,
            b'"' => QUOTE,
            b')' => CLOSE_PARENTHESIS,
            b']' => CLOSE_BRACKET,
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => NAME,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[inline]
pub(crate) fn is_in(byte: u8, classes: Classes) -> bool {
    CLASSES[usize::from(byte)] & classes != 0
}

/// Whether `byte` separates list elements.
#[inline]
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The offset of the brace that closes the one at `open`.
pub(crate) fn matching_brace(bytes: &[u8], open: usize) -> Option<usize> {
    let mut depth = 1_usize;
    let mut at = open + 1;
    loop {
        at += find_any(*b"{}\\", bytes.get(at..)?)?;
        match bytes[at] {
            b'{' => depth += 1,
            b'\\' => at += 1,
            _ if depth == 1 => return Some(at),
            _ => depth -= 1,
        }
        at += 1;
    }
}

/// What follows a `$`.
pub(crate) enum Reference {
    /// No name: the `$` stands for itself.
    Dollar,
    /// A name without an index.
    Scalar(Span),
    /// An array's name. The cursor is on the `(`.
    Element(Span),
}

#[derive(Clone, Debug)]
pub(crate) struct Scanner<'a> {
    /// The source, cut off where parsing has to stop.
    pub source: &'a str,
    pub at: usize,
    pub allowance: Allowance<'a>,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(source: &'a str, within: Span) -> Self {
        let source = &source[..source.floor_char_boundary(within.end)];
        Self { source, at: source.ceil_char_boundary(within.start), allowance: Allowance::default() }
    }

    #[inline]
    pub(crate) fn peek(&self) -> Option<u8> {
        self.source.as_bytes().get(self.at).copied()
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        self.source.as_bytes().get(self.at..).unwrap_or_default()
    }

    pub(crate) fn rest_text(&self) -> &'a str {
        self.source.get(self.at..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    /// Accounts for one more `T` in the command that is being parsed.
    pub(crate) fn hold<T>(&mut self) -> Result<(), Fault> {
        if self.allowance.take(size_of::<T>()) { Ok(()) } else { Err(ParseErrorKind::TooLarge.at(self.at)) }
    }

    pub(crate) fn finish(&mut self) {
        self.at = self.source.len();
    }

    #[inline]
    pub(crate) fn at_continuation(&self) -> bool {
        matches!(self.rest(), [b'\\', b'\n', ..])
    }

    /// Whether the text ends here, or the next byte is in one of the `classes`.
    #[inline]
    pub(crate) fn at_end_or(&self, classes: Classes) -> bool {
        self.peek().is_none_or(|byte| is_in(byte, classes))
    }

    #[inline]
    pub(crate) fn at_name(&self) -> bool {
        self.peek().is_some_and(|byte| is_in(byte, NAME))
    }

    #[inline]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.at += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }

    #[inline]
    pub(crate) fn skip_until(&mut self, classes: Classes) {
        self.skip_while(|byte| !is_in(byte, classes));
    }

    pub(crate) fn skip_name(&mut self) {
        self.skip_while(|byte| is_in(byte, NAME));
    }

    #[inline]
    fn skip_continued(&mut self, wanted: impl Fn(u8) -> bool + Copy) {
        self.skip_while(wanted);
        while self.at_continuation() {
            self.at += 2;
            self.skip_while(wanted);
        }
    }

    /// Skips what separates two words of a command.
    #[inline]
    pub(crate) fn skip_blanks(&mut self) {
        self.skip_continued(|byte| is_in(byte, BLANK));
    }

    /// Skips all white space, newlines included.
    pub(crate) fn skip_space(&mut self) {
        self.skip_continued(is_space);
    }

    /// Skips blanks and empty commands, then the comment that follows them if there is one.
    pub(crate) fn next_comment(&mut self) -> Option<Span> {
        self.skip_continued(|byte| is_in(byte, BLANK | TERMINATOR));
        let start = self.at;
        if self.peek()? != b'#' {
            return None;
        }
        while let Some(distance) = find_any(*b"\n\\\\", self.rest()) {
            self.at += distance;
            if self.peek() == Some(b'\n') {
                return Some(self.since(start));
            }
            self.at += 2;
        }
        self.finish();
        Some(self.since(start))
    }

    /// Moves to the first word of the next command, or to the end.
    pub(crate) fn skip_to_command(&mut self) {
        while self.next_comment().is_some() {}
    }

    /// Skips a `{*}` that is followed by more of the same word.
    #[inline]
    pub(crate) fn skip_expansion_prefix(&mut self) -> bool {
        let [b'{', b'*', b'}', word @ ..] = self.rest() else { return false };
        let expands = match word {
            [] | [b'\\', b'\n', ..] => false,
            [next, ..] => !is_in(*next, BLANK | TERMINATOR),
        };
        if expands {
            self.at += 3;
        }
        expands
    }

    /// Skips the braced text that starts here, and returns what is inside the braces.
    pub(crate) fn braced(&mut self) -> Result<Span, Fault> {
        let open = self.at;
        match matching_brace(self.source.as_bytes(), open) {
            Some(close) => {
                self.at = close + 1;
                Ok(Span::new(open + 1, close))
            }
            None if has_brace_in_comment(self.rest()) => Err(ParseErrorKind::MissingBraceInComment.at(open)),
            None => Err(ParseErrorKind::MissingBrace.at(open)),
        }
    }

    /// Checks that a word ends here, after its closing delimiter.
    #[inline]
    pub(crate) fn expect_word_end(&self, ends: Classes, otherwise: ParseErrorKind) -> Result<(), Fault> {
        if self.at_end_or(ends) || self.at_continuation() { Ok(()) } else { Err(otherwise.at(self.at)) }
    }

    /// Skips the `$` that is here and the name after it.
    pub(crate) fn reference(&mut self) -> Result<Reference, Fault> {
        self.at += 1;
        let start = self.at;
        if self.peek() == Some(b'{') {
            let length =
                find_any([b'}'; 3], self.rest()).ok_or(ParseErrorKind::MissingVariableBrace.at(start))?;
            self.at += length + 1;
            return Ok(Reference::Scalar(Span::new(start + 1, start + length)));
        }
        self.skip_name();
        while self.rest().starts_with(b"::") {
            self.skip_while(|byte| byte == b':');
            self.skip_name();
        }
        let name = self.since(start);
        Ok(match self.peek() {
            Some(b'(') => Reference::Element(name),
            _ if name.is_empty() => Reference::Dollar,
            _ => Reference::Scalar(name),
        })
    }
}

/// Whether some line has a `{` after a `#` that follows white space.
fn has_brace_in_comment(text: &[u8]) -> bool {
    let mut in_comment = false;
    text.windows(2).any(|pair| {
        match pair[1] {
            b'\n' => in_comment = false,
            b'#' => in_comment |= is_space(pair[0]),
            _ => {}
        }
        in_comment && pair[1] == b'{'
    })
}
