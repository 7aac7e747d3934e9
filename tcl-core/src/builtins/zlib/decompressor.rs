//! Decompresses in metered steps, so that a small input cannot outrun the budget.

use flate2::{Decompress, FlushDecompress, Status};

use super::format::{STEP, ZlibError};
use super::header::HeaderReader;
use super::{Format, GzipHeader};
use crate::Result;
use crate::budget::{self, Buffer, Charge};

/// The window and the decoding tables of the back end.
const STATE_BYTES: usize = 48 << 10;
const WINDOW_BITS: u8 = 15;

/// A stream of compressed data being read. Its work and memory are charged to the running interpreter.
pub struct Decompressor {
    inflater: Decompress,
    format: Format,
    header: HeaderReader,
    /// Kept until a zlib stream asks for it.
    dictionary: Option<Buffer<u8>>,
    /// Why the stream is stuck.
    fault: Option<ZlibError>,
    diagnosis: Option<String>,
    checksum: u32,
    is_finished: bool,
    _charge: Charge,
}

impl std::fmt::Debug for Decompressor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Decompressor").field("format", &self.format).finish_non_exhaustive()
    }
}

impl Decompressor {
    /// Starts a stream.
    ///
    /// # Errors
    /// Fails when its state does not fit the budget.
    pub fn new(format: Format) -> Result<Self> {
        let charge = Charge::new(STATE_BYTES)?;
        budget::work_bytes(STATE_BYTES / 4)?;
        let inflater = match format {
            Format::Gzip => Decompress::new_gzip(WINDOW_BITS),
            _ => Decompress::new(format == Format::Zlib),
        };
        Ok(Self {
            inflater,
            format,
            header: HeaderReader::default(),
            dictionary: None,
            fault: None,
            diagnosis: None,
            checksum: format.initial_checksum(),
            is_finished: false,
            _charge: charge,
        })
    }

    /// Supplies the dictionary that the data was compressed with, even after [`read`](Self::read) missed it.
    ///
    /// # Errors
    /// Fails when the budget runs out.
    pub fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<()> {
        budget::work_bytes(dictionary.len())?;
        match self.format {
            Format::Raw => drop(self.inflater.set_dictionary(dictionary).map_err(|_| ZlibError::Stream)?),
            _ => self.dictionary = Some(Buffer::from_slice(dictionary)?),
        }
        Ok(())
    }

    /// The checksum of the data produced so far.
    pub fn checksum(&self) -> u32 {
        self.checksum
    }

    /// Whether the end of the stream has been read.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// What exactly is wrong with the data, once [`read`](Self::read) has found it corrupt.
    pub fn diagnosis(&self) -> Option<&str> {
        self.diagnosis.as_deref()
    }

    /// The header of a gzip stream, once all of it has been read.
    pub fn header(&self) -> Option<&GzipHeader> {
        self.header.complete()
    }

    /// Appends at most `limit` decompressed bytes to `output`, and advances `input` past what it used. It stops
    /// short of the limit only when it needs more input or the stream has ended.
    ///
    /// # Errors
    /// Fails when the data is corrupt, a dictionary is missing, or the budget runs out.
    pub fn read(&mut self, input: &mut &[u8], mut limit: usize, output: &mut Buffer<u8>) -> Result<()> {
        let mut room = (4 * input.len()).clamp(256, 4 * STEP);
        while limit > 0 && !self.is_finished {
            self.recover()?;
            let (start, offered) = (output.len(), room.min(limit));
            output.resize(start + offered, 0)?;
            let chunk = &input[..input.len().min(STEP)];
            let (read, written) = self.inflate(chunk, &mut output[start..]);
            output.truncate(start + written);
            *input = &input[read..];
            limit -= written;
            if self.format == Format::Gzip {
                self.header.feed(&chunk[..read])?;
            }
            self.checksum = self.format.checksum(self.checksum, &output[start..])?;
            // Input that only builds decoding tables costs more than output does.
            budget::work(10 + read + written / 16)?;
            if written < offered && (input.is_empty() || read == 0) && self.fault.is_none() {
                break;
            }
            room = (2 * room).min(4 * STEP);
        }
        Ok(())
    }

    /// Returns the bytes read and written.
    fn inflate(&mut self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        let (read, written) = (self.inflater.total_in(), self.inflater.total_out());
        match self.inflater.decompress(input, output, FlushDecompress::None) {
            Ok(status) => self.is_finished = status == Status::StreamEnd,
            Err(error) => {
                self.diagnosis = error.message().map(str::to_owned);
                self.fault =
                    Some(error.needs_dictionary().map_or(ZlibError::Data, ZlibError::NeedsDictionary))
            }
        }
        ((self.inflater.total_in() - read) as usize, (self.inflater.total_out() - written) as usize)
    }

    /// Gets past a request for the dictionary, and fails on any other fault.
    fn recover(&mut self) -> Result<()> {
        match (self.fault, &self.dictionary) {
            (None, _) => {}
            (Some(ZlibError::NeedsDictionary(_)), Some(dictionary)) => {
                budget::work_bytes(dictionary.len())?;
                self.inflater.set_dictionary(dictionary).map_err(|_| ZlibError::Data)?;
                self.fault = None;
            }
            (Some(fault), _) => return Err(fault.into()),
        }
        Ok(())
    }
}
