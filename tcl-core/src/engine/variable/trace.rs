//! Variable traces.

use std::rc::Rc;

use super::lookup::Location;
use super::{IntoVariableName, Purpose, Target, Variable, VariableName};
use crate::{Charge, Error, Interp, Result, Value};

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
    pub(crate) action: TraceAction,
    _charge: Charge,
}

impl Trace {
    pub(crate) fn new(operations: &[Operation], action: TraceAction) -> Self {
        Self {
            operations: Operation::set_of(operations),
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
                let operation = if *is_abbreviated { &operation.name()[..1] } else { operation.name() };
                let arguments = [name.base.clone(), name.index.clone().unwrap_or_default(), operation.into()];
                interp.eval(prefix.with_arguments(Value::list(arguments)?)?).map(drop)
            }
        }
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
    /// The traces, the newest first.
    pub(crate) fn traces(&self) -> Vec<Rc<Trace>> {
        let traces: Vec<_> =
            self.traces.borrow().iter().flat_map(|traces| traces.iter().rev().cloned()).collect();
        crate::budget::accrue(traces.len());
        traces
    }

    pub(crate) fn add_trace(&self, trace: Trace) -> Result<()> {
        self.traces.borrow_mut().get_or_insert_default().push(Rc::new(trace))?;
        self.is_plain.set(false);
        Ok(())
    }

    pub(crate) fn remove_trace(&self, trace: &Rc<Trace>) {
        let mut traces = self.traces.take().unwrap_or_default();
        traces.retain(|other| !Rc::ptr_eq(other, trace));
        self.is_plain.set(traces.is_empty() && !self.is_orphaned.get());
        self.traces.replace((!traces.is_empty()).then_some(traces));
    }

    pub(super) fn take_traces(&self) -> Vec<Rc<Trace>> {
        let traces = self.traces();
        self.traces.take();
        self.is_plain.set(!self.is_orphaned.get());
        traces
    }

    /// Whether it has read traces, and none of them is a script's.
    pub(super) fn is_read_by_host_alone(&self) -> bool {
        let mut readers = self.traces().into_iter().filter(|trace| trace.watches(Operation::Read)).peekable();
        readers.peek().is_some() && readers.all(|trace| matches!(trace.action, TraceAction::Host(_)))
    }

    fn has_trace(&self, trace: &Rc<Trace>) -> bool {
        self.traces.borrow().iter().any(|traces| {
            crate::budget::accrue(traces.len() / 16);
            traces.iter().any(|other| Rc::ptr_eq(other, trace))
        })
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
        target.variable.add_trace(Trace::new(operations, TraceAction::Host(Box::new(callback))))?;
        Ok(Watch { trace: target.variable.traces().swap_remove(0), target, name })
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
                let mut due = owner
                    .traces()
                    .into_iter()
                    .filter(|trace| trace.watches(operation) && owner.has_trace(trace));
                due.try_for_each(|trace| {
                    crate::budget::work(1).and_then(|()| trace.run(self, name, operation))
                })
            });
        variable.is_tracing.set(false);
        result.map_err(|error| trace_failure(error, name, operation))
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
        for trace in array.filter(|array| !array.is_plain.get()).into_iter().flat_map(Variable::traces) {
            if trace.watches(Operation::Array) && matches!(trace.action, TraceAction::Host(_)) {
                trace.run(self, &VariableName::whole(name.base.clone()), Operation::Array)?;
            }
        }
        Ok(())
    }

    /// Their errors are ignored. A limit or `exit` that they meet stops the script at its next step.
    pub(super) fn run_unset_traces(
        &mut self,
        array: Option<&Variable>,
        own: &[Rc<Trace>],
        name: &VariableName,
    ) {
        let inherited =
            array.filter(|array| !array.is_tracing.get()).map(Variable::traces).unwrap_or_default();
        for trace in inherited.iter().chain(own).filter(|trace| trace.watches(Operation::Unset)) {
            let _ = trace.run(self, name, Operation::Unset);
        }
    }
}

fn trace_failure(error: Error, name: &VariableName, operation: Operation) -> Error {
    if error.is_fatal() {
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
