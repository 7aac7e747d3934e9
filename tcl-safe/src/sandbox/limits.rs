//! What a sandbox may spend, and what a call did spend.

use std::time::{Duration, Instant};

use tcl_core::Budget;

/// The bounds of a sandbox. Memory is what it may hold at any moment, and disk what it may write in its
/// whole life; the others renew for each call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    time: Option<Duration>,
    running_time: Option<Duration>,
    pub(super) memory: Option<usize>,
    work: Option<u64>,
    commands: Option<u64>,
    disk: Option<u64>,
    #[cfg(feature = "async")]
    pub(super) slice: Duration,
}

impl Limits {
    /// Five seconds for each call, and 64 MiB.
    pub const fn new() -> Self {
        Self { time: Some(Duration::from_secs(5)), memory: Some(64 << 20), ..Self::none() }
    }

    /// No bounds at all.
    pub const fn none() -> Self {
        Self {
            time: None,
            running_time: None,
            memory: None,
            work: None,
            commands: None,
            disk: None,
            #[cfg(feature = "async")]
            slice: Duration::from_millis(1),
        }
    }

    /// Sets the wall-clock time of a call, or lifts that limit with `None`.
    #[must_use]
    pub fn time(self, time: impl Into<Option<Duration>>) -> Self {
        Self { time: time.into(), ..self }
    }

    /// Sets the time for which a call may run, or lifts that limit with `None`. It leaves out waits, as in
    /// `after` or for an async host function, and the turns of other async calls.
    #[must_use]
    pub fn running_time(self, time: impl Into<Option<Duration>>) -> Self {
        Self { running_time: time.into(), ..self }
    }

    /// Sets how long an async call runs before it gives the thread back, which is a millisecond at first.
    /// With `None` it does so only to wait. With zero it does at every charge of work, which is for tests.
    #[cfg(feature = "async")]
    #[must_use]
    pub fn slice(self, time: impl Into<Option<Duration>>) -> Self {
        Self { slice: time.into().unwrap_or(Duration::MAX), ..self }
    }

    /// Sets the bytes that the sandbox may hold, or lifts that limit with `None`.
    #[must_use]
    pub fn memory(self, bytes: impl Into<Option<usize>>) -> Self {
        Self { memory: bytes.into(), ..self }
    }

    /// Sets the work of a call, or lifts that limit with `None`. Unlike time, work is the same on
    /// every run and machine. A unit is worth roughly ten nanoseconds.
    #[must_use]
    pub fn work(self, units: impl Into<Option<u64>>) -> Self {
        Self { work: units.into(), ..self }
    }

    /// Sets the commands of a call, or lifts that limit with `None`. It does not stop `while 1 {}`.
    #[must_use]
    pub fn commands(self, count: impl Into<Option<u64>>) -> Self {
        Self { commands: count.into(), ..self }
    }

    /// Sets the bytes that the sandbox may write in its granted directories, or lifts that limit with
    /// `None`. Each file, directory or link that it makes counts as 4 KiB.
    ///
    /// What is written outlasts a call, so the count does too, and deleting refunds nothing. A fork
    /// starts from zero.
    #[must_use]
    pub fn disk(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { disk: bytes.into(), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// What a call spent, its children's share included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Wall-clock time.
    pub time: Duration,
    /// That time, less waits and pauses.
    pub running_time: Duration,
    /// The most bytes that the sandbox held at once.
    pub memory: usize,
    /// Units of work.
    pub work: u64,
    /// Commands run.
    pub commands: u64,
    /// Bytes written in granted directories, as [`Limits::disk`] counts them.
    pub disk: u64,
}

const ROOM: usize = 8 << 10;

impl Limits {
    /// Whether a sandbox could not have come to hold so much in one call.
    pub(super) fn is_exceeded_by(self, bytes: usize) -> bool {
        self.memory.is_some_and(|limit| bytes > limit.saturating_add(ROOM))
    }
}

/// Even `unset` takes a little memory to compile, so a sandbox that is full gets some more, up to a point.
fn with_room_to_start(limit: usize, used: usize) -> usize {
    const MOST_EXCESS: usize = 128 << 10;
    used.saturating_add(ROOM).clamp(limit, limit.saturating_add(MOST_EXCESS))
}

/// The readings at the start of a call.
pub(super) struct Meter {
    start: Instant,
    idle: Duration,
    work: u64,
    commands: u64,
    disk: u64,
}

impl Meter {
    #[inline]
    pub(super) fn start(budget: &Budget, limits: Limits) -> Self {
        let meter = Self {
            start: Instant::now(),
            idle: budget.idle_time(),
            work: budget.work_used(),
            commands: budget.commands_used(),
            disk: budget.disk_used(),
        };
        budget.take_memory_peak();
        budget.set_deadline(limits.time.and_then(|time| meter.start.checked_add(time)));
        budget.set_running_deadline(limits.running_time.and_then(|time| meter.start.checked_add(time)));
        budget.set_memory_limit(limits.memory.map(|bytes| with_room_to_start(bytes, budget.memory_used())));
        budget.set_work_limit(limits.work.map(|units| meter.work.saturating_add(units)));
        budget.set_disk_limit(limits.disk);
        // Children's commands count only while there is a limit, so there always is one.
        budget
            .set_commands_limit(Some(meter.commands.saturating_add(limits.commands.unwrap_or(u64::MAX / 2))));
        meter
    }

    /// Allows no work until the next call starts, so whatever would run a script meanwhile fails.
    pub(super) fn close(budget: &Budget) {
        budget.set_work_limit(Some(0));
    }

    #[inline]
    pub(super) fn stop(self, budget: &Budget) -> Usage {
        Self::close(budget);
        let time = self.start.elapsed();
        Usage {
            time,
            running_time: time.saturating_sub(budget.idle_time() - self.idle),
            memory: budget.take_memory_peak(),
            work: budget.work_used() - self.work,
            commands: budget.commands_used() - self.commands,
            disk: budget.disk_used() - self.disk,
        }
    }
}
