//! Extensions that the host registers from Rust, for scripts to `load` and `unload`.

use std::rc::Rc;

use tcl_core::{Error, Interp, InterpId, Result, Text};

use crate::calls::manage;
use crate::node::Node;
use crate::setup::{Recipe, Setup};

/// An extension with a full entry point, and perhaps one that is fit for safe interpreters.
///
/// ```
/// use tcl_core::{Interp, Value};
/// use tcl_interp::Plugin;
///
/// let mut interp = Interp::new();
/// tcl_interp::install(&mut interp, |_| Ok(()))?;
/// let greeter = Plugin::new("Greeter", |interp| {
///     interp.define_fn("greet", |_, _| Ok(Value::from("hello"))).map(drop)
/// });
/// tcl_interp::register_plugin(&mut interp, greeter.on_unload(|interp| interp.rename_command("greet", "")));
///
/// assert_eq!(interp.eval("load {} Greeter; greet")?.text()?, "hello");
/// assert_eq!(interp.eval("unload {} Greeter; info commands greet")?.text()?, "");
/// # Ok::<(), tcl_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Plugin {
    name: String,
    load: Recipe,
    load_safely: Option<Recipe>,
    unload: Option<Recipe>,
}

impl Plugin {
    /// `load` runs in each trusted interpreter that loads it. Scripts may give `name` in any case.
    pub fn new(name: &str, load: impl Fn(&mut Interp) -> Result<()> + 'static) -> Self {
        Self { name: name.to_owned(), load: Rc::new(load), load_safely: None, unload: None }
    }

    /// The entry point for safe interpreters, which cannot load an extension that has none.
    #[must_use]
    pub fn on_safe_load(self, load: impl Fn(&mut Interp) -> Result<()> + 'static) -> Self {
        Self { load_safely: Some(Rc::new(load)), ..self }
    }

    /// Undoes either entry point. An extension without this cannot be unloaded.
    #[must_use]
    pub fn on_unload(self, unload: impl Fn(&mut Interp) -> Result<()> + 'static) -> Self {
        Self { unload: Some(Rc::new(unload)), ..self }
    }
}

impl std::fmt::Debug for Plugin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Plugin").field("name", &self.name).finish_non_exhaustive()
    }
}

/// An extension that an interpreter has loaded, and the file name that it asked for.
#[derive(Clone)]
pub(crate) struct Loaded {
    pub(crate) file: Text,
    plugin: Rc<Plugin>,
}

impl Loaded {
    pub(crate) fn name(&self) -> &str {
        &self.plugin.name
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PluginFault<'a> {
    #[error("must specify either file name or package name")]
    Nameless(&'static str),
    #[error("package \"{0}\" isn't loaded statically")]
    NotRegistered(&'a str),
    #[error("couldn't load file \"{0}\": only extensions that the host has registered can be loaded")]
    Library(&'a str),
    #[error("can't use package in a safe interpreter: no {0}_SafeInit procedure")]
    Unsafe(&'a str),
    #[error("file \"{0}\" has never been loaded")]
    NeverLoaded(&'a str),
    #[error("package \"{0}\" is loaded statically and cannot be unloaded")]
    Permanent(&'a str),
}

impl From<PluginFault<'_>> for Error {
    fn from(fault: PluginFault<'_>) -> Self {
        let (operation, reason) = match fault {
            PluginFault::Nameless(operation) => (operation, "NOLIBRARY"),
            PluginFault::NotRegistered(_) => ("LOAD", "NOTSTATIC"),
            PluginFault::Library(_) => ("LOAD", "UNSUPPORTED"),
            PluginFault::Unsafe(_) => ("LOAD", "UNSAFE"),
            PluginFault::NeverLoaded(_) => ("UNLOAD", "NEVERLOADED"),
            PluginFault::Permanent(_) => ("UNLOAD", "STATIC"),
        };
        Error::new(message!("{fault}")).with_code(["TCL", "OPERATION", operation, reason])
    }
}

/// Lets the current interpreter, and the children it makes from now on, load `plugin`.
pub fn register_plugin(interp: &mut Interp, plugin: Plugin) {
    let plugins = &mut Setup::change(interp).plugins;
    plugins.retain(|other| !other.name.eq_ignore_ascii_case(&plugin.name));
    plugins.push(Rc::new(plugin));
}

/// Loads an extension that is registered with the current interpreter into `id`, unless that has it.
///
/// # Errors
/// Fails when there is no such extension, it has no entry point fit for `id`, or that fails.
pub fn load_plugin(interp: &mut Interp, id: InterpId, name: &str) -> Result<()> {
    load(interp, id, Text::default(), name)
}

pub(crate) fn load(interp: &mut Interp, id: InterpId, file: Text, name: &str) -> Result<()> {
    let setup = Setup::of(interp, interp.id());
    let Some(plugin) = setup.plugins.iter().find(|plugin| plugin.name.eq_ignore_ascii_case(name)) else {
        return Err(if file.is_empty() {
            PluginFault::NotRegistered(name)
        } else {
            PluginFault::Library(&file)
        }
        .into());
    };
    if find_loaded(interp, id, name).is_some() {
        return Ok(());
    }
    manage(interp, id, |target| {
        let entry = if target.is_safe() { plugin.load_safely.as_ref() } else { Some(&plugin.load) };
        entry.ok_or(PluginFault::Unsafe(&plugin.name))?(target)?;
        Node::of_mut(target, id)?.loaded.push(Loaded { file, plugin: plugin.clone() })
    })
}

fn find_loaded<'a>(interp: &'a Interp, id: InterpId, name: &str) -> Option<&'a Loaded> {
    Node::of(interp, id)?.loaded.iter().find(|loaded| loaded.name().eq_ignore_ascii_case(name))
}

/// Unloads an extension from `id`.
///
/// # Errors
/// Fails when it is not loaded there, cannot be unloaded, or fails to.
pub fn unload_plugin(interp: &mut Interp, id: InterpId, name: &str) -> Result<()> {
    unload(interp, id, "", name)
}

pub(crate) fn unload(interp: &mut Interp, id: InterpId, file: &str, name: &str) -> Result<()> {
    let missing = if file.is_empty() { PluginFault::Permanent(name) } else { PluginFault::NeverLoaded(file) };
    let plugin = find_loaded(interp, id, name).ok_or(missing)?.plugin.clone();
    manage(interp, id, |target| {
        plugin.unload.as_ref().ok_or(PluginFault::Permanent(name))?(target)?;
        Node::of_mut(target, id)?.loaded.retain(|loaded| !Rc::ptr_eq(&loaded.plugin, &plugin));
        Ok(())
    })
}
