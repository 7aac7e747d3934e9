//! The commands that work on channels and encodings.

pub(crate) mod basic;
mod encoding;
mod events;
mod pipe;

use tcl_core::{Builtin, Interp, Result};

use crate::reflect;

const COPY_USAGE: &str = "input output ?-size size? ?-command callback?";
const EVENT_USAGE: &str = "channelId event ?script?";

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
    Builtin::plain("copy", COPY_USAGE, events::copy),
    Builtin::plain("create", "mode cmdprefix", reflect::create),
    EOF,
    Builtin::plain("event", EVENT_USAGE, events::event),
    FLUSH,
    GETS,
    Builtin::plain("names", "?pattern?", basic::names),
    Builtin::plain("pending", "mode channelId", basic::pending),
    Builtin::plain("pipe", "", pipe::pipe).arity(0, usize::MAX),
    Builtin::plain("pop", "channel", basic::pop),
    Builtin::plain("postevent", "channel eventspec", reflect::post_event),
    Builtin::plain("push", "channel cmdprefix", reflect::push),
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
    Builtin::plain("fconfigure", "channelId ?-option value ...?", basic::configure),
    Builtin::plain("fcopy", COPY_USAGE, events::copy),
    Builtin::plain("fileevent", EVENT_USAGE, events::event),
    FLUSH,
    GETS,
    PUTS,
    Builtin::plain("read", "channelId ?numChars?\" or \"read ?-nonewline? channelId", basic::read)
        .arity(1, 2),
    SEEK,
    TELL,
];

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)
}
