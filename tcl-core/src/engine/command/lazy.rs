//! Commands written in Tcl that are defined only when one of them is first called.

#![expect(clippy::disallowed_types, reason = "one entry for each name that the host gave")]

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Command, CommandId, Handler, Implementation};
use crate::engine::interp::fresh_stamp;
use crate::{Error, Interp, Result, Step, Text, Value, budget};

/// A script, and the stubs that wait for it, each with the name that the script defines it by.
struct Group {
    script: &'static str,
    stubs: OnceCell<Vec<(String, CommandId)>>,
}

struct Stub(Rc<Group>);

impl Handler for Stub {
    fn call(&self, interp: &mut Interp, command: &Command, words: &[Value]) -> Result<Step> {
        let defined = interp.load_lazy(command)?;
        interp.begin_command(&defined, words)
    }
}

impl Interp {
    /// Defines stubs for `names`, which are taken from the global namespace. The first call of one
    /// evaluates `script` at the global level, and then calls the command that this defined.
    ///
    /// It is as if the script had run at once: a stub that was renamed or hidden gets its definition
    /// where it now stands, and a name that was redefined or deleted stays so.
    ///
    /// ```
    /// let mut interp = tcl_core::Interp::new();
    /// interp.define_lazy(&["up", "down"], "proc up n {incr n}; proc down n {incr n -1}")?;
    /// interp.eval("rename up next; proc down n {return mine}")?;
    /// assert_eq!(interp.eval("next 1")?.to_i64()?, 2);
    /// assert_eq!(interp.eval("down 1")?.text()?, "mine");
    /// assert!(interp.find_command("up").is_none());
    /// # Ok::<(), tcl_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails when the stubs do not fit the budget.
    pub fn define_lazy(&mut self, names: &[&str], script: &'static str) -> Result<()> {
        let group = Rc::new(Group { script, stubs: OnceCell::new() });
        let mut stubs = Vec::with_capacity(names.len());
        for name in names {
            let name = ["::", name.trim_start_matches(':')].concat();
            let id = self.define(&name, Stub(group.clone()))?;
            stubs.push((name, id));
        }
        group.stubs.get_or_init(|| stubs);
        Ok(())
    }

    /// The definition that `command` stands for if it is a stub, or else `command` itself.
    fn load_lazy(&mut self, command: &Command) -> Result<Command> {
        let Some(Stub(group)) = command.handler() else { return Ok(command.clone()) };
        let stubs = group.stubs.get().map_or(&[][..], Vec::as_slice);
        let mut displaced = Vec::new();
        for (name, stub) in stubs {
            match self.find_command(name) {
                Some(occupant) if occupant.id() == *stub => {}
                occupant => displaced.push((name, *stub, occupant)),
            }
        }
        let global = self.global_namespace();
        for occupant in displaced.iter().filter_map(|(_, _, occupant)| occupant.as_ref()) {
            self.move_command(occupant, global, Text::from(format!("::{}", fresh_stamp())), true)?;
        }
        let loaded = self.eval_global(group.script);
        for (name, stub, occupant) in displaced {
            budget::overdrawing(|| self.settle_displaced(name, stub, occupant))?;
        }
        loaded?;
        let defined = self.command(command.id()).or_else(|| {
            let (name, _) = stubs.iter().find(|(_, stub)| *stub == command.id())?;
            self.find_command(name)
        });
        defined
            .filter(|defined| defined.handler::<Stub>().is_none())
            .ok_or_else(|| Error::invalid_command(command.name()))
    }

    /// Hands the new definition of `name` to its stub, and the name back to its occupant.
    fn settle_displaced(&mut self, name: &str, stub: CommandId, occupant: Option<Command>) -> Result<()> {
        if let Some(defined) = self.find_command(name) {
            // The script runs among commands that may have been redefined, and these two are tied to their ids.
            let is_movable =
                !matches!(defined.implementation(), Implementation::Import(_) | Implementation::Coroutine(_));
            if is_movable && self.command(stub).is_some_and(|stub| stub.handler::<Stub>().is_some()) {
                self.revise_command(stub, |record| record.implementation = defined.implementation().clone());
            }
            self.delete_command(defined.id());
        }
        if let Some(occupant) = occupant
            && let Some(parked) = self.command(occupant.id())
            && self.state.namespaces.accepts_members(occupant.namespace())
        {
            self.move_command(&parked, occupant.namespace(), occupant.name().clone(), false)?;
        }
        Ok(())
    }
}
