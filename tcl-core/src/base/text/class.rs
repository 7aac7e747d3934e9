//! Classes of characters, as `string is` and regular expressions name them.

use unicode_general_category::{GeneralCategory as Category, get_general_category};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Alnum,
    Alpha,
    Ascii,
    #[cfg(feature = "regexp")]
    Blank,
    Control,
    Digit,
    Graph,
    Lower,
    #[cfg(feature = "regexp")]
    Print,
    Punct,
    Space,
    Upper,
    HexDigit,
    Word,
    /// As `Print`, without the control characters that count as space.
    Visible,
}

pub(crate) const fn ascii_range(low: u8, high: u8) -> u128 {
    (u128::MAX << low) & (u128::MAX >> (127 - high))
}

const fn ascii_set(members: &[u8]) -> u128 {
    match members {
        [] => 0,
        [first, rest @ ..] => 1 << *first | ascii_set(rest),
    }
}

impl Class {
    /// The ASCII members, a bit for each.
    #[inline]
    pub(crate) const fn ascii(self) -> u128 {
        const DIGITS: u128 = ascii_range(b'0', b'9');
        const LETTERS: u128 = ascii_range(b'a', b'z') | ascii_range(b'A', b'Z');
        match self {
            Class::Alnum => LETTERS | DIGITS,
            Class::Alpha => LETTERS,
            Class::Ascii => u128::MAX,
            #[cfg(feature = "regexp")]
            Class::Blank => const { ascii_set(b" \t") },
            Class::Control => ascii_range(0, 0x1f) | 1 << 0x7f,
            Class::Digit => DIGITS,
            Class::Graph => ascii_range(b'!', b'~'),
            Class::Lower => ascii_range(b'a', b'z'),
            #[cfg(feature = "regexp")]
            Class::Print => ascii_range(b' ', b'~'),
            Class::Visible => ascii_range(b' ', b'~'),
            Class::Punct => const { ascii_set(b"!\"#%&'()*,-./:;?@[\\]_{}") },
            Class::Space => const { ascii_set(b" \t\n\x0b\x0c\r") },
            Class::Upper => ascii_range(b'A', b'Z'),
            Class::HexDigit => DIGITS | const { ascii_set(b"abcdefABCDEF") },
            Class::Word => LETTERS | DIGITS | 1 << b'_',
        }
    }

    #[inline]
    pub(crate) fn contains(self, ch: char) -> bool {
        if ch.is_ascii() { self.ascii() >> ch as u32 & 1 == 1 } else { self.contains_wide(ch) }
    }

    pub(crate) fn contains_wide(self, ch: char) -> bool {
        let category = get_general_category(ch);
        let major = category.abbreviation().as_bytes()[0];
        match self {
            Class::Ascii | Class::HexDigit => false,
            #[cfg(feature = "regexp")]
            Class::Blank => false,
            Class::Alnum => major == b'L' || category == Category::DecimalNumber,
            Class::Alpha => major == b'L',
            Class::Control => matches!(category, Category::Control | Category::Format | Category::PrivateUse),
            Class::Digit => category == Category::DecimalNumber,
            Class::Graph => !matches!(major, b'C' | b'Z'),
            Class::Lower => category == Category::LowercaseLetter,
            #[cfg(feature = "regexp")]
            Class::Print => major != b'C' || Class::Space.contains_wide(ch),
            Class::Visible => major != b'C',
            Class::Punct => major == b'P',
            Class::Space => {
                major == b'Z' || matches!(ch, '\u{85}' | '\u{180e}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
            }
            Class::Upper => category == Category::UppercaseLetter,
            Class::Word => Class::Alnum.contains_wide(ch) || category == Category::ConnectorPunctuation,
        }
    }
}
