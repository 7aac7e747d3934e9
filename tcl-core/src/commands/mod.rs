//! The built-in commands, one family to a module.

pub(crate) mod control;
pub(crate) mod variables;

use crate::{Builtin, Interp, Result};

/// One line for each family.
static TABLES: &[&[Builtin]] = &[
    #[cfg(feature = "clock")]
    crate::clock::COMMANDS,
    control::COMMANDS,
    crate::event::COMMANDS,
    variables::COMMANDS,
    crate::regexp::COMMANDS,
    #[cfg(feature = "zlib")]
    crate::zlib::COMMANDS,
];

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    TABLES.iter().try_for_each(|table| interp.install(table))?;
    variables::define_standard(interp)
}
