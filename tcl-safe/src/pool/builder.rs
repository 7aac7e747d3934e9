//! Sizing a pool, and starting its threads.

use std::sync::{Arc, mpsc};

use parking_lot::Mutex;

use super::ledger::Ledger;
use super::memory::Memory;
use super::storage::Storage;
use super::store::AnyStore;
use super::{Open, Pool, Shared, Store, Worker};
use crate::{Error, SaveOptions, Template};

/// Configures a [`Pool`].
#[must_use]
pub struct PoolBuilder {
    workers: usize,
    queue: usize,
    sandboxes: usize,
    memory: usize,
    executor: Arc<dyn Fn(Worker) + Send + Sync>,
    store: Option<Box<dyn AnyStore>>,
    save_options: SaveOptions,
    idle: Option<usize>,
}

impl Default for PoolBuilder {
    fn default() -> Self {
        Self {
            workers: std::thread::available_parallelism().map_or(1, usize::from),
            queue: 16_384,
            sandboxes: 16_384,
            memory: 1 << 30,
            executor: Arc::new(pollster::block_on),
            store: None,
            save_options: SaveOptions::new(),
            idle: None,
        }
    }
}

impl PoolBuilder {
    /// Sets the number of worker threads, at least one. The default is one for each core.
    pub fn workers(self, count: usize) -> Self {
        Self { workers: count.max(1), ..self }
    }

    /// Sets how many calls may wait to start, at least one. The default is 16,384.
    pub fn queue(self, calls: usize) -> Self {
        Self { queue: calls.max(1), ..self }
    }

    /// Sets how many sandboxes there may be: named ones, and forks with a call under way. The default is
    /// 16,384. Beyond it a call for a fresh fork waits in the queue, and a new name is refused.
    pub fn sandboxes(self, count: usize) -> Self {
        Self { sandboxes: count, ..self }
    }

    /// Sets the bytes that all sandboxes may hold together, with the stacks of their paused calls.
    /// The default is 1 GiB.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Has `run` drive each [`Worker`] to its end, on that worker's thread. Host functions can then use
    /// whatever needs that executor. For tokio, it is `move |worker| handle.block_on(worker)`.
    pub fn executor(self, run: impl Fn(Worker) + Send + Sync + 'static) -> Self {
        Self { executor: Arc::new(run), ..self }
    }

    /// Has named sandboxes outlast the pool. One is saved to `store` when it has been [idle](Self::idle)
    /// longest, when memory runs short, when the pool closes, and when the host asks. Its next call
    /// restores it, or fails with the reason why that cannot be done.
    pub fn store(self, store: impl Store) -> Self {
        Self { store: Some(Box::new(store)), ..self }
    }

    /// Sets how sandboxes are saved to the store. By default they are saved whole, and so keep the
    /// procedures that they began with when the host changes its template.
    pub fn save_options(self, save_options: SaveOptions) -> Self {
        Self { save_options, ..self }
    }

    /// Sets how many idle named sandboxes a pool with a store holds. The default is half of all that there
    /// may be. With zero, each is saved after each of its calls.
    pub fn idle(self, count: usize) -> Self {
        Self { idle: Some(count), ..self }
    }

    /// Starts the workers, and blocks until each has made its own template with `load`.
    ///
    /// # Errors
    /// What `load` fails with, [`Error::Poisoned`] if it panics, or [`Error::Thread`].
    pub fn build(
        self,
        load: impl Fn() -> Result<Template, Error> + Send + Sync + 'static,
    ) -> Result<Pool, Error> {
        let most_idle = self.store.is_some().then(|| self.idle.unwrap_or(self.sandboxes / 2));
        let shared = Arc::new(Shared {
            ledger: Mutex::new(Ledger::new(self.workers, self.queue, self.sandboxes, most_idle)),
            storage: self.store.map(|store| Storage::new(store, self.save_options)),
            memory: Memory::new(self.memory, self.workers),
        });
        // If anything fails, dropping this sends home the workers that have started.
        let pool = Pool(Arc::new(Open(shared.clone())));
        let (load, (report, reports)) = (Arc::new(load), mpsc::channel());
        for number in 0..self.workers {
            let seat = Seat { number, shared: shared.clone() };
            let (load, report, executor) = (load.clone(), report.clone(), self.executor.clone());
            let life = move || {
                let worker =
                    load().map(|template| seat.worker(template)).map_err(|error| report.send(Err(error)));
                if let Ok(worker) = worker {
                    let _ = report.send(Ok(()));
                    drop((load, report));
                    executor(worker);
                }
            };
            std::thread::Builder::new()
                .name(format!("tcl-worker-{number}"))
                .spawn(life)
                .map_err(Error::Thread)?;
        }
        drop(report);
        (0..self.workers).try_for_each(|_| reports.recv().unwrap_or(Err(Error::Poisoned)))?;
        Ok(pool)
    }
}

/// A worker's place in the pool, which is given up however its thread ends.
struct Seat {
    number: usize,
    shared: Arc<Shared>,
}

impl Seat {
    fn worker(&self, template: Template) -> Worker {
        Worker::new(self.number, self.shared.clone(), template)
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        // The host's closures are dropped once the lock is free, since they may hold handles.
        let orders = self.shared.ledger.lock().leave(self.number);
        drop(orders);
    }
}

impl std::fmt::Debug for PoolBuilder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("PoolBuilder")
            .field("workers", &self.workers)
            .field("queue", &self.queue)
            .field("sandboxes", &self.sandboxes)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}
