//! Copying and dropping many values at once. Runs that are all inline need no look at each.

use super::{HEAP, Value};
use crate::{Buffer, Result, budget};

/// The values that are examined together.
const RUN: usize = 64;
/// The values copied between two looks at the budget.
const STEP: usize = 1 << 16;

#[inline]
fn are_inline(values: &[Value]) -> bool {
    values.iter().fold(0, |tags, value| tags | value.head.get()) & u64::from(HEAP).to_le() == 0
}

impl Buffer<Value> {
    /// As [`extend_from_slice`](Self::extend_from_slice), and quicker for many.
    #[inline]
    pub(crate) fn extend_with_values(&mut self, values: &[Value]) -> Result<()> {
        if values.len() < RUN / 4 { self.extend_from_slice(values) } else { self.copy_runs(values) }
    }

    #[inline(never)]
    fn copy_runs(&mut self, values: &[Value]) -> Result<()> {
        self.reserve(values.len())?;
        let original = self.len();
        for step in values.chunks(STEP) {
            budget::work(step.len() / 8).inspect_err(|_| self.truncate(original))?;
            let items = self.within_capacity();
            let places = &mut items.spare_capacity_mut()[..step.len()];
            // SAFETY: there are that many places, and each copy of a reference is counted below.
            unsafe {
                step.as_ptr().copy_to_nonoverlapping(places.as_mut_ptr().cast(), step.len());
                items.set_len(items.len() + step.len());
            }
            for run in step.chunks(RUN).filter(|run| !are_inline(run)) {
                run.iter().filter_map(Value::object).for_each(|object| object.retain());
            }
        }
        Ok(())
    }

    /// Removes whole runs of inline values from the end, which leaves less to drop one by one.
    #[inline(always)]
    pub(in crate::base::value) fn forget_inline_runs(&mut self) {
        #[inline(never)]
        fn forget(values: &mut Buffer<Value>) {
            let runs = values.rchunks_exact(RUN).take_while(|run| are_inline(run)).count();
            let len = values.len() - runs * RUN;
            // SAFETY: it gets shorter, by values that own nothing.
            unsafe { values.within_capacity().set_len(len) };
        }
        if self.len() >= RUN {
            forget(self);
        }
    }
}
