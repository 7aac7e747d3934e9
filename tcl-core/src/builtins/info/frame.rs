//! `info frame`.

use crate::engine::source::{Position, Trail};
use crate::engine::vm::Callee;
use crate::{Dict, Error, Interp, Result, Value};

pub(super) fn frame(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let positions = interp.positions()?;
    let Some(word) = args.first() else { return Ok(positions.len().into()) };
    let number = word.to_i32()?;
    // The positions are listed from the innermost.
    let skipped = match number.unsigned_abs() as usize {
        level if number > 0 => positions.len().checked_sub(level),
        distance => Some(distance),
    };
    match skipped.and_then(|skipped| positions.get(skipped..)) {
        Some(outward @ [position, ..]) => {
            describe(interp, position, &Trail::of(outward.iter().map(Position::link))?)
        }
        _ => Err(Error::bad_level(&word.text()?)),
    }
}

fn describe(interp: &Interp, position: &Position<'_>, trail: &Trail) -> Result<Value> {
    let mut description = Dict::new();
    let mut put = |key: &str, value: Value| description.insert(key.into(), value).map(drop);
    match trail.locate_command()? {
        Some((file, line)) => {
            put("type", "source".into())?;
            put("line", line.into())?;
            put("file", super::host::normalized(interp, file)?)?;
        }
        None => {
            put("type", if position.is_in_body() { "proc" } else { "eval" }.into())?;
            put("line", position.line().into())?;
        }
    }
    put("cmd", position.command()?)?;
    let (fiber, scope) = (position.fiber, &position.fiber.scopes[position.scope]);
    match &scope.callee {
        Callee::Procedure(command) => {
            if let Some(command) = interp.command(command.id()) {
                put("proc", interp.command_full_name(&command)?)?;
            }
        }
        Callee::Lambda => put("lambda", fiber.words(scope).nth(1).cloned().unwrap_or_default())?,
        callee if let Some(context) = callee.context() => {
            context
                .frame_details(interp)
                .into_iter()
                .flatten()
                .try_for_each(|(key, value)| put(key, value))?;
        }
        _ => {}
    }
    let is_visible = std::ptr::eq(fiber, &*interp.state.fiber)
        && interp.scope_at_level(scope.level.into()) == Some(position.scope);
    if is_visible {
        put("level", (interp.level() - scope.level).into())?;
    }
    Ok(description.into())
}
