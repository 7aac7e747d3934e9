//! The sandboxes of one worker: making them, running work in them, and keeping those that have a name.

use std::cell::RefCell;
use std::collections::HashMap;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::Poll;

use futures_channel::oneshot;

use super::memory::Share;
use super::order::{Action, Order, Outcome, Work, succeed};
use super::{Bound, Shared};
use crate::{Error, Limit, Sandbox, Template};

pub(super) struct Residents {
    shared: Arc<Shared>,
    template: Template,
    /// The named sandboxes that have no call under way.
    idle: RefCell<HashMap<Arc<str>, Resident>>,
}

struct Resident {
    sandbox: Sandbox,
    share: Share,
}

impl Residents {
    pub(super) fn new(shared: Arc<Shared>, template: Template) -> Self {
        Self { shared, template, idle: RefCell::default() }
    }

    /// Carries out an order. The pool's counts are up to date by the time its caller hears of that.
    pub(super) async fn serve(&self, Order { name, action, mut reply }: Order) {
        let outcome = match (action, &name) {
            (Action::Remove, name) => succeed(name.as_ref().is_some_and(|name| self.evict(name))),
            (Action::Run(work), name) => self.run(name.as_ref(), work, &mut reply).await,
        };
        match name {
            Some(name) => self.shared.ledger.lock().end_named(&name, self.idle.borrow().contains_key(&name)),
            None => self.shared.ledger.lock().end_fork(),
        }
        let _ = contained(|| drop(reply.send(outcome)));
    }

    async fn run(
        &self,
        name: Option<&Arc<str>>,
        work: Work,
        reply: &mut oneshot::Sender<Outcome>,
    ) -> Outcome {
        let mut resident = contained(|| self.open(name))??;
        let outcome = resident.run(work, reply).await;
        match name {
            Some(name) => self.keep(name, resident),
            None => contained(|| drop(resident))?,
        }
        outcome
    }

    /// The sandbox called `name`, which is made if there is none, or else a fresh one.
    fn open(&self, name: Option<&Arc<str>>) -> Result<Resident, Error> {
        if let Some(resident) = name.and_then(|name| self.idle.borrow_mut().remove(name)) {
            return Ok(resident);
        }
        Ok(Resident { sandbox: self.template.fork()?, share: Share::new(&self.shared) })
    }

    /// Keeps a named sandbox whose call has ended.
    fn keep(&self, name: &Arc<str>, resident: Resident) {
        self.idle.borrow_mut().insert(name.clone(), resident);
    }

    /// Drops the idle sandbox called `name`, and says whether there was one.
    fn evict(&self, name: &str) -> bool {
        let resident = self.idle.borrow_mut().remove(name);
        resident.map(|resident| contained(|| drop(resident))).is_some()
    }
}

impl Resident {
    /// Runs `work` within the pool's memory, until it ends or nobody waits for the `reply` any more.
    async fn run(&mut self, work: Work, reply: &mut oneshot::Sender<Outcome>) -> Outcome {
        let Self { sandbox, share } = self;
        let budget = sandbox.budget().clone();
        let mut call = Some(work(sandbox));
        let outcome = poll_fn(|context| {
            share.during(&budget, || {
                let turn = match &mut call {
                    Some(call) if reply.poll_canceled(context).is_pending() => {
                        contained(|| call.as_mut().poll(context))
                    }
                    _ => Err(Error::Canceled),
                };
                let turn = turn.unwrap_or_else(|error| Poll::Ready(Err(error)));
                if turn.is_ready() {
                    // Unwinding a script that is paused is part of this turn.
                    let _ = contained(|| call = None);
                }
                turn
            })
        })
        .await;
        drop(call);
        match outcome {
            Err(Error::Limit(Limit::Memory)) if share.ceiling < sandbox.memory_limit() => {
                Err(Error::Full(Bound::Memory))
            }
            outcome => outcome,
        }
    }
}

/// Runs host code, or drops something of the host's, so that a panic in it reaches no other call.
fn contained<R>(host_code: impl FnOnce() -> R) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(host_code)).map_err(|_| Error::Poisoned)
}
