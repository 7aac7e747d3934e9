//! One interpreter's spending and limits.

mod appeals;
mod checks;
mod disk;
mod fence;
mod memory;
#[cfg(feature = "jit")]
mod spare;
mod stopping;
mod time;

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::rc::Rc;

use appeals::Appeals;
pub(crate) use appeals::{Handler, Mark};

use super::deadline::{Deadline, Horizon};
use super::{CancelHandle, meter};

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
    /// Time spent running, which leaves out waits and pauses.
    RunningTime,
    /// Bytes written to files.
    Disk,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Commands => "command count",
            Self::Work => "work",
            Self::Memory => "memory",
            Self::Time => "time",
            Self::RunningTime => "running time",
            Self::Disk => "disk",
        })
    }
}

/// What an interpreter has spent, and may spend. Clones refer to the same account.
///
/// Budgets nest: what is spent from an inner budget also counts against those that enclose it.
#[derive(Clone)]
pub struct Budget(Rc<Account>);

struct Account {
    enclosing: Option<Budget>,
    memory: Cell<usize>,
    /// The lower of the two bounds below.
    memory_limit: Cell<usize>,
    own_memory_limit: Cell<usize>,
    memory_ceiling: Cell<usize>,
    memory_peak: Cell<usize>,
    /// The lower of the peak and the limit, up to which a charge needs no more thought.
    memory_mark: Cell<usize>,
    work: Cell<u64>,
    work_limit: Cell<u64>,
    commands: Cell<u64>,
    commands_limit: Cell<u64>,
    deadline: Cell<Option<Deadline>>,
    clocks: time::Clocks,
    /// The meter's round in which nothing was wrong, and the countdown was one that it could afford.
    clear_in: Cell<u64>,
    /// How long, in that round, neither a deadline nor another thread can stop it.
    calm_until: Cell<Horizon>,
    /// The tightest memory limit in that round.
    export_limit: Cell<usize>,
    /// The counts of commands and work until which a passed deadline goes unnoticed.
    first_look: Cell<Option<(u64, u64)>>,
    /// The interpreters that are running on this budget or on one inside it.
    running: Cell<u32>,
    /// The limit that is unwinding this interpreter. While set, nothing inside can trap an error.
    tripped: Cell<Option<Limit>>,
    /// A charge that failed before its limit's handler could be asked, and how much it needed.
    refused: Cell<Option<(Limit, usize)>>,
    handled: Cell<[bool; 6]>,
    is_appealing: Cell<bool>,
    appeals: RefCell<Option<Box<Appeals>>>,
    cancel: OnceCell<CancelHandle>,
    disk: disk::Disk,
}

impl Account {
    #[inline]
    fn choose_memory_limit(&self) {
        self.memory_limit.set(self.own_memory_limit.get().min(self.memory_ceiling.get()));
        self.set_memory_peak(self.memory_peak.get());
    }

    #[inline]
    fn set_memory_peak(&self, bytes: usize) {
        self.memory_peak.set(bytes);
        self.memory_mark.set(bytes.min(self.memory_limit.get()));
    }
}

impl Budget {
    pub(crate) fn new(enclosing: Option<Budget>) -> Self {
        Self(Rc::new(Account {
            enclosing,
            memory: Cell::new(0),
            memory_limit: Cell::new(usize::MAX),
            own_memory_limit: Cell::new(usize::MAX),
            memory_ceiling: Cell::new(usize::MAX),
            memory_peak: Cell::new(0),
            memory_mark: Cell::new(0),
            work: Cell::new(0),
            work_limit: Cell::new(u64::MAX),
            commands: Cell::new(0),
            commands_limit: Cell::new(u64::MAX),
            deadline: Cell::new(None),
            clocks: time::Clocks::default(),
            clear_in: Cell::new(0),
            calm_until: Cell::new(Horizon::PASSED),
            export_limit: Cell::new(0),
            first_look: Cell::new(None),
            running: Cell::new(0),
            tripped: Cell::new(None),
            refused: Cell::new(None),
            handled: Cell::new([false; 6]),
            is_appealing: Cell::new(false),
            appeals: RefCell::new(None),
            cancel: OnceCell::new(),
            disk: disk::Disk::default(),
        }))
    }

