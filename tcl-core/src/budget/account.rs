//! One interpreter's spending and limits.

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::deadline::Deadline;
use super::{Breach, CancelHandle, meter};
use crate::{Error, Interp, Result};

/// How far a command may overdraw a limit that has a handler, which can only run after it.
const WORK_GRACE: u64 = 100_000;
const MEMORY_GRACE: usize = 64 << 10;
const TIME_GRACE: Duration = Duration::from_millis(2);

/// A resource that can be limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Commands run, as `info cmdcount` counts them.
    Commands,
    /// Deterministic fuel, which every loop and built-in burns.
    Work,
    /// Bytes held.
    Memory,
    /// A deadline.
    Time,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Commands => "command count",
            Self::Work => "work",
            Self::Memory => "memory",
            Self::Time => "time",
        })
    }
}

type Handler = Rc<dyn Fn(&mut Interp, Limit)>;

/// What an interpreter has spent, and may spend. Clones refer to the same account.
///
/// Budgets nest: what is spent from an inner budget also counts against those that enclose it.
#[derive(Clone)]
pub struct Budget(Rc<Account>);

struct Account {
    enclosing: Option<Budget>,
    memory: Cell<usize>,
    memory_limit: Cell<usize>,
    memory_peak: Cell<usize>,
    /// The lower of the peak and the limit, up to which a charge needs no more thought.
    memory_mark: Cell<usize>,
    work: Cell<u64>,
    work_limit: Cell<u64>,
    commands: Cell<u64>,
    commands_limit: Cell<u64>,
    deadline: Cell<Option<Deadline>>,
    /// The meter's round in which nothing was wrong, and the countdown was one that it could afford.
    clear_in: Cell<u64>,
    /// Whether, in that round, a deadline or another thread could stop it.
    is_watched: Cell<bool>,
    /// The tightest memory limit in that round.
    export_limit: Cell<usize>,
    /// The counts of commands and work until which a passed deadline goes unnoticed.
    first_look: Cell<Option<(u64, u64)>>,
    /// The interpreters that are running on this budget or on one inside it.
    running: Cell<u32>,
    /// The limit that is unwinding this interpreter. While set, nothing inside can trap an error.
    tripped: Cell<Option<Limit>>,
    /// A charge that failed before its limit's handler could be asked, and the bytes it wanted.
    refused: Cell<Option<(Limit, usize)>>,
    handled: Cell<[bool; 4]>,
    is_appealing: Cell<bool>,
    handler: RefCell<Option<Handler>>,
    cancel: OnceCell<CancelHandle>,
}

impl Account {
    #[inline]
    fn set_memory_peak(&self, bytes: usize) {
        self.memory_peak.set(bytes);
        self.memory_mark.set(bytes.min(self.memory_limit.get()));
    }

    #[inline]
    fn is_called_off(&self, looks_out: bool) -> bool {
        self.cancel.get().is_some_and(CancelHandle::is_requested)
            || looks_out && self.deadline.get().is_some_and(Deadline::has_passed)
    }
}

impl Budget {
    pub(crate) fn new(enclosing: Option<Budget>) -> Self {
        Self(Rc::new(Account {
            enclosing,
            memory: Cell::new(0),
            memory_limit: Cell::new(usize::MAX),
            memory_peak: Cell::new(0),
            memory_mark: Cell::new(0),
            work: Cell::new(0),
            work_limit: Cell::new(u64::MAX),
            commands: Cell::new(0),
            commands_limit: Cell::new(u64::MAX),
            deadline: Cell::new(None),
            clear_in: Cell::new(0),
            is_watched: Cell::new(false),
            export_limit: Cell::new(0),
            first_look: Cell::new(None),
            running: Cell::new(0),
            tripped: Cell::new(None),
            refused: Cell::new(None),
            handled: Cell::new([false; 4]),
            is_appealing: Cell::new(false),
            handler: RefCell::new(None),
            cancel: OnceCell::new(),
        }))
    }

    /// This budget, then each one that encloses it.
    #[inline]
    fn chain(&self) -> impl Iterator<Item = &Budget> {
        std::iter::successors(Some(self), |budget| budget.0.enclosing.as_ref())
    }

