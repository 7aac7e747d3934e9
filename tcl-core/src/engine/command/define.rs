//! Making, replacing, renaming and deleting commands.

use std::cell::Cell;
use std::rc::Rc;

use super::ensemble::Ensemble;
use super::trace::Event;
use super::{Command, CommandId, Handler, Implementation, Record, Sharing};
use crate::base::pause::Hold;
use crate::engine::builtin::Action;
use crate::engine::interp::fresh_stamp;
use crate::engine::namespace::names;
use crate::{Buffer, Builtin, Charge, Error, Interp, NamespaceId, Result, Step, Text, Value, budget};

/// A record, and its entry in the registry.
const RECORD_BYTES: usize = size_of::<Record>() + 80;

struct Closure<F>(F);

impl<F: Fn(&mut Interp, &[Value]) -> Result<Value> + 'static> Handler for Closure<F> {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        let (name, arguments) = words.split_at(1);
        // Forks share the closure, and so whatever it has borrowed or locked.
        let _held = Hold::set(true);
        let result = self.0(interp, arguments);
        // The host's time is not metered.
        budget::look_again();
        let result = interp.import_from_host(result);
        result.map(Step::from).map_err(|error| error.complete_usage(name, "?arg ...?"))
    }
}

impl Record {
    /// That of a new command, which is exposed and has no traces.
    #[inline]
    pub(super) fn new(namespace: NamespaceId, name: Text, implementation: Implementation) -> Result<Self> {
        Ok(Self {
            id: CommandId(fresh_stamp()),
            name,
            namespace,
            is_hidden: false,
            is_dying: Cell::new(false),
            implementation,
            traces: None,
            is_traced: false,
            sharing: Cell::new(Sharing::Exclusive),
            _charge: Charge::new(RECORD_BYTES)?,
        })
    }
}

impl Interp {
    /// Defines each command of a static table. Names are taken from the global namespace.
    ///
    /// # Errors
    /// Fails when the commands do not fit the budget.
    pub fn install(&mut self, builtins: &'static [Builtin]) -> Result<()> {
        self.install_in(self.global_namespace(), builtins)
    }

    pub(crate) fn install_in(&mut self, namespace: NamespaceId, builtins: &'static [Builtin]) -> Result<()> {
        for builtin in builtins.iter().filter(|builtin| !matches!(builtin.action, Action::Forward(_))) {
            let (home, name) = self.place_for(namespace, builtin.name)?;
            let implementation = match builtin.action {
                Action::Ensemble(inner, subcommands) => {
                    let inner = self.state.namespaces.ensure(namespace, inner)?;
                    self.reserve_commands(inner, subcommands.len())?;
                    self.install_in(inner, subcommands)?;
                    if let Some(inner) = self.state.namespaces.get_mut(inner) {
                        inner.exports = Buffer::from_slice(&["*".into()])?;
                    }
                    Implementation::Ensemble(Rc::new(Ensemble::builtin(inner, subcommands, builtin.is_exact)))
                }
                _ => Implementation::Builtin(builtin),
            };
            self.create_command(home, name, implementation)?;
        }
        Ok(())
    }

    /// Makes room for `count` more commands in a namespace, which spares its table from growing in steps.
    pub(crate) fn reserve_commands(&mut self, namespace: NamespaceId, count: usize) -> Result<()> {
        self.state.namespaces.get_mut(namespace).map_or(Ok(()), |home| home.commands.reserve(count))
    }

    /// Defines a command, replacing any of that name. An unqualified name is global; a qualified one
    /// is taken from the current namespace, and missing namespaces are made.
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn define(&mut self, name: &str, handler: impl Handler) -> Result<CommandId> {
        let start =
            if names::is_qualified(name) { self.current_namespace() } else { self.global_namespace() };
        let (home, name) = self.place_for(start, name)?;
        self.create_command(home, name, Implementation::Custom(Rc::new(handler)))
    }

    /// As [`define`](Self::define), from a closure that gets the arguments after the command's name.
    ///
    /// # Errors
    /// Fails when the command does not fit the budget.
    pub fn define_fn(
        &mut self,
        name: &str,
        handler: impl Fn(&mut Interp, &[Value]) -> Result<Value> + 'static,
    ) -> Result<CommandId> {
        self.define(name, Closure(handler))
    }

    /// The namespace and simple name for a new command, making the namespaces that `name` needs.
    pub(crate) fn place_for(&mut self, start: NamespaceId, name: &str) -> Result<(NamespaceId, Text)> {
        if let Some(name) = Text::short(name).filter(names::is_plainly_simple) {
            return Ok((start, name));
        }
        let (qualifiers, tail) = names::split_tail(name);
        Ok((self.state.namespaces.ensure(start, qualifiers)?, Text::new(tail)?))
    }

