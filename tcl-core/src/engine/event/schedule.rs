//! Timers and idle tasks. The engine keeps their order, and each interpreter what its own will do.

#![expect(clippy::disallowed_types, reason = "each task's charge covers its entries")]

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::time::Instant;

use crate::{Charge, Extension, Interp, InterpId, Result, Value, budget};

/// A task's entries in both trees, whose nodes may be half empty.
const TASK_BYTES: usize = 2 * (size_of::<(u64, Callback)>() + size_of::<((Instant, u64), InterpId)>());

/// Tasks are numbered in the order they were made.
#[derive(Clone, Copy)]
pub(super) struct Task {
    pub(super) number: u64,
    owner: InterpId,
}

#[derive(Default)]
pub(super) struct Schedule {
    timers: BTreeMap<(Instant, u64), InterpId>,
    idle: BTreeMap<u64, InterpId>,
    next_number: u64,
}

impl Extension for Schedule {}

impl Schedule {
    pub(super) fn next_number(&self) -> u64 {
        self.next_number
    }

    pub(super) fn number_from(&mut self, number: u64) {
        self.next_number = self.next_number.max(number);
    }

    pub(super) fn has(&self, number: u64, due: Option<Instant>) -> bool {
        due.map_or_else(|| self.idle.contains_key(&number), |due| self.timers.contains_key(&(due, number)))
    }

    pub(super) fn next_timer(&self) -> Option<Instant> {
        self.timers.first_key_value().map(|(&(due, _), _)| due)
    }

    pub(super) fn has_idle_tasks(&self) -> bool {
        !self.idle.is_empty()
    }

    pub(super) fn first_timer(&self, now: Instant) -> Option<Task> {
        let (&(due, number), &owner) = self.timers.first_key_value()?;
        (due <= now).then_some(Task { number, owner })
    }

    pub(super) fn first_idle_task(&self) -> Option<Task> {
        self.idle.first_key_value().map(|(&number, &owner)| Task { number, owner })
    }

    fn remove(&mut self, number: u64, due: Option<Instant>) {
        match due {
            Some(due) => self.timers.remove(&(due, number)),
            None => self.idle.remove(&number),
        };
    }
}

pub(crate) enum Action {
    Script(Value),
    ReportErrors,
}

pub(crate) struct Callback {
    pub(crate) action: Action,
    /// An idle task has no time.
    pub(crate) due: Option<Instant>,
    /// When it is due by the calendar, once it has been saved.
    pub(super) date: OnceCell<u64>,
    _charge: Charge,
}

/// One interpreter's tasks, by number.
#[derive(Default)]
pub(super) struct Callbacks(pub(super) BTreeMap<u64, Callback>);

impl Extension for Callbacks {
    fn on_delete(self: Box<Self>, interp: &mut Interp) {
        let schedule = interp.schedule();
        self.0.iter().for_each(|(&number, callback)| schedule.remove(number, callback.due));
    }
}

impl Interp {
    pub(super) fn schedule(&mut self) -> &mut Schedule {
        self.engine_extension_mut()
    }

    /// Has the current interpreter do `action` at `due`, or else when the engine is idle.
    pub(crate) fn add_task(&mut self, due: Option<Instant>, action: Action) -> u64 {
        let schedule = self.schedule();
        let number = schedule.next_number;
        schedule.next_number += 1;
        self.insert_task(number, due, action);
        number
    }

    pub(super) fn insert_task(&mut self, number: u64, due: Option<Instant>, action: Action) {
        budget::accrue(20);
        let (owner, schedule) = (self.id(), self.schedule());
        match due {
            Some(due) => schedule.timers.insert((due, number), owner),
            None => schedule.idle.insert(number, owner),
        };
        let callback = Callback { action, due, date: OnceCell::new(), _charge: Charge::overdraw(TASK_BYTES) };
        self.extension_mut::<Callbacks>().0.insert(number, callback);
    }

    /// Takes one of the current interpreter's tasks off the schedule.
    pub(crate) fn remove_task(&mut self, number: u64) -> Option<Action> {
        let callbacks = &mut self.extension_mut::<Callbacks>().0;
        let callback = callbacks.remove(&number)?;
        self.schedule().remove(number, callback.due);
        Some(callback.action)
    }

    pub(crate) fn task(&self, number: u64) -> Option<&Callback> {
        self.extension::<Callbacks>()?.0.get(&number)
    }

    /// The scripts that the current interpreter has scheduled, the newest first.
    pub(crate) fn scheduled_scripts(&self) -> impl Iterator<Item = Result<(u64, &Value)>> {
        let callbacks = self.extension::<Callbacks>().into_iter().flat_map(|all| all.0.iter().rev());
        callbacks.filter_map(|(&number, callback)| match &callback.action {
            Action::Script(script) => Some(budget::work(2).map(|()| (number, script))),
            Action::ReportErrors => None,
        })
    }

    pub(super) fn run_task(&mut self, task: Task) {
        self.with_interp(task.owner, |interp| match interp.remove_task(task.number) {
            Some(Action::Script(script)) => {
                if let Err(error) = interp.eval_global(script) {
                    interp.background_error(error.with_context("(\"after\" script)"));
                }
            }
            Some(Action::ReportErrors) => interp.report_background_errors(),
            None => {}
        });
    }
}
