//! The bits of a value. Two plain words travel in registers, which a Rust enum would not.
#![allow(unsafe_code)]

mod joiner;
mod runs;
mod short;

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::num::NonZeroU64;
use std::ptr;

pub(crate) use joiner::Joiner;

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

    #[inline(always)]
    pub(super) fn heap(object: Box<Object>) -> Self {
        Self::from_parts(HEAP, Box::into_raw(object).expose_provenance() as u64)
    }

    /// The value in one word, if it is text of up to seven bytes or a number with a byte to spare.
    #[inline(always)]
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
    #[inline(always)]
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