    /// Commands run so far. Those of inner budgets count while this one limits commands.
    pub fn commands_used(&self) -> u64 {
        meter::settle();
        self.0.commands.get()
    }

    /// Units of work burnt so far.
    pub fn work_used(&self) -> u64 {
        meter::settle();
        self.0.work.get()
    }

    /// Bytes held now.
    pub fn memory_used(&self) -> usize {
        self.0.memory.get()
    }

    /// The most bytes held at once since the last call of this method.
    pub fn take_memory_peak(&self) -> usize {
        let peak = self.0.memory_peak.get();
        self.0.set_memory_peak(self.0.memory.get());
        peak
    }

    /// Sets or lifts the highest allowed value of [`commands_used`](Self::commands_used).
    pub fn set_commands_limit(&self, limit: Option<u64>) {
        self.reopen(Limit::Commands);
        self.0.commands_limit.set(limit.unwrap_or(u64::MAX));
    }

    /// Sets or lifts the highest allowed value of [`work_used`](Self::work_used).
    pub fn set_work_limit(&self, limit: Option<u64>) {
        self.reopen(Limit::Work);
        self.0.work_limit.set(limit.unwrap_or(u64::MAX));
    }

    /// Sets or lifts the highest allowed value of [`memory_used`](Self::memory_used).
    pub fn set_memory_limit(&self, limit: Option<usize>) {
        self.reopen(Limit::Memory);
        self.0.memory_limit.set(limit.unwrap_or(usize::MAX));
        self.0.set_memory_peak(self.0.memory_peak.get());
    }

    /// Sets or lifts the moment at which evaluation stops.
    pub fn set_deadline(&self, deadline: Option<Instant>) {
        self.reopen(Limit::Time);
        self.0.deadline.set(deadline.map(Deadline::new));
        self.0.first_look.set(None);
    }

    /// Lets fewer than `commands` quick commands run before the deadline is first looked at, as the
    /// granularity of a time limit does. A wait, or a tenth of a millisecond of work, ends this.
    pub fn put_off_deadline(&self, commands: u64) {
        let counts = (self.commands_used().saturating_add(commands), self.work_used() + meter::SLICE);
        self.0.first_look.set(Some(counts));
    }

    /// The work that may still be done before the first look at the deadline.
    fn work_before_first_look(&self) -> Option<u64> {
        let (account, (commands, work)) = (&*self.0, self.0.first_look.get()?);
        let left =
            commands.saturating_sub(account.commands.get()).min(work.saturating_sub(account.work.get()));
        left.checked_sub(1)
    }

    fn reopen(&self, limit: Limit) {
        meter::expire();
        if self.0.tripped.get() == Some(limit) {
            self.0.tripped.set(None);
        }
    }

    /// The earliest deadline of this budget and those that enclose it. A wait must end by then.
    pub(crate) fn earliest_deadline(&self) -> Option<Instant> {
        self.chain().for_each(|budget| budget.0.first_look.set(None));
        self.chain().filter_map(|budget| budget.0.deadline.get()).map(|deadline| deadline.due).min()
    }

    /// Whether this budget, or one that encloses it, has a work limit.
    #[inline]
    pub fn limits_work(&self) -> bool {
        self.chain().any(|budget| budget.0.work_limit.get() != u64::MAX)
    }

    /// The lowest memory limit of this budget and those that enclose it, and whose it is.
    #[inline]
    pub(crate) fn tightest_memory_limit(&self) -> Option<(&Budget, usize)> {
        let limits = self.chain().map(|budget| (budget, budget.0.memory_limit.get()));
        limits.filter(|&(_, bytes)| bytes != usize::MAX).min_by_key(|&(_, bytes)| bytes)
    }

    /// Whether texts of these sizes, if all are known, may leave the interpreter without being measured.
    #[inline(always)]
    pub(crate) fn plainly_exports<I: Iterator<Item = Option<usize>>>(
        &self,
        sizes: impl FnOnce() -> I,
    ) -> bool {
        let allowed = if self.is_known_clear() { self.0.export_limit.get() } else { self.export_limit() };
        allowed == usize::MAX || sizes().try_fold(allowed, |left, size| left.checked_sub(size?)).is_some()
    }

