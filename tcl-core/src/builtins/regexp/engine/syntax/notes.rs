//! The properties of a pattern that `regexp -about` reports.

#[derive(Clone, Copy)]
pub(crate) enum Note {
    Backref,
    Lookahead,
    Bounds,
    LiteralBrace,
    EscapedAlphanumeric,
    UnmatchedParenthesis,
    BackslashInBracket,
    NonPosix,
    Unspecified,
    Unportable,
    Locale,
    EmptyMatch,
    Impossible,
    Shortest,
}

/// In the order of [`Note`]'s variants.
const NAMES: [&str; 14] = [
    "REG_UBACKREF",
    "REG_ULOOKAHEAD",
    "REG_UBOUNDS",
    "REG_UBRACES",
    "REG_UBSALNUM",
    "REG_UPBOTCH",
    "REG_UBBS",
    "REG_UNONPOSIX",
    "REG_UUNSPEC",
    "REG_UUNPORT",
    "REG_ULOCALE",
    "REG_UEMPTYMATCH",
    "REG_UIMPOSSIBLE",
    "REG_USHORTEST",
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Notes(u16);

impl Notes {
    pub(crate) fn add(&mut self, note: Note) {
        self.0 |= 1 << note as u16;
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().enumerate().filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, name)| name)
    }
}
