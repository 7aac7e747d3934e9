//! The `clock` command.

mod now;

use crate::Builtin;

pub(crate) const COMMANDS: &[Builtin] = &[Builtin::ensemble("clock", "::tcl::clock", SUBCOMMANDS)];

const SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("clicks", "?-switch?", now::clicks),
    Builtin::plain("microseconds", "", |interp, _| Ok(now::microseconds(interp).into())),
    Builtin::plain("milliseconds", "", |interp, _| Ok(now::milliseconds(interp).into())),
    Builtin::plain("seconds", "", |interp, _| Ok(now::seconds(interp).into())),
];
