//! The updates that have instructions of their own.

use super::{Missing, Update};
use crate::base::value::edit::{append_elements, increment};

pub(crate) static INCR: Update = Update { apply: increment, missing: Missing::Zero };
pub(crate) static LAPPEND: Update = Update { apply: append_elements, missing: Missing::Empty };
/// In a procedure, Tcl appends a single element without running read traces.
pub(crate) static LAPPEND_IN_BODY: Update = Update { apply: append_elements, missing: Missing::EmptyUnread };
