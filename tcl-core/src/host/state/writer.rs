//! Saving interpreters, and what layers keep in them.

use twox_hash::XxHash3_128;

use super::envelope::{FORK, WHOLE};
use super::{OmissionKind, SavedState, sections};
use crate::budget::Paying;
use crate::engine::command::Implementation;
use crate::engine::saving::Saver;
use crate::{Budget, Command, CommandId, Error, Interp, InterpId, Result, Snapshot, Text, Value, builtins};

/// What a fingerprint may take, since a script may have filled the template.
const FINGERPRINT_WORK: u64 = 2_000_000_000;
const FINGERPRINT_MEMORY: usize = 1 << 30;

/// Writes interpreters and the sections of layers, in the order in which a [`Reader`](super::Reader) will
/// be asked for them. It runs no script, and changes nothing.
///
/// Every method fails when the state takes more memory than [`save`](Self::save) has allowed.
pub struct Writer<'a> {
    interp: &'a Interp,
    saver: Saver<'a>,
    is_first: bool,
}

#[expect(clippy::missing_errors_doc, reason = "they all fail alike")]
impl<'a> Writer<'a> {
    /// Has `write` save interpreters of an engine in which no script is running. None of them pays for
    /// that: it may take `most_memory` bytes of its own. `template` is for [`SavedState::template`].
    pub fn save(
        interp: &'a Interp,
        template: Option<u128>,
        most_memory: Option<usize>,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<SavedState> {
        let allowance = Budget::new(None);
        allowance.set_memory_limit(most_memory);
        let _paying = Paying::by(&allowance);
        let mut writer = Self { interp, saver: Saver::new(&interp.state), is_first: true };
        writer.saver.out.byte(if template.is_some() { FORK } else { WHOLE })?;
        template
            .iter()
            .flat_map(|hash| hash.to_le_bytes())
            .try_for_each(|byte| writer.saver.out.byte(byte))?;
        write(&mut writer)?;
        let Saver { out, omissions, .. } = writer.saver;
        Ok(SavedState { body: out.into_bytes(), omissions: omissions.iter().cloned().collect() })
    }

    /// Writes how interpreter `id` differs from `base`, which it descends from. Omissions call it `path`.
    ///
    /// A new command with a [`Handler`](crate::Handler) is left out, unless the caller `keeps` it. Then
    /// only its name and traces are written, and the caller's own section has to say what it does.
    pub fn interp(
        &mut self,
        id: InterpId,
        path: &str,
        base: &'a Snapshot,
        keeps: impl Fn(&Command) -> bool,
    ) -> Result<()> {
        let state = self.interp.state_of(id).filter(|state| state.fiber.total_depth() == 0);
        let state =
            state.ok_or_else(|| Error::new("cannot save an interpreter that is running or deleted"))?;
        self.saver.turn_to(state, base.state(), Text::new(path)?)?;
        sections::save_definitions(&mut self.saver, builtins::loadable(base.state()), &keeps)?;
        sections::save_rest(&mut self.saver, self.interp, std::mem::take(&mut self.is_first))
    }

    /// The command `id` of the last interpreter, if it has been written and is not one of the base's.
    pub fn new_command(&self, id: CommandId) -> Option<&'a Command> {
        let is_new = self.saver.is_listed(id) && self.saver.base.commands.get(id).is_none();
        self.saver.state.commands.get(id).filter(|_| is_new)
    }

    /// Begins a section. `name` has fewer than 128 bytes, and no other section has it.
    pub fn section(&mut self, name: &'static str) -> Result<()> {
        self.saver.out.section(name)
    }

    /// Writes a number.
    pub fn number(&mut self, number: u64) -> Result<()> {
        self.saver.out.number(number)
    }

    /// Writes a value, or refers to it if it has been written.
    pub fn value(&mut self, value: &Value) -> Result<()> {
        self.saver.out.value(value)
    }

    /// Refers to a [new command](Self::new_command).
    pub fn command(&mut self, id: CommandId) -> Result<()> {
        self.saver.command(Some(id))
    }

    /// Notes that something of the last interpreter is left out.
    pub fn omit(&mut self, kind: OmissionKind, name: &str) -> Result<()> {
        self.saver.omit(kind, name)
    }
}

impl Snapshot {
    /// A hash of what scripts have defined in it since `base`, which it descends from. It depends on the
    /// texts of values, and not on the machine, the release, or the commands written in Rust.
    ///
    /// # Errors
    /// Fails if that takes more than some twenty seconds of work, or a gibibyte.
    pub fn fingerprint(&self, base: &Snapshot) -> Result<u128> {
        let allowance = Budget::new(None);
        allowance.set_work_limit(Some(FINGERPRINT_WORK));
        allowance.set_memory_limit(Some(FINGERPRINT_MEMORY));
        let _paying = Paying::by(&allowance);
        let mut saver = Saver::new(self.state());
        saver.out.is_fingerprint = true;
        saver.turn_to(self.state(), base.state(), Text::default())?;
        sections::save_definitions(&mut saver, &[], &|command| forwarded_words(command).is_some())?;
        for words in saver.listed.iter().filter_map(|command| forwarded_words(command)) {
            saver.out.count(words.len())?;
            words.iter().try_for_each(|word| saver.out.value(word))?;
        }
        Ok(XxHash3_128::oneshot(&saver.out.into_bytes()))
    }
}

/// The prefix of an alias.
fn forwarded_words(command: &Command) -> Option<&[Value]> {
    let Implementation::Custom(handler) = command.implementation() else { return None };
    Some(handler.forwarding()?.prefix())
}

impl std::fmt::Debug for Writer<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Writer").finish_non_exhaustive()
    }
}
