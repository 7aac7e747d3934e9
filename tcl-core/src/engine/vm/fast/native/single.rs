//! The dispatch loop, for one instruction. This is how the native tier shares the fast tier's code.

use crate::engine::vm::fast::cursor::Cursor;
use crate::engine::vm::fast::{Arrival, End, Next, Tier, run_frame};

pub(super) struct Single;

/// What has come of the instruction.
pub(super) enum Outcome {
    /// The cursor still stands at it.
    Performed(Option<Next>),
    Arrived(Arrival),
    Ended(End),
}

impl From<End> for Outcome {
    #[inline(always)]
    fn from(end: End) -> Self {
        Self::Ended(end)
    }
}

impl Tier for Single {
    type End = Outcome;

    #[inline(always)]
    fn arrive(_: &mut Cursor<'_, '_>, arrival: Arrival, _: &mut u32) -> Option<Outcome> {
        Some(Outcome::Arrived(arrival))
    }

    #[inline(always)]
    fn intercept(next: Option<Next>) -> Option<Outcome> {
        Some(Outcome::Performed(next))
    }
}

#[inline(always)]
pub(super) fn perform(cursor: &mut Cursor<'_, '_>, commands: &mut u32) -> Outcome {
    run_frame::<Single>(cursor, commands)
}
