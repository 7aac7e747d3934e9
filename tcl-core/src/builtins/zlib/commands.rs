//! The `zlib` command's operations on whole values.

use super::format::ZlibError;
use super::{Compressor, Decompressor, Flush, Format, GzipHeader, Level, stream_command};
use crate::{Buffer, Builtin, Choices, Error, Interp, Result, Step, Value};

pub(crate) fn install(interp: &mut Interp) -> Result<()> {
    interp.install(COMMANDS)?;
    interp.provide_package("zlib", "2.0.1")
}

const COMMANDS: &[Builtin] = &[
    Builtin::options("zlib", "command arg ?...?", "command", SUBCOMMANDS),
    Builtin::options("::zlib::pkgconfig", "subcommand ?arg?", "subcommand", CONFIGURATION).arity(1, 2),
];

const SUBCOMMANDS: &[Builtin] = &[
    Builtin::pure("adler32", "data ?startValue?", |args| checksum(Format::Zlib, args)),
    Builtin::pure("compress", "data ?level?", |args| compress(Format::Zlib, args)),
    Builtin::pure("crc32", "data ?startValue?", |args| checksum(Format::Gzip, args)),
    Builtin::pure("decompress", "data ?bufferSize?", |args| decompress(Format::Zlib, args)),
    Builtin::pure("deflate", "data ?level?", |args| compress(Format::Raw, args)),
    Builtin::repeatable("gunzip", "data ?-headerVar varName?", gunzip).arity(1, 5),
    Builtin::pure("gzip", "data ?-level level? ?-header header?", gzip),
    Builtin::pure("inflate", "data ?bufferSize?", |args| decompress(Format::Raw, args)),
    Builtin::control("push", "mode channel ?options...?", push),
    Builtin::plain("stream", "mode ?-option value...?", stream_command::create),
];

const CONFIGURATION: &[Builtin] = &[
    Builtin::pure("get", "key", |args| match &*args[0].text()? {
        VERSION_KEY => Ok(COMPATIBLE_VERSION.into()),
        _ => Err(Error::new("key not known").with_code([
            "TCL".into(),
            "LOOKUP".into(),
            "CONFIG".into(),
            args[0].clone(),
        ])),
    }),
    Builtin::pure("list", "", |_| Ok(VERSION_KEY.into())),
];

const VERSION_KEY: &str = "zlibVersion";
/// The release of C's zlib whose features scripts may count on.
const COMPATIBLE_VERSION: &str = "1.2.13";
const PUSH: &str = "::tcl::zlib::push";

fn checksum(format: Format, args: &[Value]) -> Result<Value> {
    let mut start =
        args.get(1).map_or(Ok(format.initial_checksum()), |start| start.to_i32().map(i32::cast_unsigned))?;
    if format == Format::Zlib {
        const MODULUS: u32 = 65521;
        start = ((start >> 16) % MODULUS) << 16 | ((start & 0xffff) % MODULUS);
    }
    Ok(format.checksum(start, &args[0].to_bytes()?)?.into())
}

fn compress(format: Format, args: &[Value]) -> Result<Value> {
    let level = args.get(1).map_or(Ok(Level::default()), Level::from_value)?;
    compress_all(Compressor::new(format, level)?, &args[0])
}

fn compress_all(mut compressor: Compressor, data: &Value) -> Result<Value> {
    let mut output = Buffer::new();
    compressor.write(&data.to_bytes()?, Flush::Finish, &mut output)?;
    output.shrink_to_fit();
    Ok(output.into())
}

/// The options after the first argument, in pairs.
pub(super) fn option_pairs(args: &[Value]) -> Result<&[[Value; 2]]> {
    match args[1..].as_chunks() {
        (pairs, []) => Ok(pairs),
        _ => Err(Error::usage()),
    }
}

pub(super) fn level_option(level: &Value) -> Result<Level> {
    Level::from_value(level).map_err(|error| error.with_context("(in -level option)"))
}

fn gzip(args: &[Value]) -> Result<Value> {
    const IS_HEADER: Choices<bool> = Choices::new("option", &[("-header", true), ("-level", false)]);
    let (mut header, mut level) = (None, Level::default());
    for [option, value] in option_pairs(args)? {
        if IS_HEADER.pick(option)? {
            header = Some(value);
        } else {
            level = level_option(value)?;
        }
    }
    let mut compressor = Compressor::new(Format::Gzip, level)?;
    if let Some(header) = header {
        compressor.set_header(GzipHeader::from_value(header)?);
    }
    compress_all(compressor, &args[0])
}

pub(super) fn buffer_size(size: &Value, least: i32) -> Result<usize> {
    const MOST: i32 = 65536;
    let size = size.to_i32()?;
    if (least..=MOST).contains(&size) {
        return Ok(size as usize);
    }
    Err(Error::new(format!("buffer size must be {least} to {MOST}")).with_code([
        "TCL",
        "VALUE",
        "BUFFERSIZE",
    ]))
}

/// The size is only a hint, and output grows well enough without it.
fn check_size_hint(size: &Value) -> Result<()> {
    buffer_size(size, 16).map(drop)
}

fn decompress(format: Format, args: &[Value]) -> Result<Value> {
    args.get(1).map_or(Ok(()), check_size_hint)?;
    decompress_all(&mut Decompressor::new(format)?, &args[0]).map(Value::from)
}

fn decompress_all(decompressor: &mut Decompressor, data: &Value) -> Result<Buffer<u8>> {
    let mut output = Buffer::new();
    decompressor.read(&mut &data.to_bytes()?[..], usize::MAX, &mut output)?;
    if !decompressor.is_finished() {
        return Err(ZlibError::Stream.into());
    }
    output.shrink_to_fit();
    Ok(output)
}

fn gunzip(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const IS_VARIABLE: Choices<bool> =
        Choices::new("option", &[("-buffersize", false), ("-headerVar", true)]);
    let mut variable = None;
    for [option, value] in option_pairs(args)? {
        if IS_VARIABLE.pick(option)? {
            variable = Some(value);
        } else {
            check_size_hint(value)?;
        }
    }
    let mut decompressor = Decompressor::new(Format::Gzip)?;
    let output = decompress_all(&mut decompressor, &args[0])?;
    if let Some((variable, header)) = variable.zip(decompressor.header()) {
        let mut header = header.to_value()?;
        header.dict_mut()?.insert("size".into(), output.len().into())?;
        interp.set_var(variable, header)?;
    }
    Ok(output.into())
}

fn push(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    if interp.find_command(PUSH).is_none() {
        return Err(Error::new("zlib push is unavailable: this interpreter has no channels")
            .with_code(["TCL", "UNSUPPORTED"]));
    }
    let mut words = Buffer::from_slice(&[PUSH.into()])?;
    words.extend_from_slice(args)?;
    interp.begin_invoke(&words)
}
