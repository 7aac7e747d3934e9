//! Changing who pays, for a while.

use super::{Budget, activate};

/// Has a budget pay for what this thread does, until it is dropped.
pub(crate) struct Paying(Option<Budget>);

impl Paying {
    #[inline]
    pub(crate) fn by(budget: &Budget) -> Self {
        Self(activate(Some(budget.clone())))
    }

    pub(crate) fn nobody() -> Self {
        Self(activate(None))
    }
}

impl Drop for Paying {
    #[inline]
    fn drop(&mut self) {
        activate(self.0.take());
    }
}
