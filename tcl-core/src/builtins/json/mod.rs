//! The package `rl_json`, whose command `json` works on JSON as `dict` does on dictionaries.

mod build;
mod decode;
mod edit;
mod fault;
mod loops;
mod numbers;
mod path;
mod read;
mod template;

use crate::engine::command::Implementation;
use crate::engine::interp::State;
use crate::engine::variable::{Missing, Update};
use crate::{Builtin, Extension, Interp, Result};

pub(crate) const PACKAGE: &str = "rl_json";
pub(crate) const VERSION: &str = "0.17.1";
const COMMAND: &str = "::rl_json::json";

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::ensemble(COMMAND, COMMAND, SUBCOMMANDS)];

const LOOP: &str = "varList jsonValue ?varList jsonValue ...? script";
const PATH: &str = "jsonValue ?key ...?";
const PATH_OR_DEFAULT: &str = "?-default defaultValue? jsonValue ?key ...?";

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::control("amap", LOOP, loops::amap),
    Builtin::pure("array", "?elem ...?", build::array),
    Builtin::pure("bool", "value", build::boolean),
    Builtin::pure("boolean", "value", build::boolean),
    Builtin::pure("decode", "bytes ?encoding?", decode::decode),
    Builtin::pure("exists", PATH, read::exists),
    Builtin::pure("extract", PATH_OR_DEFAULT, read::extract),
    Builtin::pure("fmt", "type ?value ...?", build::new),
    Builtin::control("foreach", LOOP, loops::foreach),
    Builtin::pure("get", PATH_OR_DEFAULT, read::get),
    Builtin::pure("isnull", PATH, read::is_null),
    Builtin::pure("keys", PATH, read::keys),
    Builtin::pure("length", PATH, read::length),
    Builtin::control("lmap", LOOP, loops::lmap),
    Builtin::pure("new", "type ?value ...?", build::new),
    Builtin::pure("normalize", "jsonValue", |args| Ok(args[0].to_json()?.into())),
    Builtin::pure("number", "value", |args| Ok(numbers::number(&args[0])?.into())),
    Builtin::pure("object", "?key value ...?", build::object),
    Builtin::control("omap", LOOP, loops::omap),
    Builtin::pure("parse", "jsonValue", read::get),
    Builtin::pure("pretty", "?-indent indent? jsonValue ?key ...?", read::pretty),
    Builtin::plain("quirk", "quirk ?value?", numbers::quirk),
    Builtin::update("set", "varName ?key ...? value", Update { apply: edit::set, missing: Missing::Empty }),
    Builtin::pure("string", "value", build::string),
    Builtin::plain("template", "jsonValue ?dictionary?", template::template),
    Builtin::pure("type", PATH, read::type_name),
    Builtin::update("unset", "varName ?key ...?", Update { apply: edit::unset, missing: Missing::Fail }),
    Builtin::plain("valid", "?-extensions extensionList? ?-details detailsVar? jsonValue", read::valid),
];

/// Marks a safe interpreter whose scripts may load the package.
#[derive(Default)]
struct Offered;

impl Extension for Offered {
    fn fork(&self) -> Option<Box<dyn Extension>> {
        Some(Box::new(Self))
    }
}

/// Whether `package require` may load the package here.
pub(super) fn is_available(state: &State) -> bool {
    !state.is_safe || state.extension::<Offered>().is_some()
}

impl Interp {
    /// Provides the package `rl_json`: the command `::rl_json::json`, which is also imported into the
    /// global namespace unless that has a `json`. A trusted script does this with `package require`.
    ///
    /// ```
    /// let mut interp = tcl_core::Interp::new();
    /// interp.load_json()?;
    /// assert_eq!(interp.eval(r#"json get {{"sizes": [38, 42]}} sizes end"#)?.to_i64()?, 42);
    /// # Ok::<(), tcl_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails when the commands do not fit the budget, or another version is present.
    pub fn load_json(&mut self) -> Result<()> {
        self.install(COMMANDS)?;
        let global = self.global_namespace();
        if let Some(command) = self.find_command(COMMAND) {
            if let Some(home) = self.state.namespaces.get_mut(command.namespace())
                && !home.exports.contains(command.name())
            {
                home.exports.push(command.name().clone())?;
            }
            if self.find_command_in(global, command.name()).is_none() {
                let import = Implementation::Import(command.id());
                let import = self.create_command(global, command.name().clone(), import)?;
                self.state.commands.imports.insert((command.id(), import));
            }
        }
        self.provide_package(PACKAGE, VERSION)
    }

    /// Lets `package require rl_json` work in this interpreter and its copies although it is safe.
    /// Nothing is defined until a script asks.
    pub fn offer_json(&mut self) {
        self.extension_mut::<Offered>();
    }
}
