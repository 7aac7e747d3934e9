//! Raising and trapping: `return`, `error`, `throw`, `catch` and `try`.

use super::keep;
use crate::{Buffer, Choices, Code, Error, Interp, List, Result, Step, Value, budget};

pub(super) fn r#return(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (options, value) = args.split_at(args.len() & !1);
    let completion = Error::from_options(options, value.first().cloned().unwrap_or_default())?;
    if completion.code() == Code::OK {
        interp.settle_return(completion)
    } else {
        Err(completion.inheriting_line(interp.state.error_line))
    }
}

pub(super) fn error(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let [message, details @ ..] = args else { return Err(Error::usage()) };
    if details.is_empty() {
        return Err(Error::new(message));
    }
    let mut options = arrayvec::ArrayVec::<_, 8>::new();
    options.extend(["-code".into(), "error".into(), "-level".into(), Value::int(0)]);
    options.extend(
        ["-errorinfo", "-errorcode"]
            .into_iter()
            .zip(details)
            .flat_map(|(name, value)| [name.into(), value.clone()]),
    );
    Err(Error::from_options(&options, message.clone())?.inheriting_line(interp.state.error_line))
}

pub(super) fn throw(args: &[Value]) -> Result<Value> {
    if args[0].to_list()?.is_empty() {
        return Err(Error::new("type must be non-empty list").with_code([
            "TCL",
            "OPERATION",
            "THROW",
            "BADEXCEPTION",
        ]));
    }
    Err(Error::new(&args[1]).with_code_list(args[0].clone()))
}

/// The result, unless it is one that cannot be trapped.
fn trapped(interp: &mut Interp, result: Result<Value>) -> Result<Result<Value>> {
    match result {
        Err(error) if !interp.trap(&error) => Err(error),
        result => Ok(result),
    }
}

fn code_of(result: &Result<Value>) -> Code {
    result.as_ref().map_or_else(Error::code, |_| Code::OK)
}

fn options_of(interp: &mut Interp, result: &Result<Value>) -> Result<Value> {
    result.as_ref().map_or_else(Error::options, |_| interp.normal_options())
}

/// Stores a result's value and options in as many of the two variables as are named.
fn assign(interp: &mut Interp, names: &[Value], result: &Result<Value>) -> Result<()> {
    let options =
        names.get(1).map(|name| options_of(interp, result).map(|options| (name, options))).transpose()?;
    if let Some(name) = names.first() {
        interp.set_var(name, result.as_ref().unwrap_or_else(Error::value))?;
    }
    options.map_or(Ok(()), |(name, options)| interp.set_var(name, options).map(drop))
}

pub(super) fn catch(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let names = keep(&args[1..])?;
    interp.defer(move |interp, result| {
        let result = trapped(interp, result).map_err(|error| error.within("\"catch\" body"))?;
        assign(interp, &names, &result)?;
        Ok(Value::from(code_of(&result).number()).into())
    })?;
    interp.begin_eval(&args[0])
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Clause {
    Finally,
    On,
    Trap,
}

struct Handler {
    code: Code,
    /// The start of the error codes that a `trap` takes.
    prefix: Option<List>,
    names: List,
    script: Value,
}

impl Handler {
    fn accepts(&self, result: &Result<Value>) -> Result<bool> {
        let (Some(prefix), Err(error)) = (&self.prefix, result) else {
            return Ok(self.code == code_of(result));
        };
        Ok(error.is_error() && error.code_starts_with(prefix)?)
    }
}

fn try_fault(message: impl Into<Value>, code: &[&str]) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "TRY"].iter().chain(code).copied())
}

