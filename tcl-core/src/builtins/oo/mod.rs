//! TclOO. Only its commands are installed up front; the objects behind them are made on first use.

mod chain;
mod context;
mod copy;
mod core_methods;
mod define;
mod destroy;
mod fault;
mod hierarchy;
mod info;
mod instantiate;
mod invoke;
mod known;
mod method;
mod roots;
pub(crate) mod saving;
mod slots;
mod world;

use crate::{Buffer, Command, Handler, Interp, Result, Step, Value};

const PACKAGE: &str = "TclOO";
const VERSION: &str = "1.1.0";

type Begin = fn(&mut Interp, &[Value]) -> Result<Step>;

/// A command that needs its own name among its words, to pass on to a frame.
struct WithWords(Begin);

impl Handler for WithWords {
    fn call(&self, interp: &mut Interp, _: &Command, words: &[Value]) -> Result<Step> {
        self.0(interp, words)
    }
}

const WITH_WORDS: &[(&str, Begin)] = &[
    ("::oo::copy", copy::copy),
    ("::oo::define", define::define_class),
    ("::oo::objdefine", define::define_object),
    ("::oo::define::self", define::define_class_object),
    (define::UNKNOWN_HANDLER, define::complete_abbreviation),
];

pub(super) fn install(interp: &mut Interp) -> Result<()> {
    for &(name, begin) in WITH_WORDS {
        interp.define(name, WithWords(begin))?;
    }
    interp.define("::oo::Helpers::next", context::Next)?;
    interp.define("::oo::Helpers::nextto", WithWords(context::next_to))?;
    interp.install(context::COMMANDS)?;
    interp.install(info::COMMANDS)?;
    define::install(interp)?;
    roots::install_commands(interp)?;
    let home = interp.ensure_namespace("::oo")?;
    if let Some(home) = interp.state.namespaces.get_mut(home) {
        home.exports = Buffer::from_slice(&["[a-z]*".into()])?;
    }
    interp.provide_package(PACKAGE, VERSION)?;
    interp.invoke(&["::package", "ifneeded", PACKAGE, VERSION, ""].map(Value::from))?;
    interp.set_global("::oo::version", VERSION)?;
    interp.set_global("::oo::patchlevel", VERSION).map(drop)
}
