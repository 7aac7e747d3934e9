//! Searching and comparing bytes in linear time, a window at a time.

use std::cmp::Ordering;

use memchr::memmem::{Finder, FinderRev};

use super::PIECE;
use crate::{Result, budget};

/// Up to here, preparing a search costs more than trying every place.
const SHORT: usize = 32;

/// The offset of the first `needle` in `haystack`. An empty needle is never found.
#[inline]
pub(crate) fn find(haystack: &[u8], needle: &[u8]) -> Result<Option<usize>> {
    match needle {
        [] => Ok(None),
        [byte] => find_byte(haystack, *byte),
        _ if needle.len() > haystack.len() => Ok(None),
        _ if haystack.len() <= SHORT => {
            Ok(haystack.windows(needle.len()).position(|window| window[0] == needle[0] && window == needle))
        }
        _ => Needle::new(needle)?.find_in(haystack),
    }
}

#[inline]
pub(crate) fn find_byte(haystack: &[u8], byte: u8) -> Result<Option<usize>> {
    if haystack.len() < 16 {
        return Ok(haystack.iter().position(|&other| other == byte));
    }
    for (count, piece) in haystack.chunks(PIECE).enumerate() {
        let found = memchr::memchr(byte, piece);
        budget::work_bytes(found.unwrap_or(piece.len()))?;
        if let Some(offset) = found {
            return Ok(Some(count * PIECE + offset));
        }
    }
    Ok(None)
}

/// A needle prepared for many searches. It must not be empty.
pub(crate) struct Needle<'a>(Finder<'a>);

impl<'a> Needle<'a> {
    pub(crate) fn new(needle: &'a [u8]) -> Result<Self> {
        prepay_for(needle)?;
        Ok(Self(Finder::new(needle)))
    }

    pub(crate) fn find_in(&self, haystack: &[u8]) -> Result<Option<usize>> {
        let needle = self.0.needle();
        let stride = PIECE.max(needle.len());
        for start in (0..haystack.len()).step_by(stride) {
            let window = &haystack[start..haystack.len().min(start + stride + needle.len() - 1)];
            prepay_for(needle)?;
            let found = self.0.find(window);
            budget::work(found.unwrap_or(window.len()) / 16)?;
            if let Some(offset) = found {
                return Ok(Some(start + offset));
            }
        }
        Ok(None)
    }
}

/// The offset of the last `needle` in `haystack`. An empty needle is never found.
pub(crate) fn find_last(haystack: &[u8], needle: &[u8]) -> Result<Option<usize>> {
    if needle.is_empty() || needle.len() > haystack.len() {
        return Ok(None);
    }
    prepay_for(needle)?;
    let finder = FinderRev::new(needle);
    let stride = PIECE.max(needle.len());
    for end in (1..=haystack.len()).rev().step_by(stride) {
        let start = end.saturating_sub(stride + needle.len() - 1);
        prepay_for(needle)?;
        let found = finder.rfind(&haystack[start..end]);
        budget::work((end - start - found.unwrap_or(0)) / 8)?;
        if let Some(offset) = found {
            return Ok(Some(start + offset));
        }
    }
    Ok(None)
}

/// Neither studying a needle nor searching a window that holds it can be interrupted.
#[inline]
fn prepay_for(needle: &[u8]) -> Result<()> {
    if needle.len() < PIECE { budget::work(needle.len() / 4) } else { budget::prepay(needle.len() / 4) }
}

/// Orders bytes, which for UTF-8 is the order of the characters.
#[inline]
pub(crate) fn compare(left: &[u8], right: &[u8]) -> Result<Ordering> {
    for (left, right) in left.chunks(PIECE).zip(right.chunks(PIECE)) {
        budget::work_bytes(left.len().min(right.len()))?;
        match left.cmp(right) {
            Ordering::Equal => {}
            order => return Ok(order),
        }
    }
    Ok(left.len().cmp(&right.len()))
}
