//! Saving timers, idle tasks, and background errors that wait to be reported.

use std::time::{Duration, Instant, SystemTime};

use super::background::Background;
use super::schedule::{Action, Callbacks, Schedule};
use crate::base::stored::{Decoder, malformed};
use crate::engine::saving::{Restorer, Saver};
use crate::{Error, Interp, Result};

const TASKS: &str = "tasks";
const HANDLER: &str = "background handler";
const ERRORS: &str = "background errors";

/// One reading of both clocks. A timer is saved by the calendar, since no other clock outlasts a process.
#[derive(Clone, Copy)]
pub(crate) struct Clocks {
    steady: Instant,
    since_1970: Duration,
}

impl Clocks {
    pub(crate) fn now() -> Self {
        Self { steady: Instant::now(), since_1970: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default() }
    }

    /// In nanoseconds since 1970.
    fn date_of(self, moment: Instant) -> u64 {
        let (ahead, behind) = (moment.duration_since(self.steady), self.steady.duration_since(moment));
        (self.since_1970 + ahead).saturating_sub(behind).as_nanos().try_into().unwrap_or(u64::MAX)
    }

    fn moment_of(self, date: u64) -> Instant {
        let date = Duration::from_nanos(date);
        let moment = match date.checked_sub(self.since_1970) {
            Some(ahead) => self.steady.checked_add(ahead),
            None => self.steady.checked_sub(self.since_1970 - date),
        };
        moment.unwrap_or(self.steady)
    }
}

/// The interpreter that `is_first` says how far the engine has numbered its tasks, even if it has none.
pub(crate) fn save(saver: &mut Saver<'_>, interp: &Interp, is_first: bool) -> Result<()> {
    let next_number = interp.engine_extension().map_or(0, Schedule::next_number);
    let tasks = || saver.state.extension::<Callbacks>().into_iter().flat_map(|callbacks| &callbacks.0);
    let (count, tasks) = (tasks().count(), tasks());
    if count > 0 || is_first && next_number > 0 {
        saver.out.section(TASKS)?;
        saver.out.number(next_number)?;
        saver.out.count(count)?;
    }
    for (&number, task) in tasks {
        saver.out.number(number)?;
        saver.out.flag(task.due.is_some())?;
        if let Some(due) = task.due {
            // The clocks drift apart, and the same timer has to give the same bytes each time.
            saver.out.number(*task.date.get_or_init(|| saver.clocks.date_of(due)))?;
        }
        saver.out.optional_value(if let Action::Script(script) = &task.action {
            Some(script)
        } else {
            None
        })?;
    }
    let Some(background) = saver.state.extension::<Background>() else { return Ok(()) };
    let former = saver.base.extension::<Background>().and_then(|former| former.handler.as_ref());
    if let Some(handler) = &background.handler
        && former.is_none_or(|former| !former.is_identical(handler))
    {
        saver.out.section(HANDLER)?;
        saver.out.value(handler)?;
    }
    saver.entries(ERRORS, background.reports.len())?;
    background.reports.iter().try_for_each(|(error, _)| error.save(&mut saver.out))
}

pub(crate) fn restore(restorer: &mut Restorer<'_>, interp: &mut Interp) -> Result<()> {
    let input = &mut restorer.input;
    if input.section(TASKS) {
        let next_number = input.counter()?;
        for _ in 0..input.count()? {
            let (number, date) = (input.number()?, input.optional(Decoder::number)?);
            let action = input.optional(Decoder::value)?.map_or(Action::ReportErrors, Action::Script);
            let due = date.map(|date| restorer.clocks.moment_of(date));
            if number >= next_number || interp.task(number).is_some() || interp.schedule().has(number, due) {
                return Err(malformed("two tasks have one number"));
            }
            interp.insert_task(number, due, action);
            interp.task(number).zip(date).into_iter().for_each(|(task, date)| _ = task.date.set(date));
        }
        interp.schedule().number_from(next_number);
    }
    if input.section(HANDLER) {
        interp.set_background_handler(input.value()?);
    }
    for _ in 0..input.entries(ERRORS)? {
        let error = Error::restore(input)?;
        interp.extension_mut::<Background>().queue(error);
    }
    Ok(())
}
