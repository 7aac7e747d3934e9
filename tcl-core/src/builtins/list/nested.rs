//! `lindex` and `lset`, which follow a path of indices into nested lists.

use crate::base::index::Index;
use crate::{Error, List, Result, Value, budget};

pub(super) fn lindex(args: &[Value]) -> Result<Value> {
    let (list, path) = (&args[0], &args[1..]);
    if let [index] = path
        && let Some(item) = list.list_len().and_then(|len| list.list_item(Index::plain(index)?.within(len)?))
    {
        return Ok(item);
    }
    let unpacked = unpack(path)?;
    let mut indices = unpacked.as_deref().unwrap_or(path).iter();
    let mut current = list.clone();
    while let Some(index) = indices.next() {
        budget::work(1)?;
        let Some(item) = element(&current.to_list()?, Index::parse(index)?) else {
            // The rest lead nowhere, but must still be indices.
            return indices
                .try_for_each(|index| budget::work(1).and(Index::parse(index).map(drop)))
                .map(Value::from);
        };
        current = item;
    }
    Ok(current)
}

pub(super) fn lset(list: &mut Value, args: &[Value]) -> Result<()> {
    let Some((item, path)) = args.split_last() else { return Err(Error::usage()) };
    if let [index] = path
        && let Some(position) = list.list_len().and_then(|len| Index::plain(index)?.within(len))
    {
        if let Err(item) = list.replace_item(position, item.clone()) {
            list.list_mut()?[position] = item;
        }
        return Ok(());
    }
    let unpacked = unpack(path)?;
    let (positions, item) = plan(list, unpacked.as_deref().unwrap_or(path), item)?;
    let mut place = list;
    for position in positions {
        budget::work(1)?;
        let items = place.list_mut()?;
        if position == items.len() {
            return items.push(item);
        }
        place = &mut items[position];
    }
    *place = item;
    Ok(())
}

#[expect(clippy::disallowed_types, reason = "a word for each word of the path")]
type Positions = smallvec::SmallVec<[usize; 4]>;

/// Checks a path before anything changes. Gives its positions up to the first that is past the end
/// of its list, and what to store there.
fn plan(list: &Value, path: &[Value], item: &Value) -> Result<(Positions, Value)> {
    let (mut positions, mut item) = (Positions::new(), item.clone());
    let mut current = Some(list.clone());
    for index in path {
        budget::work(2)?;
        let items = current.as_ref().unwrap_or(&Value::EMPTY).to_list()?;
        let position = usize::try_from(Index::parse(index)?.position(items.len()));
        let position = position.ok().filter(|&position| position <= items.len()).ok_or_else(|| {
            Error::new("list index out of range").with_code(["TCL", "OPERATION", "LSET", "BADINDEX"])
        })?;
        match current {
            Some(_) => positions.push(position),
            None => item = Value::list([item])?,
        }
        current = items.get(position).cloned();
    }
    Ok((positions, item))
}

fn element(items: &[Value], index: Index) -> Option<Value> {
    index.within(items.len()).map(|position| items[position].clone())
}

/// The indices in a lone argument that is a list of them, and not an index itself.
fn unpack(path: &[Value]) -> Result<Option<List>> {
    match path {
        [word] if word.list_len().is_some() || Index::try_parse(word)?.is_none() => match word.to_list() {
            Err(error) if error.is_fatal() => Err(error),
            list => Ok(list.ok()),
        },
        _ => Ok(None),
    }
}
