//! Chooses and writes the canonical form of a list element.

/// What a byte asks of the element that holds it.
type Needs = u8;

/// Quoting, for which braces are preferred.
const BRACES: Needs = 1;
/// Quoting, for which a backslash is preferred.
const BACKSLASH: Needs = 1 << 1;
/// A check that the element could stand between braces.
const BALANCE: Needs = 1 << 2;

const NEEDS: [Needs; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b' ' | b'\t'..=b'\r' | b'[' | b'$' | b';' => BRACES,
            b']' | b'"' => BACKSLASH,
            b'{' | b'}' => BALANCE,
            b'\\' => BRACES | BALANCE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    Bare,
    Braced,
    /// A backslash goes before each byte with one of these needs, and perhaps a leading `#`.
    Escaped {
        needs: Needs,
        hash: bool,
    },
}

/// How to write one element of a list, exactly as tclsh would.
///
/// Choosing is apart from writing so that a caller can learn the size before it allocates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quote {
    style: Style,
    size: usize,
}

impl Quote {
    /// Chooses the quoting of `element`. In the `first` element of a list a leading `#` is quoted
    /// too, lest the list be evaluated as a comment.
    #[inline]
    pub fn of(element: &str, first: bool) -> Self {
        let bytes = element.as_bytes();
        let hash = first && bytes.first() == Some(&b'#');
        let mut needs = bytes.iter().fold(0, |needs, &byte| needs | NEEDS[usize::from(byte)]);
        if hash || matches!(bytes.first(), None | Some(b'{' | b'"')) {
            needs |= BRACES;
        }
        if needs & BALANCE != 0 && !survives_braces(bytes) {
            Self::escaped(bytes, BRACES | BACKSLASH | BALANCE, hash)
        } else if needs & BRACES != 0 {
            Self { style: Style::Braced, size: bytes.len() + 2 }
        } else if needs & BACKSLASH != 0 {
            Self::escaped(bytes, BACKSLASH, false)
        } else {
            Self { style: Style::Bare, size: bytes.len() }
        }
    }

    fn escaped(bytes: &[u8], needs: Needs, hash: bool) -> Self {
        let escapes = bytes.iter().filter(|&&byte| NEEDS[usize::from(byte)] & needs != 0).count();
        let size = bytes.len() + escapes + usize::from(hash);
        Self { style: Style::Escaped { needs, hash }, size }
    }

    /// The number of bytes that [`write`](Self::write) appends.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether the element is written as it is.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.style == Style::Bare
    }

    /// Whether the element is written as it is, between braces.
    #[inline]
    pub fn is_braced(&self) -> bool {
        self.style == Style::Braced
    }

    /// Appends `element`, which must be the text this quoting was chosen for, to `out`.
    #[inline]
    pub fn write(&self, element: &str, out: &mut String) {
        match self.style {
            Style::Bare => out.push_str(element),
            Style::Braced => {
                out.push('{');
                out.push_str(element);
                out.push('}');
            }
            Style::Escaped { needs, hash } => {
                if hash {
                    out.push('\\');
                }
                write_escaped(element, needs, out);
            }
        }
    }
}

/// Whether the text would read back unchanged from between braces, in a script as in a list.
fn survives_braces(text: &[u8]) -> bool {
    let mut depth = 0_usize;
    let mut bytes = text.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'{' => depth += 1,
            b'}' if depth == 0 => return false,
            b'}' => depth -= 1,
            b'\\' if matches!(bytes.next(), None | Some(b'\n')) => return false,
            _ => {}
        }
    }
    depth == 0
}

fn write_escaped(element: &str, needs: Needs, out: &mut String) {
    let mut written = 0;
    for (at, byte) in element.bytes().enumerate() {
        if NEEDS[usize::from(byte)] & needs == 0 {
            continue;
        }
        out.push_str(&element[written..at]);
        out.push('\\');
        out.push(match byte {
            b'\t' => 't',
            b'\n' => 'n',
            0x0b => 'v',
            0x0c => 'f',
            b'\r' => 'r',
            _ => char::from(byte),
        });
        written = at + 1;
    }
    out.push_str(&element[written..]);
}
