//! Cutting an interpreter down to what a profile lists.

use tcl_core::{Command, Error, Handler, Interp, NamespaceId, Result, Step, Value};

use super::{Access, Profile, array_of};

/// Stands where an ensemble expects a subcommand that has been taken away.
struct Refusal {
    ensemble: String,
    subcommand: String,
}

impl Handler for Refusal {
    fn call(&self, _: &mut Interp, _: &Command, _: &[Value]) -> Result<Step> {
        let Self { ensemble, subcommand } = self;
        let message = format!("not allowed to invoke subcommand {subcommand} of {ensemble}");
        Err(Error::new(message).with_code(["TCL", "SAFE", "SUBCOMMAND"]))
    }
}

impl Profile {
    pub(crate) fn restrict(&self, interp: &mut Interp) -> Result<()> {
        interp.mark_safe(true);
        if interp.find_command("::package").is_some() {
            interp.invoke(&["::package", "unknown", ""].map(Value::from))?;
        }
        let mut namespaces = vec![interp.global_namespace()];
        let mut visited = 0;
        while let Some(&namespace) = namespaces.get(visited) {
            namespaces.extend(interp.namespace_children(namespace));
            visited += 1;
        }
        for &namespace in namespaces.iter().rev() {
            let had_members = has_members(interp, namespace);
            self.restrict_commands(interp, namespace)?;
            let has_variables = self.restrict_variables(interp, namespace);
            let is_emptied = had_members && !has_variables && !has_members(interp, namespace);
            if is_emptied && namespace != interp.global_namespace() {
                interp.delete_namespace(namespace);
            }
        }
        Ok(())
    }

    fn restrict_commands(&self, interp: &mut Interp, namespace: NamespaceId) -> Result<()> {
        let commands: Vec<_> = interp.commands_in(namespace).cloned().collect();
        for command in commands {
            let name = interp.command_full_name(&command)?.text()?;
            match self.access_to(&name) {
                Access::Exposed => continue,
                Access::Hidden => hide(interp, &name)?,
                Access::Removed => interp.delete_command(command.id()),
            }
            if let Some((ensemble, subcommand)) =
                name.strip_prefix("::tcl::").and_then(|name| name.split_once("::"))
                && self.access(ensemble) != Access::Removed
            {
                interp.define(&name, Refusal { ensemble: ensemble.into(), subcommand: subcommand.into() })?;
            }
        }
        Ok(())
    }

    /// Says whether any are left.
    fn restrict_variables(&self, interp: &mut Interp, namespace: NamespaceId) -> bool {
        let home = interp.namespace_name(namespace);
        let mut has_kept = false;
        interp.retain_variables(namespace, |name, index| {
            let name = [home.trim_end_matches(':'), "::", name].concat();
            let is_kept = match index {
                None => self.variables.iter().any(|listed| array_of(listed) == name),
                Some(index) => {
                    self.variables.contains(&name) || self.variables.contains(&format!("{name}({index})"))
                }
            };
            has_kept |= is_kept;
            is_kept
        });
        has_kept
    }
}

fn has_members(interp: &Interp, namespace: NamespaceId) -> bool {
    interp.commands_in(namespace).next().is_some() || interp.namespace_children(namespace).next().is_some()
}

/// Only global commands can be hidden, so one from a namespace moves there first.
fn hide(interp: &mut Interp, full_name: &str) -> Result<()> {
    let hidden_name = full_name.trim_start_matches(':').replace("::", ":");
    let global_name = ["::", &hidden_name].concat();
    if global_name != full_name {
        interp.rename_command(full_name, &global_name)?;
    }
    interp.hide_command(&hidden_name, &hidden_name)
}
