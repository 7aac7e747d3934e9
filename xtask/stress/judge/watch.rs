//! The watchdog. It goes by processor time, so that a busy machine makes no findings.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nix::time::ClockId;
use tcl_safe::{Canceler, Sandbox};

use super::{HEAP, convict};
use crate::{Result, subject};

const TICK: Duration = Duration::from_millis(10);
/// What a unit of work is meant to take, and how many times that it may.
const UNIT: Duration = Duration::from_nanos(10);
const TOLERANCE: f64 = 15.0;
/// The units that a step may take beyond its limit: some to stop, and one to free each few bytes.
const UNITS_TO_STOP: u64 = 100_000;
const BYTES_FREED_PER_UNIT: usize = 16;
/// What a sandbox and its script take before anything is charged.
const FREE_BYTES: usize = 256 << 10;
/// It has the process make the tables of the grammar's encodings, which all sandboxes share and none pays for.
const FIXED_TABLES: &str = r"foreach name {shiftjis iso2022-jp} {encoding convertfrom $name [encoding convertto $name \u4e00\U1F600]}";
/// A script that sleeps for so many ticks is cancelled, and one that goes on sleeping is a finding.
const TICKS_TO_CANCEL: u32 = 2;
const TICKS_TO_HANG: u32 = 300;

/// What the step that is under way may take.
struct Allowance {
    began: Duration,
    time: Duration,
    heap: usize,
    cancelers: Vec<Canceler>,
    ticks_asleep: u32,
}

#[derive(Default)]
struct State {
    /// The file that tells whether the thread sleeps.
    status: Option<PathBuf>,
    heap_before: usize,
    allowance: Option<Allowance>,
}

#[derive(Clone)]
pub struct Watch {
    /// What a unit of work may take in this build, on this machine.
    longest_unit: Duration,
    state: Arc<Mutex<State>>,
}

impl Watch {
    pub fn start() -> Result<Self> {
        subject::sandbox()?.eval(FIXED_TABLES)?;
        let watch = Self { longest_unit: usual_unit()?.max(UNIT).mul_f64(TOLERANCE), state: Arc::default() };
        let watchdog = watch.clone();
        std::thread::spawn(move || watchdog.patrol());
        Ok(watch)
    }

    /// The same watchdog, allowing so many times as long.
    #[cfg(feature = "stress-jit")]
    pub(super) fn with_slack(&self, factor: u32) -> Self {
        Self { longest_unit: self.longest_unit * factor, ..self.clone() }
    }

    pub(super) fn follow_this_thread(&self) {
        let status = std::fs::canonicalize("/proc/thread-self/stat").ok();
        *self.state() = State { status, heap_before: HEAP.current_usage(), allowance: None };
    }

    /// Begins a step in which each of `sandboxes` may do `work`, and all may hold `memory` between them.
    pub fn begin(&self, work: u64, memory: usize, sandboxes: &[Sandbox]) {
        self.end();
        let units =
            work * sandboxes.len().max(1) as u64 + UNITS_TO_STOP + (memory / BYTES_FREED_PER_UNIT) as u64;
        HEAP.reset_peak_usage();
        self.state().allowance = Some(Allowance {
            began: processor_time(),
            time: self.longest_unit.mul_f64(units as f64),
            heap: 2 * memory + FREE_BYTES,
            cancelers: sandboxes.iter().map(Sandbox::canceler).collect(),
            ticks_asleep: 0,
        });
    }

    pub fn end(&self) {
        let mut state = self.state();
        state.check();
        state.allowance = None;
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn patrol(&self) {
        loop {
            std::thread::sleep(TICK);
            let mut state = self.state();
            state.check();
            let is_asleep = state.status.as_deref().map(is_asleep);
            let Some(allowance) = &mut state.allowance else { continue };
            // Where the system does not tell, every long step is cancelled.
            allowance.ticks_asleep = if is_asleep == Some(false) { 0 } else { allowance.ticks_asleep + 1 };
            if allowance.ticks_asleep >= TICKS_TO_CANCEL {
                allowance.cancelers.iter().for_each(Canceler::cancel);
            }
            if allowance.ticks_asleep >= TICKS_TO_HANG && is_asleep.is_some() {
                convict("hang", "the script sleeps although it was cancelled");
            }
        }
    }
}

impl State {
    fn check(&self) {
        let Some(Allowance { began, time, heap, .. }) = self.allowance else { return };
        let held = HEAP.peak_usage().saturating_sub(self.heap_before);
        if held > heap {
            convict("heap", format_args!("{held} bytes, where {heap} are allowed"));
        }
        if processor_time() - began > time {
            convict("overrun", format_args!("a step takes more than {time:.1?} of processor time"));
        }
    }
}

fn processor_time() -> Duration {
    ClockId::CLOCK_PROCESS_CPUTIME_ID.now().expect("the system has this clock").into()
}

fn is_asleep(status: &Path) -> bool {
    std::fs::read_to_string(status).is_ok_and(|status| status.contains(") S "))
}

/// What a unit of ordinary work takes: far more in a debug build, or under valgrind.
fn usual_unit() -> Result<Duration> {
    let mut sandbox = subject::sandbox()?;
    let script = "time {proc p {} {lsort [split [incr ::n] {}]}; set a([p]) [info level]} 500";
    // The first run warms the caches.
    sandbox.eval(script)?;
    let began = processor_time();
    sandbox.eval(script)?;
    Ok((processor_time() - began).div_f64(sandbox.usage().work as f64))
}
