//! Hidden commands, which stand outside every namespace so that no script can name them.

use super::Command;
use crate::engine::namespace::names;
use crate::{Error, Interp, Key, Result, Text};

impl Interp {
    /// Hides the global command `name` as `hidden_name`. Code that was compiled, or is running,
    /// loses it too.
    ///
    /// # Errors
    /// Fails when there is no such global command, or the hidden name is qualified or taken.
    pub fn hide_command(&mut self, name: &str, hidden_name: &str) -> Result<()> {
        let global = self.global_namespace();
        if names::is_qualified(hidden_name) {
            return Err(Error::new("cannot use namespace qualifiers in hidden command token (rename)")
                .with_code(["TCL", "VALUE", "HIDDENTOKEN"]));
        }
        let command = self.find_command_in(global, name).ok_or_else(|| Error::unknown_command(name))?;
        // In a rename trace, the former name leads to an outdated record.
        let command = self.command(command.id()).ok_or_else(|| Error::unknown_command(name))?;
        if command.namespace() != global {
            return Err(Error::new("can only hide global namespace commands (use rename then hide)")
                .with_code(["TCL", "HIDE", "NON_GLOBAL"]));
        }
        if self.find_hidden(hidden_name).is_some() {
            return Err(Error::new(message!("hidden command named \"{hidden_name}\" already exists"))
                .with_code(["TCL", "HIDE", "ALREADY_HIDDEN"]));
        }
        self.move_command(&command, global, Text::new(hidden_name)?, true).map(drop)
    }

    /// Exposes the hidden command `hidden_name` as the global command `name`.
    ///
    /// # Errors
    /// Fails when there is no such hidden command, or the name is qualified or taken.
    pub fn expose_command(&mut self, hidden_name: &str, name: &str) -> Result<()> {
        let global = self.global_namespace();
        if names::is_qualified(name) {
            return Err(Error::new("cannot expose to a namespace (use expose to toplevel, then rename)")
                .with_code(["TCL", "EXPOSE", "NON_GLOBAL"]));
        }
        let command = self.find_hidden(hidden_name).ok_or_else(|| {
            Error::new(message!("unknown hidden command \"{hidden_name}\"")).with_code([
                "TCL",
                "LOOKUP",
                "HIDDENTOKEN",
                hidden_name,
            ])
        })?;
        if self.state.namespaces.get(global).is_some_and(|global| global.commands.get(name).is_some()) {
            return Err(Error::new(message!("exposed command \"{name}\" already exists")).with_code([
                "TCL",
                "EXPOSE",
                "COMMAND_EXISTS",
            ]));
        }
        self.move_command(&command, global, Text::new(name)?, false).map(drop)
    }

    /// The hidden command called `name`.
    pub fn find_hidden<'k>(&self, name: impl Into<Key<'k>>) -> Option<Command> {
        self.state.commands.hidden.get(name).cloned()
    }

    /// The hidden commands.
    pub fn hidden_commands(&self) -> impl Iterator<Item = &Command> {
        self.state.commands.hidden.iter().map(|(_, command)| command)
    }
}
