//! Finding the next of a few bytes, which is nearly always close by.

use memchr::arch::all::memchr::Three;

/// Within this distance a portable search is as quick, and need not ask what the processor has.
const NEAR: usize = 4096;

/// The offset of the first byte that is one of `wanted`, which may name a byte twice.
#[inline]
pub(crate) fn find_any(wanted: [u8; 3], bytes: &[u8]) -> Option<usize> {
    let ([a, b, c], (near, far)) = (wanted, bytes.split_at(bytes.len().min(NEAR)));
    Three::new(a, b, c).find(near).or_else(|| match far {
        [] => None,
        far => memchr::memchr3(a, b, c, far).map(|offset| NEAR + offset),
    })
}
