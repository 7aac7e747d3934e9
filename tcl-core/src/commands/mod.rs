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

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    TABLES.iter().try_for_each(|table| interp.install(table))?;
    math::install(interp)?;
    string::export_prefix(interp)?;
    #[cfg(feature = "oo")]
    crate::oo::install(interp)?;
    #[cfg(feature = "zlib")]
    crate::zlib::install(interp)?;
    variables::define_standard(interp)
}
