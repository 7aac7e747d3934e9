//! The three framings of deflated data, their checksums and their errors.

use crate::{Error, Result, budget};

/// The most bytes processed between two looks at the budget.
pub(super) const STEP: usize = 16 << 10;

/// How deflated data is framed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// No header and no checksum: `deflate` and `inflate`.
    Raw,
    /// RFC 1950, with an Adler-32 checksum: `compress` and `decompress`.
    Zlib,
    /// RFC 1952, with a CRC-32 checksum: `gzip` and `gunzip`.
    Gzip,
}

impl Format {
    /// The checksum of no data.
    pub(super) fn initial_checksum(self) -> u32 {
        u32::from(self != Self::Gzip)
    }

    /// Extends `checksum` over `data`. Raw data has none, so it stays as it is.
    pub(super) fn checksum(self, mut checksum: u32, data: &[u8]) -> Result<u32> {
        for chunk in data.chunks(STEP) {
            budget::work_bytes(chunk.len())?;
            checksum = match self {
                Self::Raw => break,
                Self::Zlib => {
                    let mut adler = adler2::Adler32::from_checksum(checksum);
                    adler.write_slice(chunk);
                    adler.checksum()
                }
                Self::Gzip => {
                    let mut crc = crc32fast::Hasher::new_with_initial(checksum);
                    crc.update(chunk);
                    crc.finalize()
                }
            };
        }
        Ok(checksum)
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum ZlibError {
    #[error("data error")]
    Data,
    /// The data stops short, or the stream is in no state for what was asked of it.
    #[error("stream error")]
    Stream,
    /// With the checksum of the dictionary.
    #[error("need dictionary")]
    NeedsDictionary(u32),
    #[error("level must be 0 to 9")]
    Level,
}

impl From<ZlibError> for Error {
    fn from(fault: ZlibError) -> Self {
        let error = Error::new(message!("{fault}"));
        match fault {
            ZlibError::Data => error.with_code(["TCL", "ZLIB", "DATA"]),
            ZlibError::Stream => error.with_code(["TCL", "ZLIB", "STREAM"]),
            ZlibError::NeedsDictionary(id) => {
                error.with_code(["TCL", "ZLIB", "NEED_DICT", id.to_string().as_str()])
            }
            ZlibError::Level => error.with_code(["TCL", "VALUE", "COMPRESSIONLEVEL"]),
        }
    }
}
