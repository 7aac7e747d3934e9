//! Metering of work and memory.
//!
//! Each interpreter has a [`Budget`]. While it runs, that budget is the thread's current one, so
//! any code can charge it without being handed an interpreter: [`work`] for time spent, and
//! [`Charge`] or [`Buffer`] for memory held.

mod account;
mod buffer;
mod cancel;
mod charge;
mod deadline;
mod map;
mod meter;
mod paying;
mod wait;

pub use account::{Budget, Limit};
pub(crate) use account::{Handler, Mark};
pub use buffer::Buffer;
pub use cancel::CancelHandle;
pub use charge::Charge;
pub(crate) use charge::{ALLOCATION_OVERHEAD, Payer};
pub(crate) use map::Map;
#[cfg(feature = "jit")]
pub(crate) use meter::counters;
pub(crate) use meter::{
    Breach, activate, allow_overdrawing, change_payer, check, count_commands, count_commands_costing,
    current, forgiving, hand_over, is_due, look_again, overdrawing, unmetered, would_be_due,
};
pub use meter::{accrue, prepay, work, work_bytes};
pub(crate) use paying::Paying;
pub use wait::{sleep, wait};
