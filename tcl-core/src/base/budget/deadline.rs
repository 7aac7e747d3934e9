//! A deadline that is cheap to look at while it is far away.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The coarse clock is never this far behind.
const MARGIN: Duration = Duration::from_millis(25);

#[derive(Clone, Copy)]
pub(super) struct Deadline {
    pub(super) due: Instant,
    pub(super) distant_until: Horizon,
}

/// A reading of the coarse clock before which something cannot happen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Horizon(u64);

impl Horizon {
    pub(super) const PASSED: Self = Self(0);
    pub(super) const ENDLESS: Self = Self(u64::MAX);

    #[inline(always)]
    pub(super) fn is_ahead(self) -> bool {
        self == Self::ENDLESS || self != Self::PASSED && coarse_nanoseconds().is_some_and(|now| now < self.0)
    }
}

impl Deadline {
    pub(super) fn new(due: Instant) -> Self {
        // The two clocks keep the same time, so one reading of both relates them for good.
        static ANCHOR: LazyLock<(Option<u64>, Instant)> =
            LazyLock::new(|| (coarse_nanoseconds(), Instant::now()));
        let (coarse, left) = (ANCHOR.0, due.saturating_duration_since(ANCHOR.1));
        let distance = u64::try_from(left.saturating_sub(MARGIN).as_nanos()).unwrap_or(u64::MAX);
        Self { due, distant_until: Horizon(coarse.unwrap_or_default().saturating_add(distance)) }
    }

    #[inline]
    pub(super) fn has_passed(self) -> bool {
        !self.distant_until.is_ahead() && Instant::now() > self.due
    }
}

/// The time of the kernel's last tick, which takes a fraction of the time to read.
#[cfg(target_os = "linux")]
#[inline]
fn coarse_nanoseconds() -> Option<u64> {
    let now = nix::time::ClockId::CLOCK_MONOTONIC_COARSE.now().ok()?;
    Some(now.tv_sec() as u64 * 1_000_000_000 + now.tv_nsec() as u64)
}

#[cfg(not(target_os = "linux"))]
fn coarse_nanoseconds() -> Option<u64> {
    None
}
