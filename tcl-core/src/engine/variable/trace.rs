//! Variable traces.

use std::rc::Rc;

use super::lookup::Location;
use super::{IntoVariableName, Purpose, Target, Variable, VariableName};
use crate::engine::interp::fresh_stamp;
use crate::{Buffer, Charge, Error, Interp, Result, Value, budget};

/// An access to a variable that can be traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The `array` command is about to use it.
    Array,
    /// It is about to be read.
    Read,
    /// It has been written.
    Write,
    /// It has been unset, which also ends its traces.
    Unset,
}

impl Operation {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Array => "array",
            Self::Read => "read",
            Self::Write => "write",
            Self::Unset => "unset",
        }
    }

    fn set_of(operations: &[Self]) -> u8 {
        operations.iter().fold(0, |set, &operation| set | 1 << operation as u8)
    }
}

type Callback = dyn Fn(&mut Interp, &VariableName, Operation) -> Result<()>;

pub(crate) enum TraceAction {
    /// `is_abbreviated` passes the operation as one letter, as `trace variable` does.
    Script {
        prefix: Value,
        is_abbreviated: bool,
    },
    Host(Box<Callback>),
}

pub(crate) struct Trace {
    operations: u8,
    /// Rises along a variable's traces.
    serial: u64,
    pub(crate) action: TraceAction,
    _charge: Charge,
}

impl Trace {
    pub(crate) fn new(operations: &[Operation], action: TraceAction) -> Self {
        Self {
            operations: Operation::set_of(operations),
            serial: 0,
            action,
            _charge: Charge::overdraw(size_of::<Self>() + 64),
        }
    }

    pub(crate) fn watches(&self, operation: Operation) -> bool {
        self.operations & 1 << operation as u8 != 0
    }

    pub(crate) fn watches_exactly(&self, operations: &[Operation]) -> bool {
        self.operations == Operation::set_of(operations)
    }

    fn run(&self, interp: &mut Interp, name: &VariableName, operation: Operation) -> Result<()> {
        match &self.action {
            TraceAction::Host(callback) => callback(interp, name, operation),
            TraceAction::Script { prefix, .. } if prefix.is_empty() => Ok(()),
            TraceAction::Script { prefix, is_abbreviated } => {
                // Clean-up ignores a failure here, so a limit's handler has to have had its say.
                interp.poll()?;
                let operation = if *is_abbreviated { &operation.name()[..1] } else { operation.name() };
                let arguments = [name.base.clone(), name.index.clone().unwrap_or_default(), operation.into()];
                interp.eval(prefix.with_arguments(Value::list(arguments)?)?).map(drop)
            }
        }
    }
}

/// A variable's traces at one moment, the oldest first. Whoever runs them shares the list, which is
/// copied only if it changes meanwhile.
#[derive(Clone, Default)]
pub(crate) struct Traces(Option<Rc<Buffer<Rc<Trace>>>>);

impl Traces {
    fn as_slice(&self) -> &[Rc<Trace>] {
        self.0.as_deref().map_or(&[], |traces| traces)
    }

    pub(super) fn has_any(&self) -> bool {
        self.0.is_some()
    }

    /// Each of them, for as long as the budget lasts.
    pub(crate) fn newest_first(&self) -> impl Iterator<Item = Result<&Rc<Trace>>> {
        self.as_slice().iter().rev().map(|trace| budget::work(1).map(|()| trace))
    }

    /// For a caller that cannot fail.
    fn watching(&self, operation: Operation) -> impl Iterator<Item = &Rc<Trace>> {
        budget::accrue(self.as_slice().len());
        self.as_slice().iter().rev().filter(move |trace| trace.watches(operation))
    }

    fn position(&self, trace: &Trace) -> Option<usize> {
        self.as_slice().binary_search_by_key(&trace.serial, |other| other.serial).ok()
    }
}

/// A host's trace, and the variable that it is on.
pub(crate) struct Watch {
    trace: Rc<Trace>,
    target: Target,
    name: VariableName,
}

impl Watch {
    pub(crate) fn end(self) {
        self.target.variable.remove_trace(&self.trace);
        self.target.release(&self.name);
    }
}

impl Variable {
    pub(crate) fn traces(&self) -> Traces {
        self.traces.borrow().clone()
    }

    pub(crate) fn add_trace(&self, trace: Trace) -> Result<Rc<Trace>> {
        let was_free = self.is_plain.get() || self.is_read_freely.get();
        self.is_read_freely.set(was_free && !trace.watches(Operation::Read));
        let trace = Rc::new(Trace { serial: fresh_stamp(), ..trace });
        let mut traces = self.traces.borrow_mut();
        let list = traces.0.get_or_insert_default();
        if Rc::strong_count(list) > 1 {
            *list = Rc::new(Buffer::from_slice(list)?);
        }
        Rc::make_mut(list).push(trace.clone())?;
        self.is_plain.set(false);
        Ok(trace)
    }

    pub(crate) fn remove_trace(&self, trace: &Rc<Trace>) {
        let mut traces = self.traces.take();
        if let (Some(position), Some(list)) = (traces.position(trace), &mut traces.0) {
            Rc::make_mut(list).drain(position..position + 1);
        }
        traces.0.take_if(|list| list.is_empty());
        self.is_plain.set(traces.0.is_none() && !self.is_orphaned.get());
        self.traces.replace(traces);
    }

