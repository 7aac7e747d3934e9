//! Every open channel of an engine, whichever interpreters hold it.

#![expect(
    clippy::disallowed_types,
    reason = "each channel's charge covers its entries, and failures are capped"
)]

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use tcl_core::{Error, Extension, Interp};

use super::Channel;

/// Later failures are likely to have the same cause, and would only pile up.
const MOST_FAILURES: usize = 32;
const LONGEST_FAILURE: usize = 1024;

#[derive(Default)]
pub(super) struct Registry {
    /// By serial number, so in the order of opening.
    pub(super) open: BTreeMap<u64, Channel>,
    /// Those that wait for an event.
    pub(super) watched: BTreeMap<u64, Channel>,
    /// Those that have been closed, and still have output.
    pub(super) lingering: BTreeSet<u64>,
    /// Those that were ready at the last look, and have not had their turn.
    pub(super) ready: VecDeque<u64>,
    pub(super) is_event_source: bool,
    /// The messages and codes of failed writes that had no script to be reported to. They are not
    /// values, which would stay charged to interpreters that are gone.
    failures: Vec<[String; 2]>,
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
        self.lingering.remove(&channel.0.serial);
    }

    pub(super) fn remember_failure(&mut self, error: &Error) {
        if self.failures.len() < MOST_FAILURES {
            let abridge = |text: &str| text[..text.floor_char_boundary(LONGEST_FAILURE)].to_owned();
            let texts = [error.value().text(), error.error_code().text()];
            self.failures
                .push(texts.map(|text| text.map_or_else(|reason| reason.message(), |text| abridge(&text))));
        }
    }

    pub(super) fn take_failures(&mut self) -> Vec<Error> {
        self.failures
            .drain(..)
            .map(|[message, code]| Error::new(message).with_code_list(code.into()))
            .collect()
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
