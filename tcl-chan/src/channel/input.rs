//! Bytes that have been read ahead, and taking lines and characters from them. They are decoded
//! only when taken, so that a script may change the encoding between any two reads.

use tcl_core::{Buffer, Result, TextBuffer, Value, budget};

use super::Translation;
use super::queue::Queue;
use crate::Encoding;
use crate::encoding::{Decoder, SLICE, Search};

/// No character takes more bytes, with the escape sequence before it.
const LONGEST_CHARACTER: usize = 8;

pub(super) struct Input {
    queue: Queue,
    decoder: Decoder,
    /// How far the queue is known to hold no end of line, and the decoder at that point.
    searched: Option<(usize, Decoder)>,
    pub(super) translation: Translation,
    pub(super) eof_char: Option<u8>,
    /// The last line ended with a carriage return, to which a line feed that comes next belongs.
    follows_return: bool,
    /// The last operation met the end of the file.
    pub(super) is_at_end: bool,
    /// That end is the end-of-file character, so reading again does not help.
    is_at_eof_char: bool,
    /// The last operation got less than it wanted.
    pub(super) is_blocked: bool,
    /// What is queued was not enough for it, so that alone does not make the channel readable.
    pub(super) is_starved: bool,
    /// Space for the next read from the device.
    pub(super) spare: Buffer<u8>,
}

/// Where `read` gathers characters. Bytes are gathered as they are, whatever the encoding.
pub(super) enum Harvest {
    Bytes(Buffer<u8>),
    Text(TextBuffer),
}

impl Harvest {
    fn push_ascii(&mut self, byte: u8) -> Result<()> {
        match self {
            Self::Bytes(bytes) => bytes.push(byte),
            Self::Text(text) => text.push(byte.into()),
        }
    }
}

/// What a carriage return turns out to be.
enum Return {
    /// The end of a line, together with so many further bytes.
    EndsLine(usize),
    Ordinary,
    Undecided,
}

impl Input {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self {
            queue: Queue::default(),
            decoder: Decoder::new(encoding),
            searched: None,
            translation: Translation::Auto,
            eof_char: None,
            follows_return: false,
            is_at_end: false,
            is_at_eof_char: false,
            is_blocked: false,
            is_starved: false,
            spare: Buffer::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.queue.len()
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.decoder.encoding()
    }

    pub(super) fn set_encoding(&mut self, encoding: Encoding) {
        self.decoder = Decoder::new(encoding);
        self.reconsider();
    }

    /// Forgets what was concluded from the queue under other settings.
    pub(super) fn reconsider(&mut self) {
        self.searched = None;
        self.is_starved = false;
    }

    pub(super) fn forget_end(&mut self) {
        (self.is_at_end, self.is_at_eof_char, self.is_blocked) = (false, false, false);
        self.reconsider();
    }

    /// Empties the queue, as for a new position in the file.
    pub(super) fn take_all(&mut self) -> Queue {
        self.forget_end();
        self.follows_return = false;
        std::mem::take(&mut self.queue)
    }

    pub(super) fn has_something_to_offer(&self) -> bool {
        self.is_at_eof_char || !self.queue.is_empty() && !self.is_starved
    }

    /// Starts an operation.
    #[inline]
    pub(super) fn begin(&mut self) {
        (self.is_at_end, self.is_blocked, self.is_starved) = (self.is_at_eof_char, false, false);
    }

    /// Queues `bytes`, and keeps their space for the next read.
    pub(super) fn accept(&mut self, mut bytes: Buffer<u8>) -> Result<()> {
        if self.queue.is_empty() {
            std::mem::swap(self.queue.tail(), &mut bytes);
        } else {
            self.queue.push(&bytes)?;
        }
        bytes.clear();
        self.spare = bytes;
        Ok(())
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.queue.consume(len);
        self.searched = None;
    }

    #[inline]
    fn skip_line_feed_after_return(&mut self) {
        if self.follows_return
            && let Some((character, len)) = self.decoder.peek(&self.queue)
        {
            self.follows_return = false;
            self.consume(if character == '\n' { len } else { 0 });
        }
    }

    /// Judges the carriage return that ends before `next`.
    fn judge_return(&mut self, decoder: Decoder, next: usize) -> Return {
        match (self.translation, decoder.peek(&self.queue[next..])) {
            (Translation::Lf, _) => Return::Ordinary,
            (Translation::Cr, _) => Return::EndsLine(0),
            (_, Some(('\n', len))) => Return::EndsLine(len),
            (Translation::Auto, following) => {
                self.follows_return = following.is_none();
                Return::EndsLine(0)
            }
            (Translation::CrLf, None) if !self.is_at_end => Return::Undecided,
            (Translation::CrLf, _) => Return::Ordinary,
        }
    }