    #[inline(never)]
    fn export_limit(&self) -> usize {
        self.tightest_memory_limit().map_or(usize::MAX, |(_, bytes)| bytes)
    }

    pub(crate) fn is_paying(&self) -> bool {
        meter::current().is_some_and(|current| current.is_same(self))
    }

    /// Has `handler` called, between two commands, when one of `limits` is exceeded. If it raises
    /// that limit far enough, the script goes on. It replaces any earlier handler.
    pub fn set_handler(&self, limits: &[Limit], handler: impl Fn(&mut Interp, Limit) + 'static) {
        let mut handled = [false; 4];
        limits.iter().for_each(|&limit| handled[limit as usize] = true);
        self.0.handled.set(handled);
        self.0.handler.replace(Some(Rc::new(handler)));
    }

    /// The handler of `limit`, which is not given out again until [`end_appeal`](Self::end_appeal).
    pub(crate) fn begin_appeal(&self, limit: Limit) -> Option<Handler> {
        let handler = self.0.handler.borrow().clone().filter(|_| self.is_handled(limit))?;
        self.0.is_appealing.set(true);
        Some(handler)
    }

    pub(crate) fn end_appeal(&self) {
        self.0.is_appealing.set(false);
        self.forget_breach();
    }

    pub(crate) fn clear_handler(&self) {
        self.0.handled.set([false; 4]);
        self.0.handler.take();
    }

    fn is_handled(&self, limit: Limit) -> bool {
        self.0.handled.get()[limit as usize] && self.0.tripped.get().is_none() && !self.0.is_appealing.get()
    }

