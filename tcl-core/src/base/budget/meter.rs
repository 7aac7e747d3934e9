//! The thread's countdown, and its slow path, which checks the clock, cancellation and the limits.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::time::Duration;

use super::{Budget, Limit};
use crate::base::pause;
use crate::{Error, Result};

/// Units of work between two looks at the clock: about a tenth of a millisecond.
pub(super) const SLICE: u64 = 10_000;
const NANOSECONDS_PER_UNIT: u64 = 10;
/// One charge of this many units is held against the deadline before the work starts.
const LONG_STEP: usize = 100_000;
/// Bytes that can be copied, compared or searched for one unit of work.
const BYTES_PER_UNIT: usize = 32;

struct Meter {
    countdown: Cell<i64>,
    /// What the countdown started from, so that the difference is the work not yet booked.
    granted: Cell<i64>,
    /// Commands not yet booked.
    commands: Cell<u64>,
    /// Changes with each new countdown, and so whenever any budget of the thread gets into trouble.
    round: Cell<u64>,
    may_overdraw: Cell<bool>,
    /// Empty whenever no interpreter runs. Having no destructor keeps each access a plain load.
    current: ManuallyDrop<Cell<Option<Budget>>>,
}

thread_local! {
    static METER: Meter = const {
        Meter {
            countdown: Cell::new(0),
            granted: Cell::new(0),
            commands: Cell::new(0),
            round: Cell::new(1),
            may_overdraw: Cell::new(false),
            current: ManuallyDrop::new(Cell::new(None)),
        }
    };
}

/// Why the running script may not go on.
pub(crate) enum Breach {
    Limit(Budget, Limit),
    Stopped(Error),
}

/// Charges `units` of work, each worth about ten nanoseconds, to the running interpreter.
///
/// # Errors
/// Fails when a limit is exceeded, the script was cancelled, or a millisecond or more of work would
/// not end before the deadline. No script code runs in here, so it may be called while a value is
/// half built. An async call may pause in here, so keep no borrow of what forks share across it.
#[inline(always)]
pub fn work(units: usize) -> Result<()> {
    accrue(units);
    if is_due() { check_inside_command(units) } else { Ok(()) }
}

/// Charges the work of copying, comparing or searching `bytes` bytes.
///
/// # Errors
/// As for [`work`].
#[inline]
pub fn work_bytes(bytes: usize) -> Result<()> {
    work(bytes / BYTES_PER_UNIT)
}

/// Charges for an operation that cannot be interrupted, before it starts. It is [`work`] by a name
/// that says why the charge must not be split or moved.
///
/// # Errors
/// As for [`work`].
pub fn prepay(units: usize) -> Result<()> {
    work(units)
}

/// Charges work where failing is not possible. The next check notices an exceeded limit.
#[inline(always)]
pub fn accrue(units: usize) {
    let units = units.min(u32::MAX as usize) as i64;
    METER.with(|meter| meter.countdown.set(meter.countdown.get().wrapping_sub(units)));
}

/// Counts commands, each of which is also a unit of work.
#[inline(always)]
pub(crate) fn count_commands(count: u32) {
    METER.with(|meter| {
        meter.commands.set(meter.commands.get() + u64::from(count));
        meter.countdown.set(meter.countdown.get().wrapping_sub(i64::from(count)));
    });
}

/// Counts commands that are `units` of work in all.
#[inline(always)]
pub(crate) fn count_commands_costing(count: u32, units: u32) {
    METER.with(|meter| {
        meter.commands.set(meter.commands.get() + u64::from(count));
        meter.countdown.set(meter.countdown.get().wrapping_sub(i64::from(units)));
    });
}

/// Whether the countdown has run out.
#[inline(always)]
pub(crate) fn is_due() -> bool {
    METER.with(|meter| meter.countdown.get() < 0)
}

/// Whether `units` more would make the countdown run out.
#[inline(always)]
pub(crate) fn would_be_due(units: u32) -> bool {
    METER.with(|meter| meter.countdown.get() < units.into())
}

#[inline(always)]
pub(crate) fn current() -> Option<Budget> {
    let current = replace_current(None);
    std::mem::forget(replace_current(current.clone()));
    current
}

#[inline(always)]
fn replace_current(budget: Option<Budget>) -> Option<Budget> {
    METER.with(|meter| meter.current.replace(budget))
}

#[inline(always)]
pub(super) fn round() -> u64 {
    METER.with(|meter| meter.round.get())
}

/// Books the work and commands counted so far.
#[inline]
pub(super) fn settle() {
    if METER.with(|meter| meter.granted.get() != meter.countdown.get() || meter.commands.get() != 0) {
        book_to_current();
    }
}

fn book_to_current() {
    book_to(current().as_ref());
}

#[inline(always)]
fn book_to(payer: Option<&Budget>) {
    let (spent, commands) = METER.with(|meter| {
        (meter.granted.replace(meter.countdown.get()) - meter.countdown.get(), meter.commands.take())
    });
    if let Some(payer) = payer {
        payer.book(spent as u64, commands);
    }
}

/// Makes the next charge take the slow path.
#[inline]
pub(super) fn expire() {
    settle();
    grant(-1);
}

