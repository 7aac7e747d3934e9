//! A cap on the address space, far enough above the memory limit that only a bug reaches it.

use std::{fs, io};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// The heap can briefly be twice the limit, and part of it is reserved but never used.
const TIMES_THE_LIMIT: u64 = 4;
/// For stacks, and the 128 MiB that the allocator reserves for the watchdog's thread.
const SLACK: u64 = 256 << 20;

pub fn cap(memory_limit: usize) -> io::Result<()> {
    let room = (memory_limit as u64).saturating_mul(TIMES_THE_LIMIT).saturating_add(SLACK);
    let wanted = room.saturating_add(present_size().unwrap_or(SLACK));
    let bytes = getrlimit(Resource::As).current.map_or(wanted, |inherited| inherited.min(wanted));
    Ok(setrlimit(Resource::As, Rlimit { current: Some(bytes), maximum: Some(bytes) })?)
}

fn present_size() -> Option<u64> {
    let pages: u64 = fs::read_to_string("/proc/self/statm").ok()?.split(' ').next()?.parse().ok()?;
    Some(pages * rustix::param::page_size() as u64)
}
