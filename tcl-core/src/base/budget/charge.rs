//! Memory that has been paid for, and is refunded when its holder is dropped.

use super::{Budget, meter};
use crate::{Error, Result};

/// What the allocator keeps beside each block.
pub(crate) const ALLOCATION_OVERHEAD: usize = 16;
/// No single allocation may be larger. It also keeps an account's sums from overflowing.
const LARGEST_CHARGE: usize = (isize::MAX as usize) >> if usize::BITS > 32 { 29 } else { 0 };

/// The budget that paid for an allocation whose size its holder knows anyway.
#[derive(Debug, Default)]
pub(crate) struct Payer(Option<Budget>);

impl Payer {
    pub(crate) const NOBODY: Self = Self(None);

    #[inline(always)]
    pub(crate) fn is_somebody(&self) -> bool {
        self.0.is_some()
    }

    #[inline(always)]
    pub(crate) fn budget(&self) -> Option<&Budget> {
        self.0.as_ref()
    }

    /// Whether a budget other than the current one paid.
    #[inline(always)]
    pub(crate) fn is_another(&self) -> bool {
        self.0.as_ref().is_some_and(|budget| !budget.is_paying())
    }

    /// Moves the charge for `bytes` to `heir`, whose next check notices an exceeded limit.
    pub(crate) fn pass_to(&mut self, bytes: usize, heir: &Budget) {
        if !self.0.as_ref().is_some_and(|budget| budget.is_same(heir)) {
            self.refund(bytes);
            heir.force_memory(bytes);
            self.0 = Some(heir.clone());
        }
    }

    /// Charges a small block of fixed size to the current budget. It cannot fail: the next check
    /// notices an exceeded limit.
    #[inline(always)]
    pub(crate) fn force(bytes: usize) -> Self {
        let budget = meter::current();
        if let Some(budget) = &budget {
            budget.force_memory(bytes);
        }
        Self(budget)
    }

    /// Charges a small block that is about to be allocated to the current budget.
    #[inline(always)]
    pub(crate) fn take(bytes: usize) -> Result<Self> {
        let budget = meter::current();
        budget.as_ref().map_or(Ok(()), |budget| budget.take_memory(bytes))?;
        Ok(Self(budget))
    }

    /// Has the current budget pay for a block that grows from `old` to `new` bytes, and refunds
    /// whoever paid before.
    #[inline]
    pub(crate) fn enlarge(&mut self, old: usize, new: usize) -> Result<()> {
        if new > LARGEST_CHARGE {
            return Err(Error::out_of_memory());
        }
        match (meter::current(), &self.0) {
            (Some(current), Some(payer)) if current.is_same(payer) => current.take_memory(new - old),
            (current, _) => {
                current.as_ref().map_or(Ok(()), |budget| budget.take_memory(new))?;
                self.refund(old);
                self.0 = current;
                Ok(())
            }
        }
    }

    /// As [`enlarge`](Self::enlarge), for a block that exists already.
    pub(crate) fn force_resize(&mut self, old: usize, new: usize) {
        self.refund(old);
        *self = Self::force(new);
    }

    #[inline(always)]
    pub(crate) fn refund(&self, bytes: usize) {
        if let Some(budget) = &self.0 {
            budget.refund_memory(bytes);
        }
    }
}

/// Bytes charged to the running interpreter's budget until this is dropped.
///
/// Keep one beside anything whose size or number a script controls.
#[derive(Debug, Default)]
pub struct Charge {
    payer: Payer,
    bytes: usize,
}

impl Charge {
    /// Charges `bytes` that are about to be allocated.
    ///
    /// # Errors
    /// Fails when they do not fit the memory limit.
    pub fn new(bytes: usize) -> Result<Self> {
        if bytes > LARGEST_CHARGE {
            return Err(Error::out_of_memory());
        }
        Ok(Self { payer: Payer::take(bytes)?, bytes })
    }

    /// Charges a small record of fixed size. An exceeded limit is noticed at the next check.
    pub fn overdraw(bytes: usize) -> Self {
        Self { payer: Payer::force(bytes), bytes }
    }

    /// Charges `bytes` more. The running interpreter takes over the whole charge.
    ///
    /// # Errors
    /// Fails, and changes nothing, when they do not fit the memory limit.
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        let total = self.bytes.saturating_add(bytes);
        self.payer.enlarge(self.bytes, total)?;
        self.bytes = total;
        Ok(())
    }

    /// Makes it `bytes` that exist already, for whoever has paid so far, or else the running
    /// interpreter. An exceeded limit is noticed at the next check.
    pub(crate) fn resize_overdrawing(&mut self, bytes: usize) {
        let bytes = bytes.min(LARGEST_CHARGE);
        self.payer.refund(self.bytes);
        match &self.payer.0 {
            Some(budget) => budget.force_memory(bytes),
            None => self.payer = Payer::force(bytes),
        }
        self.bytes = bytes;
    }

    /// Refunds up to `bytes`.
    pub fn shrink(&mut self, bytes: usize) {
        let bytes = bytes.min(self.bytes);
        self.payer.refund(bytes);
        self.bytes -= bytes;
    }

    pub(crate) fn payer(&self) -> &Payer {
        &self.payer
    }

    /// As [`Payer::pass_to`].
    pub(crate) fn pass_to(&mut self, heir: &Budget) {
        self.payer.pass_to(self.bytes, heir);
    }

    /// The bytes charged.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

/// A copy is charged to the running interpreter, as by [`Charge::overdraw`].
impl Clone for Charge {
    fn clone(&self) -> Self {
        Self::overdraw(self.bytes)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        self.payer.refund(self.bytes);
    }
}
