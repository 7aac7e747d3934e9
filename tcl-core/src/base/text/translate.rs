//! Replacing single ASCII characters by short texts, without a branch for each.

use crate::{Result, TextBuffer, budget};

const LONGEST_REPLACEMENT: usize = size_of::<u64>();
const MOST_REPLACEMENTS: usize = 64;
/// The bytes that are translated on the stack at a time.
const PIECE: usize = 128;
const BLOCK: usize = 8;

pub(crate) struct Translation {
    /// For each byte, the position of its replacement. Zero leaves it as it is.
    positions: [u8; 256],
    words: [u64; MOST_REPLACEMENTS],
    lens: [u8; MOST_REPLACEMENTS],
    count: usize,
    keys: u128,
}

impl Translation {
    /// A shorter text is quicker to rewrite one match at a time.
    pub(crate) const WORTHWHILE: usize = 32;

    #[inline]
    pub(crate) fn new() -> Self {
        Self { positions: [0; 256], words: [0; _], lens: [1; _], count: 1, keys: 0 }
    }

    /// Replaces the characters whose bits are set in `keys`, unless they have a replacement already.
    /// `None` if it is too long, or there are too many.
    #[inline]
    pub(crate) fn add(&mut self, keys: u128, replacement: &str) -> Option<()> {
        if replacement.len() > LONGEST_REPLACEMENT {
            return None;
        }
        *self.words.get_mut(self.count)? =
            replacement.bytes().rfold(0, |word, byte| word << 8 | u64::from(byte));
        self.lens[self.count] = replacement.len() as u8;
        let fresh = keys & !self.keys;
        if fresh.count_ones() > 16 {
            let halves =
                self.positions.as_chunks_mut::<64>().0.iter_mut().zip([fresh as u64, (fresh >> 64) as u64]);
            for (half, bits) in halves {
                for (block, bits) in half.as_chunks_mut::<8>().0.iter_mut().zip(bits.to_le_bytes()) {
                    *block = (u64::from_le_bytes(*block) | (spread(bits) * self.count as u64)).to_le_bytes();
                }
            }
        } else {
            members(fresh).for_each(|key| self.positions[usize::from(key)] = self.count as u8);
        }
        (self.count, self.keys) = (self.count + 1, self.keys | keys);
        Some(())
    }

    /// The translated text and the number of replacements, unless there are none.
    pub(crate) fn apply(&self, text: &str) -> Result<Option<(TextBuffer, usize)>> {
        let (mut result, mut count, mut rest) = (TextBuffer::new(), 0, text);
        let mut next = self.find(rest.as_bytes())?;
        if next.is_none() {
            return Ok(None);
        }
        result.reserve(text.len())?;
        let mut scratch = [0; (PIECE + 1) * LONGEST_REPLACEMENT];
        while let Some(skipped) = next {
            result.push_str(&rest[..skipped])?;
            let (piece, after) = rest[skipped..].split_at(rest[skipped..].floor_char_boundary(PIECE));
            budget::work(2 + piece.len() / 8)?;
            let (len, replaced) = self.translate(piece.as_bytes(), &mut scratch);
            result.push_str(
                str::from_utf8(&scratch[..len]).expect("whole characters replace whole characters"),
            )?;
            (count, rest) = (count + replaced, after);
            next = self.find(rest.as_bytes())?;
        }
        result.push_str(rest).map(|()| Some((result, count)))
    }

    /// The offset of the first byte to replace.
    fn find(&self, bytes: &[u8]) -> Result<Option<usize>> {
        if bytes.first().is_none_or(|&byte| self.position(byte) != 0) {
            return Ok(bytes.first().map(|_| 0));
        }
        let mut keys = members(self.keys);
        let few =
            keys.next().map(|first| [first, keys.next().unwrap_or(first), keys.next().unwrap_or(first)]);
        let few = few.filter(|_| keys.next().is_none());
        for (number, piece) in bytes.chunks(super::PIECE).enumerate() {
            let found = match few {
                Some([one, two, three]) => memchr::memchr3(one, two, three, piece),
                None => {
                    let clear =
                        BLOCK * piece.as_chunks().0.iter().take_while(|block| self.spares(block)).count();
                    piece[clear..]
                        .iter()
                        .position(|&byte| self.position(byte) != 0)
                        .map(|offset| clear + offset)
                }
            };
            budget::work(found.unwrap_or(piece.len()) / 16)?;
            if let Some(offset) = found {
                return Ok(Some(number * super::PIECE + offset));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn position(&self, byte: u8) -> usize {
        usize::from(self.positions[usize::from(byte)]) % MOST_REPLACEMENTS
    }

    #[inline(always)]
    fn spares(&self, block: &[u8; BLOCK]) -> bool {
        block.iter().fold(0, |positions, &byte| positions | self.positions[usize::from(byte)]) == 0
    }

    /// Gives the bytes written, and the number of replacements.
    #[inline]
    fn translate(&self, piece: &[u8], out: &mut [u8; (PIECE + 1) * LONGEST_REPLACEMENT]) -> (usize, usize) {
        let (mut len, mut count) = (0, 0);
        // A whole word is written each time, and the next one overwrites what was too much.
        let mut write = |word: [u8; 8], added: usize| {
            out[len % (PIECE * LONGEST_REPLACEMENT)..][..8].copy_from_slice(&word);
            len += added;
        };
        let mut replace = |byte: u8| {
            let position = self.position(byte);
            count += usize::from(position != 0);
            let word = std::hint::select_unpredictable(position == 0, byte.into(), self.words[position]);
            (word.to_le_bytes(), usize::from(self.lens[position]))
        };
        let (blocks, tail) = piece.as_chunks();
        for block in blocks {
            if self.spares(block) {
                write(*block, BLOCK);
            } else {
                block.iter().map(|&byte| replace(byte)).for_each(|(word, added)| write(word, added));
            }
        }
        tail.iter().map(|&byte| replace(byte)).for_each(|(word, added)| write(word, added));
        (len, count)
    }
}

/// A byte of zero or one for each of the bits.
#[inline]
fn spread(bits: u8) -> u64 {
    const ONES: u64 = u64::MAX / 0xff;
    (((u64::from(bits) * ONES) & 0x8040_2010_0804_0201) + 0x7f * ONES) >> 7 & ONES
}

/// The characters whose bits are set.
#[inline]
fn members(mut set: u128) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as u8)?;
        set &= set - 1;
        Some(member)
    })
}
