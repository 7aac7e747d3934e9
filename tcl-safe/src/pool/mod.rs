//! Sandboxes for a service: worker threads that each interleave many calls, behind a handle that can go
//! to any thread.
//!
//! ```
//! use tcl_safe::{Pool, Sandbox};
//!
//! let pool = Pool::builder().build(|| {
//!     let mut loaded = Sandbox::builder().build()?;
//!     loaded.eval("proc visit {} {incr ::visits}")?;
//!     loaded.template()
//! })?;
//! # pollster::block_on(async {
//! assert_eq!(pool.call::<u32>("visit", ()).await?, 1);
//! assert_eq!(pool.call::<u32>("visit", ()).await?, 1);
//!
//! let ada = pool.named("ada");
//! assert_eq!(ada.call::<u32>("visit", ()).await?, 1);
//! assert_eq!(ada.call::<u32>("visit", ()).await?, 2);
//! pool.shutdown().await;
//! # Ok::<(), tcl_safe::Error>(()) })?;
//! # Ok::<(), tcl_safe::Error>(())
//! ```

mod builder;
mod ledger;
mod memory;
mod order;
mod residents;
mod scheduler;
mod storage;
mod store;
mod worker;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use builder::PoolBuilder;
use ledger::Ledger;
use memory::Memory;
use order::Action;
pub use order::Reply;
use parking_lot::Mutex;
use storage::Storage;
pub use store::Store;
use tcl_core::convert::{FromValue, ToArguments};
pub use worker::Worker;

use crate::{Error, Sandbox};

/// A handle to worker threads that run calls, each in a fresh fork or in a [named](Self::named) sandbox.
///
/// A call is queued when its method returns, and is stopped if its [`Reply`] is dropped. Dropping the
/// last handle closes the pool as [`shutdown`](Self::shutdown) does.
#[derive(Clone)]
pub struct Pool(Arc<Open>);

/// Keeps the pool open.
struct Open(Arc<Shared>);

/// What handles, replies and workers have in common.
struct Shared {
    ledger: Mutex<Ledger>,
    memory: Memory,
    storage: Option<Storage>,
}

impl Drop for Open {
    fn drop(&mut self) {
        self.0.ledger.lock().close();
    }
}

/// What a pool has a limited amount of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// Calls that wait to start.
    Queue,
    /// Sandboxes that exist at once.
    Sandboxes,
    /// Bytes that they hold together.
    Memory,
}

impl fmt::Display for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Queue => "queue",
            Self::Sandboxes => "sandboxes",
            Self::Memory => "memory",
        })
    }
}

/// How much of each [`Bound`] is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occupancy {
    /// Calls that wait to start.
    pub queue: usize,
    /// Named sandboxes, and forks with a call under way.
    pub sandboxes: usize,
    /// The bytes that those held at the end of their last turns.
    pub memory: usize,
}

impl Pool {
    /// Starts with a worker for each core, and the default bounds.
    pub fn builder() -> PoolBuilder {
        PoolBuilder::default()
    }

    /// Evaluates a script in a fresh fork, as [`Sandbox::eval_async`] does.
    pub fn eval(&self, script: impl Into<String>) -> Reply<String> {
        self.submit(None, Action::eval(script.into()))
    }

    /// Calls a command in a fresh fork, as [`Sandbox::call_async`] does.
    pub fn call<T: FromValue + Send + 'static>(
        &self,
        command: &str,
        arguments: impl ToArguments + Send + 'static,
    ) -> Reply<T> {
        self.submit(None, Action::call::<T>(command.to_owned(), arguments))
    }

    /// Does anything else with a fresh fork, on its worker: sets its limits, makes several calls, or takes
    /// its output and usage. Only the sandbox's async methods let other calls run meanwhile.
    /// A panic in `work` gives [`Error::Poisoned`].
    pub fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(&mut Sandbox) -> Result<T, Error> + Send + 'static,
    ) -> Reply<T> {
        self.submit(None, Action::run(work))
    }

    /// The sandbox called `name`. Its first call forks it, or restores it from the pool's
    /// [store](PoolBuilder::store), and it lasts until it is [removed](NamedSandbox::remove).
    pub fn named(&self, name: &str) -> NamedSandbox {
        NamedSandbox { pool: self.clone(), name: name.into() }
    }

    /// Moves to the [store](PoolBuilder::store) the named sandboxes that have had no call for `idle_time`.
    /// The future gives how many that were. The store [hears](Store::report) of those that have to stay.
    pub fn save_idle(&self, idle_time: Duration) -> impl Future<Output = usize> + Send + use<> {
        let outcomes = self.shared().ledger.lock().retire_idle(idle_time);
        async move {
            let mut count = 0;
            for outcome in outcomes {
                count += usize::from(matches!(outcome.await, Ok(Ok(_))));
            }
            count
        }
    }

    /// How full the pool is now.
    pub fn occupancy(&self) -> Occupancy {
        let shared = self.shared();
        let (queue, sandboxes) = shared.ledger.lock().counts();
        Occupancy { queue, sandboxes, memory: shared.memory.held() }
    }

    /// Refuses further calls through any handle, with [`Error::Closed`]. The future is ready when those
    /// that were accepted have ended, and the workers have dropped their sandboxes and templates. With a
    /// [store](PoolBuilder::store), they save the named ones first.
    pub fn shutdown(&self) -> impl Future<Output = ()> + Send + use<> {
        let mut ledger = self.shared().ledger.lock();
        ledger.close();
        let end = ledger.watch_end();
        async move { _ = end.await }
    }

    fn shared(&self) -> &Arc<Shared> {
        &self.0.0
    }

    fn submit<T>(&self, name: Option<&Arc<str>>, action: Action) -> Reply<T> {
        Reply::to(self.shared(), name, action)
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Pool").field(&self.occupancy()).finish()
    }
}

/// A sandbox of a [`Pool`] that lasts between calls. They run one at a time, in the order they were made.
#[derive(Clone, Debug)]
pub struct NamedSandbox {
    pool: Pool,
    name: Arc<str>,
}

impl NamedSandbox {
    /// As [`Pool::eval`], in this sandbox.
    pub fn eval(&self, script: impl Into<String>) -> Reply<String> {
        self.submit(Action::eval(script.into()))
    }

    /// As [`Pool::call`], in this sandbox.
    pub fn call<T: FromValue + Send + 'static>(
        &self,
        command: &str,
        arguments: impl ToArguments + Send + 'static,
    ) -> Reply<T> {
        self.submit(Action::call::<T>(command.to_owned(), arguments))
    }

    /// As [`Pool::run`], with this sandbox.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(&mut Sandbox) -> Result<T, Error> + Send + 'static,
    ) -> Reply<T> {
        self.submit(Action::run(work))
    }

    /// Writes the sandbox to the pool's [store](PoolBuilder::store) once its earlier calls have ended, unless
    /// it is there as it is. Without a store this fails.
    pub fn save(&self) -> Reply<()> {
        self.submit(Action::Save)
    }

    /// Drops the sandbox once its earlier calls have ended, from the store too, and says whether there was
    /// one. A full pool accepts this too. A later call starts with a fresh fork.
    pub fn remove(&self) -> Reply<bool> {
        self.submit(Action::Remove)
    }

    fn submit<T>(&self, action: Action) -> Reply<T> {
        self.pool.submit(Some(&self.name), action)
    }
}
