//! Running the script parser within the budget.

use std::cell::RefCell;

use tcl_parse::{Commands, ParseError, ParseErrorKind, Span};

use crate::{Charge, Error, Result, budget};

/// Has `read` go through the commands of a script, and charges the words of large ones meanwhile.
pub(crate) fn with_commands<R>(
    source: &str,
    script: Span,
    read: impl FnOnce(Commands<'_>) -> Result<R>,
) -> Result<R> {
    budget::prepay(script.len() / 8)?;
    let paid = RefCell::new(Ok(Charge::default()));
    let gauge = |bytes: usize| {
        let mut paid = paid.borrow_mut();
        if let Ok(charge) = &mut *paid
            && let Err(refusal) = budget::work(bytes / 32).and_then(|()| charge.grow(bytes))
        {
            *paid = Err(refusal);
        }
        paid.is_ok()
    };
    let outcome = read(tcl_parse::commands(source, script).gauged(&gauge));
    paid.into_inner().and(outcome)
}

pub(crate) fn syntax_error(error: &ParseError) -> Error {
    match error.kind() {
        ParseErrorKind::TooDeep => Error::too_deep("brackets"),
        _ => Error::new(message!("{error}")),
    }
}
