//! `scan`.

mod directive;
mod input;
mod targets;

use directive::{Directive, Field, Target};
use input::{Input, Stop};

use crate::{Buffer, Builtin, Interp, Result, Value};

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::plain("scan", "string format ?varName ...?", scan)];

fn scan(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (template, variables) = (args[1].text()?, &args[2..]);
    let mut results = Buffer::new();
    results.resize(targets::count(&template, variables.len())?, None)?;
    let is_premature = convert(&args[0].text()?, &template, &mut results)?;
    if variables.is_empty() {
        let values = results.iter_mut().map(|result| result.take().unwrap_or_default());
        return if is_premature { Ok(Value::EMPTY) } else { Value::list(values) };
    }
    if is_premature {
        return Ok(Value::int(-1));
    }
    // A variable that cannot be set does not keep the later ones from their values.
    let mut outcome = Ok(0usize);
    for (variable, result) in variables.iter().zip(results.iter_mut()) {
        let Some(value) = result.take() else { continue };
        outcome = match interp.set_var(variable, value) {
            Ok(_) => outcome.map(|count| count + 1),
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
