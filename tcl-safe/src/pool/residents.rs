//! The sandboxes of one worker: making them, running work in them, and keeping those that have a name.

use std::cell::RefCell;
use std::collections::HashMap;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::task::Poll;

use futures_channel::oneshot;

use super::Shared;
use super::memory::Share;
use super::order::{Action, Order, Outcome, Work, succeed};
use crate::{Error, Sandbox, Template};

pub(super) struct Residents {
    shared: Arc<Shared>,
    template: Template,
    /// The named sandboxes that have no call under way.
    idle: RefCell<HashMap<Arc<str>, Resident>>,
}

struct Resident {
    sandbox: Sandbox,
    share: Share,
    /// The store has it as it is.
    is_saved: bool,
}

impl Residents {
    pub(super) fn new(shared: Arc<Shared>, template: Template) -> Self {
        Self { shared, template, idle: RefCell::default() }
    }

    /// Carries out an order. The pool's counts are up to date by the time its caller hears of that.
    pub(super) async fn serve(&self, Order { name, action, mut reply }: Order) {
        let outcome = match (action, &name) {
            (Action::Run(work), name) => self.run(name.as_ref(), work, &mut reply).await,
            (Action::Remove, Some(name)) => self.remove(name).await.and_then(succeed),
            (Action::Save, Some(name)) => self.save(name).await.and_then(succeed),
            (Action::Retire, Some(name)) => self.retire(name).await.and_then(succeed),
            (_, None) => succeed(()),
        };
        let (lacks_memory, mut ledger) = (!self.shared.memory.has_room(), self.shared.ledger.lock());
        match name {
            Some(name) => ledger.end_named(&name, self.idle.borrow().contains_key(&name)),
            None => ledger.end_fork(),
        }
        ledger.retire_surplus(lacks_memory);
        drop(ledger);
        let _ = contained(|| drop(reply.send(outcome)));
    }

    async fn run(
        &self,
        name: Option<&Arc<str>>,
        work: Work,
        reply: &mut oneshot::Sender<Outcome>,
    ) -> Outcome {
        let mut resident = self.open(name).await?;
        resident.is_saved = false;
        let outcome = resident.run(work, reply).await;
        match name {
            Some(name) => self.keep(name, resident),
            None => contained(|| drop(resident))?,
        }
        outcome
    }

    /// The sandbox called `name`, which is restored or made if it is not here, or else a fresh one.
    async fn open(&self, name: Option<&Arc<str>>) -> Result<Resident, Error> {
        if let Some(resident) = name.and_then(|name| self.idle.borrow_mut().remove(name)) {
            return Ok(resident);
        }
        let saved = match name.zip(self.shared.storage.as_ref()) {
            Some((name, storage)) => storage.load(name).await?,
            None => None,
        };
        let mut share = Share::new(&self.shared);
        let sandbox = match saved {
            Some(state) => share
                .restoring(|ceiling| contained(|| self.template.restore_under(&state[..], Some(ceiling)))?),
            None => contained(|| self.template.fork())?,
        };
        let sandbox = sandbox.map_err(|error| share.blame(error, self.template.memory_limit()))?;
        Ok(Resident { sandbox, share, is_saved: false })
    }

    async fn remove(&self, name: &str) -> Result<bool, Error> {
        let was_stored = match &self.shared.storage {
            Some(storage) => storage.remove(name).await?,
            None => false,
        };
        Ok(self.evict(name) | was_stored)
    }

    /// Writes the idle sandbox called `name` to the store, if there are both.
    async fn save(&self, name: &Arc<str>) -> Result<(), Error> {
        let Some(storage) = &self.shared.storage else { return Ok(()) };
        let Some(mut resident) = self.idle.borrow_mut().remove(name) else { return Ok(()) };
        let outcome = if resident.is_saved { Ok(()) } else { storage.save(name, &resident.sandbox).await };
        resident.is_saved = outcome.is_ok();
        self.keep(name, resident);
        outcome
    }

    /// One that cannot be saved stays.
    async fn retire(&self, name: &Arc<str>) -> Result<(), Error> {
        let outcome = self.save(name).await;
        match (&outcome, &self.shared.storage) {
            (Err(error), Some(storage)) => storage.report(name, error),
            _ => _ = self.evict(name),
        }
        outcome
    }

    /// Retires all, as the pool closes.
    pub(super) async fn retire_all(&self) {
        let names: Vec<_> = self.idle.borrow().keys().cloned().collect();
        for name in names {
            let _ = self.retire(&name).await;
        }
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
        let Self { sandbox, share, .. } = self;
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
        outcome.map_err(|error| share.blame(error, sandbox.memory_limit()))
    }
}

/// Runs host code, or drops something of the host's, so that a panic in it reaches no other call.
pub(super) fn contained<R>(host_code: impl FnOnce() -> R) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(host_code)).map_err(|_| Error::Poisoned)
}
