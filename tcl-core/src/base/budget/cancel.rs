//! Cancellation, the one part of a budget that other threads can reach.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::task::Waker;

use parking_lot::Mutex;

use crate::{Error, ErrorKind};

const IDLE: u8 = 0;
const CANCEL: u8 = 1;
const UNWIND: u8 = 2;
/// No budget pays for a message, so a longer one is cut.
const LONGEST_MESSAGE: usize = 1024;

/// Stops the script that an interpreter is running. It can be sent to any thread.
#[derive(Clone, Debug)]
pub struct CancelHandle(Arc<Request>);

#[derive(Debug)]
struct Request {
    state: AtomicU8,
    message: Mutex<Option<String>>,
    /// Wakes the script while it is paused in a wait.
    waker: Mutex<Option<Waker>>,
}

impl CancelHandle {
    pub(super) fn new() -> Self {
        Self(Arc::new(Request {
            state: AtomicU8::new(IDLE),
            message: Mutex::new(None),
            waker: Mutex::new(None),
        }))
    }

    /// Raises an error that the script can catch, as `interp cancel` does.
    pub fn interrupt(&self, message: Option<&str>) {
        self.request(CANCEL, message);
    }

    /// Ends the evaluation with an error that it cannot catch, as `interp cancel -unwind` does.
    pub fn unwind(&self, message: Option<&str>) {
        self.request(UNWIND, message);
    }

    /// Withdraws a request that no script has met yet.
    pub fn reset(&self) {
        self.0.state.store(IDLE, Ordering::Release);
    }

    fn request(&self, state: u8, message: Option<&str>) {
        *self.0.message.lock() =
            message.map(|text| text[..text.floor_char_boundary(LONGEST_MESSAGE)].to_owned());
        self.0.state.fetch_max(state, Ordering::AcqRel);
        // A script on this very thread sees it at once.
        super::meter::expire();
        let waker = self.0.waker.lock().take();
        waker.into_iter().for_each(Waker::wake);
    }

    #[cfg(feature = "async")]
    pub(crate) fn set_waker(&self, waker: Option<Waker>) {
        *self.0.waker.lock() = waker;
    }

    #[inline]
    pub(crate) fn is_requested(&self) -> bool {
        self.0.state.load(Ordering::Acquire) != IDLE
    }

    pub(super) fn is_unwinding(&self) -> bool {
        self.0.state.load(Ordering::Acquire) == UNWIND
    }

    /// Ends an interruption that a script has caught.
    pub(crate) fn acknowledge(&self) {
        let _ = self.0.state.compare_exchange(CANCEL, IDLE, Ordering::AcqRel, Ordering::Acquire);
    }

    /// Whether a request that no script has met yet is to unwind, and its message.
    pub(super) fn outstanding(&self) -> Option<(bool, Option<String>)> {
        self.is_requested().then(|| (self.is_unwinding(), self.0.message.lock().clone()))
    }

    pub(super) fn pending(&self) -> Option<Error> {
        let (id, standard) = match self.0.state.load(Ordering::Acquire) {
            IDLE => return None,
            CANCEL => ("ICANCEL", "eval canceled"),
            _ => ("IUNWIND", "eval unwound"),
        };
        let message = self.0.message.lock().clone().unwrap_or_else(|| standard.to_owned());
        Some(Error::new(&*message).with_code(["TCL", "CANCEL", id, &message]).with_kind(ErrorKind::Canceled))
    }
}