    /// This budget, then each one that encloses it.
    #[inline]
    fn chain(&self) -> impl Iterator<Item = &Budget> {
        std::iter::successors(Some(self), |budget| budget.0.enclosing.as_ref())
    }

    /// Commands run so far. Those of inner budgets count while this one limits commands.
    #[inline]
    pub fn commands_used(&self) -> u64 {
        meter::settle();
        self.0.commands.get()
    }

    /// Sets the counts of a budget that has been restored. What is left of its limit on commands stays.
    pub(crate) fn resume_counts(&self, commands: u64, work: Option<u64>) {
        let (used, limit) = (self.commands_used(), self.0.commands_limit.get());
        self.0.commands.set(commands);
        self.0.work.set(work.unwrap_or(self.0.work.get()));
        self.set_commands_limit(
            (limit != u64::MAX).then(|| limit.saturating_sub(used).saturating_add(commands)),
        );
    }

    /// Units of work burnt so far.
    #[inline]
    pub fn work_used(&self) -> u64 {
        meter::settle();
        self.0.work.get()
    }

    /// Bytes held now.
    pub fn memory_used(&self) -> usize {
        self.0.memory.get()
    }

    /// The most bytes held at once since the last call of this method.
    #[inline]
    pub fn take_memory_peak(&self) -> usize {
        let peak = self.0.memory_peak.get();
        self.0.set_memory_peak(self.0.memory.get());
        peak
    }

    /// Sets or lifts the highest allowed value of [`commands_used`](Self::commands_used).
    #[inline]
    pub fn set_commands_limit(&self, limit: Option<u64>) {
        self.reopen(Limit::Commands);
        self.0.commands_limit.set(limit.unwrap_or(u64::MAX));
    }

    /// Sets or lifts the highest allowed value of [`work_used`](Self::work_used).
    #[inline]
    pub fn set_work_limit(&self, limit: Option<u64>) {
        self.reopen(Limit::Work);
        self.0.work_limit.set(limit.unwrap_or(u64::MAX));
    }

    /// Sets or lifts the highest allowed value of [`memory_used`](Self::memory_used).
    #[inline]
    pub fn set_memory_limit(&self, limit: Option<usize>) {
        self.reopen(Limit::Memory);
        self.0.own_memory_limit.set(limit.unwrap_or(usize::MAX));
        self.0.choose_memory_limit();
    }

    /// Sets or lifts a second bound on memory, which holds whatever the limit is. It is for a host that
    /// shares out memory among scripts, and may change while they are paused.
    pub fn set_memory_ceiling(&self, ceiling: Option<usize>) {
        meter::expire();
        self.0.memory_ceiling.set(ceiling.unwrap_or(usize::MAX));
        self.0.choose_memory_limit();
    }

    /// Lets fewer than `commands` quick commands run before the deadline is first looked at, as the
    /// granularity of a time limit does. A wait, or a tenth of a millisecond of work, ends this.
    pub fn put_off_deadline(&self, commands: u64) {
        let counts = (self.commands_used().saturating_add(commands), self.work_used() + meter::SLICE);
        self.0.first_look.set(Some(counts));
    }

    #[inline]
    fn reopen(&self, limit: Limit) {
        meter::expire();
        if self.0.handled.get() != [false; 6] {
            self.note_grant(limit);
        }
        if self.0.tripped.get() == Some(limit) {
            self.0.tripped.set(None);
        }
    }

    /// Whether this budget, or one that encloses it, has a work limit.
    #[inline]
    pub fn limits_work(&self) -> bool {
        self.chain().any(|budget| budget.0.work_limit.get() != u64::MAX)
    }

    #[inline]
    pub(crate) fn is_paying(&self) -> bool {
        meter::current().is_some_and(|current| current.is_same(self))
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

    /// As [`CancelHandle::outstanding`], of its own handle.
    pub(crate) fn outstanding_cancellation(&self) -> Option<(bool, Option<String>)> {
        self.0.cancel.get()?.outstanding()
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

    #[inline(always)]
    pub(in crate::base::budget) fn book(&self, work: u64, commands: u64) {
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

    /// The budget that encloses this one and is inside no other, or else this one.
    #[cfg(feature = "async")]
    pub(crate) fn outermost(&self) -> &Budget {
        self.chain().last().unwrap_or(self)
    }

    pub(crate) fn is_same(&self, other: &Budget) -> bool {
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
