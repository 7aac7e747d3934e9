//! `dict with` and `dict update`, which lend entries to variables while a script runs.

use super::edit::{descend, is_pure_dict};
use super::read::{follow, require};
use crate::variable::{Missing, Update, tolerate};
use crate::{Buffer, Error, Interp, Result, Step, Text, Value, budget};

/// What has to be written back. It does not hold the dictionary, which can so change in place.
struct Loan {
    variable: Value,
    path: Buffer<Value>,
    /// Each key, with the name of its variable.
    bindings: Buffer<(Text, Value)>,
}

pub(super) fn with(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let [variable, path @ .., body] = args else { return Err(Error::usage()) };
    let dict = require(&interp.get_var(variable)?, path)?.to_dict()?;
    let mut bindings = Buffer::with_capacity(dict.len())?;
    for (key, value) in dict.iter() {
        budget::work(4)?;
        interp.set_var(key, value)?;
        bindings.push((key.clone(), key.into()))?;
    }
    let loan = Loan { variable: variable.clone(), path: Buffer::from_slice(path)?, bindings };
    loan.during(interp, body, "(body of \"dict with\")")
}

pub(super) fn update(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (pairs, [body]) = args[1..].as_chunks() else { return Err(Error::usage()) };
    let dict = interp.get_var(&args[0])?.to_dict()?;
    let mut bindings = Buffer::with_capacity(pairs.len())?;
    for [key, name] in pairs {
        budget::work(4)?;
        let key = key.text()?;
        match dict.get(&key) {
            Some(value) => drop(interp.set_var(name, value)?),
            None => drop(tolerate(interp.unset_var(name))?),
        }
        bindings.push((key, name.clone()))?;
    }
    let loan = Loan { variable: args[0].clone(), path: Buffer::new(), bindings };
    loan.during(interp, body, "(body of \"dict update\")")
}

impl Loan {
    fn during(self, interp: &mut Interp, body: &Value, context: &'static str) -> Result<Step> {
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
        let Some(outer) = tolerate(interp.get_var(&self.variable))? else { return Ok(()) };
        let Ok(inner) = follow(&outer, &self.path)? else { return Ok(()) };
        let entries = inner.to_dict()?;
        // Three words for each: the key, whether it stays, and its value.
        let mut changes = Buffer::new();
        for (key, name) in self.bindings.iter() {
            budget::work(4)?;
            let value = tolerate(interp.get_var(name))?;
            let is_same =
                value.as_ref().zip(entries.get(key)).is_some_and(|(new, old)| new.is_identical(old));
            // After a change, the same key may be bound again.
            if !is_same || !changes.is_empty() {
                changes.push(key.into())?;
                changes.push(value.is_some().into())?;
                changes.push(value.unwrap_or_default())?;
            }
        }
        if changes.is_empty() && is_pure_dict(&outer) && is_pure_dict(&inner) {
            return interp.set_var(&self.variable, outer).map(drop);
        }
        drop((outer, inner, entries));
        let arguments = [Value::list_from_slice(&self.path)?, changes.into()];
        interp.update_var(&self.variable, &APPLY_CHANGES, &arguments).map(drop)
    }
}

/// Takes a path and a list of changes. The variable has been read already.
const APPLY_CHANGES: Update = Update { apply: apply_changes, missing: Missing::EmptyUnread };

fn apply_changes(dict: &mut Value, args: &[Value]) -> Result<()> {
    let (path, changes) = (args[0].to_list()?, args[1].to_list()?);
    let entries = descend(dict, &path)?.dict_mut()?;
    for [key, is_kept, value] in changes.as_chunks().0 {
        budget::work(2)?;
        if is_kept.to_bool()? {
            entries.insert(key.text()?, value.clone())?;
        } else {
            entries.remove(&key.text()?);
        }
    }
    Ok(())
}
