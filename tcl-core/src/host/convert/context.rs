//! Where a conversion takes place.

use crate::Interp;

/// The interpreter that values come from or go to. Only there does the name of an
/// [`Object`](crate::Object) mean anything, or is host [`State`](super::State) to be found.
///
/// It gives no access to the interpreter. A conversion of your own passes it on to those of its parts.
#[derive(Debug)]
pub struct Context<'a>(Option<&'a mut Interp>);

impl<'a> Context<'a> {
    /// For conversions in the current interpreter.
    #[inline]
    pub fn new(interp: &'a mut Interp) -> Self {
        Self(Some(interp))
    }

    /// For the conversions that are given no interpreter.
    #[inline]
    pub(crate) fn detached() -> Self {
        Self(None)
    }

    #[inline]
    pub(crate) fn interp(&self) -> Option<&Interp> {
        self.0.as_deref()
    }

    #[inline]
    pub(crate) fn interp_mut(&mut self) -> Option<&mut Interp> {
        self.0.as_deref_mut()
    }
}
