//! The working directory, and making directories.

use std::{env, fs};

use tcl_core::{Interp, Result, Text, TextBuffer, Value};

use super::names;
use crate::posix;
use crate::system::{native, paths};

pub(super) fn current() -> Result<Text> {
    let directory =
        env::current_dir().map_err(|error| posix::error("error getting working directory name", error))?;
    native::text(directory.as_os_str())
}

pub(super) fn pwd(_: &mut Interp, _: &[Value]) -> Result<Value> {
    current().map(Value::from)
}

pub(super) fn cd(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let name = args.first().map_or_else(|| Ok("~".into()), Value::text)?;
    env::set_current_dir(paths::resolve(&name)?).map_err(|error| {
        posix::error(format_args!("couldn't change working directory to \"{name}\""), error)
    })?;
    Ok(Value::EMPTY)
}

pub(super) fn mkdir(_: &mut Interp, args: &[Value]) -> Result<Value> {
    for name in args {
        let name = name.text()?;
        if name.is_empty() {
            make_one(&name)?;
        }
        let mut path = TextBuffer::new();
        for part in names::split(&[name.into()])?.to_list()?.iter() {
            names::push(&mut path, &part.text()?)?;
            make_one(&Text::new(&path)?)?;
        }
    }
    Ok(Value::EMPTY)
}

fn make_one(name: &Text) -> Result<()> {
    let path = paths::resolve(name)?;
    match fs::create_dir(&path) {
        Err(error) if !path.is_dir() => {
            Err(posix::error(format_args!("can't create directory \"{name}\""), error))
        }
        _ => Ok(()),
    }
}
