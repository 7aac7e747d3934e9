//! The places where a faster tier may take over from the dispatch loop.

use super::cursor::Cursor;
use super::{End, Next};

/// How control has come to an instruction other than from the one before it.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Call,
    /// By a jump back over so many bytes of instructions.
    Loop {
        #[cfg_attr(not(feature = "jit"), expect(dead_code, reason = "only the native tier measures loops"))]
        bytes: usize,
    },
    /// By a return, or from outside the fast tier.
    Resumption,
}

/// The loop is compiled once for each, so that interpreting alone pays nothing for the others.
pub(super) trait Tier {
    type End: From<End>;

    /// May run any number of instructions, and says why to stop after them, if there is a reason.
    /// `commands` is zero, and gets those that have begun and that the meter has not been told of.
    fn arrive(cursor: &mut Cursor<'_, '_>, arrival: Arrival, commands: &mut u32) -> Option<Self::End>;

    /// May stop the loop at an instruction that has been done or declined, before that is followed.
    #[inline(always)]
    fn intercept(_: Option<Next>) -> Option<Self::End> {
        None
    }
}

/// The dispatch loop runs everything itself.
pub(super) struct Interpreted;

impl Tier for Interpreted {
    type End = End;

    #[inline(always)]
    fn arrive(_: &mut Cursor<'_, '_>, _: Arrival, _: &mut u32) -> Option<End> {
        None
    }
}
