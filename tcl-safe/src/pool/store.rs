//! Where a pool keeps the named sandboxes that it does not hold.

use std::io;

use super::scheduler::LocalFuture;
use crate::Error;

/// Keeps saved state by name, for [`PoolBuilder::store`](super::PoolBuilder::store).
///
/// Its methods run on the pool's workers, and never two at once for one name. Other calls of a worker go
/// on while one waits, but not while it blocks. Names are as the host gave them to
/// [`Pool::named`](super::Pool::named), so they may not be fit for a path.
pub trait Store: Send + Sync + 'static {
    /// What was last saved under `name`, if anything was.
    fn load(&self, name: &str) -> impl Future<Output = io::Result<Option<Vec<u8>>>>;

    /// Replaces what is under `name`. A failure should leave that as it was.
    fn save(&self, name: &str, state: Vec<u8>) -> impl Future<Output = io::Result<()>>;

    /// Forgets `name`, and says whether anything was under it.
    fn remove(&self, name: &str) -> impl Future<Output = io::Result<bool>>;

    /// Hears what no caller can: why the pool could not save `name` of its own accord, and what any save
    /// has [left out](crate::SaveOptions::leave_out).
    fn report(&self, name: &str, problem: &Error);
}

/// A store of any type.
pub(super) trait AnyStore: Send + Sync {
    fn load<'a>(&'a self, name: &'a str) -> LocalFuture<'a, io::Result<Option<Vec<u8>>>>;

    fn save<'a>(&'a self, name: &'a str, state: Vec<u8>) -> LocalFuture<'a, io::Result<()>>;

    fn remove<'a>(&'a self, name: &'a str) -> LocalFuture<'a, io::Result<bool>>;

    fn report(&self, name: &str, problem: &Error);
}

// The calls are made inside the futures, so that a panic comes out of a poll.
impl<S: Store> AnyStore for S {
    fn load<'a>(&'a self, name: &'a str) -> LocalFuture<'a, io::Result<Option<Vec<u8>>>> {
        Box::pin(async { Store::load(self, name).await })
    }

    fn save<'a>(&'a self, name: &'a str, state: Vec<u8>) -> LocalFuture<'a, io::Result<()>> {
        Box::pin(async { Store::save(self, name, state).await })
    }

    fn remove<'a>(&'a self, name: &'a str) -> LocalFuture<'a, io::Result<bool>> {
        Box::pin(async { Store::remove(self, name).await })
    }

    fn report(&self, name: &str, problem: &Error) {
        Store::report(self, name, problem);
    }
}
