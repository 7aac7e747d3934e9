//! The `clock` command. It reads no file and no environment: time zones are compiled in or come from the host, and
//! locales come from `msgcat`.

mod add;
mod calendar;
mod fault;
mod format;
mod free_form;
mod guardian;
mod locale;
mod now;
mod options;
mod scan;
mod zone;

use crate::{Builtin, Value};

pub(crate) const COMMANDS: &[Builtin] = &[
    Builtin::ensemble("clock", "::tcl::clock", SUBCOMMANDS),
    Builtin::plain("::tcl::clock::ClearCaches", "", |interp, _| {
        locale::forget_catalogues(interp);
        Ok(Value::EMPTY)
    }),
];

const SUBCOMMANDS: &[Builtin] = &[
    Builtin::repeatable("add", "clockval ?arg ...?", add::add),
    Builtin::plain("clicks", "?-switch?", now::clicks),
    Builtin::repeatable("format", format::USAGE, format::format).arity(0, usize::MAX),
    Builtin::plain("microseconds", "", |interp, _| Ok(now::microseconds(interp).into())),
    Builtin::plain("milliseconds", "", |interp, _| Ok(now::milliseconds(interp).into())),
    Builtin::repeatable("scan", scan::USAGE, scan::scan).arity(0, usize::MAX),
    Builtin::plain("seconds", "", |interp, _| Ok(now::seconds(interp).into())),
];
