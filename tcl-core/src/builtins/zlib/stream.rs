//! The state behind a `zlib stream` command: a codec and the bytes waiting on one side of it.

use super::{Compressor, Decompressor, Flush, Format, GzipHeader, Level};
use crate::{Buffer, Error, Result, Value, budget};

/// What a stream was created with, and returns to when it is reset.
pub(crate) struct Settings {
    pub format: Format,
    pub compresses: bool,
    pub level: Level,
    pub header: GzipHeader,
    pub dictionary: Option<Buffer<u8>>,
}

enum Codec {
    Compressor(Compressor),
    Decompressor(Decompressor),
}

pub(crate) struct Stream {
    codec: Codec,
    /// Always compressed: data is compressed as it is put, and decompressed as it is asked for.
    queue: Buffer<u8>,
    /// How much of the queue has been used.
    taken: usize,
}

impl Stream {
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        let codec = if settings.compresses {
            let mut compressor = Compressor::new(settings.format, settings.level)?;
            compressor.set_header(settings.header.clone());
            Codec::Compressor(compressor)
        } else {
            Codec::Decompressor(Decompressor::new(settings.format)?)
        };
        let mut stream = Self { codec, queue: Buffer::new(), taken: 0 };
        if let Some(dictionary) = &settings.dictionary {
            stream.set_dictionary(dictionary)?;
        }
        Ok(stream)
    }

    pub(crate) fn set_dictionary(&mut self, dictionary: &[u8]) -> Result<()> {
        match &mut self.codec {
            _ if dictionary.is_empty() => Ok(()),
            Codec::Compressor(compressor) => compressor.set_dictionary(dictionary),
            Codec::Decompressor(decompressor) => decompressor.set_dictionary(dictionary),
        }
    }

    pub(crate) fn put(&mut self, data: &[u8], flush: Flush) -> Result<()> {
        if self.is_at_end() {
            return Err(Error::new("already past compressed stream end").with_code(["TCL", "ZIP", "CLOSED"]));
        }
        match &mut self.codec {
            Codec::Compressor(compressor) => compressor.write(data, flush, &mut self.queue),
            Codec::Decompressor(_) => {
                budget::work_bytes(data.len())?;
                self.queue.extend_from_slice(data)
            }
        }
    }

    pub(crate) fn get(&mut self, limit: usize) -> Result<Value> {
        let mut waiting = &self.queue[self.taken..];
        let mut output = Buffer::new();
        let outcome = match &mut self.codec {
            Codec::Decompressor(decompressor) => decompressor.read(&mut waiting, limit, &mut output),
            Codec::Compressor(_) => {
                let (wanted, rest) = waiting.split_at(limit.min(waiting.len()));
                output = Buffer::from_slice(wanted)?;
                waiting = rest;
                Ok(())
            }
        };
        self.taken = self.queue.len() - waiting.len();
        if self.taken > self.queue.len() / 2 {
            self.queue.drain(0..std::mem::take(&mut self.taken));
            self.queue.shrink_to_fit();
        }
        output.shrink_to_fit();
        outcome.map(|()| output.into())
    }

    pub(crate) fn checksum(&self) -> u32 {
        match &self.codec {
            Codec::Compressor(compressor) => compressor.checksum(),
            Codec::Decompressor(decompressor) => decompressor.checksum(),
        }
    }

    /// As in tclsh, only decompressing streams ever reach their end.
    pub(crate) fn is_at_end(&self) -> bool {
        matches!(&self.codec, Codec::Decompressor(decompressor) if decompressor.is_finished())
    }

    pub(crate) fn header(&self) -> Option<&GzipHeader> {
        match &self.codec {
            Codec::Compressor(_) => None,
            Codec::Decompressor(decompressor) => decompressor.header(),
        }
    }
}
