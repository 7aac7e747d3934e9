//! The bits of a value. Two plain words travel in registers, which a Rust enum would not.
#![allow(unsafe_code)]

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::num::NonZeroU64;
use std::ptr;

use super::object::Object;
use crate::{Buffer, Result};

/// The longest text that is stored inline.
pub(super) const INLINE_CAPACITY: usize = 15;
/// The most words that are joined on the native stack.
const FEW_WORDS: usize = 12;

// The low four bits of the first byte. `slot` continues the series.
pub(super) const INT: u8 = 1;
pub(super) const DOUBLE: u8 = 2;
pub(super) const INLINE: u8 = 3;
/// The bit of every tag that holds a counted reference, and by itself the tag of an object.
pub(super) const HEAP: u8 = 8;
/// Marks a double that was written in a script, whose text ignores `tcl_precision`.
const LITERAL: u8 = 0x10;

/// A Tcl value. Cloning one is cheap, and an unshared one changes in place.
///
/// Every value has a text, but producing it can fail: a few kilobytes of nested lists can print as
/// terabytes. See [`Value::text`].
#[repr(C)]
pub struct Value {
    /// The tag. Inline text keeps its length in the tag's high bits, and starts in the second byte.
    pub(super) head: NonZeroU64,
    pub(super) payload: u64,
    pub(super) thread_bound: PhantomData<*const Object>,
}

