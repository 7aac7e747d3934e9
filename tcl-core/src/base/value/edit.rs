//! The changes that `append`, `lappend` and `incr` make to a value. One that fails changes nothing.

use tcl_parse::expr::BinaryOp;

use crate::base::arithmetic;
use crate::{Result, Value};

pub(crate) fn append(value: &mut Value, pieces: &[Value]) -> Result<()> {
    match pieces {
        [] => Ok(()),
        [piece] => value.append(piece),
        _ => value.append_all(pieces),
    }
}

pub(crate) fn append_elements(list: &mut Value, items: &[Value]) -> Result<()> {
    match items {
        // With nothing to add, the list keeps its spelling.
        [] => list.to_list().map(drop),
        [item] => list.push_item(item.clone()),
        _ => list.extend_items(&[], items),
    }
}

pub(crate) fn increment(value: &mut Value, args: &[Value]) -> Result<()> {
    let one = Value::int(1);
    let amount = args.first().unwrap_or(&one);
    if let Some(sum) =
        value.as_int().zip(amount.as_int()).and_then(|(value, amount)| value.checked_add(amount))
    {
        *value = Value::int(sum);
        return Ok(());
    }
    // An amount that is no number at all is reported before a value that is a double.
    if value.number()?.is_none() || amount.number()?.is_some() {
        value.to_integer()?;
    }
    amount.to_integer().map_err(|error| error.with_context("(reading increment)"))?;
    *value = arithmetic::binary(BinaryOp::Add, value, amount)?;
    Ok(())
}
