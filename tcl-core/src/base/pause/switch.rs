//! Switching between a call's own stack and that of whoever polls it.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::rc::Rc;
use std::task::Waker;
use std::time::{Duration, Instant};

pub(crate) use corosensei::stack::DefaultStack as Stack;
use corosensei::{Coroutine, Yielder};

use super::{Call, keeping_thread_state};
use crate::Budget;

/// A call that is running, and its way back, once its stack has been entered.
struct Running {
    call: Rc<Call>,
    way_back: Option<NonNull<Yielder<(), ()>>>,
}

thread_local! {
    /// The innermost call that is being resumed. Having no destructor keeps each access a plain load.
    static RUNNING: ManuallyDrop<RefCell<Option<Running>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

#[inline]
pub(super) fn is_running() -> bool {
    RUNNING.with(|running| running.borrow().is_some())
}

pub(super) fn running() -> Option<Rc<Call>> {
    RUNNING.with(|running| running.borrow().as_ref().map(|running| running.call.clone()))
}

/// Leaves the stack of the running call, until that is resumed.
pub(super) fn suspend() {
    if let Some(way_back) = RUNNING.with(|running| running.borrow().as_ref()?.way_back) {
        // SAFETY: the yielder lives as long as its coroutine runs, and `RUNNING` names a coroutine
        // only from inside the `resume` of that one.
        unsafe { way_back.as_ref() }.suspend(());
    }
}

/// A closure on a stack of its own. It borrows nothing, so leaking it half-way is harmless.
pub(crate) struct Pausable<R> {
    coroutine: Coroutine<(), (), std::thread::Result<R>, Stack>,
    call: Rc<Call>,
    way_back: Option<NonNull<Yielder<(), ()>>>,
}

impl<R: 'static> Pausable<R> {
    /// It can pause while `budget`, or another of that engine, is paying.
    pub(crate) fn new(
        stack: Stack,
        budget: &Budget,
        slice: Duration,
        work: impl FnOnce() -> R + 'static,
    ) -> Self {
        let coroutine = Coroutine::with_stack(stack, |yielder, ()| {
            RUNNING.with(|running| {
                running.borrow_mut().iter_mut().for_each(|running| running.way_back = Some(yielder.into()));
            });
            catch_unwind(AssertUnwindSafe(work))
        });
        let call = Rc::new(Call {
            root: budget.outermost().clone(),
            slice,
            resumed: Cell::new(Instant::now()),
            waker: RefCell::new(Waker::noop().clone()),
            is_abandoned: Cell::new(false),
        });
        Self { coroutine, call, way_back: None }
    }

    /// Runs it until it pauses, or ends with a result or a panic.
    pub(crate) fn resume(&mut self, waker: &Waker) -> Option<std::thread::Result<R>> {
        self.call.waker.borrow_mut().clone_from(waker);
        self.call.resumed.set(Instant::now());
        let own = Running { call: self.call.clone(), way_back: self.way_back };
        let outer = RUNNING.with(|running| running.replace(Some(own)));
        let outcome = keeping_thread_state(|| self.coroutine.resume(()));
        self.way_back = RUNNING.with(|running| running.replace(outer)).and_then(|own| own.way_back);
        outcome.as_return()
    }

    /// Has every check fail from now on, so that the next [`resume`](Self::resume) is the last.
    pub(crate) fn abandon(&mut self) {
        self.call.is_abandoned.set(true);
    }

    /// The stack of one that has ended.
    pub(crate) fn into_stack(self) -> Stack {
        self.call.root.end_unwinding();
        self.coroutine.into_stack()
    }
}
