//! The working directory, and making directories.

use std::io;

use tcl_core::{Buffer, Error, Interp, Result, Text, TextBuffer, Value};

use super::backend::FileSystem;
use super::names;
use crate::posix;

pub(super) fn lost(cause: io::Error) -> Error {
    posix::error("error getting working directory name", cause)
}

pub(super) fn pwd<F: FileSystem>(interp: &mut Interp, _: &[Value]) -> Result<Value> {
    F::of(interp).working_directory()?.map(Value::from).map_err(lost)
}

pub(super) fn cd<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let files: &dyn FileSystem = &F::of(interp);
    let name = args.first().map_or_else(|| Ok("~".into()), Value::text)?;
    files.change_directory(interp, &files.path(&name)?)?.map_err(|error| {
        posix::error(format_args!("couldn't change working directory to \"{name}\""), error)
    })?;
    Ok(Value::EMPTY)
}

pub(super) fn mkdir<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let files = F::of(interp);
    args.iter().try_for_each(|name| make_with_parents(&files, name))?;
    Ok(Value::EMPTY)
}

/// It looks from the end for what exists, since the parents of a granted directory cannot be seen.
fn make_with_parents(files: &dyn FileSystem, name: &Value) -> Result<()> {
    let mut whole = TextBuffer::new();
    names::push(&mut whole, &name.text()?)?;
    let (mut missing, mut rest) = (Buffer::new(), &whole[..]);
    while !files.is_directory(&files.path(&Text::new(rest)?)?)? {
        missing.push(rest)?;
        match rest.rsplit_once('/') {
            Some((parent, _)) if !parent.is_empty() => rest = parent,
            _ => break,
        }
    }
    missing.iter().rev().try_for_each(|name| make_one(files, &Text::new(name)?))
}

fn make_one(files: &dyn FileSystem, name: &Text) -> Result<()> {
    let path = files.path(name)?;
    match files.make_directory(&path, 0o777)? {
        Err(error) if !files.is_directory(&path)? => {
            Err(posix::error(format_args!("can't create directory \"{name}\""), error))
        }
        _ => Ok(()),
    }
}
