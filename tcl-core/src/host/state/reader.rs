//! Restoring interpreters, and what layers keep in them.

use std::rc::Rc;

use super::SavedState;
use super::sections::{self, Standing};
use crate::base::stored::{malformed, mismatch};
use crate::engine::command::Implementation;
use crate::engine::saving::Restorer;
use crate::{Buffer, CommandId, Error, Handler, Interp, Result, Snapshot, Value};

/// Reads what a [`Writer`](super::Writer) wrote, from bytes that are not trusted. It runs no script, and
/// the running interpreter pays for it.
///
/// Every method fails at a limit, or with an error that [`StateError::of`](super::StateError::of)
/// explains. The interpreters are then half restored, and fit only to be dropped.
pub struct Reader<'a> {
    restorer: Restorer<'a>,
    is_first: bool,
    standings: Buffer<Standing>,
}

#[expect(clippy::missing_errors_doc, reason = "they all fail alike")]
impl<'a> Reader<'a> {
    /// `base` is that of the first interpreter. The caller has compared [`SavedState::template`] with it.
    pub fn new(state: &'a SavedState, base: &Snapshot) -> Self {
        let start = state.split().map_or(0, |(_, start)| start);
        Self {
            restorer: Restorer::new(&state.body, start, base.clone()),
            is_first: true,
            standings: Buffer::new(),
        }
    }

    /// Gives what was saved of the next interpreter to the current one, which is a fresh copy of `base`.
    ///
    /// Of the commands written in Rust it can get only those that `base` exposes. Each that the writer's
    /// caller has kept has to be [defined](Self::define_command) before the next interpreter is read.
    pub fn interp(&mut self, interp: &mut Interp, base: &Snapshot) -> Result<()> {
        let is_first = std::mem::take(&mut self.is_first);
        self.restorer.turn_to(base.clone())?;
        self.standings.push(sections::restore(&mut self.restorer, interp, is_first)?)
    }

    /// Enters the section `name` if that comes next, and says whether it does.
    pub fn section(&mut self, name: &'static str) -> bool {
        self.restorer.input.section(name)
    }

    /// Reads a number.
    pub fn number(&mut self) -> Result<u64> {
        crate::budget::work(1)?;
        self.restorer.input.number()
    }

    /// Reads a value.
    pub fn value(&mut self) -> Result<Value> {
        self.restorer.input.value()
    }

    /// Reads a reference to a command of the current interpreter that waits for its handler, and gives it one.
    pub fn define_command(&mut self, interp: &mut Interp, handler: impl Handler) -> Result<CommandId> {
        let id = self.restorer.command()?;
        self.restorer.claim(interp, id, Implementation::Custom(Rc::new(handler)))
    }

    /// The error for a state that needs the command `name`, which its base does not expose.
    pub fn lack_of(name: &str) -> Error {
        mismatch("the command", name)
    }

    /// Checks that all has been read, and gives the budgets their counts and their cancellations.
    pub fn finish(self) -> Result<()> {
        self.restorer.require_all_claimed()?;
        if self.restorer.input.remaining() > 0 {
            return Err(malformed("a section is unknown or out of place"));
        }
        self.standings.iter().for_each(Standing::resume);
        Ok(())
    }
}

impl std::fmt::Debug for Reader<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Reader").finish_non_exhaustive()
    }
}