    pub(super) fn take_traces(&self) -> Traces {
        self.is_plain.set(!self.is_orphaned.get());
        self.traces.take()
    }

    /// Whether it has read traces, and none of them is a script's.
    pub(super) fn is_read_by_host_alone(&self) -> bool {
        let traces = self.traces();
        let mut readers = traces.watching(Operation::Read).peekable();
        readers.peek().is_some() && readers.all(|trace| matches!(trace.action, TraceAction::Host(_)))
    }
}

impl Interp {
    /// Has `callback` called on each of `operations` on a variable of the current frame, which need
    /// not exist yet. An error from it fails the access, unless that is an unset.
    ///
    /// # Errors
    /// Fails when the variable cannot be made.
    pub fn trace_var(
        &mut self,
        name: impl IntoVariableName,
        operations: &[Operation],
        callback: impl Fn(&mut Interp, &VariableName, Operation) -> Result<()> + 'static,
    ) -> Result<()> {
        self.watch_var(name, operations, callback).map(drop)
    }

    /// As [`trace_var`](Self::trace_var), for a trace that will be ended.
    pub(crate) fn watch_var(
        &mut self,
        name: impl IntoVariableName,
        operations: &[Operation],
        callback: impl Fn(&mut Interp, &VariableName, Operation) -> Result<()> + 'static,
    ) -> Result<Watch> {
        let name = name.into_variable_name()?;
        let target = self.find_target(&name, Purpose::Create, "trace")?;
        let trace =
            target.variable.add_trace(Trace::new(operations, TraceAction::Host(Box::new(callback))))?;
        Ok(Watch { trace, target, name })
    }

    /// Runs the array's traces, then the variable's, unless they are what is accessing it.
    pub(crate) fn run_traces(
        &mut self,
        target: &Target,
        name: &VariableName,
        operation: Operation,
    ) -> Result<()> {
        let variable = &*target.variable;
        if variable.is_tracing.replace(true) {
            return Ok(());
        }
        let array = target.array.as_deref().filter(|array| !array.is_tracing.get());
        let result =
            array.into_iter().chain([variable]).filter(|owner| !owner.is_plain.get()).try_for_each(|owner| {
                owner.traces().newest_first().try_for_each(|trace| {
                    let trace = trace?;
                    let is_due = trace.watches(operation) && owner.traces.borrow().position(trace).is_some();
                    if is_due { trace.run(self, name, operation) } else { Ok(()) }
                })
            });
        variable.is_tracing.set(false);
        result.map_err(|error| trace_failure(error, name, operation, self.state.is_safe))
    }

    /// Lets a host that fills an array on demand do so before an element is unset, linked to or
    /// appended to, since none of these reads it.
    pub(super) fn let_host_fill(&mut self, location: Option<&Location>, name: &VariableName) -> Result<()> {
        let array =
            location.filter(|_| name.index.is_some()).and_then(|location| self.slot_at(location)?.share());
        self.let_host_fill_array(array.as_deref(), name)
    }

    pub(super) fn let_host_fill_array(
        &mut self,
        array: Option<&Variable>,
        name: &VariableName,
    ) -> Result<()> {
        for trace in array.map(Variable::traces).unwrap_or_default().newest_first() {
            let trace = trace?;
            if trace.watches(Operation::Array) && matches!(trace.action, TraceAction::Host(_)) {
                trace.run(self, &VariableName::whole(name.base.clone()), Operation::Array)?;
            }
        }
        Ok(())
    }

    /// Their errors are ignored. A limit or `exit` that they meet stops the script at its next step.
    pub(super) fn run_unset_traces(&mut self, array: Option<&Variable>, own: &Traces, name: &VariableName) {
        let inherited =
            array.filter(|array| !array.is_tracing.get()).map(Variable::traces).unwrap_or_default();
        for trace in inherited.watching(Operation::Unset).chain(own.watching(Operation::Unset)) {
            let _ = trace.run(self, name, Operation::Unset);
        }
    }
}

fn trace_failure(error: Error, name: &VariableName, operation: Operation, is_safe: bool) -> Error {
    // The host of a safe interpreter must be able to tell that a limit has ended its script.
    if error.is_fatal() || is_safe && error.is_too_deep() {
        return error;
    }
    let reason = error.message();
    let error = if error.is_error() { error } else { Error::new(&reason) };
    let error = error.with_context(format_args!("({} trace on \"{name}\")", operation.name()));
    let (verb, code) = match operation {
        Operation::Read => ("read", "READ"),
        Operation::Write => ("set", "WRITE"),
        _ => return error.with_message(name.fault("trace array", &reason).value()),
    };
    error.with_message(name.fault(verb, &reason).value()).with_code(["TCL", code, "VARNAME"])
}

impl Interp {
    /// Has code read its variables strictly from left to right from now on.
    pub(crate) fn expect_traced_reads(&mut self) {
        if !std::mem::replace(&mut self.state.has_traced_reads, true) {
            self.state.epochs.outdate_inlining();
        }
    }
}
