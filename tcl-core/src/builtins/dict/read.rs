//! The subcommands of `dict` that read dictionaries or make new ones.

use super::unknown_key;
use crate::{Buffer, Dict, Error, Key, Result, Text, Value, budget, glob};

/// What `path` leads to in nested dictionaries, or else the first of its keys that is missing.
#[inline]
pub(super) fn follow(dict: &Value, path: &[Value]) -> Result<Result<Value, Text>> {
    let mut current = None;
    for key in path {
        budget::work(2)?;
        let (dict, key) = (current.as_ref().unwrap_or(dict), key.text()?);
        let found = match dict.with_entries(|entries| Some(entries.get(&key).cloned())) {
            Some(found) => found,
            None => dict.to_dict()?.get(&key).cloned(),
        };
        if found.is_none() {
            return Ok(Err(key));
        }
        current = found;
    }
    Ok(Ok(current.unwrap_or_else(|| dict.clone())))
}

/// What `look` makes of the entry for `key`, if the dictionary is held as one and the key has its text.
#[inline(always)]
fn look_up<R>(dict: &Value, key: &Value, look: impl FnOnce(&Value) -> R) -> Option<Option<R>> {
    if dict.is_identical(&Value::EMPTY) {
        return Some(None);
    }
    budget::work(2).ok()?;
    dict.with_entries(|entries| Some(entries.get(Key::of(key)?).map(look)))
}

/// What `path` leads to, which must be there.
#[inline]
pub(super) fn require(dict: &Value, path: &[Value]) -> Result<Value> {
    follow(dict, path)?.map_err(|key| unknown_key(&key))
}

pub(super) fn get(args: &[Value]) -> Result<Value> {
    match &args[1..] {
        [] => args[0].to_dict()?.flatten().map(Value::from),
        [key] if let Some(Some(found)) = look_up(&args[0], key, Value::clone) => Ok(found),
        [outer, key]
            if let Some(Some(Some(Some(found)))) =
                look_up(&args[0], outer, |inner| look_up(inner, key, Value::clone)) =>
        {
            Ok(found)
        }
        path => require(&args[0], path),
    }
}

pub(super) fn exists(args: &[Value]) -> Result<Value> {
    if let [dict, key] = args
        && let Some(found) = look_up(dict, key, |_| ())
    {
        return Ok(found.is_some().into());
    }
    match follow(&args[0], &args[1..]) {
        Err(error) if error.is_fatal() => Err(error),
        found => Ok(matches!(found, Ok(Ok(_))).into()),
    }
}

pub(super) fn create(args: &[Value]) -> Result<Value> {
    let (pairs, []) = args.as_chunks() else { return Err(Error::usage()) };
    if pairs.is_empty() {
        return Ok(Value::EMPTY);
    }
    with_pairs(Dict::with_capacity(pairs.len())?, pairs)
}

pub(super) fn replace(args: &[Value]) -> Result<Value> {
    let (pairs, []) = args[1..].as_chunks() else { return Err(Error::usage()) };
    with_pairs(args[0].to_dict()?.try_clone()?, pairs)
}

fn with_pairs(mut dict: Dict, pairs: &[[Value; 2]]) -> Result<Value> {
    for [key, value] in pairs {
        budget::work(2)?;
        dict.insert(key.text()?, value.clone())?;
    }
    Ok(dict.into())
}

pub(super) fn remove(args: &[Value]) -> Result<Value> {
    let mut dict = args[0].to_dict()?.try_clone()?;
    for key in &args[1..] {
        budget::work(2)?;
        dict.remove(&key.text()?);
    }
    Ok(dict.into())
}

pub(super) fn merge(args: &[Value]) -> Result<Value> {
    let Some((first, others)) = args.split_first() else { return Ok(Value::EMPTY) };
    first.to_dict()?;
    let mut merged = first.clone();
    for other in others {
        budget::work(1)?;
        for (key, value) in other.to_dict()?.iter() {
            budget::work(2)?;
            merged.dict_mut()?.insert(key.clone(), value.clone())?;
        }
    }
    Ok(merged)
}

pub(super) fn keys(args: &[Value]) -> Result<Value> {
    let dict = args[0].to_dict()?;
    match args.get(1).map(Value::text).transpose()? {
        Some(key) if glob::is_literal(&key) => {
            budget::work(key.len() / 8)?;
            Value::list(dict.contains(&key).then_some(key))
        }
        pattern => matching(dict.keys().map(Text::as_value), dict.len(), pattern),
    }
}

pub(super) fn values(args: &[Value]) -> Result<Value> {
    let dict = args[0].to_dict()?;
    matching(dict.values(), dict.len(), args.get(1).map(Value::text).transpose()?)
}

fn matching<'a>(
    items: impl Iterator<Item = &'a Value>,
    count: usize,
    pattern: Option<Text>,
) -> Result<Value> {
    let mut found = Buffer::with_capacity(if pattern.is_none() { count } else { 0 })?;
    for item in items {
        budget::work(1)?;
        if pattern.as_ref().map_or(Ok(true), |pattern| glob::matches(pattern, &item.text()?))? {
            found.push(item.clone())?;
        }
    }
    Ok(found.into())
}

/// The entries whose part that `pick` chooses matches one of `patterns`.
pub(super) fn filter(
    dict: &Value,
    patterns: &[Value],
    pick: fn(&Text, &Value) -> Result<Text>,
) -> Result<Value> {
    let (dict, patterns) = (dict.to_dict()?, Buffer::collect(patterns.iter().map(Value::text))?);
    let mut kept = Dict::new();
    for (key, value) in dict.iter() {
        budget::work(2 + patterns.len())?;
        if glob::matches_any(&patterns, &pick(key, value)?)? {
            kept.insert(key.clone(), value.clone())?;
        }
    }
    Ok(kept.into())
}
