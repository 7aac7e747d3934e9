//! The second wall: the process gives up what `--safe` has not granted, in case the sandbox has a bug.

mod address_space;
mod files;
mod system_calls;
#[cfg(test)]
mod tests;
mod watchdog;

use crate::arguments::SandboxSettings;

/// Confines the process for good, as far as the kernel allows, and names the parts that stand.
///
/// Landlock binds only this thread and those that it starts, so no other may be running.
pub fn raise(settings: &SandboxSettings) -> Vec<&'static str> {
    // The order matters: Landlock hides `/proc`, and the filter forbids new threads and limits.
    let is_capped = settings.memory.is_some_and(|limit| address_space::cap(limit).is_ok());
    let has_landlock = files::confine(settings).unwrap_or(false);
    // Restoring a state, and checking the new one, each have the time limit too.
    let time = settings.time.map(|time| time.saturating_mul(if settings.state.is_some() { 3 } else { 1 }));
    let is_watched = watchdog::start(time, settings.memory).is_ok() && settings.time.is_some();
    let is_filtered = system_calls::filter(settings.grants.iter().any(|grant| grant.is_writable)).is_ok();
    [
        ("landlock", has_landlock),
        ("seccomp", is_filtered),
        ("address-space", is_capped),
        ("watchdog", is_watched),
    ]
    .into_iter()
    .filter_map(|(part, stands)| stands.then_some(part))
    .collect()
}
