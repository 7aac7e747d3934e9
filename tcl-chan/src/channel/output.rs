//! Output that has been translated and encoded, but not yet written.

use tcl_core::{Result, budget};

use super::Translation;
use super::queue::Queue;
use crate::Encoding;
use crate::encoding::{Encoder, SLICE};

/// When output is written without being asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Buffering {
    Full,
    Line,
    None,
}

pub(super) struct Output {
    pub(super) queue: Queue,
    encoder: Encoder,
    pub(super) translation: Translation,
    /// What `-translation auto` stands for.
    pub(super) usual_translation: Translation,
    pub(super) eof_char: Option<u8>,
    pub(super) buffering: Buffering,
    /// How many bytes at the front of the queue are to be written as soon as possible.
    pub(super) due: usize,
    /// The device would block, so what is due is left to the event loop.
    pub(super) is_stalled: bool,
    /// The device is being written, and a script that it runs must not write it again.
    pub(super) is_sending: bool,
    /// The writing side is to be closed once the queue has been written.
    pub(super) is_closing: bool,
}

impl Output {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self {
            queue: Queue::default(),
            encoder: Encoder::new(encoding),
            translation: Translation::Lf,
            usual_translation: Translation::Lf,
            eof_char: None,
            buffering: Buffering::Full,
            due: 0,
            is_stalled: false,
            is_sending: false,
            is_closing: false,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.queue.len()
    }

    pub(super) fn set_encoding(&mut self, encoding: Encoding) -> Result<()> {
        self.encoder.finish(self.queue.tail())?;
        self.encoder = Encoder::new(encoding);
        Ok(())
    }

    #[inline]
    pub(super) fn push_text(&mut self, text: &str) -> Result<()> {
        let (line_end, bytes) = (self.line_end(), self.queue.tail());
        let Some(line_end) = line_end else { return self.encoder.encode(text, bytes) };
        for (number, line) in text.split('\n').enumerate() {
            budget::work(2)?;
            self.encoder.encode(if number > 0 { line_end } else { "" }, bytes)?;
            self.encoder.encode(line, bytes)?;
        }
        Ok(())
    }

    /// Adds bytes that are encoded already, and translates their line ends.
    pub(super) fn push_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        budget::work_bytes(bytes.len())?;
        let Some(line_end) = self.line_end() else { return self.queue.push(bytes) };
        for (number, line) in bytes.split(|&byte| byte == b'\n').enumerate() {
            budget::work(2 + line.len() / 8)?;
            self.queue.push(if number > 0 { line_end.as_bytes() } else { &[] })?;
            self.queue.push(line)?;
        }
        Ok(())
    }

    /// What is written in place of a line feed.
    #[inline]
    fn line_end(&self) -> Option<&'static str> {
        match self.translation {
            Translation::Auto | Translation::Lf => None,
            Translation::Cr => Some("\r"),
            Translation::CrLf => Some("\r\n"),
        }
    }

    /// Empties the queue, and returns what was in it.
    pub(super) fn discard(&mut self) -> Queue {
        self.due = 0;
        std::mem::take(&mut self.queue)
    }

    /// Adds what ends the stream.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.encoder.finish(self.queue.tail())?;
        self.queue.push(self.eof_char.take().as_slice())
    }

    /// Makes due the buffers that are full, and the last one too if it has more than `may_wait`
    /// bytes. Tells whether anything is due.
    #[inline]
    pub(super) fn schedule(&mut self, may_wait: usize, buffer_size: usize) -> bool {
        let mut waiting = self.len().saturating_sub(self.due);
        if waiting >= buffer_size {
            waiting %= buffer_size;
        }
        self.due = self.len() - if waiting > may_wait { 0 } else { waiting };
        self.due > 0
    }
}

impl Buffering {
    /// How many bytes at the end of the output need not be written yet, when it ends with `text`.
    #[inline]
    pub(super) fn slack(self, text: &[u8], ends_line: bool) -> usize {
        match self {
            Self::Full => usize::MAX,
            // Each character of the unfinished line is at least one byte of output.
            Self::Line if !ends_line => memchr::memrchr(b'\n', text).map_or(usize::MAX, |at| {
                text[at + 1..].iter().take(SLICE).filter(|byte| !(0x80..0xC0).contains(*byte)).count()
            }),
            Self::Line | Self::None => 0,
        }
    }
}
