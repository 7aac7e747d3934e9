//! Splitting qualified names. Two or more colons in a row separate the parts.

use crate::Text;

/// From this many bytes on, a name is worth preparing a search for.
const LONG: usize = 256;

/// The offset of the first separator.
#[inline]
fn find_separator(name: &str) -> Option<usize> {
    if name.len() >= LONG {
        return memchr::memmem::find(name.as_bytes(), b"::");
    }
    name.as_bytes().windows(2).position(|pair| pair == b"::")
}

#[inline]
pub(crate) fn is_qualified(name: &str) -> bool {
    crate::budget::accrue(name.len() / 16);
    find_separator(name).is_some()
}

/// Whether `name` is short, and neither qualified nor an array's element. That takes no search.
#[inline(always)]
pub(crate) fn is_plainly_simple(name: &Text) -> bool {
    name.as_value().is_short_text_without([b':', b')'])
}

/// What comes before the last separator, with that separator, and what comes after.
#[inline]
pub(crate) fn split_tail(name: &str) -> (&str, &str) {
    crate::budget::accrue(name.len() / 16);
    let bytes = name.as_bytes();
    let end = if bytes.len() >= LONG {
        memchr::memrchr(b':', bytes).map_or(0, |colon| colon + 1)
    } else {
        bytes.len()
    };
    name.split_at(bytes[..end].windows(2).rposition(|pair| pair == b"::").map_or(0, |at| at + 2))
}

/// The names of the namespaces along `path`.
#[inline(always)]
pub(crate) fn components(mut path: &str) -> impl Iterator<Item = &str> {
    crate::budget::accrue(path.len() / 16);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            if path.starts_with("::") {
                path = &path[path.bytes().take_while(|&byte| byte == b':').count()..];
            }
            let (component, rest) = path.split_at(find_separator(path).unwrap_or(path.len()));
            path = rest;
            (!component.is_empty()).then_some(component)
        },
    )
}

/// One of `places`, a power of two, for a cache to keep `name` in. Names that are in use together
/// mostly differ at their ends.
#[inline(always)]
pub(crate) fn spread(name: &str, salt: u64, places: usize) -> usize {
    let bytes = name.as_bytes();
    let end = match bytes.last_chunk() {
        Some(end) => u64::from_be_bytes(*end),
        None => bytes.iter().fold(0, |end, &byte| end << 8 | u64::from(byte)),
    };
    let mixed = (end ^ salt).wrapping_add((bytes.len() as u64) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> (u64::BITS - places.ilog2())) as usize
}

/// Whether a cache inside code may keep `name`. One that holds that code, or may come to, would never be freed.
#[inline]
pub(crate) fn may_be_cached(name: &Text) -> bool {
    let value = name.as_value();
    value.is_inline()
        || value.is_plain_text() && memchr::memchr3(b'$', b'[', b'\\', name.as_bytes()).is_none()
}
