//! Putting an interpreter together from the layers that this build has.

#[cfg_attr(feature = "chan", path = "console/channels.rs")]
#[cfg_attr(not(feature = "chan"), path = "console/bare.rs")]
pub mod console;
#[cfg(feature = "jit")]
pub mod native_code;
#[cfg(all(feature = "safe", feature = "fs"))]
pub mod sandbox;
#[cfg_attr(feature = "fs", path = "scripts/files.rs")]
#[cfg_attr(not(feature = "fs"), path = "scripts/bare.rs")]
pub mod scripts;
pub mod trusted;
#[cfg(feature = "clock")]
mod zones;
