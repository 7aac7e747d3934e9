//! The guard on native stack, for the few paths that recurse: callbacks and the compiler.

use std::cell::Cell;

use super::Interp;
use crate::{Error, Result};

/// Half of the 2 MiB that Rust gives a new thread.
pub(super) const DEFAULT_ALLOWANCE: usize = 1 << 20;

thread_local! {
    /// Where the stack stood when the host last called in from outside any engine, or zero.
    static ORIGIN: Cell<usize> = const { Cell::new(0) };
    /// The greatest distance from there that the guard has seen.
    #[cfg(feature = "async")]
    static DEEPEST: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

/// Marks where the host called in, until it is dropped.
pub(super) struct Origin(usize);

impl Origin {
    pub(super) fn mark() -> Self {
        let outer = ORIGIN.get();
        if outer == 0 {
            ORIGIN.set(position());
        }
        Self(outer)
    }
}

impl Drop for Origin {
    fn drop(&mut self) {
        ORIGIN.set(self.0);
    }
}

/// The guard's readings for a call that has a stack of its own.
#[cfg(feature = "async")]
#[derive(Default)]
pub(super) struct Gauge {
    origin: usize,
    deepest: usize,
}

#[cfg(feature = "async")]
impl Gauge {
    /// Has the guard use these readings while `resume` runs.
    pub(super) fn watch<R>(&mut self, resume: impl FnOnce() -> R) -> R {
        let (origin, deepest) = (ORIGIN.replace(self.origin), DEEPEST.replace(self.deepest));
        let result = resume();
        *self = Self { origin: ORIGIN.replace(origin), deepest: DEEPEST.replace(deepest) };
        result
    }

    pub(super) fn deepest(&self) -> usize {
        self.deepest
    }
}

impl Interp {
    /// Sets how many bytes of native stack the engine may use, below the host's outermost call.
    /// The default is 1 MiB. Leave 256 KiB beyond it for the command that is running.
    pub fn set_stack_allowance(&mut self, bytes: usize) {
        self.stack_allowance = bytes;
    }

    /// Call this in a command before recursing natively.
    ///
    /// # Errors
    /// Fails when the engine has used up its allowance of native stack.
    #[inline]
    pub fn check_native_stack(&self) -> Result<()> {
        require(is_within(self.stack_allowance))
    }

    /// As [`check_native_stack`](Self::check_native_stack), keeping a quarter for what runs next.
    pub(crate) fn check_native_headroom(&self) -> Result<()> {
        require(self.has_native_headroom())
    }

    /// The same question without the error, whose making is work.
    pub(crate) fn has_native_headroom(&self) -> bool {
        is_within(self.stack_allowance / 4 * 3)
    }
}

#[inline]
fn require(has_stack: bool) -> Result<()> {
    if has_stack { Ok(()) } else { Err(Error::too_deep("evaluations")) }
}

fn is_within(allowance: usize) -> bool {
    let depth = match ORIGIN.get() {
        0 => 0,
        origin => origin.abs_diff(position()),
    };
    #[cfg(feature = "async")]
    DEEPEST.set(DEEPEST.get().max(depth));
    depth <= allowance
}
