//! From a name to a command, and the cache that call sites keep of that.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::{Command, CommandId, Implementation, Record};
use crate::engine::interp::State;
use crate::engine::namespace::names;
use crate::{Builtin, Error, Interp, Key, NamespaceId, Result, Text, Value};

/// Looking for a longer name along a whole path takes too long to go unchecked.
const LONG_NAME: usize = 1024;

/// What a name last meant. It holds the command weakly, since a procedure may call itself.
#[derive(Clone, Default)]
pub(crate) struct CommandCache(RefCell<Resolution>);

#[derive(Clone, Default)]
struct Resolution {
    epoch: u64,
    namespace: NamespaceId,
    name: Value,
    record: Weak<Record>,
    /// The name means the same in every namespace.
    is_absolute: bool,
    /// The only namespace on the path, if the name is a simple one that was not found at home.
    path: Option<NamespaceId>,
}

impl CommandCache {
    /// The command that `name` means in `namespace`, if that is known.
    #[inline(always)]
    pub(crate) fn find(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        let known = &mut *self.0.try_borrow_mut().ok()?;
        let is_good = known.epoch == state.epochs.commands
            && known.name.is_identical(name)
            && (known.namespace == namespace || known.is_absolute || known.move_to(state, namespace));
        if is_good { known.command() } else { None }
    }

    /// The command that `name`, which has its text, means in `namespace`. An import may be answered
    /// with its origin.
    #[inline(always)]
    pub(crate) fn look_up(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        match self.find(state, namespace, name) {
            None => self.look_further(state, namespace, name),
            found => found,
        }
    }

    /// As [`find`](Self::find), also for another value with the same text.
    #[inline(always)]
    fn find_by_text(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        let known = self.0.try_borrow().ok()?;
        let is_good = known.epoch == state.epochs.commands
            && (known.is_absolute || known.namespace == namespace)
            && (known.name.is_identical(name) || !name.is_inline() && known.name.as_str() == name.as_str());
        if is_good { known.command() } else { None }
    }

    #[inline(never)]
    fn look_further(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        let has_met_another = self.0.try_borrow().is_ok_and(|known| known.epoch == state.epochs.commands);
        let Some(shared) = has_met_another.then(|| state.commands.recent.place_of(namespace, name)).flatten()
        else {
            return self.refill(state, namespace, name);
        };
        shared.find_by_text(state, namespace, name).or_else(|| {
            let command = self.refill(state, namespace, name)?;
            crate::budget::forgiving(|| shared.0.borrow_mut().clone_from(&self.0.borrow()));
            Some(command)
        })
    }

    #[inline(never)]
    fn refill(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        crate::budget::forgiving(|| self.search(state, namespace, name))
    }

    #[inline(always)]
    fn search(&self, state: &State, namespace: NamespaceId, name: &Value) -> Option<Command> {
        let text = name.cheap_text()?;
        let (command, is_afar) = state.search_named(namespace, &text)?;
        if is_afar {
            state.commands.note_found_afar(command.name());
        }
        // A call through an import goes straight to its origin, unless a trace must see it.
        let origin = state.origin_of(command);
        let command = if command.is_traced() || origin.is_hidden() { command.clone() } else { origin };
        if names::may_be_cached(&text) {
            let home = state.namespaces.get(namespace).filter(|_| is_afar && names::is_plainly_simple(&text));
            let known = &mut *self.0.borrow_mut();
            (known.epoch, known.namespace, known.name) = (state.epochs.commands, namespace, name.clone());
            known.record = Rc::downgrade(&command.0);
            known.is_absolute = text.starts_with("::");
            known.path = home.and_then(|home| <[_; 1]>::try_from(&home.path[..]).ok()).map(|[only]| only);
        }
        Some(command)
    }
}

impl Resolution {
    #[inline(always)]
    fn command(&self) -> Option<Command> {
        let record = self.record.upgrade()?;
        if record.is_replaced() { None } else { Some(Command(record)) }
    }

    /// Says whether the name means the same in `namespace`, and if so takes that for its own. Each
    /// object has a namespace, and one method's code runs in them all.
    #[inline(never)]
    fn move_to(&mut self, state: &State, namespace: NamespaceId) -> bool {
        let is_alike = self.path.zip(state.namespaces.get(namespace)).is_some_and(|(path, home)| {
            home.path[..] == [path]
                && self.name.cheap_text().is_some_and(|name| home.commands.get(&name).is_none())
        });
        if is_alike {
            self.namespace = namespace;
        }
        is_alike
    }
}