    fn command_at(&self, namespace: NamespaceId, name: &Text) -> Option<&Command> {
        self.state.namespaces.get(namespace)?.commands.get(name)
    }

    /// Makes a command. One that it replaces is deleted, and leaves it its importers.
    pub(crate) fn create_command(
        &mut self,
        namespace: NamespaceId,
        name: Text,
        implementation: Implementation,
    ) -> Result<CommandId> {
        budget::work(10)?;
        let record = Record::new(namespace, name, implementation)?;
        let (id, name) = (record.id, &record.name);
        let mut importers = Buffer::new();
        if let Some(old) = self.command_at(namespace, name).cloned() {
            importers = self.state.commands.take_importers(old.id());
            self.delete_command(old.id());
            // A callback may have made the source an import of an importer, and imports must never form a loop.
            if let Implementation::Import(source) = record.implementation
                && self.command(source).is_none_or(|source| self.state.is_dangling(&source))
            {
                std::mem::take(&mut importers).iter().for_each(|&importer| self.delete_command(importer));
            }
            // A deletion callback may have taken the name again, and could do so for ever.
            if let Some(usurper) = self.command_at(namespace, name).cloned() {
                self.unlist(&usurper);
                self.forget_import(&usurper);
            }
        }
        for &importer in importers.iter() {
            budget::accrue(20);
            if self
                .revise_command(importer, |record| record.implementation = Implementation::Import(id))
                .is_some()
            {
                self.state.commands.imports.insert((id, importer));
            }
        }
        if !self.state.namespaces.accepts_members(namespace) {
            return Err(Error::new(message!("can't create \"{name}\": unknown namespace"))
                .with_code(["TCL", "VALUE", "COMMAND"]));
        }
        self.list(record)?;
        Ok(id)
    }

    /// Puts a record under its name, which is free or has an older record of the same command.
    pub(super) fn list(&mut self, record: Record) -> Result<Command> {
        record.sharing.set(Sharing::Exclusive);
        let command = Command(Rc::new(record));
        let name = command.name();
        let global = self.global_namespace();
        let shadows = command.namespace() != global
            && self.command_at(global, name).is_some_and(Command::may_be_inlined);
        let state = &mut *self.state;
        if command.is_hidden() {
            state.commands.hidden.insert(name.clone(), command.clone())?;
        } else if let Some(home) = state.namespaces.get_mut(command.namespace()) {
            home.commands.insert(name.clone(), command.clone())?;
            home.version = fresh_stamp();
            home.shadows_builtin |= shadows;
            if shadows || home.name == "mathfunc" || command.may_be_inlined() {
                state.epochs.outdate_inlining();
            } else if state.commands.take_may_shadow(name) {
                state.epochs.commands = fresh_stamp();
            }
        }
        state.commands.insert(command.clone());
        if command.may_be_inlined() && command.namespace() == global {
            self.state.namespaces.note_new_builtin(name);
        }
        Ok(command)
    }

    /// Makes every cache forget a record.
    fn retire(&mut self, command: &Command) {
        if command.may_be_inlined() {
            self.state.epochs.outdate_inlining();
        } else if command.0.sharing.get() == Sharing::Shared
            || matches!(command.implementation(), Implementation::Import(_))
            || matches!(command.implementation(), Implementation::Ensemble(ensemble) if ensemble.is_planned.get())
        {
            self.state.epochs.commands = fresh_stamp();
        }
        if command.0.sharing.get() == Sharing::Exclusive {
            command.0.sharing.set(Sharing::Replaced);
        }
    }

    pub(super) fn unlist(&mut self, command: &Command) {
        self.retire(command);
        self.state.commands.remove(command.id());
        if command.is_hidden() {
            self.state.commands.hidden.remove(command.name());
        } else if let Some(home) = self.state.namespaces.get_mut(command.namespace()) {
            home.commands.remove(command.name());
            home.version = fresh_stamp();
        }
    }

    /// Replaces a command's record with a changed copy that keeps its name and place.
    pub(crate) fn revise_command(
        &mut self,
        id: CommandId,
        change: impl FnOnce(&mut Record),
    ) -> Option<Command> {
        let old = self.command(id)?;
        let mut record = Record::clone(&old.0);
        change(&mut record);
        self.retire(&old);
        budget::overdrawing(|| self.list(record)).ok()
    }

    /// Gives a command a name that is free.
    pub(super) fn move_command(
        &mut self,
        command: &Command,
        namespace: NamespaceId,
        name: Text,
        is_hidden: bool,
    ) -> Result<Command> {
        let record = Record { namespace, name, is_hidden, ..Record::clone(&command.0) };
        self.unlist(command);
        budget::overdrawing(|| self.list(record))
    }

