//! Finding an interpreter's commands by id, and its hidden commands by name.

#![expect(
    clippy::disallowed_types,
    reason = "each record's charge covers its entries, and spare room is given back"
)]

use std::cell::Cell;
use std::collections::BTreeSet;
use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::RandomState;

use super::recent::RecentCommands;
use super::{Command, CommandId, Sharing};
use crate::engine::namespace::{Layered, names};
use crate::{Buffer, Result};

#[derive(Clone, Default)]
pub(crate) struct CommandRegistry {
    /// Shared with the snapshot that the interpreter came from.
    base: Rc<HashMap<CommandId, Command, RandomState>>,
    /// `None` masks a command of the base.
    own: HashMap<CommandId, Option<Command>, RandomState>,
    pub(super) hidden: Layered<Command>,
    /// Each command that has been imported, paired with each command that `namespace import` made of it.
    pub(crate) imports: BTreeSet<(CommandId, CommandId)>,
    /// A filter of the names that some cache found only at a second attempt. A new command can
    /// shadow no others.
    found_afar: [Cell<u64>; 16],
    pub(super) recent: RecentCommands,
    /// While this is not zero, nothing is inlined, so that traces see every command.
    pub(crate) inlining_bans: u32,
}

impl CommandRegistry {
    pub(crate) fn get(&self, id: CommandId) -> Option<&Command> {
        self.own.get(&id).map_or_else(|| self.base.get(&id), Option::as_ref)
    }

    /// The commands that are not those of the snapshot that the interpreter came from.
    pub(crate) fn unfrozen(&self) -> impl Iterator<Item = &Command> {
        self.own.values().flatten()
    }

    pub(crate) fn reserve(&mut self, count: usize) {
        self.own.reserve(count);
    }

    pub(super) fn insert(&mut self, command: Command) {
        self.own.insert(command.id(), Some(command));
    }

    pub(super) fn remove(&mut self, id: CommandId) {
        if self.base.contains_key(&id) {
            self.own.insert(id, None);
        } else {
            self.own.remove(&id);
        }
        if self.own.capacity() > 64 + 8 * self.own.len() {
            self.own.shrink_to_fit();
        }
    }

    /// Forgets the commands that were imported from `id`, and returns them.
    pub(super) fn take_importers(&mut self, id: CommandId) -> Buffer<CommandId> {
        if self.imports.is_empty() {
            return Buffer::new();
        }
        let pairs = self.imports.extract_if((id, CommandId(0))..=(id, CommandId(u64::MAX)), |_| true);
        Buffer::collect_overdrawing(pairs.map(|(_, importer)| importer))
    }

    pub(crate) fn freeze(&mut self) -> Result<()> {
        let base = Rc::make_mut(&mut self.base);
        for (id, command) in std::mem::take(&mut self.own) {
            match command {
                Some(command) => {
                    command.0.sharing.set(Sharing::Shared);
                    base.insert(id, command)
                }
                None => base.remove(&id),
            };
        }
        self.hidden.freeze()
    }

    fn filter_bits(&self, name: &str) -> [(&Cell<u64>, u64); 3] {
        let hash = names::spread(name, 0, 1 << 30);
        [hash >> 20, hash >> 10, hash].map(|bit| (&self.found_afar[bit >> 6 & 15], 1 << (bit & 63)))
    }

    pub(super) fn note_found_afar(&self, name: &str) {
        for (word, bit) in self.filter_bits(name) {
            word.set(word.get() | bit);
        }
    }

    /// Whether a new command called `name` may shadow a cached one. If so, the caller drops all caches.
    pub(super) fn take_may_shadow(&mut self, name: &str) -> bool {
        let may_shadow = self.filter_bits(name).iter().all(|(word, bit)| word.get() & bit != 0);
        if may_shadow {
            self.found_afar = Default::default();
        }
        may_shadow
    }
}
