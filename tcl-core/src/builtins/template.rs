//! What the templates of `format`, `scan` and `binary` have in common.

use crate::base::text;
use crate::{Error, Result, Value};

/// Takes `wanted` from the start of `rest`, if it is there.
#[inline]
pub(super) fn take(rest: &mut &str, wanted: char) -> bool {
    rest.strip_prefix(wanted).map(|after| *rest = after).is_some()
}

/// Takes the next character, or NUL at the end, which is how Tcl's messages show it.
#[inline]
pub(super) fn take_char(rest: &mut &str) -> char {
    let mut characters = rest.chars();
    let next = characters.next();
    *rest = characters.as_str();
    next.unwrap_or('\0')
}

/// Takes a run of decimal digits. A number that is too large saturates.
#[inline]
pub(super) fn take_count(rest: &mut &str) -> Result<Option<usize>> {
    let (mut count, mut len) = (0usize, 0);
    while let Some(digit @ b'0'..=b'9') = rest.as_bytes().get(len) {
        text::pace(len)?;
        count = count.saturating_mul(10).saturating_add(usize::from(digit - b'0'));
        len += 1;
    }
    *rest = &rest[len..];
    Ok((len > 0).then_some(count))
}

/// Takes `N$`, which chooses an argument by its position.
#[inline]
pub(super) fn take_position(rest: &mut &str) -> Result<Option<usize>> {
    let mut after = *rest;
    let position = take_count(&mut after)?.filter(|_| take(&mut after, '$'));
    Ok(position.inspect(|_| *rest = after))
}

/// An error in a template of `format` or `scan`.
#[cold]
pub(super) fn fault(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "FORMAT", code])
}

pub(super) fn mixed_specifiers() -> Error {
    fault("cannot mix \"%\" and \"%n$\" conversion specifiers", "MIXEDSPECTYPES")
}

pub(super) fn position_out_of_range() -> Error {
    fault("\"%n$\" argument index out of range", "INDEXRANGE")
}
