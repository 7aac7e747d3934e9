//! What stands for regular expressions when the `regexp` feature is off.

use std::ops::Range;
use std::rc::Rc;

use crate::engine::interp::State;
use crate::{Builtin, Error, Interp, Result, Value};

pub(crate) const COMMANDS: &[Builtin] = &[];

pub(crate) enum Regexp {}

impl Regexp {
    pub(crate) fn of(_: &mut Interp, _: &Value, _: bool) -> Result<Rc<Self>> {
        Err(Error::new("regular expressions are not available in this build").with_code([
            "TCL",
            "UNSUPPORTED",
            "REGEXP",
        ]))
    }

    pub(crate) fn known(_: &State, _: &Value, _: bool) -> Option<Rc<Self>> {
        None
    }

    pub(crate) fn is_match(&self, _: &str) -> Result<bool> {
        match *self {}
    }

    pub(crate) fn captures(&self, _: &str) -> Result<Option<crate::Buffer<Option<Range<usize>>>>> {
        match *self {}
    }
}
