//! A call on its way to a worker, and its result on the way back.

use std::any::Any;
use std::marker::PhantomData;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use futures_channel::oneshot;
use tcl_core::convert::{FromValue, ToArguments};

use super::Shared;
use super::ledger::Ticket;
use super::scheduler::LocalFuture;
use crate::{Error, Sandbox};

/// The result of a call. Only its [`Reply`] knows the type.
pub(super) type Outcome = Result<Box<dyn Any + Send>, Error>;

pub(super) type Work = Box<dyn for<'a> FnOnce(&'a mut Sandbox) -> LocalFuture<'a, Outcome> + Send>;

pub(super) enum Action {
    Run(Work),
    Remove,
    Save,
    /// Saves the sandbox and drops it. Only the pool orders this.
    Retire,
}

impl Action {
    pub(super) fn run<T: Send + 'static>(
        work: impl AsyncFnOnce(&mut Sandbox) -> Result<T, Error> + Send + 'static,
    ) -> Self {
        Self::Run(Box::new(|sandbox| Box::pin(async move { work(sandbox).await.and_then(succeed) })))
    }

    pub(super) fn eval(script: String) -> Self {
        Self::run(async move |sandbox| sandbox.eval_async(&script).await)
    }

    pub(super) fn call<T: FromValue + Send + 'static>(
        command: String,
        arguments: impl ToArguments + Send + 'static,
    ) -> Self {
        Self::run(async move |sandbox| sandbox.call_async::<T>(&command, arguments).await)
    }
}

pub(super) fn succeed(result: impl Any + Send) -> Outcome {
    Ok(Box::new(result))
}

pub(super) struct Order {
    /// The sandbox that it is for, unless that is a fresh fork.
    pub(super) name: Option<Arc<str>>,
    pub(super) action: Action,
    pub(super) reply: oneshot::Sender<Outcome>,
}

/// The result of a call in a [`Pool`](super::Pool), as a future. Dropping it stops the call.
///
/// If the pool is [full](Error::Full) or [closed](Error::Closed), it is ready at once.
#[must_use = "dropping it stops the call"]
pub struct Reply<T> {
    outcome: oneshot::Receiver<Outcome>,
    /// Its place in the queue, for as long as it may be there.
    place: Option<(Arc<Shared>, Ticket)>,
    result: PhantomData<fn() -> T>,
}

impl<T> Reply<T> {
    /// Queues `action`, whose result has to be a `T`.
    pub(super) fn to(shared: &Arc<Shared>, name: Option<&Arc<str>>, action: Action) -> Self {
        let (reply, outcome) = oneshot::channel();
        let order = Order { name: name.cloned(), action, reply };
        let has_memory = shared.memory.has_room();
        let mut ledger = shared.ledger.lock();
        let place = match ledger.answer_at_once(&order, has_memory) {
            None => Some((shared.clone(), ledger.enter(order))),
            Some(answer) => {
                drop(ledger);
                let _ = order.reply.send(answer);
                None
            }
        };
        Self { outcome, place, result: PhantomData }
    }
}

impl<T: 'static> Future for Reply<T> {
    type Output = Result<T, Error>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let outcome = ready!(Pin::new(&mut self.outcome).poll(context)).unwrap_or(Err(Error::Closed));
        self.place = None;
        Poll::Ready(outcome.map(|result| *result.downcast().expect("the action gives the reply's type")))
    }
}

impl<T> Drop for Reply<T> {
    fn drop(&mut self) {
        if let Some((shared, ticket)) = self.place.take() {
            // The host's closure is dropped once the lock is free, since it may hold a handle.
            let order = shared.ledger.lock().withdraw(ticket);
            drop(order);
        }
    }
}

impl<T> std::fmt::Debug for Reply<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Reply").finish_non_exhaustive()
    }
}
