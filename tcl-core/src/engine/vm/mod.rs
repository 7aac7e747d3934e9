//! The virtual machine. Its frames live on the heap, so that calls use no native stack.
//!
//! `drive` hands results from frame to frame. `execute` runs bytecode in two tiers: `fast` does the
//! common cases on registers alone, and leaves the rest to `step`, which implements every instruction.

mod call;
mod coroutine;
mod declared;
mod dispatch;
mod drive;
mod execute;
mod fast;
mod fiber;
mod guard;
mod held;
mod levels;
mod operands;
mod sources;
mod stack;
mod step;
mod unwind;

#[cfg(feature = "oo")]
pub(crate) use call::CallContext;
pub(crate) use call::{Call, Callee};
pub(crate) use coroutine::{CoroutineId, Coroutines, Resumption};
#[cfg(feature = "oo")]
pub(crate) use declared::Declared;
pub use drive::Step;
pub(crate) use fast::CallPlan;
pub(crate) use fiber::{Fiber, FrameKind};
pub(crate) use sources::RecentSources;
