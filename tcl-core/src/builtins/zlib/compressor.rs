//! Compresses in metered steps.

use flate2::{Compress, Compression, FlushCompress, Status};

use super::format::{STEP, ZlibError};
use super::{Format, GzipHeader};
use crate::budget::{self, Buffer, Charge};
use crate::{Result, Value};

/// The window, the hash tables and the pending output of the back end.
const STATE_BYTES: usize = 400 << 10;

/// How hard to compress, from 0 (not at all) to 9. The default is 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(u8);

impl Level {
    /// Reads a level that a script gave.
    ///
    /// # Errors
    /// Fails unless it is an integer from 0 to 9.
    pub fn from_value(level: &Value) -> Result<Self> {
        match level.to_i32()? {
            level @ 0..=9 => Ok(Self(level as u8)),
            _ => Err(ZlibError::Level.into()),
        }
    }

    /// The back end's level whose strategy is closest to that of C's zlib: it trades more size for speed.
    fn strategy(self) -> Compression {
        Compression::new(match self.0 {
            1 => 2,
            4..=6 => 7,
            level => level.into(),
        })
    }

    /// Units of work for eight bytes of input. Higher levels follow longer chains of candidate matches, and so
    /// take smaller steps too.
    fn cost(self) -> usize {
        match self.0 {
            0 => 1,
            1..=3 => 8,
            4..=7 => 24,
            _ => 64,
        }
    }
}

impl Default for Level {
    fn default() -> Self {
        Self(6)
    }
}

/// How much of the data written so far has to come out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flush {
    /// As much as suits the compressor.
    None,
    /// Enough to decompress all of it.
    Sync,
    /// As for `Sync`, and what follows does not refer back to it.
    Full,
    /// All of it, and the end of the stream.
    Finish,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Fresh,
    Started,
    Finished,
}

/// A stream of compressed data being written. Its work and memory are charged to the running interpreter.
pub struct Compressor {
    deflater: Compress,
    format: Format,
    level: Level,
    header: GzipHeader,
    dictionary_id: Option<u32>,
    checksum: u32,
    stage: Stage,
    _charge: Charge,
}

impl std::fmt::Debug for Compressor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Compressor").field("format", &self.format).finish_non_exhaustive()
    }
}

impl Compressor {
    /// Starts a stream.
    ///
    /// # Errors
    /// Fails when its state does not fit the budget.
    pub fn new(format: Format, level: Level) -> Result<Self> {
        let charge = Charge::new(STATE_BYTES)?;
        budget::work_bytes(STATE_BYTES / 4)?;
        Ok(Self {
            deflater: Compress::new(level.strategy(), false),
            format,
            level,
            header: GzipHeader::default(),
            dictionary_id: None,
            checksum: format.initial_checksum(),
            stage: Stage::Fresh,
            _charge: charge,
        })
    }

    /// Sets the header of a gzip stream to which nothing has been written yet.
    pub fn set_header(&mut self, header: GzipHeader) {
        self.header = header;
    }

    /// Lets the data refer back to `dictionary`.
    ///
    /// # Errors
    /// Fails for gzip, for a zlib stream that has begun, and for a raw stream with unflushed input.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<()> {
        if self.format == Format::Gzip || (self.format == Format::Zlib && self.stage != Stage::Fresh) {
            return Err(ZlibError::Stream.into());
        }
        budget::work(dictionary.len().min(2 * STEP))?;
        let id = Format::Zlib.checksum(1, dictionary)?;
        self.deflater.set_dictionary(dictionary).map_err(|_| ZlibError::Stream)?;
        self.dictionary_id = Some(id).filter(|_| !dictionary.is_empty());
        Ok(())
    }

    /// The checksum of the data written so far.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    /// Compresses `data`, and appends what is ready to `output`.
    ///
    /// # Errors
    /// Fails when the budget runs out, or there is data after [`Flush::Finish`].
    pub fn write(&mut self, data: &[u8], flush: Flush, output: &mut Buffer<u8>) -> Result<()> {
        match self.stage {
            Stage::Finished if data.is_empty() => return Ok(()),
            Stage::Finished => return Err(ZlibError::Stream.into()),
            Stage::Fresh if data.is_empty() && flush == Flush::None => return Ok(()),
            Stage::Fresh => self.write_header(output)?,
            Stage::Started => {}
        }
        self.stage = Stage::Started;
        let mut rest = data;
        loop {
            let (chunk, later) = rest.split_at(rest.len().min(STEP / self.level.cost().div_ceil(4)));
            budget::work(10 + chunk.len() * self.level.cost() / 8)?;
            self.checksum = self.format.checksum(self.checksum, chunk)?;
            self.deflate(chunk, if later.is_empty() { flush } else { Flush::None }, output)?;
            if later.is_empty() {
                break;
            }
            rest = later;
        }
        if flush == Flush::Finish {
            self.stage = Stage::Finished;
            self.write_trailer(output)?;
        }
        Ok(())
    }

    fn deflate(&mut self, mut input: &[u8], flush: Flush, output: &mut Buffer<u8>) -> Result<()> {
        let flush = match flush {
            Flush::None => FlushCompress::None,
            Flush::Sync => FlushCompress::Sync,
            Flush::Full => {
                budget::work_bytes(STATE_BYTES / 4)?;
                FlushCompress::Full
            }
            Flush::Finish => FlushCompress::Finish,
        };
        let mut room = 2 * input.len() + 64;
        loop {
            let (start, read, written) = (output.len(), self.deflater.total_in(), self.deflater.total_out());
            output.resize(start + room, 0)?;
            let status = self.deflater.compress(input, &mut output[start..], flush);
            let written = (self.deflater.total_out() - written) as usize;
            output.truncate(start + written);
            input = &input[(self.deflater.total_in() - read) as usize..];
            if status.map_err(|_| ZlibError::Stream)? == Status::StreamEnd
                || (input.is_empty() && written < room)
            {
                return Ok(());
            }
            room = 4 * STEP;
        }
    }

    fn write_header(&self, output: &mut Buffer<u8>) -> Result<()> {
        match self.format {
            Format::Raw => Ok(()),
            Format::Gzip => self.header.write(self.level.0, output),
            Format::Zlib => {
                const DEFLATE_WITH_FULL_WINDOW: u16 = 0x7800;
                let effort = [0, 0, 1, 1, 1, 1, 2, 3, 3, 3][usize::from(self.level.0)];
                let header =
                    DEFLATE_WITH_FULL_WINDOW | effort << 6 | u16::from(self.dictionary_id.is_some()) << 5;
                output.extend_from_slice(&(header + 31 - header % 31).to_be_bytes())?;
                self.dictionary_id.map_or(Ok(()), |id| output.extend_from_slice(&id.to_be_bytes()))
            }
        }
    }

    fn write_trailer(&self, output: &mut Buffer<u8>) -> Result<()> {
        match self.format {
            Format::Raw => Ok(()),
            Format::Zlib => output.extend_from_slice(&self.checksum.to_be_bytes()),
            Format::Gzip => {
                output.extend_from_slice(&self.checksum.to_le_bytes())?;
                output.extend_from_slice(&(self.deflater.total_in() as u32).to_le_bytes())
            }
        }
    }
}
