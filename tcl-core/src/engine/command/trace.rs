//! Traces on commands: on their renaming and deletion, their calls, and the steps inside those.

use std::rc::Rc;

use super::{Command, CommandId};
use crate::base::error::Abridged;
use crate::engine::interp::fresh_stamp;
use crate::{Buffer, Charge, Code, Error, Extension, Interp, List, Result, Step, Text, Value, budget};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    Rename,
    Delete,
    Enter,
    Leave,
    EnterStep,
    LeaveStep,
}

impl Event {
    pub(crate) const EXECUTION: [Self; 4] = [Self::Enter, Self::Leave, Self::EnterStep, Self::LeaveStep];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Rename => "rename",
            Self::Delete => "delete",
            Self::Enter => "enter",
            Self::Leave => "leave",
            Self::EnterStep => "enterstep",
            Self::LeaveStep => "leavestep",
        }
    }

    fn set_of(events: &[Self]) -> u8 {
        events.iter().fold(0, |set, &event| set | 1 << event as u8)
    }
}

pub(crate) struct CommandTrace {
    events: u8,
    /// Rises along a command's traces.
    serial: u64,
    pub(crate) prefix: Text,
    _charge: Charge,
}

impl CommandTrace {
    pub(crate) fn new(events: &[Event], prefix: Text) -> Result<Self> {
        let _charge = Charge::new(size_of::<Self>() + 32)?;
        Ok(Self { events: Event::set_of(events), serial: fresh_stamp(), prefix, _charge })
    }

    pub(crate) fn watches(&self, event: Event) -> bool {
        self.watches_any(&[event])
    }

    fn watches_any(&self, events: &[Event]) -> bool {
        self.events & Event::set_of(events) != 0
    }

    pub(crate) fn watches_exactly(&self, events: &[Event]) -> bool {
        self.events == Event::set_of(events)
    }

    fn run(&self, interp: &mut Interp, arguments: &[Value], event: Event) -> Result<()> {
        let arguments = Value::list(arguments.iter().cloned().chain([event.name().into()]))?;
        interp.eval(self.prefix.as_value().with_arguments(arguments)?).map(drop)
    }
}

/// A trace, and the command that it was put on.
#[derive(Clone)]
struct Watcher {
    command: CommandId,
    trace: Rc<CommandTrace>,
}

impl PartialEq for Watcher {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.trace, &other.trace)
    }
}

/// Traces are shared between copies of an interpreter, so what they are doing is kept apart.
#[derive(Default)]
struct Tracing {
    /// The execution traces whose scripts are running.
    running: Buffer<Watcher>,
    /// The step traces whose commands are running, the outermost first.
    stepping: Buffer<Watcher>,
    /// The commands whose rename traces are running.
    renaming: Buffer<CommandId>,
}

impl Extension for Tracing {}

impl Command {
    /// Its traces, the oldest first.
    pub(crate) fn traces(&self) -> &[Rc<CommandTrace>] {
        self.0.traces.as_deref().map_or(&[], |traces| traces)
    }

    fn watchers(&self) -> impl DoubleEndedIterator<Item = Watcher> {
        self.traces().iter().map(|trace| Watcher { command: self.id(), trace: trace.clone() })
    }
}

/// A call that traces are watching.
struct TracedCall {
    command: CommandId,
    words: List,
    /// The step traces that see it as a step.
    outer_steppers: Buffer<Watcher>,
    /// The step traces that it set going.
    own_steppers: Buffer<Watcher>,
}

impl Interp {
    fn tracing(&mut self) -> &mut Tracing {
        self.extension_mut()
    }

    pub(crate) fn revise_traces(
        &mut self,
        id: CommandId,
        change: impl FnOnce(&mut Buffer<Rc<CommandTrace>>),
    ) {
        self.revise_command(id, |record| {
            let mut traces = record.traces.take().map(Rc::unwrap_or_clone).unwrap_or_default();
            change(&mut traces);
            record.is_traced = traces.iter().any(|trace| trace.watches_any(&Event::EXECUTION));
            record.traces = (!traces.is_empty()).then(|| Rc::new(traces));
        });
    }

    /// Whether the trace has not been removed, alone or with its command.
    fn is_watching(&self, watcher: &Watcher) -> bool {
        self.state.commands.get(watcher.command).is_some_and(|command| {
            command.traces().binary_search_by_key(&watcher.trace.serial, |trace| trace.serial).is_ok()
        })
    }

    /// Runs the traces on a command that has become `renamed`. Its old name works meanwhile.
    pub(super) fn run_rename_traces(&mut self, old: &Command, renamed: &Command) {
        let id = old.id();
        budget::accrue(old.traces().len() / 4);
        if !old.traces().iter().any(|trace| trace.watches(Event::Rename))
            || self.tracing().renaming.contains(&id)
        {
            return;
        }
        self.tracing().renaming.push_overdrawing(id);
        let new_name = self.command_full_name(renamed).unwrap_or_default();
        self.with_former_name(old, |interp| interp.run_naming_traces(old, new_name, Event::Rename));
        self.tracing().renaming.pop();
    }

