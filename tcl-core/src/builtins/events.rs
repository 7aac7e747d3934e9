//! `after`, `update` and `vwait`.

use std::cell::Cell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::engine::event::{Action, Callback, default_handler};
use crate::{Buffer, Builtin, Choices, Error, ErrorKind, Interp, Limit, Operation, Result, Value};

pub(super) static COMMANDS: &[Builtin] = &[
    Builtin::plain("after", "option ?arg ...?", after),
    Builtin::plain("update", "?idletasks?", update),
    Builtin::plain("vwait", "name", vwait),
    Builtin::plain("::tcl::Bgerror", "msg options", default_handler),
];

/// A century, which no platform's clock overflows on.
const LONGEST_DELAY_MS: i64 = 100 * 366 * 24 * 3_600_000;

type Subcommand = fn(&mut Interp, &[Value]) -> Result<Value>;

fn after(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const SUBCOMMANDS: Choices<Subcommand> =
        Choices::new("argument", &[("cancel", cancel), ("idle", idle), ("info", info)]);
    let (first, rest) = (&args[0], &args[1..]);
    if first.as_int().is_none()
        && let Some(subcommand) = SUBCOMMANDS.find(&first.text()?)
    {
        return subcommand(interp, rest);
    }
    let delay = match first.to_i64() {
        Ok(milliseconds) => Duration::from_millis(milliseconds.clamp(0, LONGEST_DELAY_MS) as u64),
        Err(error) if error.is_fatal() => return Err(error),
        Err(_) => {
            let word = first.text()?;
            let message = message!("bad argument \"{word}\": must be cancel, idle, info, or an integer");
            return Err(Error::new(message).with_code(["TCL", "LOOKUP", "INDEX", "argument", &word]));
        }
    };
    if rest.is_empty() {
        return interp.sleep_until(Instant::now() + delay).map(|()| Value::EMPTY);
    }
    let script = Action::Script(Value::script_of(rest)?);
    Ok(identifier(interp.add_task(Some(Instant::now() + delay), script)))
}

fn identifier(number: u64) -> Value {
    format!("after#{number}").into()
}

fn parse_identifier(word: &str) -> Option<u64> {
    word.strip_prefix("after#").filter(|digits| digits.len() <= 32)?.parse().ok()
}

fn idle(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args.is_empty() {
        return Err(Error::usage_with("idle script ?script ...?"));
    }
    Ok(identifier(interp.add_task(None, Action::Script(Value::script_of(args)?))))
}

fn cancel(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args.is_empty() {
        return Err(Error::usage_with("cancel id|command"));
    }
    let wanted = Value::script_of(args)?;
    let number = match parse_identifier(&wanted.text()?) {
        Some(number) => scheduled(interp, number).map(|_| number),
        None => find_script(interp, &wanted)?,
    };
    if let Some(number) = number {
        interp.remove_task(number);
    }
    Ok(Value::EMPTY)
}

fn find_script(interp: &Interp, wanted: &Value) -> Result<Option<u64>> {
    for entry in interp.scheduled_scripts() {
        let (number, script) = entry?;
        if script.equals(wanted)? {
            return Ok(Some(number));
        }
    }
    Ok(None)
}

/// The script of a task, and the kind of event it waits for.
fn scheduled(interp: &Interp, number: u64) -> Option<[Value; 2]> {
    let Callback { action: Action::Script(script), due, .. } = interp.task(number)? else { return None };
    Some([script.clone(), if due.is_some() { "timer" } else { "idle" }.into()])
}

fn info(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match args {
        [] => interp.retrying(|interp| {
            Buffer::collect(interp.scheduled_scripts().map(|entry| Ok(identifier(entry?.0)))).map(Value::from)
        }),
        [word] => {
            let word = word.text()?;
            let found = parse_identifier(&word).and_then(|number| scheduled(interp, number));
            Value::list(found.ok_or_else(|| {
                Error::new(message!("event \"{word}\" doesn't exist"))
                    .with_code(["TCL", "LOOKUP", "EVENT", &word])
            })?)
        }
        _ => Err(Error::usage_with("info ?id?")),
    }
}

fn update(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    type Round = fn(&mut Interp) -> Result<bool>;
    const OPTIONS: Choices<Round> =
        Choices::new("option", &[("idletasks", |interp| interp.in_event_loop(Interp::run_idle_tasks))]);
    let round: Round = match args.first() {
        Some(option) => OPTIONS.pick(option)?,
        None => |interp| interp.do_one_event(false),
    };
    while round(interp).map_err(as_end_of_wait)? {}
    Ok(Value::EMPTY)
}

/// The event loop does not say which of Tcl's own two limits ended it, though the error code does.
fn as_end_of_wait(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Limit(Limit::Commands | Limit::Time) => error.with_message("limit exceeded"),
        _ => error,
    }
}

fn vwait(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let is_done = Rc::new(Cell::new(false));
    let flag = is_done.clone();
    let watch = interp.at_global_level(|interp| {
        interp.watch_var(&args[0], &[Operation::Write, Operation::Unset], move |_, _, _| {
            flag.set(true);
            Ok(())
        })
    })?;
    let mut outcome = Ok(true);
    while !is_done.get() && matches!(outcome, Ok(true)) {
        outcome = interp.do_one_event(true);
    }
    watch.end();
    if outcome.map_err(as_end_of_wait)? {
        return Ok(Value::EMPTY);
    }
    Err(Error::new(message!("can't wait for variable \"{}\": would wait forever", args[0].text()?))
        .with_code(["TCL", "EVENT", "NO_SOURCES"]))
}
