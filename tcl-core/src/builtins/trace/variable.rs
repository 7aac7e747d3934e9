//! `trace` on variables, in its current form and its old, abbreviated one.

use std::rc::Rc;

use arrayvec::ArrayVec;

use super::Operations;
use crate::engine::variable::{Purpose, Trace, TraceAction, Variable, tolerate};
use crate::{Buffer, Error, Interp, IntoVariableName, Operation, Result, Value, budget};

const OPERATIONS: Operations<Operation> = Operations {
    names: &[
        ("array", Operation::Array),
        ("read", Operation::Read),
        ("unset", Operation::Unset),
        ("write", Operation::Write),
    ],
    shown: &[Operation::Array, Operation::Read, Operation::Write, Operation::Unset],
    advice: "array, read, unset, or write",
};

const LETTERS: [(char, Operation); 4] =
    [('r', Operation::Read), ('w', Operation::Write), ('u', Operation::Unset), ('a', Operation::Array)];

fn parse_letters(word: &Value) -> Result<ArrayVec<Operation, { LETTERS.len() }>> {
    let word = word.text()?;
    budget::work(word.len())?;
    if word.is_empty() || !word.chars().all(|letter| LETTERS.iter().any(|&(known, _)| known == letter)) {
        return Err(Error::new(message!("bad operations \"{word}\": should be one or more of rwua"))
            .with_code(["TCL", "OPERATION", "TRACE", "BADOPS"]));
    }
    Ok(LETTERS
        .iter()
        .filter(|&&(letter, _)| word.contains(letter))
        .map(|&(_, operation)| operation)
        .collect())
}

pub(super) fn add(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    add_trace(interp, args, &OPERATIONS.parse(&args[1])?, false)
}

pub(super) fn add_abbreviated(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    add_trace(interp, args, &parse_letters(&args[1])?, true)
}

fn add_trace(
    interp: &mut Interp,
    args: &[Value],
    operations: &[Operation],
    is_abbreviated: bool,
) -> Result<Value> {
    let action = TraceAction::Script { prefix: args[2].text()?.into(), is_abbreviated };
    let target = interp.find_target(&(&args[0]).into_variable_name()?, Purpose::Create, "trace")?;
    if operations.contains(&Operation::Read) {
        interp.expect_traced_reads();
    }
    target.variable.add_trace(Trace::new(operations, action)).map(|_| Value::EMPTY)
}

pub(super) fn remove(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    remove_trace(interp, args, &OPERATIONS.parse(&args[1])?)
}

pub(super) fn remove_abbreviated(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    remove_trace(interp, args, &parse_letters(&args[1])?)
}

/// The script of a trace that a script made.
fn prefix_of(trace: &Trace) -> Option<&Value> {
    match &trace.action {
        TraceAction::Script { prefix, .. } => Some(prefix),
        TraceAction::Host(_) => None,
    }
}

fn remove_trace(interp: &mut Interp, args: &[Value], operations: &[Operation]) -> Result<Value> {
    let name = (&args[0]).into_variable_name()?;
    let Some(target) = tolerate(interp.find_target(&name, Purpose::Inspect, "trace"))? else {
        return Ok(Value::EMPTY);
    };
    if let Some(trace) = find_trace(&target.variable, operations, &args[2])? {
        target.variable.remove_trace(&trace);
    }
    target.release(&name);
    Ok(Value::EMPTY)
}

fn find_trace(variable: &Variable, operations: &[Operation], wanted: &Value) -> Result<Option<Rc<Trace>>> {
    for trace in variable.traces().newest_first() {
        let trace = trace?;
        if trace.watches_exactly(operations)
            && prefix_of(trace).map_or(Ok(false), |prefix| prefix.equals(wanted))?
        {
            return Ok(Some(trace.clone()));
        }
    }
    Ok(None)
}

pub(super) fn list(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    list_traces(interp, &args[0], |trace| {
        let watched = OPERATIONS.shown.iter().filter(|&&operation| trace.watches(operation));
        Value::list(watched.map(|operation| operation.name()))
    })
}

pub(super) fn list_abbreviated(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    list_traces(interp, &args[0], |trace| {
        let watched = LETTERS.iter().filter(|&&(_, operation)| trace.watches(operation));
        Ok(watched.map(|&(letter, _)| letter).collect::<String>().into())
    })
}

fn list_traces(interp: &mut Interp, name: &Value, spell: fn(&Trace) -> Result<Value>) -> Result<Value> {
    let name = name.into_variable_name()?;
    let Some(target) = tolerate(interp.find_target(&name, Purpose::Inspect, "trace"))? else {
        return Ok(Value::EMPTY);
    };
    let traces = target.variable.traces();
    target.release(&name);
    let mut described = Buffer::new();
    for trace in traces.newest_first() {
        let trace = trace?;
        if let Some(prefix) = prefix_of(trace) {
            described.push(Value::list([&spell(trace)?, prefix])?)?;
        }
    }
    Ok(described.into())
}
