//! The memory that the words of one command may take, which can be many times their text.

use std::fmt;

/// The bytes that any command may take, and that are asked for at a time beyond those.
const STEP: usize = 16 << 10;

#[derive(Clone, Default)]
pub(crate) struct Allowance<'a> {
    pub gauge: Option<&'a dyn Fn(usize) -> bool>,
    granted: usize,
    taken: usize,
}

impl Allowance<'_> {
    /// What has been granted serves the next command too.
    pub(crate) fn start_command(&mut self) {
        self.taken = 0;
    }

    /// Whether `bytes` more may be taken. A growing vector takes up to twice its contents.
    #[inline]
    pub(crate) fn take(&mut self, bytes: usize) -> bool {
        self.taken += 2 * bytes;
        self.taken <= self.granted + STEP || self.ask()
    }

    #[cold]
    fn ask(&mut self) -> bool {
        self.granted += STEP;
        self.gauge.is_none_or(|gauge| gauge(STEP))
    }
}

impl fmt::Debug for Allowance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Allowance").field("taken", &self.taken).finish_non_exhaustive()
    }
}
