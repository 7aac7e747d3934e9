//! Decodes backslash sequences.

/// Decodes the backslash sequence at the start of `text`, giving its character and its length in
/// bytes.
///
/// A `\u` pair of surrogates makes one character, and a lone surrogate is U+FFFD. Text that starts
/// with anything but a backslash yields its first character, and empty text a length of zero.
///
/// ```
/// assert_eq!(tcl_parse::backslash(r"\x41B"), ('A', 4));
/// assert_eq!(tcl_parse::backslash(r"\uD83D\uDE00"), ('😀', 12));
/// ```
pub fn backslash(text: &str) -> (char, usize) {
    let mut characters = text.chars();
    let escaped = match (characters.next(), characters.next()) {
        (Some('\\'), Some(escaped)) => escaped,
        (Some(first), _) => return (first, first.len_utf8()),
        (None, _) => return ('\\', 0),
    };
    let bytes = text.as_bytes();
    let tail = &bytes[2..];
    let (code, length) = match escaped {
        'a' => return ('\x07', 2),
        'b' => return ('\x08', 2),
        'f' => return ('\x0c', 2),
        'n' => return ('\n', 2),
        'r' => return ('\r', 2),
        't' => return ('\t', 2),
        'v' => return ('\x0b', 2),
        '\n' => {
            let blanks = tail.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
            return (' ', 2 + blanks.count());
        }
        '0'..='7' => {
            let (code, count) = digits(&bytes[1..], 8, 3, 0xff);
            return (scalar(code), 1 + count);
        }
        'x' => digits(tail, 16, 2, 0xff),
        'u' => code_unit_or_pair(tail),
        'U' => digits(tail, 16, 8, char::MAX.into()),
        _ => (0, 0),
    };
    match length {
        0 => (escaped, 1 + escaped.len_utf8()),
        _ => (scalar(code), 2 + length),
    }
}

fn scalar(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Reads up to `most` digits, stopping before one that would take the value past `largest`.
fn digits(bytes: &[u8], radix: u32, most: usize, largest: u32) -> (u32, usize) {
    let (mut value, mut count) = (0, 0);
    for &byte in bytes.iter().take(most) {
        match char::from(byte).to_digit(radix) {
            Some(digit) if value * radix + digit <= largest => value = value * radix + digit,
            _ => break,
        }
        count += 1;
    }
    (value, count)
}

/// Reads what follows `\u`, and with it a second `\u` that completes a surrogate pair.
fn code_unit_or_pair(bytes: &[u8]) -> (u32, usize) {
    let (high, count) = digits(bytes, 16, 4, 0xffff);
    if (0xd800..0xdc00).contains(&high)
        && let Some(rest) = bytes[count..].strip_prefix(b"\\u")
        && let (low @ 0xdc00..0xe000, _) = digits(rest, 16, 4, 0xffff)
    {
        return (0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00), 10);
    }
    (high, count)
}
