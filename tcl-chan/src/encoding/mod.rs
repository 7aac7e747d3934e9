//! Character encodings, by the names that Tcl gives them.

mod catalogue;
mod decode;
mod encode;
mod escape;
mod table;

pub(crate) use decode::{Decoder, Search};
pub(crate) use encode::Encoder;
use escape::Escapes;
use table::CodeTable;
use tcl_core::{Buffer, Error, Extension, Interp, Result, TextBuffer, Value};

/// Bytes converted between two looks at the budget.
pub(crate) const SLICE: usize = 32 << 10;

/// A way to write characters as bytes.
///
/// Conversion never rejects its input. A stray byte reads as the Latin-1 character of the same
/// number, and a character that the encoding lacks is written as a question mark. As in tclsh, the
/// East Asian encodings ignore half a code at the very end.
///
/// ```
/// use tcl_chan::Encoding;
///
/// let cyrillic = Encoding::find("koi8-r")?;
/// assert_eq!(cyrillic.decode(b"\xC4\xC1")?.text()?, "да");
/// assert_eq!(&*cyrillic.encode("да€")?, b"\xC4\xC1?");
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Encoding {
    name: &'static str,
    scheme: Scheme,
}

#[derive(Clone, Copy)]
enum Scheme {
    Utf8,
    /// A character is its low eight bits.
    Binary,
    Latin1,
    /// In the machine's byte order.
    Utf16,
    Table(&'static CodeTable),
    Escaped(&'static Escapes),
}

const COMPUTED: [Encoding; 4] = [
    Encoding::UTF_8,
    Encoding { name: "iso8859-1", scheme: Scheme::Latin1 },
    Encoding { name: "unicode", scheme: Scheme::Utf16 },
    Encoding { name: "identity", scheme: Scheme::Utf8 },
];

/// What `encoding system` has chosen.
#[derive(Default)]
struct SystemEncoding(Option<Encoding>);

impl Extension for SystemEncoding {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self(self.0)))
    }
}

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Self { name: "utf-8", scheme: Scheme::Utf8 };
    /// What a channel has in place of an encoding when it carries bytes.
    pub(crate) const BINARY: Self = Self { name: "binary", scheme: Scheme::Binary };

    /// The encoding called `name`.
    ///
    /// # Errors
    /// `unknown encoding "NAME"`.
    pub fn find(name: &str) -> Result<Self> {
        let computed = COMPUTED.into_iter().find(|encoding| encoding.name == name);
        computed
            .or_else(|| {
                catalogue::find(name).map(|(name, table)| Self { name, scheme: Scheme::Table(table) })
            })
            .or_else(|| {
                escape::find(name).map(|found| Self { name: found.name, scheme: Scheme::Escaped(found) })
            })
            .ok_or_else(|| {
                Error::new(message!("unknown encoding \"{name}\""))
                    .with_code(["TCL", "LOOKUP", "ENCODING", name])
            })
    }

    /// The encoding that new channels of the engine start with. It is UTF-8 until a script changes it.
    pub fn system(interp: &Interp) -> Self {
        interp.engine_extension::<SystemEncoding>().and_then(|system| system.0).unwrap_or(Self::UTF_8)
    }

    pub(crate) fn make_system(self, interp: &mut Interp) {
        interp.engine_extension_mut::<SystemEncoding>().0 = Some(self);
    }

    /// The names that [`find`](Self::find) knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let tables = catalogue::names().filter(|&name| COMPUTED.iter().all(|computed| computed.name != name));
        COMPUTED.into_iter().map(Self::name).chain(tables).chain(escape::names())
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The text that `bytes` stand for.
    ///
    /// # Errors
    /// Fails when the text does not fit the budget.
    pub fn decode(self, bytes: &[u8]) -> Result<Value> {
        Decoder::new(self).decode_all(bytes)
    }

    /// The bytes that stand for `text`.
    ///
    /// # Errors
    /// Fails when they do not fit the budget.
    pub fn encode(self, text: &str) -> Result<Buffer<u8>> {
        let mut bytes = Buffer::with_capacity(text.len())?;
        let mut encoder = Encoder::new(self);
        // Even an empty text has its encoding's preamble.
        for slice in slices(text).chain(text.is_empty().then_some("")) {
            encoder.encode(slice, &mut bytes)?;
        }
        encoder.finish(&mut bytes)?;
        Ok(bytes)
    }

    /// Whether each byte is the character of the same number.
    pub(crate) fn is_bytewise(self) -> bool {
        matches!(self.scheme, Scheme::Binary | Scheme::Latin1)
    }

    /// Whether a byte that looks like an ASCII control character always is one.
    fn keeps_controls(self) -> bool {
        match self.scheme {
            Scheme::Utf8 | Scheme::Binary | Scheme::Latin1 => true,
            Scheme::Table(table) => table.extends_ascii(),
            Scheme::Utf16 | Scheme::Escaped(_) => false,
        }
    }
}

/// Cuts `text` into pieces that are quick to convert.
pub(crate) fn slices(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (slice, rest) = text.split_at(text.floor_char_boundary(SLICE));
        text = rest;
        (!slice.is_empty()).then_some(slice)
    })
}

/// Appends `bytes` as the characters of the same numbers.
fn push_latin1(bytes: &[u8], text: &mut TextBuffer) -> Result<()> {
    text.push_str(&encoding_rs::mem::decode_latin1(bytes))
}

impl std::fmt::Debug for Encoding {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Encoding").field(&self.name).finish()
    }
}
