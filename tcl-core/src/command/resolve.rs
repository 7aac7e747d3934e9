//! From a name to a command, and the cache that call sites keep of that.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::{Command, CommandId, Implementation, Record};
use crate::namespace::names;
use crate::{Builtin, Error, Interp, NamespaceId, Result, Text, Value};

/// Looking for a longer name along a whole path takes too long to go unchecked.
const LONG_NAME: usize = 1024;

/// What a name last meant. It holds the command weakly, since a procedure may call itself.
#[derive(Clone, Default)]
pub struct CommandCache(RefCell<Resolution>);

impl std::fmt::Debug for CommandCache {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("CommandCache").finish_non_exhaustive()
    }
}

#[derive(Clone, Default)]
struct Resolution {
    epoch: u64,
    namespace: NamespaceId,
    name: Value,
    record: Weak<Record>,
}

impl CommandCache {
    #[inline(always)]
    pub(crate) fn get(&self, epoch: u64, namespace: NamespaceId, name: &Value) -> Option<Command> {
        let known = self.0.borrow();
        let is_good = known.epoch == epoch && known.namespace == namespace && known.name.is_identical(name);
        is_good.then(|| known.record.upgrade())?.filter(|record| !record.is_replaced()).map(Command)
    }
}

impl Interp {
    /// The command that `name` means in the current namespace.
    pub fn find_command(&self, name: &str) -> Option<Command> {
        self.find_command_in(self.current_namespace(), name)
    }

    /// The command that `name` means in `namespace`.
    pub fn find_command_in(&self, namespace: NamespaceId, name: &str) -> Option<Command> {
        self.search_command(namespace, name).map(|(command, _)| command.clone())
    }

    /// Also says whether it was found only through the path or the global namespace.
    fn search_command(&self, namespace: NamespaceId, name: &str) -> Option<(&Command, bool)> {
        let namespaces = &self.state.namespaces;
        let (qualifiers, tail) = names::split_tail(name);
        let tail = crate::Key::from(tail);
        let look_in = |start| {
            let home = if qualifiers.is_empty() { start } else { namespaces.descend(start, qualifiers)? };
            namespaces.get(home)?.commands.get(tail)
        };
        if let Some(command) = look_in(namespace) {
            return Some((command, false));
        }
        let path = namespaces.get(namespace).map_or(&[][..], |namespace| &namespace.path);
        crate::budget::accrue(path.len());
        let places = path.iter().copied().filter(|&id| namespaces.is_alive(id)).chain([namespaces.global()]);
        // A script that has run out of budget does not get to use the answer.
        let may_go_on = |_: &NamespaceId| name.len() < LONG_NAME || crate::budget::work(1).is_ok();
        places.take_while(may_go_on).find_map(look_in).map(|command| (command, true))
    }

    /// As [`find_command_in`](Self::find_command_in), remembering the answer in `cache`. An import
    /// may be answered with its origin.
    #[inline]
    pub(crate) fn find_cached(
        &self,
        cache: &CommandCache,
        namespace: NamespaceId,
        name: &Value,
    ) -> Result<Option<Command>> {
        match cache.get(self.state.epochs.commands, namespace, name) {
            None => self.refill(cache, namespace, name),
            known => Ok(known),
        }
    }

    #[inline(never)]
    fn refill(&self, cache: &CommandCache, namespace: NamespaceId, name: &Value) -> Result<Option<Command>> {
        let Some((command, is_afar)) = self.search_command(namespace, &name.text()?) else { return Ok(None) };
        if is_afar {
            self.state.commands.note_found_afar(command.name());
        }
        // A call through an import goes straight to its origin, unless a trace must see it.
        let origin = self.origin_of(command);
        let command = if command.is_traced() || origin.is_hidden() { command } else { &origin };
        // A name that holds bytecode, or may come to share this site's, would never be freed.
        if name.is_plain_text() && !name.as_str().is_some_and(|name| name.contains(['$', '[', '\\'])) {
            let epoch = self.state.epochs.commands;
            cache.0.replace(Resolution {
                epoch,
                namespace,
                name: name.clone(),
                record: Rc::downgrade(&command.0),
            });
        }
        Ok(Some(command.clone()))
    }

    /// The command with this id, if it still exists.
    pub fn command(&self, id: CommandId) -> Option<Command> {
        self.state.commands.get(id).cloned()
    }

    /// The commands that stand in `namespace`.
    pub fn commands_in(&self, namespace: NamespaceId) -> impl Iterator<Item = &Command> {
        self.state
            .namespaces
            .get(namespace)
            .into_iter()
            .flat_map(|home| home.commands.iter().map(|(_, command)| command))
    }

    /// A command's fully qualified name.
    ///
    /// # Errors
    /// Fails when the name does not fit the budget.
    pub fn command_full_name(&self, command: &Command) -> Result<Value> {
        match self.state.namespaces.get(command.namespace()) {
            Some(home) => home.qualify(command.name()),
            None => Ok(command.name().into()),
        }
    }

    /// The command at the end of a chain of imports.
    pub(crate) fn origin_of(&self, command: &Command) -> Command {
        let mut origin = command;
        while let Implementation::Import(target) = origin.implementation()
            && let Some(target) = self.state.commands.get(*target)
        {
            crate::budget::accrue(1);
            origin = target;
        }
        origin.clone()
    }

    /// The built-in that `name`, with `subcommand` if it is an ensemble, is sure to mean in
    /// `namespace` until the inlining epoch changes.
    pub(crate) fn find_inlinable(
        &self,
        namespace: NamespaceId,
        name: &str,
        subcommand: Option<&Text>,
    ) -> Option<(&'static Builtin, bool)> {
        if self.state.commands.inlining_bans > 0 {
            return None;
        }
        let (command, _) = self.search_command(namespace, name)?;
        // Other relative names could come to mean something else without the epoch changing.
        let is_stable = name.starts_with("::")
            || name.starts_with("tcl::mathfunc::")
            || command.namespace() == self.global_namespace() && !names::is_qualified(name);
        match command.implementation() {
            _ if !is_stable || command.is_traced() => None,
            Implementation::Builtin(builtin) => Some((builtin, false)),
            Implementation::Ensemble(ensemble) => {
                let home = self.state.namespaces.get(ensemble.namespace)?;
                let chosen = ensemble.builtin_subcommand(home, subcommand?)?;
                let target = home.commands.get(chosen.name)?;
                let is_intact = matches!(target.implementation(), Implementation::Builtin(found) if std::ptr::eq(*found, chosen));
                (is_intact && !target.is_traced()).then_some((chosen, true))
            }
            _ => None,
        }
    }

    /// Code compiled for one namespace can run in any other that has the same key.
    #[inline]
    pub(crate) fn inlining_key(&self, id: NamespaceId) -> NamespaceId {
        let namespaces = &self.state.namespaces;
        let shadows = |id| namespaces.get(id).is_some_and(|namespace| namespace.shadows_builtin);
        let is_plain = id == namespaces.global()
            || namespaces
                .get(id)
                .is_some_and(|home| !home.shadows_builtin && !home.path.iter().copied().any(shadows));
        if is_plain { namespaces.global() } else { id }
    }
}

impl Error {
    pub(crate) fn unknown_command(name: &str) -> Self {
        Self::new(format!("unknown command \"{name}\"")).with_code(["TCL", "LOOKUP", "COMMAND", name])
    }

    /// `invalid command name "NAME"`.
    pub fn invalid_command(name: &str) -> Self {
        Self::new(format!("invalid command name \"{name}\"")).with_code(["TCL", "LOOKUP", "COMMAND", name])
    }
}
