//! Lines and columns, for people.

use std::fmt;

use crate::Span;

/// A place in a source text. Both numbers count from one, and it displays as `LINE:COLUMN`.
///
/// ```
/// use tcl_parse::Span;
///
/// let source = "set a 1\nputs «$b»";
/// let variable = Span::new(15, 17);
/// assert_eq!(variable.text(source), "$b");
/// assert_eq!(variable.position(source).to_string(), "2:7");
/// assert_eq!(variable.first_line(source).text(source), "puts «$b»");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    line: usize,
    column: usize,
}

impl Position {
    /// Where the byte at `offset` stands. An offset past the end is taken for the end.
    /// This takes time linear in `offset`.
    pub fn of(source: &str, offset: usize) -> Self {
        Self { line: 1, column: 1 }.after(&source[..source.floor_char_boundary(offset)])
    }

    /// Where `text` ends, if it begins here.
    pub(crate) fn after(self, text: &str) -> Self {
        let newlines = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let first_column = if newlines == 0 { self.column } else { 1 };
        Self { line: self.line + newlines, column: first_column + text[line_start(text)..].chars().count() }
    }

    pub(crate) fn moved(self, lines: usize, columns: usize) -> Self {
        let column = self.column.saturating_add(if self.line == 1 { columns } else { 0 });
        Self { line: self.line.saturating_add(lines), column }
    }

    /// The line.
    pub fn line(self) -> usize {
        self.line
    }

    /// The column, in characters. A tab is one.
    pub fn column(self) -> usize {
        self.column
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}

impl Span {
    /// The line and column at which the span starts.
    pub fn position(self, source: &str) -> Position {
        Position::of(source, self.start)
    }

    /// The whole line on which the span starts, without its ending.
    pub fn first_line(self, source: &str) -> Span {
        let start = line_start(&source[..source.floor_char_boundary(self.start)]);
        Span::new(start, start + source[start..].lines().next().map_or(0, str::len))
    }
}

/// Where the last line of `text` starts.
fn line_start(text: &str) -> usize {
    text.rfind('\n').map_or(0, |newline| newline + 1)
}
