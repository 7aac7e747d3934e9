//! A line of source with a caret under a part of it.

use std::fmt;

use crate::{Position, Span};

/// The most bytes shown before the start of the span, and from there on.
const BEFORE: usize = 80;
const AFTER: usize = 120;
const CUT: &str = "...";

/// The line on which a span starts. It displays as two lines, the second of which marks the span.
///
/// A long line is cut around the span, and control characters are replaced, so it is safe to print
/// whoever wrote the source.
///
/// ```
/// use tcl_parse::{Excerpt, Span};
///
/// let excerpt = Excerpt::new("set a 1\nputs $b", Span::new(13, 15));
/// assert_eq!(excerpt.to_string(), "    2 | puts $b\n      |      ^^");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    position: Position,
    text: String,
    /// The characters of `text` before the mark, and under it.
    indent: usize,
    width: usize,
}

impl Excerpt {
    /// The excerpt of `source` for `span`. This takes time linear in the span's start.
    pub fn new(source: &str, span: Span) -> Self {
        Self::at(source, span, span.position(source))
    }

    pub(crate) fn at(source: &str, span: Span, position: Position) -> Self {
        let (before, after) = source.split_at(source.floor_char_boundary(span.start));
        let near_before = &before[before.ceil_char_boundary(before.len().saturating_sub(BEFORE))..];
        let near_after = &after[..after.floor_char_boundary(AFTER)];
        let head = near_before.rsplit('\n').next().unwrap_or_default();
        let tail = near_after.lines().next().unwrap_or_default();
        let cut = |is_whole: bool| if is_whole { "" } else { CUT };
        let (before, after) = (&before[..before.len() - head.len()], &after[tail.len()..]);
        let opening = cut(before.is_empty() || before.ends_with('\n'));
        let closing = cut(after.is_empty() || after.starts_with(['\n', '\r']));
        Self {
            position,
            text: [opening, head, tail, closing].concat().chars().map(printable).collect(),
            indent: opening.len() + head.chars().count(),
            width: tail[..tail.floor_char_boundary(span.len())].trim_end().chars().count().max(1),
        }
    }

    /// The same excerpt, of a source that is a part of a file and begins after so many lines and columns.
    #[must_use]
    pub fn after(self, lines: usize, columns: usize) -> Self {
        Self { position: self.position.moved(lines, columns), ..self }
    }

    /// Where the span starts.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The line, as it is shown.
    pub fn text(&self) -> &str {
        &self.text
    }
}

fn printable(character: char) -> char {
    match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = format!("{:5}", self.position.line());
        let (margin, indent) = (" ".repeat(number.len()), " ".repeat(self.indent));
        write!(formatter, "{number} | {}\n{margin} | {indent}{}", self.text, "^".repeat(self.width))
    }
}
