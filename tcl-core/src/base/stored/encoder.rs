//! Writing everything but values.

use std::any::Any;
use std::rc::Rc;

use super::tag;
use crate::budget::Map;
use crate::{Buffer, Result, Text, Value};

#[derive(Default)]
pub(crate) struct Encoder {
    pub(super) bytes: Buffer<u8>,
    /// Where each value that may be met again was written. It is held, so that its address stays its own.
    pub(super) values: Map<(u64, u64), (usize, Value)>,
    /// The same for other things.
    things: Map<usize, (usize, Rc<dyn Any>)>,
    /// The bytes are only to be hashed, and must not depend on how anything is held or shared.
    pub(crate) is_fingerprint: bool,
}

impl Encoder {
    pub(crate) fn into_bytes(self) -> Buffer<u8> {
        self.bytes
    }

    #[inline]
    pub(crate) fn byte(&mut self, byte: u8) -> Result<()> {
        self.bytes.push(byte)
    }

    pub(crate) fn flag(&mut self, is_set: bool) -> Result<()> {
        self.byte(is_set.into())
    }

    /// Seven bits to a byte, the lowest first.
    #[inline]
    pub(crate) fn number(&mut self, mut number: u64) -> Result<()> {
        while number >= 0x80 {
            self.byte(number as u8 | 0x80)?;
            number >>= 7;
        }
        self.byte(number as u8)
    }

    #[inline]
    pub(crate) fn count(&mut self, count: usize) -> Result<()> {
        self.number(count as u64)
    }

    /// The length, and the bytes as they are.
    pub(crate) fn block(&mut self, bytes: &[u8]) -> Result<()> {
        self.count(bytes.len())?;
        self.bytes.extend_from_slice(bytes)
    }

    pub(crate) fn section(&mut self, name: &str) -> Result<()> {
        self.block(name.as_bytes())
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &Text) -> Result<()> {
        self.value(text.as_value())
    }

    pub(crate) fn texts(&mut self, texts: &[Text]) -> Result<()> {
        self.count(texts.len())?;
        texts.iter().try_for_each(|text| self.text(text))
    }

    pub(crate) fn optional_value(&mut self, value: Option<&Value>) -> Result<()> {
        self.flag(value.is_some())?;
        value.map_or(Ok(()), |value| self.value(value))
    }

    /// Has `write` write `thing` the first time, and refers to that afterwards.
    pub(crate) fn once<T: Any>(
        &mut self,
        thing: &Rc<T>,
        write: impl FnOnce(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        if self.refer_if_known(thing)? {
            return Ok(());
        }
        self.byte(tag::HERE)?;
        write(self, thing)
    }

    /// Refers to `thing` if it has been written. Otherwise it notes that `thing` comes next.
    pub(super) fn refer_if_known<T: Any>(&mut self, thing: &Rc<T>) -> Result<bool> {
        if Rc::strong_count(thing) == 1 || self.is_fingerprint {
            return Ok(false);
        }
        let address = Rc::as_ptr(thing).addr();
        match self.things.get(&address) {
            Some(&(place, _)) => self.refer_to(place).map(|()| true),
            None => self.things.insert(address, (self.bytes.len(), thing.clone())).map(|_| false),
        }
    }

    pub(super) fn refer_to(&mut self, place: usize) -> Result<()> {
        self.bytes[place] |= tag::SHARED;
        self.byte(tag::EARLIER)?;
        self.count(place)
    }
}
