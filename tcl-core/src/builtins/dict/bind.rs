//! `dict with` and `dict update`, which lend entries to variables while a script runs.

use super::edit::{descend, is_pure_dict};
use super::read::{follow, require};
use crate::engine::compile::Compiler;
use crate::engine::compile::inline::{Invocation, lend};
use crate::engine::variable::{Missing, Update, tolerate};
use crate::{Buffer, Builtin, Error, Interp, Result, Step, Text, Value, budget};

// The halves of the two commands, which their inlined forms call around the script. They are never
// installed, so the loan that passes between them cannot reach a script.
static BEGIN_WITH: Builtin =
    Builtin::plain("with", "", |interp, args| Loan::of_all(interp, args).map(Value::opaque));
static BEGIN_UPDATE: Builtin =
    Builtin::plain("update", "", |interp, args| Loan::of_named(interp, args).map(Value::opaque));
static WRITE_BACK: Builtin = Builtin::plain("write back", "", |interp, args| {
    args[0].cached::<Loan>().map_or(Ok(()), |loan| loan.write_back(interp)).map(Value::from)
});

pub(super) fn inline_with(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    lend(compiler, command, &BEGIN_WITH, &WRITE_BACK)
}

pub(super) fn inline_update(compiler: &mut Compiler<'_>, command: &Invocation<'_>) -> Result<bool> {
    Ok(command.arguments.len().is_multiple_of(2) && lend(compiler, command, &BEGIN_UPDATE, &WRITE_BACK)?)
}

/// What has to be written back. It does not hold the dictionary, which can so change in place.
struct Loan {
    variable: Value,
    path: Buffer<Value>,
    /// Each key, with the name of its variable.
    bindings: Buffer<(Text, Text)>,
}

pub(super) fn with(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let Some((body, args)) = args.split_last() else { return Err(Error::usage()) };
    Loan::of_all(interp, args)?.during(interp, body, "(body of \"dict with\")")
}

pub(super) fn update(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let Some((body, args)) = args.split_last() else { return Err(Error::usage()) };
    Loan::of_named(interp, args)?.during(interp, body, "(body of \"dict update\")")
}

impl Loan {
    /// Takes a variable's name and a path.
    fn of_all(interp: &mut Interp, args: &[Value]) -> Result<Self> {
        let (variable, path) = (&args[0], &args[1..]);
        let whole = interp.read_named(&variable.text()?)?;
        let dict = interp.retrying(|_| require(&whole, path)?.to_dict())?;
        let mut bindings = Buffer::with_capacity(dict.len())?;
        for (key, value) in dict.iter() {
            interp.pace(4)?;
            interp.assign_var(key.as_value(), value.clone())?;
            bindings.push((key.clone(), key.clone()))?;
        }
        Ok(Self { variable: variable.clone(), path: Buffer::from_slice(path)?, bindings })
    }

    /// Takes a variable's name, and keys with the names to bind them to.
    fn of_named(interp: &mut Interp, args: &[Value]) -> Result<Self> {
        let (pairs, []) = args[1..].as_chunks() else { return Err(Error::usage()) };
        let whole = interp.read_named(&args[0].text()?)?;
        let dict = interp.retrying(|_| whole.to_dict())?;
        let mut bindings = Buffer::with_capacity(pairs.len())?;
        for [key, name] in pairs {
            interp.pace(4)?;
            let (key, name) = (key.text()?, name.text()?);
            match dict.get(&key) {
                Some(value) => interp.assign_var(name.as_value(), value.clone())?,
                None => drop(tolerate(interp.unset_var(&name))?),
            }
            bindings.push((key, name))?;
        }
        Ok(Self { variable: args[0].clone(), path: Buffer::new(), bindings })
    }

    fn during(self, interp: &mut Interp, body: &Value, context: &'static str) -> Result<Step> {
        if body.is_empty() {
            return self.write_back(interp).map(|()| Value::EMPTY.into());
        }
        let script = body.clone();
        interp.defer(move |interp, result| {
            let result = result
                .map_err(|error| interp.leave_body(error, &script, |error| error.with_context(context)));
            match (self.write_back(interp), result) {
                (_, Err(error)) if error.is_fatal() => Err(error),
                (written, result) => written.and(result).map(Step::from),
            }
        })?;
        interp.begin_eval(body)
    }

    /// There is nothing to do if the script has removed the dictionary.
    fn write_back(&self, interp: &mut Interp) -> Result<()> {
        let Some(outer) = tolerate(interp.read_named(&self.variable.text()?))? else { return Ok(()) };
        let Ok(inner) = follow(&outer, &self.path)? else { return Ok(()) };
        let entries = inner.to_dict()?;
        let mut arguments = Buffer::new();
        for (key, name) in self.bindings.iter() {
            interp.pace(4)?;
            let value = tolerate(interp.read_named(name))?;
            let is_same =
                value.as_ref().zip(entries.get(key)).is_some_and(|(new, old)| new.is_identical(old));
            // After a change, the same key may be bound again.
            if !is_same || !arguments.is_empty() {
                arguments.extend_from_slice(&[
                    key.into(),
                    value.is_some().into(),
                    value.unwrap_or_default(),
                ])?;
            }
        }
        if arguments.is_empty() && is_pure_dict(&outer) && is_pure_dict(&inner) {
            return interp.assign_var(&self.variable, outer);
        }
        drop((outer, inner, entries));
        arguments.push(Value::list_from_slice(&self.path)?)?;
        interp.update_var(&self.variable, &APPLY_CHANGES, &arguments).map(drop)
    }
}

/// The variable has been read already.
const APPLY_CHANGES: Update = Update { apply: apply_changes, missing: Missing::EmptyUnread };

/// Takes three words for each change (the key, whether it stays, and its value), and then the path.
fn apply_changes(dict: &mut Value, args: &[Value]) -> Result<()> {
    let (changes, [path]) = args.as_chunks() else { return Err(Error::usage()) };
    let entries = descend(dict, &path.to_list()?)?.dict_mut()?;
    for [key, is_kept, value] in changes {
        budget::work(2)?;
        if is_kept.to_bool()? {
            entries.insert(key.text()?, value.clone())?;
        } else {
            entries.remove(&key.text()?);
        }
    }
    Ok(())
}
