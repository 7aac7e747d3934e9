//! Splits text into literal runs and substitutions.

use crate::error::Fault;
use crate::scanner::{Classes, Reference, SUBSTITUTION, Scanner};
use crate::{ParseError, Span, backslash};

/// A literal run or one substitution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Text that stands for itself. Two may be adjacent.
    Text(Span),
    /// A backslash sequence, which [`backslash`] decodes.
    Backslash(Span),
    /// A variable substitution.
    Variable {
        /// All of it, from the `$`.
        span: Span,
        /// The name, without braces. That of `${a(b)}` is `a(b)`.
        name: Span,
        /// What is inside the parentheses, for [`substitutions`] to split.
        index: Option<Span>,
    },
    /// What is inside the brackets of a command substitution, for [`commands`](crate::commands) to
    /// split.
    Script(Span),
}

impl Part {
    /// All the text of the part, delimiters included.
    pub fn span(self) -> Span {
        match self {
            Self::Text(span) | Self::Backslash(span) | Self::Variable { span, .. } => span,
            Self::Script(inside) => Span::new(inside.start.saturating_sub(1), inside.end + 1),
        }
    }
}

/// Which kinds of substitution to recognise, as chosen by the options of `subst`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Substitutions {
    backslashes: bool,
    variables: bool,
    commands: bool,
}

impl Substitutions {
    /// All three kinds.
    pub const ALL: Self = Self { backslashes: true, variables: true, commands: true };

    /// Turns backslash substitution on or off.
    #[must_use]
    pub const fn backslashes(self, backslashes: bool) -> Self {
        Self { backslashes, ..self }
    }

    /// Turns variable substitution on or off.
    #[must_use]
    pub const fn variables(self, variables: bool) -> Self {
        Self { variables, ..self }
    }

    /// Turns command substitution on or off.
    #[must_use]
    pub const fn commands(self, commands: bool) -> Self {
        Self { commands, ..self }
    }
}

/// Splits the text `within` `source` into parts, as `subst` does, ending after the first error.
///
/// Inside an array index or a nested script every kind of substitution counts, whatever `enabled`
/// says.
///
/// ```
/// use tcl_parse::{Part, Span, Substitutions, substitutions};
///
/// let text = "$price[tax]";
/// let mut parts = substitutions(text, Span::of(text), Substitutions::ALL.variables(false));
/// assert_eq!(parts.next(), Some(Ok(Part::Text(Span::new(0, 6)))));
/// assert_eq!(parts.next(), Some(Ok(Part::Script(Span::new(7, 10)))));
/// ```
pub fn substitutions(
    source: &str,
    within: Span,
    enabled: Substitutions,
) -> impl Iterator<Item = Result<Part, ParseError>> {
    let mut scanner = Scanner::new(source, within);
    std::iter::from_fn(move || {
        let start = scanner.at;
        scanner.peek()?;
        Some(scanner.part(enabled, 0).map_err(|fault| {
            scanner.finish();
            fault.in_command(source, start)
        }))
    })
}

impl Scanner<'_> {
    /// Reads the part that starts here. Literal text stops before a byte in `ends`.
    #[inline]
    pub(crate) fn part(&mut self, enabled: Substitutions, ends: Classes) -> Result<Part, Fault> {
        let start = self.at;
        match self.peek() {
            Some(b'[') if enabled.commands => return self.bracketed().map(Part::Script),
            Some(b'$') if enabled.variables => {
                if let Some(variable) = self.variable()? {
                    return Ok(variable);
                }
            }
            Some(b'\\') if enabled.backslashes && start + 1 < self.source.len() => {
                self.at += backslash(self.rest_text()).1;
                return Ok(Part::Backslash(self.since(start)));
            }
            _ => self.at += 1,
        }
        self.skip_until(ends | SUBSTITUTION);
        Ok(Part::Text(self.since(start)))
    }

    /// Reads the variable substitution that starts here, or else skips a lone `$`.
    pub(crate) fn variable(&mut self) -> Result<Option<Part>, Fault> {
        let start = self.at;
        let (name, index) = match self.reference()? {
            Reference::Dollar => return Ok(None),
            Reference::Scalar(name) => (name, None),
            Reference::Element(name) => (name, Some(self.index()?)),
        };
        Ok(Some(Part::Variable { span: self.since(start), name, index }))
    }
}
