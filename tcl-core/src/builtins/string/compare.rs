//! `string compare`, `equal` and `match`.

use std::cmp::Ordering;

use super::{abbreviates, bad_option, with_nocase};
use crate::base::text::{case, search};
use crate::{Error, Result, Value, glob};

pub(super) fn compare(args: &[Value]) -> Result<Value> {
    let order = match args {
        [left, right] if let Some(order) = left.compare_short(right) => order,
        [left, right] if left.is_identical(right) => Ordering::Equal,
        [left, right] if let (Some(left), Some(right)) = (left.as_str(), right.as_str()) => {
            search::compare(left.as_bytes(), right.as_bytes())?
        }
        _ => order(args)?,
    };
    Ok(Value::int(order as i64))
}

pub(super) fn equal(args: &[Value]) -> Result<Value> {
    Ok(Value::from(match args {
        [left, right] => left.equals(right)?,
        _ => order(args)?.is_eq(),
    }))
}

pub(super) fn matches(args: &[Value]) -> Result<Value> {
    let (ignores_case, pattern, text) = with_nocase(args)?;
    let matches = if ignores_case { glob::matches_nocase } else { glob::matches };
    match (pattern.as_str(), text.as_str()) {
        (Some(pattern), Some(text)) => matches(pattern, text),
        _ => matches(&pattern.text()?, &text.text()?),
    }
    .map(Value::from)
}

fn order(args: &[Value]) -> Result<Ordering> {
    let [options @ .., left, right] = args else { return Err(Error::usage()) };
    let (mut ignores_case, mut limit) = (false, None);
    let mut options = options.iter();
    while let Some(option) = options.next() {
        match option.text()? {
            word if abbreviates(&word, "-nocase") => ignores_case = true,
            word if abbreviates(&word, "-length") => {
                limit = usize::try_from(options.next().ok_or_else(Error::usage)?.to_i32()?).ok();
            }
            word => return Err(bad_option(&word, "-nocase or -length")),
        }
    }
    if !ignores_case && left.is_pure_bytes() && right.is_pure_bytes() {
        let (left, right, limit) = (left.to_bytes()?, right.to_bytes()?, limit.unwrap_or(usize::MAX));
        return search::compare(&left[..limit.min(left.len())], &right[..limit.min(right.len())]);
    }
    let (left, right) = (left.text()?, right.text()?);
    let (left, right) = match limit {
        Some(limit) => (left.char_range(0..limit)?, right.char_range(0..limit)?),
        None => (left.as_str(), right.as_str()),
    };
    if ignores_case { case::compare(left, right) } else { search::compare(left.as_bytes(), right.as_bytes()) }
}
