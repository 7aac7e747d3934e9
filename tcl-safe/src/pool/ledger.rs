//! Which calls wait, which sandboxes exist, and whose turn it is to start one.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;
use std::task::{Poll, Waker};
use std::time::{Duration, Instant};

use futures_channel::oneshot;

use super::Bound;
use super::order::{Action, Order, Outcome, succeed};
use super::storage::Storage;
use crate::Error;

/// Numbers the orders as they come in.
pub(super) type Ticket = u64;

pub(super) struct Ledger {
    most_waiting: usize,
    most_sandboxes: usize,
    /// Every order that no worker has taken yet.
    waiting: BTreeMap<Ticket, Order>,
    issued: Ticket,
    /// Those that are for a fresh fork, which any worker may take.
    unnamed: BTreeSet<Ticket>,
    forks: usize,
    names: HashMap<Arc<str>, Name>,
    /// How many idle sandboxes are held, if there is a store for the others.
    most_idle: Option<usize>,
    /// Those that are idle, the longest first, but for any that could not be saved.
    retirable: BTreeSet<(Instant, Arc<str>)>,
    /// The names whose only order is to retire.
    retiring: usize,
    desks: Vec<Desk>,
    is_closed: bool,
    /// They are dropped when the last worker has left.
    end_watchers: Vec<oneshot::Sender<()>>,
}

/// A name that has a sandbox, or an order under way or waiting. It counts as a sandbox.
struct Name {
    worker: usize,
    tickets: BTreeSet<Ticket>,
    is_busy: bool,
    has_sandbox: bool,
    /// When its last call ended.
    last_used: Instant,
    is_retiring: bool,
    has_failed_to_retire: bool,
}

impl Name {
    fn new(worker: usize) -> Self {
        let (tickets, last_used) = (BTreeSet::new(), Instant::now());
        Self {
            worker,
            tickets,
            is_busy: false,
            has_sandbox: false,
            last_used,
            is_retiring: false,
            has_failed_to_retire: false,
        }
    }
}

/// One worker's part.
#[derive(Default)]
struct Desk {
    names: usize,
    /// The first order of each of its names that is not busy.
    due: BTreeSet<Ticket>,
    /// It is there while the worker has nothing to do.
    waker: Option<Waker>,
    has_left: bool,
}

impl Desk {
    fn wake(&mut self) -> bool {
        self.waker.take().map(Waker::wake).is_some()
    }
}

impl Ledger {
    pub(super) fn new(
        workers: usize,
        most_waiting: usize,
        most_sandboxes: usize,
        most_idle: Option<usize>,
    ) -> Self {
        Self {
            most_waiting,
            most_sandboxes,
            waiting: BTreeMap::new(),
            issued: 0,
            unnamed: BTreeSet::new(),
            forks: 0,
            names: HashMap::new(),
            most_idle,
            retirable: BTreeSet::new(),
            retiring: 0,
            desks: std::iter::repeat_with(Desk::default).take(workers).collect(),
            is_closed: false,
            end_watchers: Vec::new(),
        }
    }

    /// The orders that wait, and the sandboxes.
    pub(super) fn counts(&self) -> (usize, usize) {
        (self.waiting.len(), self.sandboxes())
    }

    fn sandboxes(&self) -> usize {
        self.forks + self.names.len()
    }

    /// The outcome of an order that is not to be [entered](Self::enter).
    pub(super) fn answer_at_once(&self, order: &Order, has_memory: bool) -> Option<Outcome> {
        if self.is_closed {
            return Some(Err(Error::Closed));
        }
        let is_known = order.name.as_ref().is_some_and(|name| self.names.contains_key(name));
        // A fork can wait for another to end. A new name must not take the place that one waits for.
        let taken =
            if order.name.is_some() { self.sandboxes() + self.unnamed.len() } else { self.names.len() };
        let bound = match order.action {
            Action::Remove => return (!is_known && self.most_idle.is_none()).then(|| succeed(false)),
            Action::Save if self.most_idle.is_none() => return Some(Err(Storage::absence())),
            Action::Save if !is_known => return Some(succeed(())),
            _ if self.waiting.len() >= self.most_waiting => Bound::Queue,
            _ if is_known => return None,
            _ if taken - self.retiring >= self.most_sandboxes => Bound::Sandboxes,
            _ if !has_memory => Bound::Memory,
            _ => return None,
        };
        Some(Err(Error::Full(bound)))
    }

    pub(super) fn enter(&mut self, order: Order) -> Ticket {
        self.issued += 1;
        let ticket = self.issued;
        if let Some(name) = &order.name {
            let entry = self.names.entry(name.clone()).or_insert_with(|| {
                let worker =
                    (0..self.desks.len()).min_by_key(|&worker| self.desks[worker].names).unwrap_or(0);
                self.desks[worker].names += 1;
                Name::new(worker)
            });
            self.retirable.remove(&(entry.last_used, name.clone()));
            let is_retiring = matches!(order.action, Action::Retire);
            self.retiring += usize::from(is_retiring);
            self.retiring -= usize::from(std::mem::replace(&mut entry.is_retiring, is_retiring));
            entry.tickets.insert(ticket);
            self.review(name);
        } else {
            self.unnamed.insert(ticket);
            self.offer_unnamed();
        }
        self.waiting.insert(ticket, order);
        ticket
    }