    /// Renames a command as `rename` does, deleting it if `new_name` is empty.
    ///
    /// # Errors
    /// Fails when there is no such command, or the new name is taken.
    pub fn rename_command(&mut self, old_name: &str, new_name: &str) -> Result<()> {
        // In a rename trace, the former name leads to an outdated record.
        let Some(command) = self.find_command(old_name).and_then(|found| self.command(found.id())) else {
            let verb = if new_name.is_empty() { "delete" } else { "rename" };
            return Err(Error::new(message!("can't {verb} \"{old_name}\": command doesn't exist"))
                .with_code(["TCL", "LOOKUP", "COMMAND", old_name]));
        };
        if new_name.is_empty() {
            self.delete_command(command.id());
            return Ok(());
        }
        let (home, name) = self.place_for(self.current_namespace(), new_name)?;
        if !self.state.namespaces.accepts_members(home) {
            return Err(Error::new(message!("can't rename to \"{new_name}\": bad command name"))
                .with_code(["TCL", "VALUE", "COMMAND"]));
        }
        if self.command_at(home, &name).is_some() {
            return Err(Error::new(message!("can't rename to \"{new_name}\": command already exists"))
                .with_code(["TCL", "OPERATION", "RENAME", "TARGET_EXISTS"]));
        }
        let renamed = self.move_command(&command, home, name, false)?;
        if let Implementation::Custom(handler) = renamed.implementation()
            && let Err(refusal) = handler.on_rename(self, &renamed)
        {
            if let Some(renamed) = self.command(command.id())
                && self.command_at(command.namespace(), command.name()).is_none()
            {
                self.move_command(&renamed, command.namespace(), command.name().clone(), false)?;
            }
            return Err(refusal);
        }
        self.run_rename_traces(&command, &renamed);
        Ok(())
    }

    /// Calls `work` while a renamed command can still be found as `former`, its old record, says.
    pub(super) fn with_former_name(&mut self, former: &Command, work: impl FnOnce(&mut Self)) {
        let (namespace, name) = (former.namespace(), former.name());
        if let Some(home) =
            self.state.namespaces.get_mut(namespace).filter(|home| home.commands.get(name).is_none())
        {
            let _ = home.commands.insert(name.clone(), former.clone());
        }
        work(self);
        if self.command_at(namespace, name).is_some_and(|found| Rc::ptr_eq(&found.0, &former.0))
            && let Some(home) = self.state.namespaces.get_mut(namespace)
        {
            home.commands.remove(name);
            home.version = fresh_stamp();
        }
        self.retire(former);
    }

    /// Deletes a command, exposed or hidden, and those imported from it.
    pub fn delete_command(&mut self, id: CommandId) {
        let (mut first, mut pending) = (Some(id), Buffer::new());
        while let Some(id) = first.take().or_else(|| pending.pop()) {
            let Some(command) = self.run_deletion_callbacks(id) else { continue };
            let importers = self.state.commands.take_importers(id);
            if !importers.is_empty() {
                // The importers go first, so that their traces can still call it.
                self.revise_command(id, |record| record.is_dying.set(true));
                pending.push_overdrawing(id);
                importers.iter().for_each(|&importer| pending.push_overdrawing(importer));
                continue;
            }
            self.unlist(&command);
            self.forget_import(&command);
        }
    }

    pub(super) fn forget_import(&mut self, command: &Command) {
        if let Implementation::Import(source) = *command.implementation() {
            self.state.commands.imports.remove(&(source, command.id()));
        }
    }

    /// Returns the command as it stands afterwards, unless a callback has deleted it.
    fn run_deletion_callbacks(&mut self, id: CommandId) -> Option<Command> {
        let command = self.command(id)?;
        let has_callback =
            matches!(command.implementation(), Implementation::Custom(_) | Implementation::Coroutine(_));
        if command.0.is_dying.get() || !has_callback && command.traces().is_empty() {
            return Some(command);
        }
        let is_shared = command.0.sharing.get() == Sharing::Shared;
        let command = if is_shared { self.revise_command(id, |_| ())? } else { command };
        command.0.is_dying.set(true);
        if !command.traces().is_empty() {
            self.run_naming_traces(&command, Value::EMPTY, Event::Delete);
        }
        match command.implementation() {
            Implementation::Custom(handler) => handler.on_delete(self, &command),
            Implementation::Coroutine(coroutine) => self.discard_coroutine(*coroutine),
            _ => {}
        }
        self.command(id)
    }
}
