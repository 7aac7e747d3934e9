//! Huge pages for the heap of a trusted run, on Linux with the GNU C library.
//!
//! A script that builds tens of megabytes of small values otherwise spends a tenth of its time on page
//! faults and address translation. A sandbox keeps the usual heap, whose size its second wall bounds.
#![allow(unsafe_code)]

use libc::{M_MMAP_THRESHOLD, M_TOP_PAD, M_TRIM_THRESHOLD, MADV_HUGEPAGE, c_int};

const HUGE_PAGE: usize = 2 << 20;
/// The addresses that are set aside. They take memory only once they are used, and then keep it.
const RESERVED: c_int = 128 << 20;
/// Larger blocks are mapped by themselves. The library would come to the same bound, once it has freed one.
const LARGEST_BLOCK: c_int = 32 << 20;
/// The library's own padding, and a block that is larger than what a new heap has free.
const USUAL_PAD: c_int = 128 << 10;
const PROBE: usize = 1 << 20;

/// Where a step fails, the heap works as it did before.
pub(super) fn prefer_huge_pages() {
    // SAFETY: these calls only tune the allocator. The block is freed unused, and advice changes no content.
    unsafe {
        libc::mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK);
        libc::mallopt(M_TRIM_THRESHOLD, 2 * RESERVED);
        let start = libc::sbrk(0);
        libc::mallopt(M_TOP_PAD, RESERVED);
        let probe = std::hint::black_box(libc::malloc(PROBE));
        libc::mallopt(M_TOP_PAD, USUAL_PAD);
        libc::free(probe);
        // A small script stays below the first huge page, and so stays small.
        let first = start.map_addr(|start| (start + HUGE_PAGE).next_multiple_of(HUGE_PAGE));
        if let Some(size) = libc::sbrk(0).addr().checked_sub(first.addr()) {
            libc::madvise(first, size, MADV_HUGEPAGE);
        }
    }
}
