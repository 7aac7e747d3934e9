//! Writing and reading values, without recursion however they nest. One that is shared is stored once.

use dashu_int::{IBig, Sign, UBig};
use twox_hash::XxHash3_128;

use super::{Decoder, Encoder, malformed, tag};
use crate::base::value::anatomy::{Anatomy, Elements, ListBuilder};
use crate::base::value::number::{Number, plain_decimal};
use crate::{Buffer, Result, Value, budget};

/// A longer text does not count towards a fingerprint, since it may be too long to produce.
const LONGEST_HASHED: usize = 64 << 20;

impl Encoder {
    /// Writes a value as it is held, and changes nothing about it.
    pub(crate) fn value(&mut self, value: &Value) -> Result<()> {
        if self.is_fingerprint {
            return self.hash_of_text(value);
        }
        let Some(mut elements) = self.begin_value(value, value.is_held_once())? else { return Ok(()) };
        let mut outer = Buffer::new();
        loop {
            match elements.next() {
                Some((element, is_held_once)) => {
                    if let Some(inner) = self.begin_value(&element, is_held_once)? {
                        outer.push(std::mem::replace(&mut elements, inner))?;
                    }
                }
                None => match outer.pop() {
                    Some(enclosing) => elements = enclosing,
                    None => return Ok(()),
                },
            }
        }
    }

    /// Writes all of a value but its elements, which it returns.
    #[inline]
    fn begin_value(&mut self, value: &Value, is_held_once: bool) -> Result<Option<Elements>> {
        let anatomy = value.anatomy()?;
        match anatomy {
            Anatomy::Integer(integer) => self.integer(integer)?,
            Anatomy::Text(text) if let Some(integer) = plain_decimal(text.as_bytes()) => {
                self.integer(integer)?;
            }
            Anatomy::Text(text) if text.len() < usize::from(tag::INTEGER) => {
                self.byte(text.len() as u8)?;
                self.bytes.extend_from_slice(text.as_bytes())?;
            }
            Anatomy::Double { number, is_written } => {
                self.byte(if is_written { tag::WRITTEN_DOUBLE } else { tag::DOUBLE })?;
                self.bytes.extend_from_slice(&number.to_le_bytes())?;
            }
            _ if !is_held_once && self.refer_to_value(value)? => {}
            Anatomy::Text(text) => self.tagged_block(tag::TEXT, text.as_bytes())?,
            Anatomy::Bytes(bytes) => self.tagged_block(tag::BYTES, &bytes)?,
            Anatomy::BigInteger(big) => {
                let (sign, magnitude) = IBig::clone(&big).into_parts();
                self.tagged_block(tag::BIG_INTEGER, &magnitude.to_le_bytes())?;
                self.flag(sign == Sign::Negative)?;
            }
            #[cfg(feature = "json")]
            Anatomy::Json(root) => {
                self.byte(tag::JSON)?;
                self.json(root)?;
            }
            Anatomy::List(len) => {
                self.byte(tag::LIST)?;
                self.count(len)?;
                return Ok(Some(Elements::of(value)));
            }
        }
        Ok(None)
    }

    #[inline]
    fn integer(&mut self, integer: i64) -> Result<()> {
        self.byte(tag::INTEGER)?;
        self.number((integer << 1 ^ integer >> 63) as u64)
    }

    fn tagged_block(&mut self, tag: u8, bytes: &[u8]) -> Result<()> {
        self.byte(tag)?;
        self.block(bytes)
    }

    /// Refers to `value` if it has been written. Otherwise it notes that `value` comes next.
    fn refer_to_value(&mut self, value: &Value) -> Result<bool> {
        match self.values.get(&value.bits()) {
            Some(&(place, _)) => self.refer_to(place).map(|()| true),
            None => self.values.insert(value.bits(), (self.bytes.len(), value.clone())).map(|_| false),
        }
    }

    fn hash_of_text(&mut self, value: &Value) -> Result<()> {
        let is_hashed = value.text_size_estimate()? <= LONGEST_HASHED;
        let text = if is_hashed { value.text_without_keeping()? } else { Default::default() };
        budget::work_bytes(text.len())?;
        self.bytes.extend_from_slice(&XxHash3_128::oneshot(text.as_bytes()).to_le_bytes())
    }
}

/// A list that is being read.
struct Unfinished {
    items: ListBuilder,
    missing: usize,
    /// Where it began, if it is shared.
    place: Option<usize>,
}

impl<'a> Decoder<'a> {
    pub(crate) fn value(&mut self) -> Result<Value> {
        let mut open = Buffer::<Unfinished>::new();
        // The elements that all the open lists wait for. Each takes a byte, which bounds the room made for them.
        let mut promised = 0;
        loop {
            budget::work(2)?;
            let (start, first) = (self.place(), self.byte()?);
            let mut place = (first & tag::SHARED != 0).then_some(start);
            let mut value = match first & !tag::SHARED {
                tag::LIST => {
                    let missing = self.size()?;
                    if missing == 0 || missing > self.remaining().saturating_sub(promised) {
                        return Err(malformed("a list has an impossible length"));
                    }
                    promised += missing - 1;
                    open.push(Unfinished { items: ListBuilder::new(missing)?, missing, place })?;
                    continue;
                }
                tag => self.leaf(tag)?,
            };
            loop {
                if let Some(place) = place {
                    self.values.insert(place, value.clone())?;
                }
                let Some(list) = open.last_mut() else { return Ok(value) };
                list.items.push(value)?;
                list.missing -= 1;
                let finished = if list.missing == 0 { open.pop() } else { None };
                let Some(finished) = finished else {
                    promised -= 1;
                    break;
                };
                (value, place) = (finished.items.finish(), finished.place);
            }
        }
    }

    #[inline]
    pub(super) fn leaf(&mut self, tag: u8) -> Result<Value> {
        match tag {
            ..tag::INTEGER => text_of(self.take(tag.into())?),
            tag::INTEGER => self.number().map(|bits| Value::int((bits >> 1) as i64 ^ -((bits & 1) as i64))),
            tag::DOUBLE | tag::WRITTEN_DOUBLE => {
                let number = f64::from_le_bytes(self.take(8)?.try_into().unwrap_or_default());
                Ok(Value::from_double_anatomy(number, tag == tag::WRITTEN_DOUBLE))
            }
            tag::EARLIER => {
                let place = self.size()?;
                self.values.get(&place).cloned().ok_or_else(|| malformed("a reference leads nowhere"))
            }
            tag::TEXT => text_of(self.large_block()?),
            tag::BYTES => Value::bytes(self.large_block()?),
            tag::BIG_INTEGER => {
                let bytes = self.large_block()?;
                let _room = crate::Charge::new(bytes.len())?;
                let sign = if self.flag()? { Sign::Negative } else { Sign::Positive };
                Ok(Number::from_big(IBig::from_parts(sign, UBig::from_le_bytes(bytes))).into())
            }
            #[cfg(feature = "json")]
            tag::JSON => self.json().map(Value::from),
            #[cfg(not(feature = "json"))]
            tag::JSON => Err(super::mismatch("the feature", "json")),
            _ => Err(malformed("a value is of no known kind")),
        }
    }

    fn large_block(&mut self) -> Result<&'a [u8]> {
        let block = self.block()?;
        if block.len() > i32::MAX as usize { Err(crate::Error::too_large()) } else { Ok(block) }
    }
}

#[inline]
fn text_of(bytes: &[u8]) -> Result<Value> {
    Value::string(str::from_utf8(bytes).map_err(|_| malformed("a text is not UTF-8"))?)
}
