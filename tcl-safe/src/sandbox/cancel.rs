//! Stopping a call from another thread or task.

use std::sync::Arc;

use parking_lot::Mutex;
use tcl_core::CancelHandle;

use super::Sandbox;

/// Stops a sandbox's script from any thread.
#[derive(Clone, Debug)]
pub struct Canceler {
    handle: CancelHandle,
    /// How things stand with the one call that it is tied to, if it is.
    call: Option<Arc<Mutex<Standing>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Open,
    Canceled,
    Over,
}

impl Canceler {
    /// Ends the running call with [`Error::Canceled`](crate::Error::Canceled), or the next one if none is
    /// running. One from [`Sandbox::call_canceler`] does nothing once its own call is over.
    pub fn cancel(&self) {
        let mut standing = self.call.as_ref().map(|call| call.lock());
        match standing.as_deref_mut() {
            Some(Standing::Over) => return,
            Some(standing) => *standing = Standing::Canceled,
            None => {}
        }
        self.handle.unwind(None);
    }
}

impl Sandbox {
    /// A handle for stopping scripts from another thread.
    pub fn canceler(&self) -> Canceler {
        Canceler { handle: self.interp.budget().cancel_handle(), call: None }
    }

    /// A handle that can stop only the next call, so that a cancellation which comes late spares the
    /// one after it. [`set`](Self::set) and [`get`](Self::get) are calls too.
    pub fn call_canceler(&mut self) -> Canceler {
        let tied = Canceler { call: Some(Arc::new(Mutex::new(Standing::Open))), ..self.canceler() };
        self.call_canceler.get_or_insert(tied).clone()
    }

    #[inline]
    pub(super) fn retire_call_canceler(&mut self) {
        if let Some(Canceler { handle, call: Some(call) }) = self.call_canceler.take()
            && std::mem::replace(&mut *call.lock(), Standing::Over) == Standing::Canceled
        {
            handle.reset();
        }
    }
}
