//! The header of a gzip stream, as bytes and as a dictionary.

use super::Format;
use crate::budget::{self, Buffer};
use crate::{Choices, Result, TextBuffer, Value};

const FIXED_LENGTH: usize = 10;
const IS_TEXT: u8 = 1;
const HAS_CRC: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_FILENAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const TYPES: Choices<bool> = Choices::new("type", &[("binary", false), ("text", true)]).exact();
const UNIX: u8 = 3;
const UNKNOWN_OS: u8 = 255;

/// What a gzip stream says about its data.
#[derive(Clone, Debug)]
pub struct GzipHeader {
    /// In Latin-1, like the comment.
    filename: Option<Buffer<u8>>,
    comment: Option<Buffer<u8>>,
    has_crc: bool,
    is_text: bool,
    os: u8,
    time: u32,
}

impl Default for GzipHeader {
    fn default() -> Self {
        Self { filename: None, comment: None, has_crc: false, is_text: false, os: UNIX, time: 0 }
    }
}

impl GzipHeader {
    /// Reads the dictionary that `zlib gzip -header` takes. Unknown keys are ignored.
    ///
    /// # Errors
    /// Fails when it is not a dictionary, or a field has the wrong type.
    pub fn from_value(dictionary: &Value) -> Result<Self> {
        let fields = dictionary.to_dict()?;
        let field = |name: &str| fields.get(name);
        Ok(Self {
            comment: field("comment").map(to_latin1).transpose()?,
            has_crc: field("crc").map_or(Ok(false), Value::to_bool)?,
            filename: field("filename").map(to_latin1).transpose()?,
            os: field("os").map_or(Ok(0), Value::to_i32)? as u8,
            time: field("time").map_or(Ok(0), Value::to_i64)? as u32,
            is_text: field("type").map_or(Ok(false), |kind| TYPES.pick(kind))?,
        })
    }

    /// The dictionary that `zlib gunzip -headerVar` stores, without the size.
    ///
    /// # Errors
    /// Fails when it does not fit the budget.
    pub fn to_value(&self) -> Result<Value> {
        let fields = [
            ("comment", self.comment.as_deref().map(from_latin1).transpose()?),
            ("crc", Some(self.has_crc.into())),
            ("filename", self.filename.as_deref().map(from_latin1).transpose()?),
            ("os", (self.os != UNKNOWN_OS).then(|| u32::from(self.os).into())),
            ("time", (self.time != 0).then(|| self.time.into())),
            ("type", Some(if self.is_text { "text" } else { "binary" }.into())),
        ];
        Value::dict(fields.into_iter().filter_map(|(name, value)| Some((name, value?))))
    }

    pub(super) fn write(&self, level: u8, output: &mut Buffer<u8>) -> Result<()> {
        let start = output.len();
        let flags = (u8::from(self.is_text) * IS_TEXT)
            | (u8::from(self.has_crc) * HAS_CRC)
            | (u8::from(self.filename.is_some()) * HAS_FILENAME)
            | (u8::from(self.comment.is_some()) * HAS_COMMENT);
        let effort = match level {
            9 => 2,
            0 | 1 => 4,
            _ => 0,
        };
        output.extend_from_slice(&[0x1f, 0x8b, 8, flags])?;
        output.extend_from_slice(&self.time.to_le_bytes())?;
        output.extend_from_slice(&[effort, self.os])?;
        for text in [&self.filename, &self.comment].into_iter().flatten() {
            output.extend_from_slice(text)?;
            output.push(0)?;
        }
        if self.has_crc {
            let crc = Format::Gzip.checksum(0, &output[start..])?;
            output.extend_from_slice(&(crc as u16).to_le_bytes())?;
        }
        Ok(())
    }
}

/// The format cannot hold a NUL, so the text ends at the first.
fn to_latin1(text: &Value) -> Result<Buffer<u8>> {
    let text = text.text()?;
    budget::work(text.len() / 4)?;
    Buffer::collect(text.chars().take_while(|&ch| ch != '\0').map(|ch| Ok(u8::try_from(ch).unwrap_or(b'?'))))
}

fn from_latin1(bytes: &[u8]) -> Result<Value> {
    budget::work(bytes.len() / 4)?;
    let mut text = TextBuffer::new();
    bytes.iter().try_for_each(|&byte| text.push(byte.into()))?;
    Ok(text.into())
}

/// Picks the fields out of a header as it arrives. The back end checks that it is valid.
#[derive(Default)]
pub(super) struct HeaderReader {
    header: GzipHeader,
    fixed: [u8; FIXED_LENGTH],
    /// The bytes read of the fixed part and the extra field.
    position: usize,
    extra_length: usize,
    /// The flags of the optional fields that are yet to end.
    pending: u8,
}

impl HeaderReader {
    pub(crate) fn complete(&self) -> Option<&GzipHeader> {
        (self.position >= FIXED_LENGTH && self.pending == 0).then_some(&self.header)
    }

    pub(crate) fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        for &byte in bytes {
            if self.position < FIXED_LENGTH {
                self.feed_fixed(byte);
            } else if self.pending & HAS_EXTRA != 0 {
                self.feed_extra(byte);
            } else if self.pending != 0 {
                self.feed_text(byte)?;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn feed_fixed(&mut self, byte: u8) {
        self.fixed[self.position] = byte;
        self.position += 1;
        let [_, _, _, flags, time @ .., _, os] = self.fixed;
        let header = &mut self.header;
        (header.is_text, header.has_crc) = (flags & IS_TEXT != 0, flags & HAS_CRC != 0);
        (header.time, header.os) = (u32::from_le_bytes(time), os);
        self.pending = flags & (HAS_EXTRA | HAS_FILENAME | HAS_COMMENT);
    }

    /// The extra field is skipped. It starts with its length, in two bytes.
    fn feed_extra(&mut self, byte: u8) {
        let offset = self.position - FIXED_LENGTH;
        self.position += 1;
        if offset < 2 {
            self.extra_length |= usize::from(byte) << (8 * offset);
        }
        if offset == self.extra_length + 1 {
            self.pending &= !HAS_EXTRA;
        }
    }

    fn feed_text(&mut self, byte: u8) -> Result<()> {
        let (flag, text) = match self.pending & HAS_FILENAME {
            0 => (HAS_COMMENT, self.header.comment.get_or_insert_default()),
            _ => (HAS_FILENAME, self.header.filename.get_or_insert_default()),
        };
        if byte == 0 {
            self.pending &= !flag;
            return Ok(());
        }
        text.push(byte)
    }
}
