//! The virtual machine. Its frames live on the heap, so that calls use no native stack.
//!
//! `drive` hands results from frame to frame. `execute` runs bytecode in two tiers: `fast` does the
//! common cases on registers alone, and leaves the rest to `step`, which implements every instruction.

mod call;
mod coroutine;
pub(crate) mod declared;
mod dispatch;
mod drive;
mod execute;
mod fast;
mod fiber;
mod glance;
mod guard;
mod held;
mod levels;
pub(crate) mod objects;
mod operands;
pub(crate) mod receivers;
mod sources;
mod stack;
mod step;
mod unwind;

pub(crate) use call::{Call, CallContext, Callee};
pub(crate) use coroutine::{CoroutineId, Coroutines, Resumption};
pub use drive::Step;
pub(crate) use fast::CallPlan;
#[cfg(feature = "jit")]
pub use fast::NativeCode;
#[cfg(feature = "jit")]
pub(crate) use fast::Progress;
pub(crate) use fiber::Loop;
pub(crate) use fiber::{Fiber, FrameKind};
pub(crate) use glance::{Glance, GlancingHandler};
pub(crate) use sources::RecentSources;
