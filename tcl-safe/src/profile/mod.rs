//! Profiles: the lists of what a safe interpreter contains.

mod lists;
mod restrict;

use std::collections::{BTreeMap, BTreeSet};

use tcl_core::{Interp, Result};

/// What becomes of a command in a safe interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// Its scripts can call it.
    Exposed,
    /// Only a trusted ancestor can, with `interp invokehidden`. One from a namespace is hidden under
    /// a name such as `tcl:file:exists`.
    Hidden,
    /// It is deleted.
    Removed,
}

/// An allow-list of the commands and variables of a safe interpreter. Whatever it does not name is
/// removed, and what it names but the host does not have is simply absent.
///
/// A command is named as from the global namespace. `string length`, for a subcommand of a built-in
/// ensemble, is short for `::tcl::string::length`.
///
/// ```
/// use tcl_core::Interp;
/// use tcl_safe::Profile;
///
/// let mut interp = Interp::new();
/// tcl_interp::install(&mut interp, |_| Ok(()))?;
/// Profile::default().remove("clock").remove("info cmdcount").hide("after").install(&mut interp);
///
/// interp.eval("interp create -safe guest")?;
/// assert!(interp.eval("guest eval {::tcl::clock::seconds}").is_err());
/// assert!(interp.eval("guest eval {info cmdcount}").is_err());
/// assert!(interp.eval("guest invokehidden after info").is_ok());
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// By fully qualified name, as are the variables.
    commands: BTreeMap<String, Access>,
    variables: BTreeSet<String>,
}

/// The global commands that tclsh 8.6.13 exposes and hides in a safe interpreter.
impl Default for Profile {
    fn default() -> Self {
        let mut profile = Self::tcl85();
        profile.list(&[("", lists::GLOBAL_86)], Access::Exposed);
        profile.list(lists::HELPERS_86, Access::Exposed);
        lists::VARIABLES_86.split(' ').fold(profile, Self::keep_variable)
    }
}

impl Profile {
    /// A profile that allows nothing.
    pub fn empty() -> Self {
        Self { commands: BTreeMap::new(), variables: BTreeSet::new() }
    }

    /// The global commands of a safe interpreter in Tcl 8.5: no coroutines, `try`, objects or `zlib`.
    pub fn tcl85() -> Self {
        let mut profile = Self::empty();
        profile.list(&[("", lists::GLOBAL_85)], Access::Exposed);
        profile.list(lists::HELPERS_85, Access::Exposed);
        profile.list(&[("", lists::GLOBAL_HIDDEN)], Access::Hidden);
        profile.list(lists::HELPERS_HIDDEN, Access::Hidden);
        lists::VARIABLES_85.split(' ').fold(profile, Self::keep_variable)
    }

    fn list(&mut self, helpers: &[(&str, &str)], access: Access) {
        for (namespace, names) in helpers {
            self.commands.extend(names.split(' ').map(|name| ([namespace, "::", name].concat(), access)));
        }
    }

    /// Lets scripts call `command`. The subcommands of an ensemble have to be exposed one by one.
    #[must_use]
    pub fn expose(mut self, command: &str) -> Self {
        self.commands.insert(qualify_command(command), Access::Exposed);
        self
    }

    /// Hides `command`, and with it the listed subcommands, which scripts could otherwise still call.
    #[must_use]
    pub fn hide(mut self, command: &str) -> Self {
        let name = qualify_command(command);
        let helpers = self.commands.iter_mut().filter(|(helper, _)| is_helper_of(&name, helper));
        helpers.for_each(|(_, access)| *access = Access::Hidden);
        self.commands.insert(name, Access::Hidden);
        self
    }

    /// Takes `command` off the list with its subcommands, or all the commands under a namespace.
    #[must_use]
    pub fn remove(mut self, command: &str) -> Self {
        let name = qualify_command(command);
        self.commands.retain(|other, _| *other != name && !is_helper_of(&name, other));
        self
    }

    /// Keeps a variable, a whole array, or one element such as `tcl_platform(os)`.
    #[must_use]
    pub fn keep_variable(mut self, name: &str) -> Self {
        self.variables.insert(qualify(name));
        self
    }

    /// Takes a variable or an element off the list.
    #[must_use]
    pub fn remove_variable(mut self, name: &str) -> Self {
        let name = qualify(name);
        self.variables.retain(|other| *other != name && array_of(other) != name);
        self
    }

    /// What becomes of `command`.
    pub fn access(&self, command: &str) -> Access {
        self.access_to(&qualify_command(command))
    }

    fn access_to(&self, full_name: &str) -> Access {
        self.commands.get(full_name).copied().unwrap_or(Access::Removed)
    }

    /// The commands that are exposed or hidden, by their fully qualified names, in order.
    pub fn commands(&self) -> impl Iterator<Item = (&str, Access)> {
        self.commands.iter().map(|(name, &access)| (name.as_str(), access))
    }

    /// Has the safe children that the current interpreter makes from now on, and all their
    /// descendants, follow this profile.
    pub fn install(self, interp: &mut Interp) {
        tcl_interp::set_safe_policy(interp, move |prototype| self.restrict(prototype));
    }

    /// Makes the current interpreter itself safe, and [installs](Self::install) the profile for its
    /// children. Call it before the interpreter runs any script that is not trusted.
    ///
    /// # Errors
    /// Fails when the changes do not fit the budget.
    pub fn apply(&self, interp: &mut Interp) -> Result<()> {
        self.clone().install(interp);
        self.restrict(interp)
    }
}

fn qualify(name: &str) -> String {
    ["::", name.trim_start_matches(':')].concat()
}

fn qualify_command(name: &str) -> String {
    if name.contains(' ') { ["::tcl::", &name.replace(' ', "::")].concat() } else { qualify(name) }
}

/// Whether `helper` stands in the namespace called `name`, or in that of the built-in ensemble `name`.
fn is_helper_of(name: &str, helper: &str) -> bool {
    let is_inside = |helper: &str| helper.strip_prefix(name).is_some_and(|rest| rest.starts_with("::"));
    is_inside(helper) || helper.strip_prefix("::tcl").is_some_and(is_inside)
}

fn array_of(variable: &str) -> &str {
    variable.split_once('(').map_or(variable, |(array, _)| array)
}
