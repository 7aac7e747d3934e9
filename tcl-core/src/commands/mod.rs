//! The built-in commands, one family to a module.

mod array;
mod binary;
pub(crate) mod control;
pub(crate) mod dict;
mod format;
mod info;
mod list;
mod math;
mod namespace;
mod package;
mod scan;
mod string;
mod template;
mod trace;
pub(crate) mod variables;

use crate::{Builtin, Interp, Result};

/// One line for each family.
static TABLES: &[&[Builtin]] = &[
    #[cfg(feature = "clock")]
    crate::clock::COMMANDS,
    array::COMMANDS,
    binary::COMMANDS,
    std::slice::from_ref(&crate::command::lambda::APPLY),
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
    crate::event::COMMANDS,
    variables::COMMANDS,
    crate::regexp::COMMANDS,
];

/// About as many commands as the layers define between them: in the global namespace, and in all.
const EXPECTED_COUNTS: (usize, usize) = (112, 448);

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    interp.reserve_commands(interp.global_namespace(), EXPECTED_COUNTS.0)?;
    interp.state.commands.reserve(EXPECTED_COUNTS.1);
    TABLES.iter().try_for_each(|table| interp.install(table))?;
    math::install(interp)?;
    string::export_prefix(interp)?;
    #[cfg(feature = "oo")]
    crate::oo::install(interp)?;
    #[cfg(feature = "zlib")]
    crate::zlib::install(interp)?;
    variables::define_standard(interp)
}