    /// Takes an order out of the queue, if it is still there.
    pub(super) fn withdraw(&mut self, ticket: Ticket) -> Option<Order> {
        let order = self.waiting.remove(&ticket)?;
        self.unnamed.remove(&ticket);
        if let Some(name) = &order.name
            && let Some(entry) = self.names.get_mut(name)
        {
            entry.tickets.remove(&ticket);
            self.desks[entry.worker].due.remove(&ticket);
            self.review(name);
        }
        Some(order)
    }

    /// The oldest order that `worker` can start, or `None` if the pool has closed and has none for it.
    /// A worker that has nothing else to do leaves its `waker`.
    pub(super) fn next_order(&mut self, worker: usize, waker: Option<&Waker>) -> Poll<Option<Order>> {
        let unnamed = self.unnamed.first().filter(|_| self.sandboxes() < self.most_sandboxes);
        let ticket = unnamed.into_iter().chain(self.desks[worker].due.first()).min().copied();
        self.desks[worker].waker = waker.filter(|_| ticket.is_none()).cloned();
        let Some(ticket) = ticket else {
            return if self.is_closed { Poll::Ready(None) } else { Poll::Pending };
        };
        match self.waiting.get(&ticket).and_then(|order| self.names.get_mut(order.name.as_ref()?)) {
            Some(name) => name.is_busy = true,
            None => self.forks += 1,
        }
        let order = self.withdraw(ticket);
        self.offer_unnamed();
        Poll::Ready(order)
    }

    pub(super) fn end_fork(&mut self) {
        self.forks -= 1;
    }

    /// Records the end of an order for `name`, and whether its worker now has a sandbox of that name.
    pub(super) fn end_named(&mut self, name: &Arc<str>, has_sandbox: bool) {
        if let Some(entry) = self.names.get_mut(name) {
            (entry.is_busy, entry.has_sandbox) = (false, has_sandbox);
            entry.has_failed_to_retire = std::mem::take(&mut entry.is_retiring);
            if entry.has_failed_to_retire {
                self.retiring -= 1;
            } else {
                entry.last_used = Instant::now();
            }
        }
        self.review(name);
    }

    /// Orders to the store the idle sandboxes that are too many, and one more if the pool `lacks_memory`.
    pub(super) fn retire_surplus(&mut self, lacks_memory: bool) {
        let Some(most_idle) = self.most_idle.filter(|_| !self.is_closed) else { return };
        let surplus = self.retirable.len().saturating_sub(most_idle).max(usize::from(lacks_memory));
        for _ in 0..surplus {
            drop(self.retirable.pop_first().map(|(_, name)| self.retire(name)));
        }
    }

    /// Orders to the store all that have been idle for `time`.
    pub(super) fn retire_idle(&mut self, time: Duration) -> Vec<oneshot::Receiver<Outcome>> {
        let can_retire = self.most_idle.is_some() && !self.is_closed;
        let is_due =
            |entry: &Name| !entry.is_busy && entry.tickets.is_empty() && entry.last_used.elapsed() >= time;
        let due = self.names.iter().filter(|(_, entry)| can_retire && is_due(entry));
        let due: Vec<_> = due.map(|(name, _)| name.clone()).collect();
        due.into_iter().map(|name| self.retire(name)).collect()
    }

    fn retire(&mut self, name: Arc<str>) -> oneshot::Receiver<Outcome> {
        let (reply, outcome) = oneshot::channel();
        self.enter(Order { name: Some(name), action: Action::Retire, reply });
        outcome
    }

    /// Makes the next order for `name` due, or forgets the name if nothing is left of it.
    fn review(&mut self, name: &Arc<str>) {
        let Some(entry) = self.names.get(name).filter(|entry| !entry.is_busy) else { return };
        let desk = &mut self.desks[entry.worker];
        if let Some(&ticket) = entry.tickets.first() {
            desk.due.insert(ticket);
            desk.wake();
        } else if !entry.has_sandbox {
            desk.names -= 1;
            self.names.remove(name);
            self.offer_unnamed();
        } else if self.most_idle.is_some() && !entry.has_failed_to_retire {
            self.retirable.insert((entry.last_used, name.clone()));
        }
    }

    /// Wakes an idle worker if a fork can start. Busy ones look after each turn anyway.
    fn offer_unnamed(&mut self) {
        if !self.unnamed.is_empty() && self.sandboxes() < self.most_sandboxes {
            let (earlier, later) = {
                let first = self.issued as usize % self.desks.len();
                self.desks.split_at_mut(first)
            };
            later.iter_mut().chain(earlier).any(Desk::wake);
        }
    }

    pub(super) fn close(&mut self) {
        self.is_closed = true;
        self.desks.iter_mut().for_each(|desk| _ = desk.wake());
    }

    /// Something that is ready once every worker has left.
    pub(super) fn watch_end(&mut self) -> oneshot::Receiver<()> {
        let (watcher, end) = oneshot::channel();
        if !self.is_deserted() {
            self.end_watchers.retain(|watcher| !watcher.is_canceled());
            self.end_watchers.push(watcher);
        }
        end
    }

    fn is_deserted(&self) -> bool {
        self.desks.iter().all(|desk| desk.has_left)
    }

    /// Records that `worker` has left, which closes the pool. Returns the orders that nobody will take now.
    pub(super) fn leave(&mut self, worker: usize) -> Vec<Order> {
        self.close();
        self.desks[worker].has_left = true;
        let names = self.names.extract_if(|_, name| name.worker == worker);
        let mut tickets: Vec<_> = names.flat_map(|(_, name)| name.tickets).collect();
        if self.is_deserted() {
            tickets.extend(&self.unnamed);
            self.end_watchers.clear();
        }
        tickets.into_iter().filter_map(|ticket| self.withdraw(ticket)).collect()
    }
}
