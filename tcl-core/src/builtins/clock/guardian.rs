//! A safe interpreter has no files and no environment, so it gets its locales and its local time
//! from the engine's first interpreter, if that is trusted.

use crate::engine::variable::tolerate;
use crate::{Interp, Result, budget};

/// What the safe interpreter pays for a question, so that the guardian's work stays in proportion.
const ASKING_WORK: usize = 50;

/// The guardian's answer. Its errors might name paths, so they count as no answer.
pub(super) fn ask<T>(
    interp: &mut Interp,
    question: impl FnOnce(&mut Interp) -> Result<T>,
) -> Result<Option<T>> {
    let guardian = interp.first_id();
    if !interp.is_safe() || interp.state_of(guardian).is_none_or(|state| state.is_safe) {
        return Ok(None);
    }
    budget::work(ASKING_WORK)?;
    interp.with_interp(guardian, question).map_or(Ok(None), tolerate)
}
