//! Time and memory for what a script can do without. Asking for them never trips a limit.

use std::time::{Duration, Instant};

use super::Budget;
use crate::Charge;
use crate::budget::{CancelHandle, meter};

impl Budget {
    /// Whether so much time can pass with no deadline reached, and with no cancellation waiting.
    pub(crate) fn can_spare_time(&self, time: Duration) -> bool {
        let end = Instant::now() + time;
        self.chain().all(|Budget(account)| {
            account.deadline.get().is_none_or(|deadline| deadline.due > end)
                && !account.cancel.get().is_some_and(CancelHandle::is_requested)
        })
    }

    /// Whether so many bytes would leave at least as many for the script.
    pub(crate) fn can_spare_memory(&self, bytes: usize) -> bool {
        self.chain().all(|Budget(account)| {
            account.memory.get().saturating_add(2 * bytes) <= account.memory_limit.get()
        })
    }
}

impl Charge {
    /// Charges `bytes` to whoever pays this charge, or else to the running interpreter, if it can spare them.
    pub(crate) fn spare_beside(&self, bytes: usize) -> Option<Self> {
        let mut charge = Self::default();
        if let Some(payer) = self.payer().budget().cloned().or_else(meter::current) {
            charge.pass_to(payer.can_spare_memory(bytes).then_some(&payer)?);
            charge.resize_overdrawing(bytes);
        }
        Some(charge)
    }
}
