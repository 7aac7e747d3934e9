//! `load`, `unload` and `info loaded`.

use std::path::Path;

use tcl_core::{Buffer, Choices, Error, Interp, InterpId, Result, Text, Value};

use crate::node::Node;
use crate::plugin::{self, PluginFault};
use crate::{children_of, resolve_path};

#[derive(Clone, Copy, PartialEq)]
enum Switch {
    /// It only means something to a dynamic linker.
    Ignored,
    NoComplain,
    End,
}

struct Request {
    file: Text,
    name: Text,
    target: InterpId,
}

impl Request {
    fn parse(interp: &Interp, args: &[Value], operation: &'static str) -> Result<Self> {
        let [file, rest @ ..] = args else { return Err(Error::usage()) };
        let (file, mut name) = (file.text()?, rest.first().cloned().unwrap_or_default().text()?);
        if rest.len() > 2 {
            return Err(Error::usage());
        }
        if file.is_empty() && name.is_empty() {
            return Err(PluginFault::Nameless(operation).into());
        }
        if name.is_empty() {
            name = Text::new(guess_name(&file))?;
        }
        let target = rest.get(1).map_or(Ok(interp.id()), |path| resolve_path(interp, path))?;
        Ok(Self { file, name, target })
    }
}

/// `libxyz4.2.so` holds `xyz`.
fn guess_name(file: &str) -> &str {
    let tail = Path::new(file).file_name().and_then(|tail| tail.to_str()).unwrap_or_default();
    let tail = tail.strip_prefix("lib").unwrap_or(tail);
    tail.split(|character: char| !character.is_alphabetic() && character != '_').next().unwrap_or_default()
}

/// The words after the switches, and whether errors are to be reported.
fn skip_switches<'a>(choices: &Choices<Switch>, mut args: &'a [Value]) -> Result<(&'a [Value], bool)> {
    let mut complains = true;
    while let [first, rest @ ..] = args
        && !rest.is_empty()
        && first.text()?.starts_with('-')
    {
        args = rest;
        match choices.pick(first)? {
            Switch::Ignored => {}
            Switch::NoComplain => complains = false,
            Switch::End => break,
        }
    }
    Ok((args, complains))
}

pub(super) fn load(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const SWITCHES: Choices<Switch> = Choices::new(
        "option",
        &[("-global", Switch::Ignored), ("-lazy", Switch::Ignored), ("--", Switch::End)],
    );
    let request = Request::parse(interp, skip_switches(&SWITCHES, args)?.0, "LOAD")?;
    plugin::load(interp, request.target, request.file, &request.name).map(|()| Value::EMPTY)
}

pub(super) fn unload(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    const SWITCHES: Choices<Switch> = Choices::new(
        "option",
        &[("-nocomplain", Switch::NoComplain), ("-keeplibrary", Switch::Ignored), ("--", Switch::End)],
    );
    let (args, complains) = skip_switches(&SWITCHES, args)?;
    if args.len() > 3 {
        return Err(Error::usage());
    }
    let outcome = Request::parse(interp, args, "UNLOAD")
        .and_then(|request| plugin::unload(interp, request.target, &request.file, &request.name));
    match outcome {
        Err(error) if complains || error.is_fatal() => Err(error),
        _ => Ok(Value::EMPTY),
    }
}

/// Without a path it covers the current interpreter and its descendants, which are all it may know of.
pub(super) fn info_loaded(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let mut pending =
        Buffer::from_slice(&[args.first().map_or(Ok(interp.id()), |path| resolve_path(interp, path))?])?;
    let (mut names, mut entries) = (Buffer::new(), Buffer::new());
    while let Some(id) = pending.pop() {
        tcl_core::budget::work(4)?;
        for loaded in Node::of(interp, id).iter().flat_map(|node| node.loaded.iter().rev()) {
            if !names.contains(&loaded.name()) {
                names.push(loaded.name())?;
                let file = if interp.is_safe() { "" } else { loaded.file.as_str() };
                entries.push(Value::list([file, loaded.name()])?)?;
            }
        }
        children_of(interp, id).filter(|_| args.is_empty()).try_for_each(|(_, child)| pending.push(child))?;
    }
    Ok(entries.into())
}
