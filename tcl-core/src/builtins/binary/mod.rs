//! `binary`: packing values into bytes, unpacking them, and bytes as printable text.

mod decode;
mod encode;
mod field;
mod pack;
mod unpack;

use crate::Builtin;

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::ensemble("binary", "::tcl::binary", SUBCOMMANDS)];

static SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("format", "formatString ?arg ...?", pack::format),
    Builtin::repeatable("scan", "value formatString ?varName ...?", unpack::scan),
    Builtin::ensemble("encode", "::tcl::binary::encode", encode::SUBCOMMANDS).exact(),
    Builtin::ensemble("decode", "::tcl::binary::decode", decode::SUBCOMMANDS).exact(),
];

const HEX_DIGITS: &[u8; 16] = b"0123456789abcdef";
const BASE64_DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
