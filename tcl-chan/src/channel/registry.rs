//! Every open channel of an engine, whichever interpreters hold it.

use std::collections::{BTreeMap, VecDeque};

use tcl_core::{Error, Extension, Interp};

use super::Channel;

/// Later failures are likely to have the same cause, and would only pile up.
const MOST_FAILURES: usize = 32;

#[derive(Default)]
pub(super) struct Registry {
    /// By serial number, so in the order of opening.
    pub(super) open: BTreeMap<u64, Channel>,
    /// Those that wait for an event.
    pub(super) watched: BTreeMap<u64, Channel>,
    /// Those that were ready at the last look, and have not had their turn.
    pub(super) ready: VecDeque<u64>,
    pub(super) is_event_source: bool,
    /// Failed writes that had no script to be reported to.
    pub(super) failures: Vec<Error>,
    opened: u64,
}

impl Registry {
    pub(super) fn of(interp: &mut Interp) -> &mut Self {
        interp.engine_extension_mut()
    }

    pub(super) fn next_serial(&mut self) -> u64 {
        self.opened += 1;
        self.opened
    }

    pub(super) fn forget(&mut self, channel: &Channel) {
        self.open.remove(&channel.0.serial);
        self.watched.remove(&channel.0.serial);
    }

    pub(super) fn remember_failure(&mut self, error: &Error) {
        if self.failures.len() < MOST_FAILURES {
            self.failures.push(error.clone());
        }
    }
}

impl Extension for Registry {
    fn on_delete(self: Box<Self>, interp: &mut Interp) {
        // A host that wants to hear of failures calls `finish_output` before dropping the engine.
        for channel in self.open.values() {
            let _ = channel.finish_output(interp);
        }
    }
}
