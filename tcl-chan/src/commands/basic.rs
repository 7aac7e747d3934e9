//! Reading, writing, positioning, configuring and closing.

use std::io::SeekFrom;

use rustix::io::Errno;
use tcl_core::{Buffer, Choices, Error, Interp, Result, Value, glob};

use crate::{Access, Channel, Direction, channel, posix};

pub(super) fn puts(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (name, text, ends_line) = match args {
        [text] => (None, text, true),
        [flag, text] if flag.is_word("-nonewline") => (None, text, false),
        [name, text] => (Some(name), text, true),
        [flag, name, text] if flag.is_word("-nonewline") => (Some(name), text, false),
        [name, text, flag] if flag.is_word("nonewline") => (Some(name), text, false),
        _ => return Err(Error::usage()),
    };
    let channel = match name {
        Some(name) => Channel::named(interp, name),
        None => Channel::find(interp, "stdout"),
    }?;
    if ends_line { channel.write_line(interp, text) } else { channel.write(interp, text) }?;
    Ok(Value::EMPTY)
}

pub(super) fn gets(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let line = Channel::named(interp, &args[0])?.read_line(interp)?;
    let Some(variable) = args.get(1) else { return Ok(line.unwrap_or_default()) };
    let length = match &line {
        Some(line) => line.text()?.char_count().into(),
        None => Value::from(-1),
    };
    interp.assign_var(variable, line.unwrap_or_default())?;
    Ok(length)
}

pub(super) fn read(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (name, count, drops_newline) = match args {
        [flag] if flag.is_word("-nonewline") => return Err(Error::usage()),
        [flag, name] if flag.is_word("-nonewline") => (name, None, true),
        _ => (&args[0], args.get(1), false),
    };
    let channel = Channel::named(interp, name)?;
    channel.require(Direction::Read)?;
    let (count, drops_newline) = match count.map(|count| (count, count.to_i32())) {
        None => (None, drops_newline),
        Some((_, Ok(count @ 0..))) => (Some(count as usize), false),
        Some((word, _)) if word.is_word("nonewline") => (None, true),
        Some((word, _)) => {
            let message = message!("expected non-negative integer but got \"{}\"", word.text()?);
            return Err(Error::new(message).with_code(["TCL", "VALUE", "NUMBER"]));
        }
    };
    let data = channel.read(interp, count)?;
    if drops_newline && let Some(rest) = data.text()?.strip_suffix('\n') {
        return Value::string(rest);
    }
    Ok(data)
}

pub(super) fn flush(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Channel::named(interp, &args[0])?.flush(interp).map(|()| Value::EMPTY)
}

pub(super) fn eof(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Ok(Channel::named(interp, &args[0])?.is_at_end().into())
}

pub(super) fn blocked(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let channel = Channel::named(interp, &args[0])?;
    channel.require(Direction::Read)?;
    Ok(channel.is_blocked().into())
}

pub(super) fn seek(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const ORIGINS: Choices<fn(i64) -> SeekFrom> = Choices::new(
        "origin",
        &[
            ("start", |offset| SeekFrom::Start(offset as u64)),
            ("current", SeekFrom::Current),
            ("end", SeekFrom::End),
        ],
    );
    let channel = Channel::named(interp, &args[0])?;
    let offset = args[1].to_i64()?;
    let from = ORIGINS.pick(args.get(2).unwrap_or(&"start".into()))?;
    channel.seek(interp, from(offset)).map(|_| Value::EMPTY)
}

pub(super) fn tell(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let position = Channel::named(interp, &args[0])?.position(interp)?;
    Ok(position.map_or(-1, |position| position as i64).into())
}

pub(super) fn truncate(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let channel = Channel::named(interp, &args[0])?;
    let len = match args.get(1) {
        Some(len) => u64::try_from(len.to_i64()?)
            .map_err(|_| Error::new("cannot truncate to negative length of file"))?,
        None => channel.position(interp)?.ok_or_else(|| {
            posix::error(
                format_args!("could not determine current location in \"{}\"", channel.name()),
                Errno::INVAL,
            )
        })?,
    };
    channel.truncate(interp, len).map(|()| Value::EMPTY)
}

pub(super) fn pending(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const MODES: Choices<Direction> =
        Choices::new("mode", &[("input", Direction::Read), ("output", Direction::Write)]);
    let direction = MODES.pick(&args[0])?;
    let channel = Channel::named(interp, &args[1])?;
    Ok(if channel.access().allows(direction) { channel.pending(direction).into() } else { Value::from(-1) })
}

pub(super) fn configure(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    if args.len() > 2 && args.len().is_multiple_of(2) {
        return Err(Error::usage());
    }
    let channel = Channel::named(interp, &args[0])?;
    match &args[1..] {
        [] => channel.options(interp),
        [option] => channel.option(interp, option.clone()),
        pairs => {
            for [option, value] in pairs.as_chunks().0 {
                channel.configure(interp, option.clone(), value.clone())?;
            }
            Ok(Value::EMPTY)
        }
    }
}

pub(super) fn close(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const SIDES: Choices<Direction> =
        Choices::new("direction", &[("read", Direction::Read), ("write", Direction::Write)]);
    let channel = Channel::named(interp, &args[0])?;
    match args.get(1).map(|side| SIDES.pick(side)).transpose()? {
        Some(side) if !channel.access().allows(side) => Err(Error::new(format!(
            "Half-close of {}-side not possible, side not opened or already closed",
            side.verb()
        ))),
        Some(side) if channel.access() == Access::READ_WRITE => channel.close_side(interp, side),
        _ => channel.close(interp),
    }?;
    Ok(Value::EMPTY)
}

pub(crate) fn names(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let pattern = args.first().unwrap_or(&"*".into()).text()?;
    let mut names = Buffer::<Value>::new();
    for name in channel::names(interp)? {
        tcl_core::budget::work(1)?;
        if glob::matches(&pattern, name)? {
            names.push(name.clone().into())?;
        }
    }
    Ok(names.into())
}

pub(super) fn pop(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Channel::named(interp, &args[0])?.pop(interp).map(|()| Value::EMPTY)
}
