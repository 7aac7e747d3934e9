//! The commands that work on one level of a list: measuring, cutting, splicing and repeating it.

use std::ops::Range;

use crate::base::index::Index;
use crate::{Buffer, Error, Interp, Result, Value, budget};

/// Tcl's bound on the elements of a list.
const MAX_ELEMENTS: usize = 536_870_909;
/// Elements copied between two looks at the budget.
const STEP: usize = 1 << 14;
/// The most elements that are moved to change the front of a list.
const WORTH_SHIFTING: usize = 128;

pub(super) fn llength(args: &[Value]) -> Result<Value> {
    Ok(Value::int(args[0].item_count()? as i64))
}

pub(super) fn lrange(args: &[Value]) -> Result<Value> {
    args[0].surround_items(&[], range(&args[1], &args[2], args[0].item_count()?)?, &[])
}

pub(super) fn linsert(args: &[Value]) -> Result<Value> {
    let len = args[0].item_count()?;
    let position = gap(&args[1], len)?;
    spliced(&args[0], len, position..position, &args[2..])
}

pub(super) fn lreplace(args: &[Value]) -> Result<Value> {
    let len = args[0].item_count()?;
    spliced(&args[0], len, range(&args[1], &args[2], len)?, &args[3..])
}

fn spliced(list: &Value, len: usize, removed: Range<usize>, inserted: &[Value]) -> Result<Value> {
    if removed.end == len {
        list.surround_items(&[], 0..removed.start, inserted)
    } else if removed.start == 0 {
        list.surround_items(inserted, removed.end..len, &[])
    } else {
        let list = list.to_list()?;
        join(&[&list[..removed.start], inserted, &list[removed.end..]])
    }
}

pub(super) fn lrange_in_place(list: &mut Value, args: &[Value]) -> Option<()> {
    let len = pure_len(list)?;
    // A short part is quicker to copy.
    let kept = range(&args[0], &args[1], len).ok().filter(|kept| kept.len() > len / 2)?;
    splice(list, 0..kept.start, &[])?;
    list.unshared_items().map(|items| items.truncate(kept.len()))
}

pub(super) fn linsert_in_place(list: &mut Value, args: &[Value]) -> Option<()> {
    let len = pure_len(list)?;
    match gap(&args[0], len).ok()? {
        0 if len > WORTH_SHIFTING => list.extend_items(&args[1..], &[]).ok(),
        position if position == len && len > WORTH_SHIFTING => list.extend_items(&[], &args[1..]).ok(),
        position => splice(list, position..position, &args[1..]),
    }
}

pub(super) fn lreplace_in_place(list: &mut Value, args: &[Value]) -> Option<()> {
    let (removed, inserted) = (range(&args[0], &args[1], pure_len(list)?).ok()?, &args[2..]);
    if removed.len() == inserted.len() {
        return list.replaceable_items().map(|items| items[removed].clone_from_slice(inserted));
    }
    splice(list, removed, inserted)
}

/// The length of a list that has no text to lose.
fn pure_len(list: &Value) -> Option<usize> {
    list.list_len().filter(|_| list.is_pure_list())
}

/// Declines a shared list, one that would be left mostly unused, and a long one that would have to shift
/// where a slice would do.
fn splice(list: &mut Value, removed: Range<usize>, inserted: &[Value]) -> Option<()> {
    let items =
        list.unshared_items().filter(|items| items.len() - removed.len() + 16 > items.capacity() / 4)?;
    match (removed.start, removed.is_empty(), inserted.is_empty()) {
        (_, true, true) => Some(()),
        (0, true, _) | (0, _, true) if items.len() > WORTH_SHIFTING => None,
        _ => items.splice(removed, inserted).ok(),
    }
}

pub(super) fn lreverse(args: &[Value]) -> Result<Value> {
    let list = args[0].to_list()?;
    if list.is_empty() {
        return Ok(args[0].clone());
    }
    let mut reversed = Buffer::with_capacity(list.len())?;
    for piece in list.rchunks(STEP) {
        let start = reversed.len();
        reversed.extend_with_values(piece)?;
        reversed[start..].reverse();
    }
    Ok(reversed.into())
}

pub(super) fn lrepeat(args: &[Value]) -> Result<Value> {
    let (count, items) = (args[0].to_i32()?, &args[1..]);
    let count = usize::try_from(count).map_err(|_| {
        Error::new(message!("bad count \"{count}\": must be integer >= 0")).with_code([
            "TCL",
            "OPERATION",
            "LREPEAT",
            "NEGARG",
        ])
    })?;
    let len = count.saturating_mul(items.len());
    if len > MAX_ELEMENTS {
        let message = format!("max length of a Tcl list ({MAX_ELEMENTS} elements) exceeded");
        return Err(Error::new(message).with_code(["TCL", "MEMORY"]));
    }
    if let [item] = items {
        return item.repeat_packed(len).unwrap_or_else(|| generate(len, || item.clone()));
    }
    let mut repeated = items.iter().cycle();
    generate(len, || repeated.next().cloned().unwrap_or_default())
}

pub(super) fn lassign(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (list, names) = (args[0].to_list()?, &args[1..]);
    for (position, name) in names.iter().enumerate() {
        budget::work(2)?;
        interp.set_var(name, list.get(position).cloned().unwrap_or_default())?;
    }
    let (len, list) = (list.len(), Value::from(list));
    list.surround_items(&[], names.len().min(len)..len, &[])
}

fn clamp(position: i64, len: usize) -> usize {
    position.clamp(0, len as i64) as usize
}

/// The place to insert at, where `end` is after the last element.
fn gap(index: &Value, len: usize) -> Result<usize> {
    Ok(clamp(Index::parse(index)?.position(len + 1), len))
}

/// The elements from `first` to `last` that exist. An empty range lies where `first` does.
fn range(first: &Value, last: &Value, len: usize) -> Result<Range<usize>> {
    let start = clamp(Index::parse(first)?.position(len), len);
    Ok(start..clamp(Index::parse(last)?.position(len) + 1, len).max(start))
}

fn join(parts: &[&[Value]]) -> Result<Value> {
    let mut items = Buffer::with_capacity(parts.iter().map(|part| part.len()).sum())?;
    for part in parts {
        items.extend_with_values(part)?;
    }
    Ok(items.into())
}

fn generate(len: usize, mut next: impl FnMut() -> Value) -> Result<Value> {
    let mut items = Buffer::with_capacity(len)?;
    while items.len() < len {
        let count = STEP.min(len - items.len());
        budget::work(count / 4)?;
        items.extend_with(count, &mut next)?;
    }
    Ok(items.into())
}