    /// Their errors are ignored. A limit or `exit` that they meet stops the script at its next step.
    pub(super) fn run_naming_traces(&mut self, command: &Command, new_name: Value, event: Event) {
        // Nobody would hear of a failure, so a limit's handler has to have its say first.
        if self.poll().is_err() {
            return;
        }
        let names = [self.command_full_name(command).unwrap_or_default(), new_name];
        for watcher in command.watchers().rev() {
            if self.pace(2).is_err() {
                break;
            }
            if watcher.trace.watches(event)
                && self.is_watching(&watcher)
                && watcher.trace.run(self, &names, event).is_err_and(|error| error.is_fatal())
            {
                break;
            }
        }
    }

    /// Begins a command that has execution traces, or that step traces may have to see.
    #[cold]
    pub(crate) fn begin_traced(&mut self, command: &Command, words: &[Value], is_step: bool) -> Result<Step> {
        let tracing = self.tracing();
        let is_step = is_step && tracing.running.is_empty();
        let mut call = TracedCall {
            command: command.id(),
            words: Value::list_from_slice(words)?.to_list()?,
            outer_steppers: if is_step { Buffer::from_slice(&tracing.stepping)? } else { Buffer::new() },
            own_steppers: Buffer::new(),
        };
        let text = [Value::from(call.words.clone())];
        self.run_execution_traces(call.outer_steppers.iter().cloned(), &text, Event::EnterStep)
            .and_then(|()| self.run_execution_traces(command.watchers().rev(), &text, Event::Enter))
            .map_err(|error| trace_failure(error, &text[0], Event::Enter))?;
        // The traces may have replaced the command, or added to its traces.
        let Some(command) = self.command(command.id()).or_else(|| {
            self.find_command_in(command.namespace(), command.name()).filter(|_| !command.is_hidden())
        }) else {
            return self.begin_found(None, self.current_namespace(), words);
        };
        let tracing = self.tracing();
        for watcher in command.watchers().rev() {
            budget::work(1 + (tracing.stepping.len() + tracing.running.len()) / 4)?;
            let is_idle = !tracing.stepping.contains(&watcher) && !tracing.running.contains(&watcher);
            if is_idle && watcher.trace.watches_any(&[Event::EnterStep, Event::LeaveStep]) {
                call.own_steppers.push(watcher)?;
            }
        }
        let steppers = Buffer::from_slice(&call.own_steppers)?;
        self.defer(move |interp, result| interp.end_traced(&call, result).map(Step::from))?;
        self.revise_steppers(|stepping| {
            steppers.iter().for_each(|own| stepping.push_overdrawing(own.clone()))
        });
        self.begin_implementation(&command, words)
    }

    /// Nothing is inlined while any step trace is going.
    fn revise_steppers(&mut self, change: impl FnOnce(&mut Buffer<Watcher>)) {
        let stepping = &mut self.tracing().stepping;
        let was_stepping = !stepping.is_empty();
        change(stepping);
        match (was_stepping, !stepping.is_empty()) {
            (false, true) => self.state.commands.inlining_bans += 1,
            (true, false) => self.state.commands.inlining_bans -= 1,
            _ => return,
        }
        self.state.epochs.outdate_inlining();
    }

    fn end_traced(&mut self, call: &TracedCall, result: Result<Value>) -> Result<Value> {
        self.revise_steppers(|stepping| {
            // Its own are in falling order.
            let place = |other: &Watcher| {
                call.own_steppers.binary_search_by(|own| other.trace.serial.cmp(&own.trace.serial))
            };
            stepping.retain(|watcher| place(watcher).is_err());
        });
        if self.state.fiber.is_discarded || result.as_ref().is_err_and(Error::is_fatal) {
            return result;
        }
        let (code, value) = match &result {
            Ok(value) => (Code::OK, value),
            Err(error) => (error.code(), error.value()),
        };
        let outcome = [call.words.clone().into(), code.number().into(), value.clone()];
        let command = self.command(call.command);
        self.run_execution_traces(command.iter().flat_map(Command::watchers), &outcome, Event::Leave)
            .and_then(|()| {
                self.run_execution_traces(
                    call.outer_steppers.iter().rev().cloned(),
                    &outcome,
                    Event::LeaveStep,
                )
            })
            .map_err(|error| trace_failure(error, &outcome[0], Event::Leave))?;
        result
    }

    fn run_execution_traces(
        &mut self,
        watchers: impl Iterator<Item = Watcher>,
        arguments: &[Value],
        event: Event,
    ) -> Result<()> {
        for watcher in watchers {
            budget::work(2)?;
            if watcher.trace.watches(event)
                && self.is_watching(&watcher)
                && !self.tracing().running.contains(&watcher)
            {
                self.tracing().running.push(watcher.clone())?;
                let result = watcher.trace.run(self, arguments, event);
                self.tracing().running.pop();
                result?;
            }
        }
        Ok(())
    }
}

fn trace_failure(error: Error, call: &Value, event: Event) -> Error {
    let call = call.text().unwrap_or_default();
    let shown = Abridged(&call, if call.len() > 55 { 52 } else { 55 });
    let mut error = error.with_context(format_args!("({} trace on \"{shown}\")", event.name()));
    error.set_logged(error.is_error());
    error
}
