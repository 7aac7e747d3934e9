//! The subcommands of `dict` that change a variable in place. One that fails changes nothing, not
//! even the spelling of a dictionary.

use super::read::{follow, require};
use super::unknown_key;
use crate::base::value::edit;
use crate::{Error, Result, Value, budget};

/// Whether the value is a dictionary with no text to lose.
#[inline]
pub(super) fn is_pure_dict(value: &Value) -> bool {
    value.as_str().is_none() && value.with_entries(|_| Some(())).is_some()
}

pub(super) fn set(dict: &mut Value, args: &[Value]) -> Result<()> {
    let [path @ .., last, value] = args else { return Err(Error::usage()) };
    let last = last.text()?;
    let (mut place, mut is_checked) = (dict, false);
    for (depth, key) in path.iter().enumerate() {
        budget::work(2)?;
        if !is_checked && !is_pure_dict(place) {
            if let Ok(innermost) = follow(place, &path[depth..])? {
                innermost.to_dict()?;
            }
            is_checked = true;
        }
        let key = key.text()?;
        match place.dict_mut()?.get_mut_or_table(&key) {
            Ok(inner) => place = inner,
            Err(entries) => {
                return entries.insert(key, nest(&args[depth + 1..args.len() - 1], value)?).map(drop);
            }
        }
    }
    place.dict_mut()?.insert(last, value.clone()).map(drop)
}

/// New dictionaries in which `path` leads to `value`.
fn nest(path: &[Value], value: &Value) -> Result<Value> {
    path.iter().rev().try_fold(value.clone(), |inner, key| Value::dict([(key, inner)]))
}

pub(super) fn unset(dict: &mut Value, args: &[Value]) -> Result<()> {
    let [path @ .., last] = args else { return Err(Error::usage()) };
    let last = last.text()?;
    if !path.is_empty() {
        require(dict, path)?.to_dict()?;
    }
    descend(dict, path)?.dict_mut()?.remove(&last);
    Ok(())
}

pub(super) fn remove_in_place(dict: &mut Value, args: &[Value]) -> Option<()> {
    (args.len() == 1 && is_pure_dict(dict)).then(|| unset(dict, args).ok())?
}

pub(super) fn replace_in_place(dict: &mut Value, args: &[Value]) -> Option<()> {
    (args.len() == 2 && is_pure_dict(dict)).then(|| set(dict, args).ok())?
}

/// The place that `path` leads to, for changing.
pub(super) fn descend<'a>(dict: &'a mut Value, path: &[Value]) -> Result<&'a mut Value> {
    path.iter().try_fold(dict, |place, key| {
        budget::work(2)?;
        let key = key.text()?;
        place.dict_mut()?.get_mut(&key).ok_or_else(|| unknown_key(&key))
    })
}

pub(super) fn append(dict: &mut Value, args: &[Value]) -> Result<()> {
    let append = |value: &mut Value| edit::append(value, &args[1..]);
    change_entry(dict, &args[0], append, || {
        let mut value = Value::EMPTY;
        append(&mut value).map(|()| value)
    })
}

pub(super) fn lappend(dict: &mut Value, args: &[Value]) -> Result<()> {
    let items = &args[1..];
    let extend =
        |list: &mut Value| if items.is_empty() { Ok(()) } else { edit::append_elements(list, items) };
    change_entry(dict, &args[0], extend, || Value::list_from_slice(items))
}

pub(super) fn incr(dict: &mut Value, args: &[Value]) -> Result<()> {
    let amount = args.get(1).cloned().unwrap_or(Value::int(1));
    let add = |value: &mut Value| edit::increment(value, &args[1..]);
    change_entry(dict, &args[0], add, || match amount.to_integer() {
        Ok(_) => Ok(amount.clone()),
        Err(error) => Err(amount.recode_non_integer(error).with_context("(reading increment)")),
    })
}

/// Applies `change` to the value under `key`, or stores what `start` makes if there is none.
#[inline]
fn change_entry(
    dict: &mut Value,
    key: &Value,
    change: impl FnOnce(&mut Value) -> Result<()>,
    start: impl FnOnce() -> Result<Value>,
) -> Result<()> {
    let key = key.text()?;
    let value = if is_pure_dict(dict) {
        match dict.dict_mut()?.get_mut(&key) {
            Some(value) => return change(value),
            None => start()?,
        }
    } else {
        match dict.to_dict()?.get(&key).cloned() {
            Some(mut copy) => change(&mut copy).map(|()| copy)?,
            None => start()?,
        }
    };
    dict.dict_mut()?.insert(key, value).map(drop)
}