    /// The next line, if all of it is queued.
    #[inline]
    pub(super) fn take_line(&mut self) -> Result<Option<Value>> {
        self.skip_line_feed_after_return();
        let [first, second] = match self.translation {
            Translation::Auto => *b"\n\r",
            Translation::Lf => *b"\n\n",
            Translation::Cr | Translation::CrLf => *b"\r\r",
        };
        let stops = [first, second, self.eof_char.unwrap_or(first)];
        let (mut from, mut decoder) = self.searched.unwrap_or((0, self.decoder));
        let (end, next) = loop {
            let limit = self.queue.len().min(from + SLICE);
            match decoder.search(&self.queue[from..limit], stops) {
                Search::Found { at, character, .. } if Some(character) == self.eof_char => {
                    (self.is_at_end, self.is_at_eof_char) = (true, true);
                    break (from + at, from + at);
                }
                Search::Found { at, len, character: b'\r' } => {
                    match self.judge_return(decoder, from + at + len) {
                        Return::EndsLine(more) => break (from + at, from + at + len + more),
                        Return::Ordinary => from += at + len,
                        Return::Undecided => {
                            self.searched = Some((from + at, decoder));
                            return Ok(None);
                        }
                    }
                }
                Search::Found { at, len, .. } => break (from + at, from + at + len),
                Search::Absent { searched } if limit < self.queue.len() => {
                    budget::work_bytes(searched)?;
                    from += searched;
                }
                Search::Absent { .. } if self.is_at_end => break (limit, limit),
                Search::Absent { searched } => {
                    self.searched = Some((from + searched, decoder));
                    return Ok(None);
                }
            }
            budget::work(2)?;
        };
        if next == 0 {
            return Ok(None);
        }
        let line = self.decoder.decode_all(&self.queue[..end])?;
        self.consume(next);
        Ok(Some(line))
    }

    /// Whether bytes reach the script as they are.
    #[inline]
    pub(super) fn is_verbatim(&self) -> bool {
        self.encoding().is_bytewise()
            && self.translation == Translation::Lf
            && self.eof_char.is_none()
            && !self.follows_return
    }

    /// The next `count` bytes, if they are queued.
    #[inline]
    pub(super) fn take_bytes(&mut self, count: usize) -> Result<Option<Value>> {
        let Some(bytes) = self.queue.get(..count) else { return Ok(None) };
        let bytes = Value::bytes(bytes)?;
        self.consume(count);
        Ok(Some(bytes))
    }

    /// Moves the characters that are queued to `harvest`, but no more than are `wanted`, which it
    /// counts down.
    pub(super) fn take(&mut self, wanted: &mut Option<usize>, harvest: &mut Harvest) -> Result<()> {
        if matches!(harvest, Harvest::Text(_)) {
            return self.take_decoded(wanted, harvest);
        }
        let decoder = std::mem::replace(&mut self.decoder, Decoder::new(Encoding::BINARY));
        let outcome = self.take_decoded(wanted, harvest);
        self.decoder = decoder;
        outcome
    }

    fn take_decoded(&mut self, wanted: &mut Option<usize>, harvest: &mut Harvest) -> Result<()> {
        let special = if self.translation == Translation::Lf { self.eof_char } else { Some(b'\r') };
        while *wanted != Some(0) && !self.is_at_eof_char {
            self.skip_line_feed_after_return();
            let reach = wanted.map_or(SLICE, |wanted| wanted.min(SLICE) + LONGEST_CHARACTER).min(self.len());
            let mut decoder = self.decoder;
            let search = special.map(|stop| {
                decoder.search(&self.queue[..reach], [stop, stop, self.eof_char.unwrap_or(stop)])
            });
            let used = match search {
                Some(Search::Found { at: 0, len, character }) => {
                    self.take_special(character, len, wanted, harvest)?
                }
                Some(Search::Found { at, .. }) => self.take_plain(at, true, wanted, harvest)?,
                _ => self.take_plain(reach, self.is_at_end && reach == self.len(), wanted, harvest)?,
            };
            if used == 0 {
                break;
            }
            self.consume(used);
        }
        Ok(())
    }

    fn take_plain(
        &mut self,
        len: usize,
        is_last: bool,
        wanted: &mut Option<usize>,
        harvest: &mut Harvest,
    ) -> Result<usize> {
        match harvest {
            Harvest::Text(text) => self.decoder.decode(&self.queue[..len], is_last, wanted, text),
            Harvest::Bytes(bytes) => {
                let len = wanted.map_or(len, |wanted| wanted.min(len));
                budget::work(1 + len / 64)?;
                bytes.extend_from_slice(&self.queue[..len])?;
                *wanted = wanted.map(|wanted| wanted - len);
                Ok(len)
            }
        }
    }

    /// Deals with a carriage return or the end-of-file character at the front of the queue.
    fn take_special(
        &mut self,
        character: u8,
        len: usize,
        wanted: &mut Option<usize>,
        harvest: &mut Harvest,
    ) -> Result<usize> {
        if Some(character) == self.eof_char {
            (self.is_at_end, self.is_at_eof_char) = (true, true);
            return Ok(0);
        }
        let (character, more) = match self.judge_return(self.decoder, len) {
            // As in Tcl, the line feed does not count towards the position until the next read.
            Return::EndsLine(_) if self.translation == Translation::Auto => {
                self.follows_return = true;
                (b'\n', 0)
            }
            Return::EndsLine(more) => (b'\n', more),
            Return::Ordinary => (b'\r', 0),
            Return::Undecided => return Ok(0),
        };
        budget::work(2)?;
        harvest.push_ascii(character)?;
        *wanted = wanted.map(|wanted| wanted - 1);
        Ok(len + more)
    }
}
