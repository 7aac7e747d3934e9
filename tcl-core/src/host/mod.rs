//! The top floor: what a Rust host needs besides the engine.

#[expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the host's own types, whose size `Interp::check_export` bounds"
)]
pub mod convert;
#[expect(
    clippy::disallowed_types,
    clippy::disallowed_macros,
    reason = "the host's tables, and an entry for each instance, which is charged"
)]
pub(crate) mod object;
pub(crate) mod script;
pub mod state;