impl State {
    #[inline]
    fn search_named(&self, namespace: NamespaceId, name: &Text) -> Option<(&Command, bool)> {
        if names::is_plainly_simple(name) {
            self.search_beneath(namespace, "", name.into(), false)
        } else {
            self.search_command(namespace, name)
        }
    }

    /// Also says whether it was found only through the path or the global namespace.
    fn search_command(&self, namespace: NamespaceId, name: &str) -> Option<(&Command, bool)> {
        let (qualifiers, tail) = names::split_tail(name);
        self.search_beneath(namespace, qualifiers, tail.into(), name.len() >= LONG_NAME)
    }

    fn search_beneath(
        &self,
        namespace: NamespaceId,
        qualifiers: &str,
        tail: Key<'_>,
        is_long: bool,
    ) -> Option<(&Command, bool)> {
        let namespaces = &self.namespaces;
        let look_in = |start| namespaces.get(namespaces.descend(start, qualifiers)?)?.commands.get(tail);
        if let Some(command) = look_in(namespace) {
            return Some((command, false));
        }
        let path = namespaces.get(namespace).map_or(&[][..], |namespace| &namespace.path);
        crate::budget::accrue(path.len());
        let places = path.iter().copied().filter(|&id| namespaces.is_alive(id)).chain([namespaces.global()]);
        // A script that has run out of budget does not get to use the answer.
        let may_go_on = |_: &NamespaceId| !is_long || crate::budget::work(1).is_ok();
        places.take_while(may_go_on).find_map(look_in).map(|command| (command, true))
    }

    /// The command at the end of a chain of imports.
    pub(crate) fn origin_of(&self, command: &Command) -> Command {
        let mut origin = command;
        while let Implementation::Import(target) = origin.implementation()
            && let Some(target) = self.commands.get(*target)
        {
            crate::budget::accrue(1);
            origin = target;
        }
        origin.clone()
    }

    /// Whether it is an import whose chain leads to a command that is gone.
    pub(super) fn is_dangling(&self, command: &Command) -> bool {
        matches!(self.origin_of(command).implementation(), Implementation::Import(_))
    }

    /// Code compiled for one namespace can run in any other that has the same key.
    #[inline]
    pub(crate) fn inlining_key(&self, id: NamespaceId) -> NamespaceId {
        let namespaces = &self.namespaces;
        let Some(home) = namespaces.get(id) else { return id };
        let shadows = |id| namespaces.get(id).is_some_and(|namespace| namespace.shadows_builtin);
        let is_plain =
            id == namespaces.global() || !home.shadows_builtin && !home.path.iter().copied().any(shadows);
        home.plain_at.set(if is_plain { self.epochs.inlining } else { 0 });
        if is_plain { namespaces.global() } else { id }
    }
}

impl Interp {
    /// The command that `name` means in the current namespace.
    pub fn find_command(&self, name: &str) -> Option<Command> {
        self.find_command_in(self.current_namespace(), name)
    }

    /// The command that `name` means in `namespace`.
    pub fn find_command_in(&self, namespace: NamespaceId, name: &str) -> Option<Command> {
        self.state.search_command(namespace, name).map(|(command, _)| command.clone())
    }

    /// As [`find_command_in`](Self::find_command_in), and quicker.
    #[inline]
    pub(crate) fn find_named(&self, namespace: NamespaceId, name: &Text) -> Option<Command> {
        self.state.search_named(namespace, name).map(|(command, _)| command.clone())
    }

    /// As [`find_named`](Self::find_named), for a call. An import may be answered with its origin.
    #[inline]
    pub(crate) fn find_to_call(&self, namespace: NamespaceId, name: &Text) -> Option<Command> {
        let state = &*self.state;
        let is_simple = names::is_plainly_simple(name);
        match (!is_simple).then(|| state.commands.recent.place_of(namespace, name.as_value())).flatten() {
            Some(cache) => cache
                .find_by_text(state, namespace, name.as_value())
                .or_else(|| cache.refill(state, namespace, name.as_value())),
            None => self.find_named(namespace, name),
        }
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
        let (command, _) = self.state.search_command(namespace, name)?;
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
}

impl Error {
    pub(crate) fn unknown_command(name: &str) -> Self {
        Self::new(message!("unknown command \"{name}\"")).with_code(["TCL", "LOOKUP", "COMMAND", name])
    }

    /// `invalid command name "NAME"`.
    pub fn invalid_command(name: &str) -> Self {
        Self::new(message!("invalid command name \"{name}\"")).with_code(["TCL", "LOOKUP", "COMMAND", name])
    }
}
