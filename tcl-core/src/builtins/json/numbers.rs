//! Tcl's numbers as JSON, and the setting for those that JSON lacks.

use std::cell::Cell;

use super::fault::Fault;
use crate::base::json::Node;
use crate::{Choices, Error, Interp, Result, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum NonFinite {
    Reject,
    Stringify,
    Null,
}

const POLICIES: &[(&str, NonFinite)] =
    &[("reject", NonFinite::Reject), ("stringify", NonFinite::Stringify), ("null", NonFinite::Null)];

thread_local! {
    /// Kept for each thread, as `tcl_precision` is, so that no engine changes those on other threads.
    static POLICY: Cell<NonFinite> = const { Cell::new(NonFinite::Reject) };
}

pub(super) fn number(value: &Value) -> Result<Node> {
    let number = value.number()?.ok_or_else(|| value.expected("number", "NUMBER"))?;
    Node::number(number).or_else(|non_finite| {
        let name = match non_finite {
            f64::INFINITY => "Infinity",
            f64::NEG_INFINITY => "-Infinity",
            _ => "NaN",
        };
        match POLICY.get() {
            NonFinite::Reject => Err(Fault::NonFinite(name).into()),
            NonFinite::Stringify => Ok(Node::string(name.into())),
            NonFinite::Null => Ok(Node::Null),
        }
    })
}

pub(super) fn quirk(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if interp.is_safe() {
        let refusal = Error::new("not allowed to invoke subcommand quirk of json");
        return Err(refusal.with_code(["TCL", "SAFE", "SUBCOMMAND"]));
    }
    Choices::new("quirk", &[("non-finite-doubles", ())]).pick(&args[0])?;
    if let Some(policy) = args.get(1) {
        POLICY.set(Choices::new("value", POLICIES).pick(policy)?);
    }
    let current = POLICIES.iter().find(|(_, policy)| *policy == POLICY.get());
    Ok(current.map(|&(name, _)| name.into()).unwrap_or_default())
}
