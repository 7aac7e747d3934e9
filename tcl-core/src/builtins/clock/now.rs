//! What time it is: the system's, unless the host has fixed it.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::{Choices, Extension, Interp, Result, Value};

/// Microseconds since the epoch.
#[derive(Clone, Default)]
struct FixedTime(Option<i64>);

impl Extension for FixedTime {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(self.clone()))
    }
}

impl Interp {
    /// Stops `clock` at `time` in this interpreter and in copies made of it, for repeatable runs.
    /// `None` gives it the system's time again. Time limits and timers are not affected.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    ///
    /// let mut interp = tcl_core::Interp::new();
    /// interp.fix_clock(Some(UNIX_EPOCH + Duration::from_secs(86_400)));
    /// assert_eq!(interp.eval("clock seconds")?.to_i64()?, 86_400);
    /// # Ok::<(), tcl_core::Error>(())
    /// ```
    pub fn fix_clock(&mut self, time: Option<SystemTime>) {
        self.extension_mut::<FixedTime>().0 = time.map(since_epoch);
    }
}

fn since_epoch(time: SystemTime) -> i64 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_micros().try_into().unwrap_or(i64::MAX),
        Err(before) => before.duration().as_micros().try_into().map_or(i64::MIN, |micros: i64| -micros),
    }
}

pub(super) fn microseconds(interp: &Interp) -> i64 {
    interp
        .extension::<FixedTime>()
        .and_then(|fixed| fixed.0)
        .unwrap_or_else(|| since_epoch(SystemTime::now()))
}

pub(super) fn milliseconds(interp: &Interp) -> i64 {
    microseconds(interp).div_euclid(1_000)
}

pub(super) fn seconds(interp: &Interp) -> i64 {
    microseconds(interp).div_euclid(1_000_000)
}

pub(super) fn clicks(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const UNITS: Choices<fn(&Interp) -> i64> =
        Choices::new("option", &[("-milliseconds", milliseconds), ("-microseconds", microseconds)]);
    let read = args.first().map(|unit| UNITS.pick(unit)).transpose()?.unwrap_or(microseconds);
    Ok(read(interp).into())
}
