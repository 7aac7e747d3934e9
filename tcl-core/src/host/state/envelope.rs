//! What every version of the format begins and ends with: a signature, the version, a length and checksums.

use std::io::{self, Read, Write};

use super::{Omission, StateError};
use crate::Buffer;

/// The first byte is not text, and the last two show a change of line endings.
const SIGNATURE: &[u8; 8] = b"\x89TCLS\x1a\r\n";
const VERSION: u32 = 1;
const CHECKSUM: usize = size_of::<u32>();
const HEADER: usize = SIGNATURE.len() + size_of::<u32>() + size_of::<u64>() + CHECKSUM;
/// So much room is made before the bytes that a header promises have come.
const TRUSTED_LENGTH: u64 = 64 << 20;

/// The first byte of a body.
pub(super) const WHOLE: u8 = 0;
pub(super) const FORK: u8 = 1;

/// A state that has just been saved, or whose checksums have been found right.
pub struct SavedState {
    pub(super) body: Buffer<u8>,
    pub(super) omissions: Box<[Omission]>,
}

impl SavedState {
    /// Reads to the end of `reader`. No budget pays for the bytes, so `most_bytes` bounds them.
    ///
    /// # Errors
    /// Says whether they are truncated, damaged, newer, too many or something else.
    pub fn read_from(mut reader: impl Read, most_bytes: Option<usize>) -> Result<Self, StateError> {
        let length = check_header(&read_at_most(&mut reader, HEADER as u64)?)?;
        if length > most_bytes.unwrap_or(isize::MAX as usize) as u64 {
            return Err(StateError::TooLarge);
        }
        // One more byte shows whether anything follows.
        let mut body = read_at_most(&mut reader, length.saturating_add(CHECKSUM as u64 + 1))?;
        let (content, checksum) = body.split_at_checked(length as usize).ok_or(StateError::Truncated)?;
        match checksum.len() {
            ..CHECKSUM => return Err(StateError::Truncated),
            CHECKSUM if checksum == checksum_of(content) => body.truncate(length as usize),
            CHECKSUM => return Err(StateError::Damaged("its checksum is wrong".into())),
            _ => return Err(StateError::Damaged("something follows its end".into())),
        }
        let state = Self { body, omissions: Box::default() };
        state.split().ok_or_else(|| StateError::Damaged("it is of no known kind".into()))?;
        Ok(state)
    }

    /// Writes the state, and flushes `writer`.
    ///
    /// # Errors
    /// What `writer` fails with.
    pub fn write_to(&self, mut writer: impl Write) -> Result<(), StateError> {
        let header =
            [&SIGNATURE[..], &VERSION.to_le_bytes(), &(self.body.len() as u64).to_le_bytes()].concat();
        writer.write_all(&[&header[..], &checksum_of(&header)].concat())?;
        writer.write_all(&self.body)?;
        writer.write_all(&checksum_of(&self.body))?;
        Ok(writer.flush()?)
    }

    /// The [fingerprint](crate::Snapshot::fingerprint) of the template that it holds the differences from,
    /// if it was saved with one.
    pub fn template(&self) -> Option<u128> {
        self.split()?.0
    }

    /// What was left out of a state that has just been saved.
    pub fn omissions(&self) -> &[Omission] {
        &self.omissions
    }

    /// The fingerprint, and where the sections begin.
    pub(super) fn split(&self) -> Option<(Option<u128>, usize)> {
        match *self.body.first()? {
            WHOLE => Some((None, 1)),
            FORK => Some((Some(u128::from_le_bytes(*self.body[1..].first_chunk()?)), 1 + size_of::<u128>())),
            _ => None,
        }
    }
}

fn checksum_of(bytes: &[u8]) -> [u8; CHECKSUM] {
    crc32fast::hash(bytes).to_le_bytes()
}

#[expect(clippy::disallowed_types, reason = "the caller bounds the count")]
fn read_at_most(reader: impl Read, count: u64) -> io::Result<Buffer<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(count.min(TRUSTED_LENGTH) as usize)?;
    reader.take(count).read_to_end(&mut bytes)?;
    let _unmetered = crate::budget::Paying::nobody();
    Ok(Buffer::adopt(bytes))
}

/// Gives the length of the body. The header has a checksum of its own, so that a damaged version or
/// length is not taken for a newer or a truncated state.
fn check_header(header: &[u8]) -> Result<u64, StateError> {
    if header.iter().zip(SIGNATURE).any(|(found, wanted)| found != wanted) {
        return Err(StateError::Foreign);
    }
    let header = <&[u8; HEADER]>::try_from(header).map_err(|_| StateError::Truncated)?;
    let (checked, checksum) = header.split_at(HEADER - CHECKSUM);
    let (version, length) = checked[SIGNATURE.len()..].split_at(size_of::<u32>());
    match u32::from_le_bytes(version.try_into().unwrap_or_default()) {
        _ if checksum != checksum_of(checked) => {
            Err(StateError::Damaged("the checksum of its header is wrong".into()))
        }
        0 => Err(StateError::Damaged("it has no version".into())),
        VERSION => Ok(u64::from_le_bytes(length.try_into().unwrap_or_default())),
        newer => Err(StateError::Newer(newer)),
    }
}

impl std::fmt::Debug for SavedState {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("SavedState").field("bytes", &self.body.len()).finish_non_exhaustive()
    }
}