    /// A handle that cancels this budget's interpreter, and those inside it, from any thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.0
            .cancel
            .get_or_init(|| {
                meter::expire();
                CancelHandle::new()
            })
            .clone()
    }

    /// The handles given out so far that can cancel this budget's interpreter.
    pub(crate) fn cancel_handles(&self) -> impl Iterator<Item = &CancelHandle> {
        self.chain().filter_map(|budget| budget.0.cancel.get())
    }

    /// Whether an exceeded limit or an unwinding cancellation forbids trapping errors.
    pub fn is_unwinding(&self) -> bool {
        self.chain().any(|budget| budget.0.tripped.get().is_some())
            || self.cancel_handles().any(CancelHandle::is_unwinding)
    }

    /// The error that an exceeded limit or an unwinding cancellation is ending the script with.
    pub(crate) fn cause_of_unwinding(&self) -> Option<Error> {
        let tripped = self.chain().find_map(|budget| budget.0.tripped.get()).map(Error::limit_exceeded);
        tripped.or_else(|| self.cancel_handles().find(|handle| handle.is_unwinding())?.pending())
    }

    /// Whether a script is running on this budget, or on one inside it.
    fn is_in_use(&self) -> bool {
        self.0.running.get() > 0
    }

    #[inline]
    pub(crate) fn begin_use(&self) {
        self.chain().for_each(|Budget(account)| account.running.set(account.running.get() + 1));
    }

    #[inline]
    pub(crate) fn end_use(&self) {
        self.chain().for_each(|Budget(account)| account.running.set(account.running.get() - 1));
        self.end_unwinding();
    }

    /// Forgets the exceeded limits of the budgets on which nothing is running any more.
    #[inline]
    pub(crate) fn end_unwinding(&self) {
        self.chain().take_while(|budget| !budget.is_in_use()).for_each(Budget::forget_breach);
    }

    /// Forgets what stopped the one script that is running, and is about to return.
    pub(crate) fn absolve(&self) {
        for budget in self.chain().take_while(|budget| budget.0.running.get() == 1) {
            budget.forget_breach();
            if let Some(handle) = budget.0.cancel.get() {
                handle.reset();
            }
        }
    }

    #[inline]
    fn forget_breach(&self) {
        self.0.tripped.set(None);
        self.0.refused.set(None);
    }

    #[inline(always)]
    pub(super) fn book(&self, work: u64, commands: u64) {
        let mut account = &*self.0;
        account.commands.set(account.commands.get() + commands);
        loop {
            account.work.set(account.work.get() + work);
            let Some(Budget(enclosing)) = &account.enclosing else { return };
            account = enclosing;
            if account.commands_limit.get() != u64::MAX {
                account.commands.set(account.commands.get() + commands);
            }
        }
    }

    /// Whether no limit has tripped, as far as this round of the meter shows without a closer look.
    #[inline(always)]
    pub(crate) fn is_known_clear(&self) -> bool {
        self.0.clear_in.get() == meter::round()
    }

    /// Whether what [`clear_for_round`](Self::clear_for_round) found still holds.
    #[inline(always)]
    pub(crate) fn is_still_clear(&self, looks_out: bool) -> bool {
        self.is_known_clear() && !(looks_out && self.0.is_watched.get() && self.is_called_off())
    }

    #[inline(never)]
    fn is_called_off(&self) -> bool {
        self.chain().any(|Budget(account)| account.is_called_off(true))
    }

    /// As [`allowance`](Self::allowance) and at most a slice, or `None` wherever that would have to
    /// look closer. The caller keeps the rest of the round within it.
    pub(super) fn clear_for_round(&self, looks_out: bool) -> Option<u64> {
        let mut is_watched = false;
        let allowance = self.chain().try_fold(meter::SLICE, |allowance, Budget(account)| {
            is_watched |= account.cancel.get().is_some() || account.deadline.get().is_some();
            let is_troubled = account.tripped.get().is_some()
                || account.memory.get() > account.memory_limit.get()
                || account.is_called_off(looks_out);
            let work = account.work_limit.get().checked_sub(account.work.get())?;
            let commands = account.commands_limit.get().checked_sub(account.commands.get())?;
            (!is_troubled).then_some(allowance.min(work).min(commands))
        })?;
        self.0.clear_in.set(meter::round());
        self.0.is_watched.set(is_watched);
        self.0.export_limit.set(self.export_limit());
        Some(allowance)
    }

    /// The work that can be done before any limit needs another look.
    pub(super) fn allowance(&self) -> Result<u64, Breach> {
        let mut allowance = u64::MAX;
        // Reported last: a command that is under way ignores such a limit, but not the others.
        let mut waiting = None;
        for budget in self.chain() {
            let account = &*budget.0;
            let mut exceed = |limit| {
                let breach = Breach::Limit(budget.clone(), limit);
                if !budget.can_wait(limit) {
                    return Err(breach);
                }
                waiting.get_or_insert(breach);
                Ok(0)
            };
            if let Some(limit) = account.tripped.get() {
                return Err(Breach::Stopped(Error::limit_exceeded(limit)));
            }
            if let Some(error) = account.cancel.get().and_then(CancelHandle::pending) {
                return Err(Breach::Stopped(error));
            }
            if account.memory.get() > account.memory_limit.get() {
                exceed(Limit::Memory)?;
            }
            if account.deadline.get().is_some_and(Deadline::has_passed) {
                allowance =
                    allowance.min(budget.work_before_first_look().map_or_else(|| exceed(Limit::Time), Ok)?);
            }
            let work = account.work_limit.get().checked_sub(account.work.get());
            allowance = allowance.min(work.map_or_else(|| exceed(Limit::Work), Ok)?);
            let commands = account.commands_limit.get().checked_sub(account.commands.get());
            allowance = allowance.min(commands.map_or_else(|| exceed(Limit::Commands), Ok)?);
        }
        waiting.map_or(Ok(allowance), Err)
    }

    pub(crate) fn is_exceeded(&self, limit: Limit, wanted_bytes: usize) -> bool {
        match limit {
            Limit::Commands => self.commands_used() > self.0.commands_limit.get(),
            Limit::Work => self.work_used() > self.0.work_limit.get(),
            Limit::Memory => self.memory_used().saturating_add(wanted_bytes) > self.0.memory_limit.get(),
            Limit::Time => self.0.deadline.get().is_some_and(Deadline::has_passed),
        }
    }

    /// Whether an exceeded limit lets the command that is under way go on.
    pub(super) fn can_wait(&self, limit: Limit) -> bool {
        let account = &*self.0;
        (limit == Limit::Commands || self.is_handled(limit))
            && match limit {
                Limit::Commands => true,
                Limit::Work => account.work.get() <= account.work_limit.get().saturating_add(WORK_GRACE),
                Limit::Memory => {
                    account.memory.get() <= account.memory_limit.get().saturating_add(MEMORY_GRACE)
                }
                Limit::Time => {
                    account.deadline.get().is_none_or(|deadline| deadline.due.elapsed() <= TIME_GRACE)
                }
            }
    }

    pub(super) fn require_time(&self, nanoseconds: u64) -> Result<()> {
        let left = |due: Instant| due.saturating_duration_since(Instant::now());
        let is_late = |budget: &&Budget| {
            budget
                .0
                .deadline
                .get()
                .is_some_and(|deadline| left(deadline.due) < Duration::from_nanos(nanoseconds))
        };
        self.chain().find(is_late).map_or(Ok(()), |budget| Err(budget.refuse(Limit::Time, 0)))
    }

    /// Fails a charge. A limit with a handler trips only after the handler has had its say.
    pub(super) fn refuse(&self, limit: Limit, wanted_bytes: usize) -> Error {
        if !self.is_handled(limit) {
            return self.trip(limit);
        }
        self.0.refused.set(Some((limit, wanted_bytes)));
        Error::limit_exceeded(limit)
    }

    /// The charge that [`refuse`](Self::refuse) left for a handler, if there is one.
    pub(crate) fn take_refusal(&self) -> Option<(Budget, Limit, usize)> {
        self.chain().find_map(|budget| {
            budget.0.refused.take().map(|(limit, wanted_bytes)| (budget.clone(), limit, wanted_bytes))
        })
    }

    pub(crate) fn trip(&self, limit: Limit) -> Error {
        self.0.tripped.set(Some(limit));
        meter::expire();
        Error::limit_exceeded(limit)
    }

    /// Books memory whether or not it fits, and says whether it did.
    #[inline(always)]
    fn add_memory(&self, bytes: usize) -> bool {
        let mut is_within_marks = true;
        for Budget(account) in self.chain() {
            account.memory.set(account.memory.get() + bytes);
            is_within_marks &= account.memory.get() <= account.memory_mark.get();
        }
        is_within_marks || self.raise_peaks()
    }

    /// Says whether the memory that has been booked fits.
    #[inline(never)]
    fn raise_peaks(&self) -> bool {
        self.chain().all(|Budget(account)| {
            let fits = account.memory.get() <= account.memory_limit.get();
            if fits {
                account.set_memory_peak(account.memory.get().max(account.memory_peak.get()));
            }
            fits
        })
    }

    #[inline(always)]
    pub(super) fn take_memory(&self, bytes: usize) -> Result<()> {
        if self.add_memory(bytes) { Ok(()) } else { self.overdraw_or_refuse(bytes) }
    }

    #[cold]
    fn overdraw_or_refuse(&self, bytes: usize) -> Result<()> {
        meter::expire();
        let is_full =
            |budget: &&Budget| budget.is_exceeded(Limit::Memory, 0) && !budget.can_wait(Limit::Memory);
        let Some(full) = self.chain().find(is_full).filter(|_| !meter::may_overdraw()) else { return Ok(()) };
        self.refund_memory(bytes);
        Err(full.refuse(Limit::Memory, bytes))
    }

    /// Books memory that is already allocated, or too small to fail over.
    #[inline(always)]
    pub(super) fn force_memory(&self, bytes: usize) {
        if !self.add_memory(bytes) {
            meter::expire();
        }
    }

    #[inline(always)]
    pub(super) fn refund_memory(&self, bytes: usize) {
        for Budget(account) in self.chain() {
            account.memory.set(account.memory.get() - bytes);
        }
    }

    pub(super) fn is_same(&self, other: &Budget) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Budget")
            .field("commands", &self.commands_used())
            .field("work", &self.work_used())
            .field("memory", &self.memory_used())
            .finish_non_exhaustive()
    }
}
