//! The `-index` option of `lsort` and `lsearch`, which picks a key out of each element.

use crate::base::index::Index;
use crate::{Buffer, Error, Result, Value, budget};

/// Reads the option's value, if there is one.
pub(super) fn parse(argument: Option<&Value>) -> Result<Buffer<Index>> {
    let argument = argument
        .ok_or_else(|| super::missing_argument("\"-index\" option must be followed by list index"))?;
    Buffer::collect(argument.to_list()?.iter().enumerate().map(|(number, word)| {
        budget::work(1)?;
        parse_index(word)
            .map_err(|error| error.with_context(format_args!("(-index option item number {number})")))
    }))
}

fn parse_index(word: &Value) -> Result<Index> {
    match Index::parse(word)? {
        Index::FromStart(..0) | Index::FromEnd(1..) => {
            let message = message!("index \"{}\" cannot select an element from any list", word.text()?);
            Err(Error::new(message).with_code(["TCL", "VALUE", "INDEXOUTOFRANGE"]))
        }
        index => Ok(index),
    }
}

/// The part of `element` that `path` leads to.
#[inline]
pub(super) fn select(element: &Value, path: &[Index]) -> Result<Value> {
    if let [index] = path
        && let Some(item) = element.list_len().and_then(|len| element.list_item(index.within(len)?))
    {
        return Ok(item);
    }
    let mut current = element.clone();
    for index in path {
        budget::work(1)?;
        let items = current.to_list()?;
        let Some(position) = index.within(items.len()) else {
            let position = index.position(items.len());
            let message = message!("element {position} missing from sublist \"{}\"", current.text()?);
            return Err(Error::new(message).with_code(["TCL", "OPERATION", "LSORT", "INDEXFAILED"]));
        };
        current = items[position].clone();
    }
    Ok(current)
}
