//! Sizing and paying for a buffer's next block. None of it is generic, because a program has buffers
//! of about a hundred types.

use crate::budget::{self, ALLOCATION_OVERHEAD, Payer, work_bytes};
use crate::{Error, Result};

/// The most elements in a buffer, which is Tcl's limit on the bytes of a value.
const MAX_LEN: usize = i32::MAX as usize;

#[inline(always)]
pub(super) fn next_capacity(capacity: usize, wanted: usize, item_bytes: usize) -> usize {
    // Slower growth for large buffers leaves less of a memory limit unused.
    let step = if capacity * item_bytes + ALLOCATION_OVERHEAD < 1 << 20 { capacity } else { capacity / 4 };
    let least = (64 / item_bytes.max(1)).max(1);
    wanted.max((capacity + step).clamp(least, MAX_LEN))
}

#[inline(never)]
pub(super) fn pay_for_small(payer: &mut Payer, old: usize, new: usize) -> Result<()> {
    match payer.is_somebody() {
        true => payer.enlarge(old, new)?,
        false => *payer = Payer::take(new)?,
    }
    budget::accrue(new.saturating_sub(ALLOCATION_OVERHEAD) / 32);
    Ok(())
}

/// Charges for a block that grows from `old` bytes to `capacity` items, and gives its new size.
#[inline(never)]
pub(super) fn pay_for_large(
    payer: &mut Payer,
    old: usize,
    capacity: usize,
    item_bytes: usize,
) -> Result<usize> {
    if capacity > MAX_LEN.min(isize::MAX as usize / item_bytes.max(1)) {
        return Err(Error::too_large());
    }
    let new = capacity * item_bytes + ALLOCATION_OVERHEAD;
    payer.enlarge(old, new)?;
    work_bytes(new - old).inspect_err(|_| payer.force_resize(new, old))?;
    Ok(new)
}

/// Brings what was `paid` into line with what the allocator gave.
#[inline(never)]
pub(super) fn settle(payer: &mut Payer, paid: usize, held: usize, allocated: bool) -> Result<()> {
    if held != paid {
        payer.force_resize(paid, held);
    }
    if allocated { Ok(()) } else { Err(Error::out_of_memory()) }
}
