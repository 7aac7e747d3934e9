//! Where and why machine code has left, in one word that it can make with one addition.

const PC_SHIFT: u32 = 32;
const REASON_SHIFT: u32 = 56;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    /// The instruction is for the interpreter.
    Interpret,
    /// The same, for a return.
    Returning,
    /// The same, because a guess about the instruction was wrong.
    Missed,
    /// The same, for the first instruction of a call that has just been made.
    Called,
    /// A backward jump to the instruction has used up the countdown.
    Due,
    /// The fast tier has done or declined the instruction, and is to follow it.
    Performed,
}

/// The lowest bits are the commands that have begun, and that the meter has not been told of.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Exit(pub(super) u64);

impl Exit {
    pub(super) fn new(reason: Reason, pc: u32, commands: u32) -> Self {
        Self((reason as u64) << REASON_SHIFT | u64::from(pc) << PC_SHIFT | u64::from(commands))
    }

    pub(super) fn reason(self) -> Reason {
        use Reason::{Called, Due, Interpret, Missed, Performed, Returning};
        [Interpret, Returning, Missed, Called, Due, Performed][(self.0 >> REASON_SHIFT) as usize]
    }

    pub(super) fn pc(self) -> u32 {
        ((self.0 % (1 << REASON_SHIFT)) >> PC_SHIFT) as u32
    }

    pub(super) fn commands(self) -> u32 {
        self.0 as u32
    }
}
