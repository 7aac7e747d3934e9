//! `scan`.

mod directive;
mod input;
mod targets;

use directive::{Directive, Field, Target};
use input::{Input, Stop};

use crate::{Buffer, Builtin, Interp, Result, Value};

pub(crate) static COMMANDS: &[Builtin] =
    &[Builtin::repeatable("scan", "string format ?varName ...?", scan).pure_up_to(2, scan_to_list)];

fn scan(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    match &args[2..] {
        [] => scan_to_list(args),
        [variable] if let Some(code) = lone_character(args) => {
            interp.assign_var(variable, code).map(|()| Value::int(1))
        }
        variables => with_results(args, Value::int(-1), |results| assign(interp, variables, results)),
    }
}

/// The commonest use of all: the code of a character.
#[inline]
fn lone_character(args: &[Value]) -> Option<Value> {
    args[1].is_short_word("%c").then(|| args[0].known_char(0))?.map(|character| u32::from(character).into())
}

fn scan_to_list(args: &[Value]) -> Result<Value> {
    if let Some(code) = lone_character(args) {
        return Ok(code);
    }
    with_results(args, Value::EMPTY, |results| match results {
        // An integer is the list of itself.
        [Some(only)] if only.as_int().is_some() => Ok(only.clone()),
        _ => Value::list(results.iter_mut().map(|result| result.take().unwrap_or_default())),
    })
}

/// Scans, and has `deliver` make the command's result, unless the text ends before the first
/// conversion, which gives `premature`.
fn with_results(
    args: &[Value],
    premature: Value,
    deliver: impl FnOnce(&mut [Option<Value>]) -> Result<Value>,
) -> Result<Value> {
    let template = args[1].text()?;
    let count = targets::count(&template, args.len() - 2)?;
    let (mut few, mut many) = ([const { None }; 8], Buffer::new());
    let results = match few.get_mut(..count) {
        Some(results) => results,
        None => many.resize(count, None).map(|()| &mut *many)?,
    };
    if convert(&args[0].text()?, &template, results)? { Ok(premature) } else { deliver(results) }
}

fn assign(interp: &mut Interp, variables: &[Value], results: &mut [Option<Value>]) -> Result<Value> {
    // A variable that cannot be set does not keep the later ones from their values.
    let mut outcome = Ok(0usize);
    for (variable, result) in variables.iter().zip(results.iter_mut()) {
        let Some(value) = result.take() else { continue };
        outcome = match interp.assign_var(variable, value) {
            Ok(()) => outcome.map(|count| count + 1),
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => outcome.and(Err(error)),
        };
    }
    outcome.map(Value::from)
}

/// Fills in `results` for as long as `text` fits the template, which has been checked. Says whether
/// the text ended before the first conversion.
fn convert(text: &str, mut template: &str, results: &mut [Option<Value>]) -> Result<bool> {
    let mut input = Input::new(text);
    let (mut next, mut has_converted) = (0, false);
    while let Some(directive) = Directive::read(&mut template, |_| Ok(()))? {
        let outcome = match directive {
            Directive::Space => input.skip_space().map(Ok)?,
            Directive::Literal(character) => input.expect(character),
            Directive::Field(field @ Field { target, .. }) => input.convert(&field)?.map(|value| {
                has_converted = true;
                next = match target {
                    Target::Nowhere => return,
                    Target::Next => next + 1,
                    Target::Position(position) => position,
                };
                results[next - 1] = Some(value);
            }),
        };
        if let Err(stop) = outcome {
            return Ok(stop == Stop::Ended && !has_converted);
        }
    }
    Ok(false)
}
