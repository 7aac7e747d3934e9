//! Bytes written to disk. The core writes none, so a layer that does charges them itself.

use std::cell::Cell;

use super::{Budget, Limit};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Disk {
    used: Cell<u64>,
    limit: Cell<Option<u64>>,
}

impl Budget {
    /// The bytes that have been [charged](Self::charge_disk). They are never refunded.
    pub fn disk_used(&self) -> u64 {
        self.0.disk.used.get()
    }

    /// Sets what [`disk_used`](Self::disk_used) may reach, or lifts the limit.
    pub fn set_disk_limit(&self, limit: Option<u64>) {
        self.0.disk.limit.set(limit);
    }

    /// Charges bytes that are about to be written, here and to the budgets that enclose this one.
    ///
    /// # Errors
    /// Fails, and charges nothing, if they would exceed a limit. That ends the script which is running
    /// under the limit, and no handler is asked.
    pub fn charge_disk(&self, bytes: u64) -> Result<()> {
        let total = |budget: &Budget| budget.disk_used().saturating_add(bytes);
        let is_full = |budget: &&Budget| budget.0.disk.limit.get().is_some_and(|limit| total(budget) > limit);
        match self.chain().find(is_full).filter(|_| bytes > 0) {
            Some(full) if full.is_in_use() => Err(full.trip(Limit::Disk)),
            Some(_) => Err(Error::limit_exceeded(Limit::Disk)),
            None => {
                self.chain().for_each(|budget| budget.0.disk.used.set(total(budget)));
                Ok(())
            }
        }
    }
}
