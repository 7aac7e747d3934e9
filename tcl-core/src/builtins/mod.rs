//! The built-in commands, one family to a module.

mod array;
mod binary;
#[cfg(feature = "clock")]
mod clock;
mod control;
mod dict;
mod events;
mod format;
pub(crate) mod info;
#[cfg(feature = "json")]
mod json;
mod list;
pub(crate) mod math;
mod namespace;
#[cfg(feature = "oo")]
pub(crate) mod oo;
pub(crate) mod package;
#[cfg_attr(not(feature = "regexp"), path = "regexp/absent.rs")]
mod regexp;
mod scan;
mod string;
mod template;
mod trace;
mod unsupported;
mod variables;
#[cfg(feature = "zlib")]
pub mod zlib;

use crate::engine::interp::State;
use crate::{Builtin, Interp, Result, budget};

/// One line for each family.
static TABLES: &[&[Builtin]] = &[
    #[cfg(feature = "clock")]
    clock::COMMANDS,
    array::COMMANDS,
    binary::COMMANDS,
    std::slice::from_ref(&crate::engine::command::lambda::APPLY),
    control::COMMANDS,
    dict::COMMANDS,
    format::COMMANDS,
    info::COMMANDS,
    list::COMMANDS,
    namespace::COMMANDS,
    package::COMMANDS,
    scan::COMMANDS,
    string::COMMANDS,
    trace::COMMANDS,
    events::COMMANDS,
    unsupported::COMMANDS,
    variables::COMMANDS,
    regexp::COMMANDS,
];

/// About as many commands as the layers define between them: in the global namespace, and in all.
const EXPECTED_COUNTS: (usize, usize) = (112, 448);

impl Interp {
    /// An engine with one interpreter, which has every command of this crate and no limits.
    #[expect(clippy::disallowed_methods, reason = "the built-ins are a fixed table")]
    pub fn new() -> Self {
        budget::unmetered(|| {
            let mut interp = Self::without_commands();
            install(&mut interp).expect("nothing limits a new interpreter");
            interp
        })
    }
}

impl Default for Interp {
    fn default() -> Self {
        Self::new()
    }
}

fn install(interp: &mut Interp) -> Result<()> {
    interp.reserve_commands(interp.global_namespace(), EXPECTED_COUNTS.0)?;
    interp.state.commands.reserve(EXPECTED_COUNTS.1);
    TABLES.iter().try_for_each(|table| interp.install(table))?;
    math::install(interp)?;
    string::export_prefix(interp)?;
    #[cfg(feature = "oo")]
    oo::install(interp)?;
    #[cfg(feature = "zlib")]
    zlib::install(interp)?;
    variables::define_standard(interp)
}

/// The ensembles that a script may load by itself, and that saved state may therefore have.
#[cfg_attr(not(feature = "json"), expect(unused_variables, reason = "there are none"))]
pub(crate) fn loadable(state: &State) -> &'static [Builtin] {
    #[cfg(feature = "json")]
    if json::is_available(state) {
        return json::COMMANDS;
    }
    &[]
}
