//! Reading everything but values, from bytes that anyone may have written.

use std::any::Any;
use std::rc::Rc;

use super::{HIGHEST_COUNTER, malformed, tag};
use crate::budget::{self, Map};
use crate::{Buffer, Result, Text, Value};

pub(crate) struct Decoder<'a> {
    rest: &'a [u8],
    len: usize,
    /// What is shared, by where it began. Nothing is here before it is whole, so nothing can hold itself.
    pub(super) values: Map<usize, Value>,
    pub(super) things: Map<usize, Rc<dyn Any>>,
}

impl<'a> Decoder<'a> {
    /// Places are counted from the first byte, whatever the `start`.
    pub(crate) fn new(bytes: &'a [u8], start: usize) -> Self {
        Self { rest: &bytes[start..], len: bytes.len(), values: Map::default(), things: Map::default() }
    }

    pub(crate) fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub(super) fn place(&self) -> usize {
        self.len - self.rest.len()
    }

    #[inline]
    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(|| malformed("it ends too soon"))
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        self.rest.split_off_first().copied().ok_or_else(|| malformed("it ends too soon"))
    }

    pub(crate) fn flag(&mut self) -> Result<bool> {
        self.at_most(1).map(|number| number == 1)
    }

    #[inline]
    pub(crate) fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && (shift < 63 || byte <= 1) {
                return Ok(number);
            }
        }
        Err(malformed("a number is too long"))
    }

    #[inline]
    pub(crate) fn at_most(&mut self, highest: u64) -> Result<u64> {
        let number = self.number()?;
        if number <= highest { Ok(number) } else { Err(malformed("a number is out of range")) }
    }

    pub(crate) fn counter(&mut self) -> Result<u64> {
        self.at_most(HIGHEST_COUNTER)
    }

    pub(crate) fn size(&mut self) -> Result<usize> {
        self.at_most(usize::MAX as u64).map(|size| size as usize)
    }

    /// How many things follow. Each takes a byte at least, and its work is paid for here.
    pub(crate) fn count(&mut self) -> Result<usize> {
        let count = self.at_most(self.remaining() as u64)? as usize;
        budget::work(count)?;
        Ok(count)
    }

    /// The one of `choices` whose position comes next.
    pub(crate) fn one_of<'c, T>(&mut self, choices: &'c [T]) -> Result<&'c T> {
        choices.get(self.size()?).ok_or_else(|| malformed("a reference leads nowhere"))
    }

    pub(crate) fn block(&mut self) -> Result<&'a [u8]> {
        let len = self.size()?;
        let block = self.take(len)?;
        budget::work_bytes(len).map(|()| block)
    }

    /// Enters the section `name`, if that comes next. The name is shorter than 128 bytes.
    pub(crate) fn section(&mut self, name: &str) -> bool {
        let after = self.rest.strip_prefix(&[name.len() as u8]);
        after.and_then(|after| after.strip_prefix(name.as_bytes())).map(|rest| self.rest = rest).is_some()
    }

    /// How many entries the section `name` has, which is none if it is absent.
    pub(crate) fn entries(&mut self, name: &str) -> Result<usize> {
        if self.section(name) { self.count() } else { Ok(0) }
    }

    #[inline]
    pub(crate) fn text(&mut self) -> Result<Text> {
        self.value()?.text()
    }

    pub(crate) fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Buffer<T>> {
        Buffer::collect((0..self.count()?).map(|_| read(self)))
    }

    pub(crate) fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.flag()?.then(|| read(self)).transpose()
    }

    /// What [`Encoder::once`](super::Encoder::once) wrote.
    pub(crate) fn once<T: Any>(&mut self, read: impl FnOnce(&mut Self) -> Result<Rc<T>>) -> Result<Rc<T>> {
        let (place, first) = (self.place(), self.byte()?);
        if first == tag::EARLIER {
            return self.earlier_thing();
        } else if first & !tag::SHARED != tag::HERE {
            return Err(malformed("a record is of no known kind"));
        }
        let thing = read(self)?;
        if first != tag::HERE {
            self.things.insert(place, thing.clone())?;
        }
        Ok(thing)
    }

    pub(super) fn earlier_thing<T: Any>(&mut self) -> Result<Rc<T>> {
        let place = self.size()?;
        let thing = self.things.get(&place).and_then(|thing| thing.clone().downcast().ok());
        thing.ok_or_else(|| malformed("a reference leads nowhere"))
    }
}