#[inline]
fn grant(units: i64) {
    METER.with(|meter| {
        meter.granted.set(units);
        meter.countdown.set(units);
        meter.round.set(meter.round.get() + 1);
    });
}

/// Makes `budget` the one that pays, and returns the one that did.
#[inline]
pub(crate) fn activate(budget: Option<Budget>) -> Option<Budget> {
    expire();
    replace_current(budget)
}

/// Makes `budget` the one that pays, and says whether nothing is wrong with it. If so, the countdown
/// runs on. The clock and other threads are heeded only with `looks_out`, and else when the countdown ends.
#[inline(always)]
pub(crate) fn hand_over(budget: &Budget, looks_out: bool) -> bool {
    change_payer(budget);
    budget.is_still_clear(looks_out) || fit_countdown_to(budget, looks_out)
}

/// As [`hand_over`], for a budget that is still clear.
#[inline(always)]
pub(crate) fn change_payer(budget: &Budget) {
    book_to(replace_current(Some(budget.clone())).as_ref());
}

/// Shortens the countdown so that `budget` can afford the rest of this round.
#[inline(never)]
fn fit_countdown_to(budget: &Budget, looks_out: bool) -> bool {
    let Some(allowance) = budget.clear_for_round(looks_out) else {
        grant(-1);
        return false;
    };
    METER.with(|meter| {
        meter.countdown.set(meter.countdown.get().min(allowance as i64));
        meter.granted.set(meter.countdown.get());
    });
    true
}

/// The slow path: either starts a new countdown or says why there is none. An async call may pause here.
pub(crate) fn check() -> Option<Breach> {
    settle();
    let slice = pause::is_possible().then(pause::offer).flatten();
    let most = slice.map_or(SLICE, |slice| {
        u64::from(slice.min(Duration::from_millis(1)).subsec_nanos())
            .div_ceil(NANOSECONDS_PER_UNIT)
            .min(SLICE)
    });
    let allowance = current().map_or(Ok(SLICE), |budget| budget.allowance());
    grant(allowance.as_ref().map_or(-1, |&units| units.min(most) as i64));
    allowance.err()
}

/// A limit's handler may only run between commands, so a command may overdraw a little to get there.
#[cold]
fn check_inside_command(units: usize) -> Result<()> {
    match check() {
        _ if may_overdraw() => Ok(()),
        Some(Breach::Stopped(error)) => Err(error),
        Some(Breach::Limit(budget, limit)) if !budget.can_wait(limit) => {
            Err(budget.refuse(limit, if limit == Limit::Work { units.min(u32::MAX as usize) } else { 0 }))
        }
        _ if units < LONG_STEP => Ok(()),
        _ => current().map_or(Ok(()), |budget| {
            budget.require_time((units as u64).saturating_mul(NANOSECONDS_PER_UNIT))
        }),
    }
}

/// Runs bookkeeping that must not fail halfway. It is charged, and a limit is noticed afterwards.
pub(crate) fn overdrawing<R>(operation: impl FnOnce() -> R) -> R {
    let outer = allow_overdrawing(true);
    let result = operation();
    allow_overdrawing(outer);
    result
}

/// Returns the earlier setting.
#[inline]
pub(crate) fn allow_overdrawing(is_allowed: bool) -> bool {
    METER.with(|meter| meter.may_overdraw.replace(is_allowed))
}

pub(super) fn may_overdraw() -> bool {
    METER.with(|meter| meter.may_overdraw.get())
}

/// Runs `operation`, which makes no check, and takes back a little of its work. It is for filling a
/// cache: whether that is needed may depend on when a call paused, and its work must not.
#[inline(always)]
pub(crate) fn forgiving<R>(operation: impl FnOnce() -> R) -> R {
    const MOST_FORGIVEN: i64 = 24;
    let (round, countdown) = METER.with(|meter| (meter.round.get(), meter.countdown.get()));
    let result = operation();
    METER.with(|meter| {
        if meter.round.get() == round {
            meter.countdown.update(|left| countdown.min(left + MOST_FORGIVEN));
        }
    });
    result
}

/// Runs `operation` at nobody's cost. It is for fixed tables that interpreters share, whose making
/// must not show in the work of whichever comes first.
pub(crate) fn unmetered<R>(operation: impl FnOnce() -> R) -> R {
    let payer = activate(None);
    let result = operation();
    activate(payer);
    result
}

/// Looks at the clock and for a cancellation, after something that may take any time. If the script has
/// to stop, or perhaps to pause, the next check takes the slow path.
#[inline]
pub(crate) fn look_again() {
    let Some(budget) = current() else { return };
    if pause::is_possible() || !budget.is_still_clear(true) {
        look_closer(&budget);
    }
}

#[inline(never)]
fn look_closer(budget: &Budget) {
    budget.stop_putting_off_deadlines();
    settle();
    if pause::is_possible() {
        expire();
    } else {
        fit_countdown_to(budget, true);
    }
}

/// For machine code: this thread's meter, and the offsets of its countdown and its count of commands.
#[cfg(feature = "jit")]
pub(crate) fn counters() -> (*const (), [usize; 2]) {
    use std::mem::offset_of;
    (
        METER.with(|meter| std::ptr::from_ref(meter).cast()),
        [offset_of!(Meter, countdown), offset_of!(Meter, commands)],
    )
}
