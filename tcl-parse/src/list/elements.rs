//! Splits the text of a list into elements.

use std::borrow::Cow;

use super::error::{ListError, Problem};
use crate::scanner::{is_space, matching_brace};
use crate::{Span, backslash};

/// One element of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    content: Span,
    delimited: bool,
    escaped: bool,
}

impl Element {
    /// The whole element, with its braces or quotes.
    #[inline]
    pub fn span(&self) -> Span {
        let delimiter = usize::from(self.delimited);
        Span::new(self.content.start - delimiter, self.content.end + delimiter)
    }

    /// What is inside the braces or quotes.
    #[inline]
    pub fn content(&self) -> Span {
        self.content
    }

    /// The element's value: its content, with backslash sequences decoded unless it is braced.
    #[inline]
    pub fn text<'a>(&self, source: &'a str) -> Cow<'a, str> {
        let content = self.content.text(source);
        if self.escaped { Cow::Owned(unescape(content)) } else { Cow::Borrowed(content) }
    }
}

fn unescape(mut text: &str) -> String {
    let mut decoded = String::with_capacity(text.len());
    while let Some(at) = text.bytes().position(|byte| byte == b'\\') {
        let (character, length) = backslash(&text[at..]);
        decoded.push_str(&text[..at]);
        decoded.push(character);
        text = &text[at + length..];
    }
    decoded + text
}

/// The elements of the list `text`, ending after the first error.
#[inline]
pub fn elements(text: &str) -> impl Iterator<Item = Result<Element, ListError>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        at += text.as_bytes()[at..].iter().position(|&byte| !is_space(byte))?;
        let element = element_at(text, at);
        at = element.as_ref().map_or(text.len(), |element| element.span().end);
        Some(element)
    })
}

#[inline]
fn element_at(text: &str, start: usize) -> Result<Element, ListError> {
    let bytes = text.as_bytes();
    let (close, escaped, delimiters) = match bytes[start] {
        b'{' => match matching_brace(bytes, start) {
            Some(close) => (close, false, "braces"),
            None => return Err(ListError::new(Problem::OpenBrace, start)),
        },
        b'"' => match unescaped_run(text, start + 1, |byte| byte == b'"') {
            (close, escaped) if close < text.len() => (close, escaped, "quotes"),
            _ => return Err(ListError::new(Problem::OpenQuote, start)),
        },
        _ => {
            let (end, escaped) = unescaped_run(text, start, is_space);
            return Ok(Element { content: Span::new(start, end), delimited: false, escaped });
        }
    };
    if bytes.get(close + 1).is_some_and(|&byte| !is_space(byte)) {
        return Err(ListError::junk(delimiters, text, close + 1));
    }
    Ok(Element { content: Span::new(start + 1, close), delimited: true, escaped })
}

/// Finds the first unescaped byte that `ends` the run, and tells whether a backslash came before.
#[inline]
fn unescaped_run(text: &str, mut at: usize, ends: impl Fn(u8) -> bool) -> (usize, bool) {
    let mut escaped = false;
    while let Some(&byte) = text.as_bytes().get(at) {
        if byte == b'\\' {
            escaped = true;
            at += backslash(&text[at..]).1;
        } else if ends(byte) {
            break;
        } else {
            at += 1;
        }
    }
    (at, escaped)
}