/// What a value holds directly.
pub(super) enum View<'a> {
    Int(i64),
    Double(f64),
    Inline(&'a str),
    Heap(&'a Object),
}

#[inline]
pub(super) const fn head(tag: u8) -> NonZeroU64 {
    NonZeroU64::new((tag as u64).to_le()).expect("tags are not zero")
}

#[inline(always)]
pub(super) fn has_bit(head: NonZeroU64, bit: u8) -> bool {
    head.get() & u64::from(bit).to_le() != 0
}

/// The digits of a number below 10⁸, the first one lowest, and their count. Each step splits every
/// part of the word in two at once.
#[inline(always)]
fn digits_of(number: u32) -> (u64, usize) {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (twos - 10 * tens) << 8;
    let leading_zeros = (digits | 1 << 56).trailing_zeros() / 8;
    ((digits | 0x3030_3030_3030_3030) >> (8 * leading_zeros), 8 - leading_zeros as usize)
}

impl Value {
    /// The empty string.
    pub const EMPTY: Self = Self::from_parts(INLINE, 0);

    #[inline]
    const fn from_parts(tag: u8, payload: u64) -> Self {
        Self { head: head(tag), payload, thread_bound: PhantomData }
    }

    #[inline]
    pub(crate) const fn int(value: i64) -> Self {
        Self::from_parts(INT, value as u64)
    }

    #[inline]
    pub(crate) const fn double(value: f64) -> Self {
        Self::from_parts(DOUBLE, value.to_bits())
    }

    pub(super) const fn literal_double(value: f64) -> Self {
        Self::from_parts(DOUBLE | LITERAL, value.to_bits())
    }

    pub(super) fn is_literal_double(&self) -> bool {
        self.head == head(DOUBLE | LITERAL)
    }

    /// Stores `text` inline if it fits. Overlapping loads avoid a call of `memcpy`.
    #[inline]
    pub(super) fn inline(text: &str) -> Option<Self> {
        let bytes = text.as_bytes();
        let len = bytes.len();
        let packed = if len > INLINE_CAPACITY {
            return None;
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            u128::from(u64::from_le_bytes(*first)) | u128::from(u64::from_le_bytes(*last)) << ((len - 8) * 8)
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            (u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << ((len - 4) * 8))
                .into()
        } else if len > 0 {
            let at = |index: usize| u32::from(bytes[index]) << (index * 8);
            (at(0) | at(len / 2) | at(len - 1)).into()
        } else {
            0
        };
        Some(Self::from_packed(packed, len))
    }

    /// The bytes of an inline text or of a short integer's digits, the first one lowest, and their count.
    #[inline(always)]
    fn short_bytes(&self) -> Option<(u128, usize)> {
        let Some(number) = self.as_int() else {
            let packed =
                u128::from(u64::from_le(self.payload)) << 64 | u128::from(u64::from_le(self.head.get()));
            return Some((packed >> 8, self.as_inline()?.len()));
        };
        if let Ok(small @ ..100_000_000) = u32::try_from(number) {
            let (bytes, len) = digits_of(small);
            return Some((bytes.into(), len));
        }
        let mut rest = Some(number.unsigned_abs())
            .filter(|&magnitude| magnitude < 10u64.pow(INLINE_CAPACITY as u32 - 1))?;
        let (mut bytes, mut len) = (0u128, 0);
        while len == 0 || rest > 0 {
            (bytes, rest, len) = (bytes << 8 | u128::from(b'0' + (rest % 10) as u8), rest / 10, len + 1);
        }
        Some(if number < 0 { (bytes << 8 | u128::from(b'-'), len + 1) } else { (bytes, len) })
    }

    /// The same text inline, if the value is inline text or a short integer.
    #[inline]
    pub(super) fn to_inline(&self) -> Option<Self> {
        self.short_bytes().map(|(bytes, len)| Self::from_packed(bytes, len))
    }

    /// Joins as many of the first pieces as make an inline text, and says how many that is.
    #[inline(always)]
    pub(super) fn join_inline(pieces: impl Iterator<Item = impl Borrow<Value>>) -> (Self, usize) {
        let (mut joined, mut len, mut count) = (0u128, 0, 0);
        for piece in pieces {
            let Some((bytes, added)) =
                piece.borrow().short_bytes().filter(|(_, added)| len + added <= INLINE_CAPACITY)
            else {
                break;
            };
            (joined, len, count) = (joined | bytes << (len * 8), len + added, count + 1);
        }
        (Self::from_packed(joined, len), count)
    }

    /// Inline text from its bytes, the first one lowest.
    #[inline]
    fn from_packed(bytes: u128, len: usize) -> Self {
        let packed = bytes << 8 | (len as u128) << 4;
        Self {
            head: head(INLINE) | (packed as u64).to_le(),
            payload: ((packed >> 64) as u64).to_le(),
            thread_bound: PhantomData,
        }
    }

    #[inline]
    pub(super) fn character(character: char) -> Self {
        if !character.is_ascii() {
            return Self::inline(character.encode_utf8(&mut [0; 4])).unwrap_or_default();
        }
        let packed = u64::from(character) << 8 | 1 << 4;
        Self { head: head(INLINE) | packed.to_le(), payload: 0, thread_bound: PhantomData }
    }

    #[inline(always)]
    pub(super) fn heap(object: Box<Object>) -> Self {
        Self::from_parts(HEAP, Box::into_raw(object).expose_provenance() as u64)
    }

    /// The value in one word, if it is text of up to seven bytes or a number with a byte to spare.
    #[inline]
    pub(super) fn pack(&self) -> Option<u64> {
        let (head, payload) = (u64::from_le(self.head.get()), self.payload);
        match self.tag() {
            INT => ((payload as i64) << 8 >> 8 == payload as i64).then_some(payload << 8 | head),
            DOUBLE => (payload as u8 == 0).then_some(payload | head),
            INLINE => (head as u8 >> 4 < 8).then_some(head),
            _ => None,
        }
    }

    /// The value that [`pack`](Self::pack) made `bits` of.
    #[inline]
    pub(super) fn unpack(bits: u64) -> Self {
        match bits as u8 & 0x0f {
            INT => Self::int(bits as i64 >> 8),
            DOUBLE => Self::from_parts(DOUBLE | bits as u8 & LITERAL, bits & !0xff),
            _ => Self { head: head(INLINE) | bits.to_le(), payload: 0, thread_bound: PhantomData },
        }
    }

    /// Whether the value is all in its sixteen bytes.
    #[inline(always)]
    pub(crate) fn is_inline(&self) -> bool {
        self.object().is_none()
    }

    /// Whether the value is inline text without either of two ASCII characters, neither of them NUL.
    #[inline(always)]
    pub(crate) fn is_short_text_without(&self, characters: [u8; 2]) -> bool {
        const ONES: u64 = u64::MAX / 0xff;
        let zero_bytes = |word: u64| word.wrapping_sub(ONES) & !word & ONES << 7;
        let found = |word: u64| {
            zero_bytes(word ^ (ONES * u64::from(characters[0])))
                | zero_bytes(word ^ (ONES * u64::from(characters[1])))
        };
        self.tag() == INLINE
            && found(u64::from_le(self.head.get()) >> 8) == 0
            && (self.payload == 0 || found(self.payload) == 0)
    }

    /// The length of inline text, if it is all ASCII.
    #[inline(always)]
    pub(super) fn short_ascii_len(&self) -> Option<usize> {
        let high_bits = (u64::from_le(self.head.get()) >> 8 | self.payload) & 0x8080_8080_8080_8080;
        self.as_inline().filter(|_| high_bits == 0).map(str::len)
    }

    #[inline(always)]
    pub(super) fn tag(&self) -> u8 {
        u64::from_le(self.head.get()) as u8 & 0x0f
    }

    /// The integer, if the value is one already.
    #[inline]
    pub(crate) fn as_int(&self) -> Option<i64> {
        (self.head == head(INT)).then_some(self.payload as i64)
    }

    /// The double, if the value is one already.
    #[inline]
    pub(crate) fn as_double(&self) -> Option<f64> {
        (self.tag() == DOUBLE).then_some(f64::from_bits(self.payload))
    }

    #[inline(always)]
    pub(super) fn as_inline(&self) -> Option<&str> {
        (self.tag() == INLINE).then(|| {
            let len = usize::from(u64::from_le(self.head.get()) as u8 >> 4);
            // SAFETY: `inline` put `len` bytes of UTF-8, at most 15, after the first of this value's 16 bytes.
            unsafe {
                str::from_utf8_unchecked(std::slice::from_raw_parts(
                    ptr::from_ref(self).cast::<u8>().add(1),
                    len,
                ))
            }
        })
    }

    #[inline]
    fn pointer(&self) -> *mut Object {
        ptr::with_exposed_provenance_mut(self.payload as usize)
    }

    #[inline(always)]
    pub(super) fn object(&self) -> Option<&Object> {
        // SAFETY: a heap value holds one count of a live object.
        has_bit(self.head, HEAP).then(|| unsafe { &*self.pointer() })
    }

    /// The object, if nothing else refers to it.
    #[inline]
    pub(super) fn object_mut(&mut self) -> Option<&mut Object> {
        // SAFETY: this value holds the only count, and is borrowed exclusively.
        self.object()?.is_unique().then(|| unsafe { &mut *self.pointer() })
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        if let Some(object) = self.object() {
            View::Heap(object)
        } else if let Some(text) = self.as_inline() {
            View::Inline(text)
        } else if let Some(value) = self.as_int() {
            View::Int(value)
        } else {
            View::Double(f64::from_bits(self.payload))
        }
    }

    #[inline]
    pub(crate) fn bits(&self) -> (u64, u64) {
        (self.head.get(), self.payload)
    }

    /// Whether both are the same object or the same inline bits, which implies equal texts.
    #[inline]
    pub(crate) fn is_identical(&self, other: &Value) -> bool {
        self.head == other.head && self.payload == other.payload
    }

    /// The same value, without counting another reference.
    ///
    /// # Safety
    /// The result must not be dropped, or outlive this value.
    #[inline(always)]
    pub(crate) unsafe fn alias(&self) -> Self {
        Self { head: self.head, payload: self.payload, thread_bound: PhantomData }
    }

    /// Calls `work` with the words of `prefix` and then of `rest`, side by side. For a short command
    /// that takes no allocation.
    #[inline(always)]
    pub(crate) fn with_joined<R>(
        prefix: &[Self],
        rest: &[Self],
        work: impl FnOnce(&[Self]) -> Result<R>,
    ) -> Result<R> {
        #[inline(never)]
        fn join(prefix: &[Value], rest: &[Value]) -> Result<Buffer<Value>> {
            let mut words = Buffer::with_capacity(prefix.len() + rest.len())?;
            words.extend_from_slice(prefix).and_then(|()| words.extend_from_slice(rest)).map(|()| words)
        }
        let mut few = [const { MaybeUninit::<Self>::uninit() }; FEW_WORDS];
        let many;
        let words: &[Self] = match few.get_mut(..prefix.len() + rest.len()) {
            // SAFETY: the copies are never dropped, and are only lent while the originals are borrowed.
            // Every place is written before it is read.
            Some(places) => unsafe {
                let (front, back) = places.split_at_mut(prefix.len());
                front.iter_mut().zip(prefix).for_each(|(place, word)| _ = place.write(word.alias()));
                back.iter_mut().zip(rest).for_each(|(place, word)| _ = place.write(word.alias()));
                places.assume_init_ref()
            },
            None => {
                many = join(prefix, rest)?;
                &many
            }
        };
        work(words)
    }

    /// Drops one count of a heap value.
    ///
    /// # Safety
    /// `payload` must be that of a heap value, which is not used again.
    #[inline(always)]
    pub(super) unsafe fn release(payload: u64) {
        let pointer = ptr::with_exposed_provenance_mut::<Object>(payload as usize);
        // SAFETY: the caller's count keeps the object alive, and the last count owns the box.
        unsafe {
            if (*pointer).release() {
                Object::destroy(Box::from_raw(pointer));
            }
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(object) = self.object() {
            object.retain();
        }
        Self { head: self.head, payload: self.payload, thread_bound: PhantomData }
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if has_bit(self.head, HEAP) {
            // SAFETY: this is a heap value, at the end of its life.
            unsafe { Self::release(self.payload) }
        }
    }
}
