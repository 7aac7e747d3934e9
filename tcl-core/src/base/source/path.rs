//! The commands that an error has come out of, as it records them on its way.

use super::Link;
use crate::{Buffer, Value};

/// A path keeps this many commands from its beginning, and [`OUTERMOST`] from its end.
pub(super) const INNERMOST: usize = 32;
const OUTERMOST: usize = 16;

/// It only shares the texts of scripts. Lines and columns are worked out when a host asks.
#[derive(Clone, Default)]
pub(crate) struct Path {
    pub(super) steps: Buffer<Step>,
    /// The steps left out after the innermost.
    pub(super) omitted: usize,
}

#[derive(Clone)]
pub(super) struct Step {
    pub(super) link: Link,
    /// The name of the procedure, if the script is its body.
    pub(super) procedure: Option<Value>,
}

impl Path {
    /// It cannot fail, since a limit's error needs it too.
    pub(crate) fn extend(&mut self, link: Link, procedure: Option<Value>) {
        if self.steps.len() == INNERMOST + OUTERMOST {
            self.steps[INNERMOST..].rotate_left(1);
            self.steps.pop();
            self.omitted += 1;
        }
        self.steps.push_overdrawing(Step { link, procedure });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }
}
