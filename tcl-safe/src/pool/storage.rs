//! Using the host's store, so that neither its failures nor its panics reach other calls.

use std::future::poll_fn;
use std::io;
use std::task::Poll;

use super::residents::contained;
use super::scheduler::LocalFuture;
use super::store::AnyStore;
use crate::{Error, Sandbox, SaveOptions, StateError};

pub(super) struct Storage {
    store: Box<dyn AnyStore>,
    options: SaveOptions,
}

impl Storage {
    pub(super) fn new(store: Box<dyn AnyStore>, options: SaveOptions) -> Self {
        Self { store, options }
    }

    pub(super) fn absence() -> Error {
        StateError::Io(io::Error::new(io::ErrorKind::Unsupported, "the pool has no store")).into()
    }

    pub(super) async fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Error> {
        finish(self.store.load(name)).await
    }

    pub(super) async fn save(&self, name: &str, sandbox: &Sandbox) -> Result<(), Error> {
        let mut state = Vec::new();
        let omissions = contained(|| sandbox.save_with(&mut state, self.options))??;
        finish(self.store.save(name, state)).await?;
        if !omissions.is_empty() {
            self.report(name, &StateError::CannotKeep(omissions).into());
        }
        Ok(())
    }

    pub(super) async fn remove(&self, name: &str) -> Result<bool, Error> {
        finish(self.store.remove(name)).await
    }

    pub(super) fn report(&self, name: &str, problem: &Error) {
        let _ = contained(|| self.store.report(name, problem));
    }
}

async fn finish<T>(mut operation: LocalFuture<'_, io::Result<T>>) -> Result<T, Error> {
    poll_fn(|context| match contained(|| operation.as_mut().poll(context)) {
        Ok(turn) => turn.map_err(|cause| StateError::Io(cause).into()),
        Err(panic) => Poll::Ready(Err(panic)),
    })
    .await
}
