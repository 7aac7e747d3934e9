//! The commands that work on channels and encodings.

pub(crate) mod basic;
mod encoding;
#[cfg(feature = "fs")]
pub(crate) mod open;

use tcl_core::{Builtin, Interp, Result};

const CONFIGURE_USAGE: &str = "channelId ?-option value ...?";

// These have the same name inside and outside `chan`.
const CLOSE: Builtin = Builtin::plain("close", "channelId ?direction?", basic::close);
const EOF: Builtin = Builtin::plain("eof", "channelId", basic::eof);
const FLUSH: Builtin = Builtin::plain("flush", "channelId", basic::flush);
const GETS: Builtin = Builtin::plain("gets", "channelId ?varName?", basic::gets);
const PUTS: Builtin = Builtin::plain("puts", "?-nonewline? ?channelId? string", basic::puts);
const SEEK: Builtin = Builtin::plain("seek", "channelId offset ?origin?", basic::seek);
const TELL: Builtin = Builtin::plain("tell", "channelId", basic::tell);

static CHAN: &[Builtin] = &[
    Builtin::plain("blocked", "channelId", basic::blocked),
    CLOSE,
    Builtin::forward("configure", "::fconfigure"),
    EOF,
    FLUSH,
    GETS,
    Builtin::plain("names", "?pattern?", basic::names),
    Builtin::plain("pending", "mode channelId", basic::pending),
    Builtin::plain("pipe", "", basic::pipe),
    PUTS,
    Builtin::plain("read", "channelId ?numChars?\" or \"chan read ?-nonewline? channelId", basic::read)
        .arity(1, 2),
    SEEK,
    TELL,
    Builtin::plain("truncate", "channelId ?length?", basic::truncate),
];

static COMMANDS: &[Builtin] = &[
    Builtin::ensemble("chan", "::tcl::chan", CHAN),
    CLOSE,
    Builtin::ensemble("encoding", "::tcl::encoding", encoding::SUBCOMMANDS),
    EOF,
    Builtin::plain("fblocked", "channelId", basic::blocked),
    Builtin::plain("fconfigure", CONFIGURE_USAGE, basic::configure),
    FLUSH,
    GETS,
    #[cfg(feature = "fs")]
    Builtin::plain("open", "fileName ?access? ?permissions?", open::open),
    PUTS,
    Builtin::plain("read", "channelId ?numChars?\" or \"read ?-nonewline? channelId", basic::read)
        .arity(1, 2),
    SEEK,
    TELL,
];

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)
}
