//! Searching and comparing bytes in linear time, a window at a time.

use std::cmp::Ordering;

use memchr::memmem::{Finder, FinderRev};

use super::PIECE;
use crate::{Result, budget};

/// Up to here, preparing a search costs more than trying every place.
const SHORT: usize = 256;
/// The places that are tried before a backward search is prepared.
const TRIES: usize = 4;

/// The offset of the first `needle` in `haystack`. An empty needle is never found.
#[inline]
pub(crate) fn find(haystack: &[u8], needle: &[u8]) -> Result<Option<usize>> {
    match needle {
        [] => Ok(None),
        [byte] => find_byte(haystack, *byte),
        _ if needle.len() > haystack.len() => Ok(None),
        [first, ..] if haystack.len() < 16 => {
            Ok(haystack.windows(needle.len()).position(|place| place[0] == *first && place.iter().eq(needle)))
        }
        _ => match find_nearby(haystack, needle)? {
            None if haystack.len() > SHORT => Needle::new(needle)?.find_in(haystack),
            found => Ok(found),
        },
    }
}

/// Tries the places near the start that have the needle's first byte.
fn find_nearby(haystack: &[u8], needle: &[u8]) -> Result<Option<usize>> {
    let near = &haystack[..haystack.len().min(SHORT)];
    for offset in memchr::memchr_iter(needle[0], near) {
        budget::work(1)?;
        if near[offset..].starts_with(needle) {
            return Ok(Some(offset));
        }
    }
    Ok(None)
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

    #[inline]
    pub(crate) fn find_in(&self, haystack: &[u8]) -> Result<Option<usize>> {
        match self.0.find(&haystack[..haystack.len().min(SHORT)]) {
            Some(offset) => budget::work(1 + (offset + self.0.needle().len()) / 16).map(|()| Some(offset)),
            None => self.find_far(haystack),
        }
    }

    fn find_far(&self, haystack: &[u8]) -> Result<Option<usize>> {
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
    if let [byte] = needle
        && let near @ Some(_) = haystack.iter().rev().take(SHORT).position(|other| other == byte)
    {
        return Ok(near.map(|distance| haystack.len() - 1 - distance));
    }
    let near = haystack.len().saturating_sub(SHORT);
    for offset in memchr::memrchr_iter(needle[0], &haystack[near..]).take(TRIES) {
        if haystack[near + offset..].starts_with(needle) {
            return Ok(Some(near + offset));
        }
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
