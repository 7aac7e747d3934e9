//! A worker's whole life, as one future that any executor can run.

use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll};

use super::Shared;
use super::residents::Residents;
use super::scheduler::Scheduler;
use crate::Template;

/// The calls of one worker thread, as a future that ends when the pool has closed.
/// See [`PoolBuilder::executor`](super::PoolBuilder::executor).
#[must_use = "the pool closes if a worker is not run"]
pub struct Worker {
    number: usize,
    shared: Arc<Shared>,
    scheduler: Scheduler,
    residents: Rc<Residents>,
    /// The pool has a store, and the named sandboxes have yet to go there.
    has_to_save: bool,
}

impl Worker {
    pub(super) fn new(number: usize, shared: Arc<Shared>, template: Template) -> Self {
        let residents = Rc::new(Residents::new(shared.clone(), template));
        let has_to_save = shared.storage.is_some();
        Self { number, shared, scheduler: Scheduler::default(), residents, has_to_save }
    }

    /// Starts the next order. It is ready with whether there was one, unless one may yet come.
    fn admit(&mut self, idle: Option<&Context<'_>>) -> Poll<bool> {
        let order = self.shared.ledger.lock().next_order(self.number, idle.map(Context::waker));
        order.map(|order| {
            let residents = self.residents.clone();
            order
                .map(|order| self.scheduler.spawn(Box::pin(async move { residents.serve(order).await })))
                .is_some()
        })
    }
}

impl Future for Worker {
    type Output = ();

    /// Each poll is one turn, so that the executor can see to its own timers and sockets in between.
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        let _ = self.admit(None);
        if !self.scheduler.take_turn(context.waker()) {
            match self.admit(Some(context)) {
                Poll::Ready(true) => {}
                Poll::Ready(false) if self.scheduler.is_empty() => {
                    if !std::mem::take(&mut self.has_to_save) {
                        return Poll::Ready(());
                    }
                    let residents = self.residents.clone();
                    self.scheduler.spawn(Box::pin(async move { residents.retire_all().await }));
                }
                _ => return Poll::Pending,
            }
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl std::fmt::Debug for Worker {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Worker").field("number", &self.number).finish_non_exhaustive()
    }
}