fn parse_clauses(mut words: &[Value]) -> Result<(Buffer<Handler>, Option<Value>)> {
    const CLAUSES: Choices<Clause> = Choices::new(
        "handler type",
        &[("finally", Clause::Finally), ("on", Clause::On), ("trap", Clause::Trap)],
    );
    let (mut handlers, mut finally) = (Buffer::new(), None);
    while let Some((word, rest)) = words.split_first() {
        budget::work(4)?;
        words = match (CLAUSES.pick(word)?, rest) {
            (Clause::Finally, [script]) => {
                finally = Some(script.clone());
                &[]
            }
            (Clause::Finally, []) => {
                return Err(try_fault(
                    "wrong # args to finally clause: must be \"... finally script\"",
                    &["FINALLY", "ARGUMENT"],
                ));
            }
            (Clause::Finally, _) => {
                return Err(try_fault("finally clause must be last", &["FINALLY", "NONTERMINAL"]));
            }
            (Clause::On, [code, names, script, rest @ ..]) => {
                handlers.push(Handler {
                    code: Code::parse(code)?,
                    prefix: None,
                    names: names.to_list()?,
                    script: script.clone(),
                })?;
                rest
            }
            (Clause::On, _) => {
                return Err(try_fault(
                    "wrong # args to on clause: must be \"... on code variableList script\"",
                    &["ON", "ARGUMENT"],
                ));
            }
            (Clause::Trap, [prefix, names, script, rest @ ..]) => {
                let Ok(list) = prefix.to_list() else {
                    return Err(try_fault(
                        message!("bad prefix '{}': must be a list", prefix.text()?),
                        &["TRAP", "EXNFORMAT"],
                    ));
                };
                handlers.push(Handler {
                    code: Code::ERROR,
                    prefix: Some(list),
                    names: names.to_list()?,
                    script: script.clone(),
                })?;
                rest
            }
            (Clause::Trap, _) => {
                let message = "wrong # args to trap clause: must be \"... trap pattern variableList script\"";
                return Err(try_fault(message, &["TRAP", "ARGUMENT"]));
            }
        };
    }
    if handlers.last().is_some_and(|last| last.script.is_word("-")) {
        return Err(try_fault("last non-finally clause must not have a body of \"-\"", &["BADFALLTHROUGH"]));
    }
    Ok((handlers, finally))
}

pub(super) fn r#try(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (handlers, finally) = parse_clauses(&args[1..])?;
    if let Some(script) = finally {
        interp.defer(move |interp, result| run_finally(interp, &script, result))?;
    }
    interp.defer(move |interp, result| {
        run_handler(interp, &handlers, result.map_err(|error| passed_on(error, "\"try\" body")))
    })?;
    interp.begin_eval(&args[0])
}

fn run_handler(interp: &mut Interp, handlers: &[Handler], result: Result<Value>) -> Result<Step> {
    let mut remaining = handlers;
    while let Some((first, rest)) = remaining.split_first()
        && !first.accepts(&result)?
    {
        remaining = rest;
    }
    let Some(chosen) = remaining.iter().find(|handler| !handler.script.is_word("-")) else {
        return result.map(Step::from);
    };
    let result = trapped(interp, result)?;
    let assigned = assign(interp, &chosen.names, &result);
    let place = if chosen.prefix.is_some() { "\"try ... trap\" handler" } else { "\"try ... on\" handler" };
    interp.defer(move |interp, handled| match handled {
        Err(error) if error.is_error() => Err(during(interp, passed_on(error, place), &result)),
        handled => handled.map(Step::from),
    })?;
    assigned?;
    interp.begin_eval(&chosen.script)
}

fn run_finally(interp: &mut Interp, script: &Value, result: Result<Value>) -> Result<Step> {
    let result = trapped(interp, result)?;
    interp.defer(move |interp, cleaned| match cleaned {
        Ok(_) => result.map(Step::from),
        Err(error) if error.is_error() => {
            Err(during(interp, passed_on(error, "\"try ... finally\" body"), &result))
        }
        Err(other) => Err(other),
    })?;
    interp.begin_eval(script)
}

/// A trace names the script of a `try` that an error came from, and then leaves the command out.
fn passed_on(error: Error, place: &str) -> Error {
    let mut error = error.within(place);
    if error.is_error() {
        error.set_logged(true);
    }
    error
}

/// Records what was being handled when `error` was raised.
fn during(interp: &mut Interp, mut error: Error, earlier: &Result<Value>) -> Error {
    if error.is_fatal() {
        return error;
    }
    options_of(interp, earlier)
        .and_then(|options| error.set_option("-during", options))
        .err()
        .unwrap_or(error)
}
