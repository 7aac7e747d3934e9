//! Text of up to fifteen bytes, which is built and searched in registers.
//!
//! [`Value::as_inline`] relies on these functions storing only whole characters.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::marker::PhantomData;

use super::{INLINE, INLINE_CAPACITY, Value, head};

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
    /// Stores `text` inline if it fits. Overlapping loads avoid a call of `memcpy`.
    #[inline]
    pub(in crate::base::value) fn inline(text: &str) -> Option<Self> {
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
    pub(in crate::base::value) fn short_bytes(&self) -> Option<(u128, usize)> {
        let Some(number) = self.as_int() else {
            let packed =
                u128::from(u64::from_le(self.payload)) << 64 | u128::from(u64::from_le(self.head.get()));
            return Some((packed >> 8, self.as_inline()?.len()));
        };
        if let digit @ 0..=9 = number {
            return Some((u128::from(b'0' + digit as u8), 1));
        } else if let Ok(small @ ..100_000_000) = u32::try_from(number) {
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

    /// The order of the texts, if both values are inline texts or short integers.
    #[inline(always)]
    pub(crate) fn compare_short(&self, other: &Value) -> Option<Ordering> {
        Some(self.short_key()?.cmp(&other.short_key()?))
    }

    /// A number that sorts as the text does, if the value is an inline text or a short integer.
    #[inline(always)]
    pub(crate) fn short_key(&self) -> Option<u128> {
        self.short_bytes().map(|(bytes, len)| bytes.swap_bytes() | len as u128)
    }

    /// As [`short_key`](Self::short_key) in one word, for a text of at most seven bytes.
    #[inline(always)]
    pub(crate) fn short_rank(&self) -> Option<u64> {
        self.short_bytes()
            .filter(|&(_, len)| len < 8)
            .map(|(bytes, len)| (bytes as u64).swap_bytes() | len as u64)
    }

    /// The same text inline, if the value is inline text or a short integer.
    #[inline]
    pub(in crate::base::value) fn to_inline(&self) -> Option<Self> {
        self.short_bytes().map(|(bytes, len)| Self::from_packed(bytes, len))
    }

    /// Joins as many of the first pieces as make an inline text, and says how many that is.
    #[inline(always)]
    pub(in crate::base::value) fn join_inline(
        pieces: impl Iterator<Item = impl Borrow<Value>>,
    ) -> (Self, usize) {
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
    pub(in crate::base::value) fn character(character: char) -> Self {
        if !character.is_ascii() {
            return Self::inline(character.encode_utf8(&mut [0; 4])).unwrap_or_default();
        }
        let packed = u64::from(character) << 8 | 1 << 4;
        Self { head: head(INLINE) | packed.to_le(), payload: 0, thread_bound: PhantomData }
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

    /// Whether the value has a text that starts with two ASCII characters, neither of them NUL.
    #[inline(always)]
    pub(crate) fn starts_with_pair(&self, pair: [u8; 2]) -> bool {
        match self.object() {
            Some(object) => {
                matches!(object.text.get(), Some(text) if text.as_bytes().first_chunk() == Some(&pair))
            }
            // The head of a number has only its tag.
            None => (u64::from_le(self.head.get()) >> 8) as u16 == u16::from_le_bytes(pair),
        }
    }

    /// The length of inline text, if it is all ASCII.
    #[inline(always)]
    pub(in crate::base::value) fn short_ascii_len(&self) -> Option<usize> {
        let high_bits = (u64::from_le(self.head.get()) >> 8 | self.payload) & 0x8080_8080_8080_8080;
        self.as_inline().filter(|_| high_bits == 0).map(str::len)
    }
}
