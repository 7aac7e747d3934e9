//! The subcommands of `file` for granted directories.

use std::io;

use cap_std::fs::{Metadata, MetadataExt};
use rustix::io::Errno;
use tcl_core::{Builtin, Error, Interp, Result, Value, budget};

use super::{Place, at};
use crate::Access;
use crate::fs::{TRANSFER_USAGE, names, take_force};
use crate::system::SYSTEM_CALL;

pub(super) static SUBCOMMANDS: &[Builtin] = &[
    Builtin::plain("channels", "?pattern?", crate::commands::basic::names),
    Builtin::plain("delete", "?-force? ?--? ?pathname ...?", delete),
    Builtin::plain("dirname", "name", names::dirname),
    Builtin::plain("exists", "name", |interp, args| passes(interp, &args[0], Access::READ, |_| true)),
    Builtin::pure("extension", "name", names::extension),
    Builtin::plain("isdirectory", "name", |interp, args| {
        passes(interp, &args[0], Access::READ, Metadata::is_dir)
    }),
    Builtin::plain("isfile", "name", |interp, args| {
        passes(interp, &args[0], Access::READ, Metadata::is_file)
    }),
    Builtin::pure("join", "name ?name ...?", names::join),
    Builtin::plain("mkdir", "?dir ...?", mkdir),
    Builtin::plain("mtime", "name", |interp, args| {
        Ok(status(interp, &args[0], Access::READ)?.mtime().into())
    }),
    Builtin::pure("pathtype", "name", names::pathtype),
    Builtin::plain("readable", "name", |interp, args| passes(interp, &args[0], Access::READ, |_| true)),
    Builtin::plain("rename", TRANSFER_USAGE, rename),
    Builtin::pure("rootname", "name", names::rootname),
    Builtin::pure("separator", "?name?", names::separator),
    Builtin::plain("size", "name", |interp, args| Ok(status(interp, &args[0], Access::READ)?.len().into())),
    Builtin::pure("split", "name", names::split),
    Builtin::plain("tail", "name", names::tail),
    Builtin::plain("writable", "name", |interp, args| {
        passes(interp, &args[0], Access::WRITE, |status| !status.permissions().readonly())
    }),
];

pub(super) fn status(interp: &Interp, name: &Value, wanted: Access) -> Result<Metadata> {
    at(interp, "could not read", name, wanted, |place| place.directory.metadata(&place.path))
}

fn passes(
    interp: &Interp,
    name: &Value,
    wanted: Access,
    test: impl FnOnce(&Metadata) -> bool,
) -> Result<Value> {
    match status(interp, name, wanted) {
        Err(error) if error.is_fatal() => Err(error),
        status => Ok(status.is_ok_and(|status| test(&status)).into()),
    }
}

fn mkdir(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    for name in args {
        budget::prepay(SYSTEM_CALL * name.text()?.matches('/').count())?;
        at(interp, "can't create directory", name, Access::WRITE, |place| {
            place.directory.create_dir_all(&place.path)
        })?;
    }
    Ok(Value::EMPTY)
}

/// A tree goes one entry at a time, so that the limits are looked at on the way.
fn delete(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (is_forced, names) = take_force(args)?;
    let mut pending = tcl_core::Buffer::collect(names.iter().rev().cloned().map(Ok))?;
    while let Some(name) = pending.last().cloned() {
        match at(interp, "error deleting", &name, Access::WRITE, |place| remove(place, is_forced))? {
            Some(entry) => pending.push(format!("{}/{entry}", name.text()?).into())?,
            None => drop(pending.pop()),
        }
    }
    Ok(Value::EMPTY)
}

/// Gives the name of an entry that has to go first, if the place is a directory that has one.
fn remove(place: &Place, is_forced: bool) -> io::Result<Option<String>> {
    let Place { directory, path } = place;
    match directory.symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
        Ok(status) if !status.is_dir() => directory.remove_file(path).map(|()| None),
        Ok(_) => match directory.read_dir(path)?.next().filter(|_| is_forced).transpose()? {
            Some(entry) => entry.file_name().into_string().map(Some).map_err(|_| Errno::ILSEQ.into()),
            None => directory.remove_dir(path).map(|()| None),
        },
    }
}

fn rename(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (is_forced, [source, target]) = take_force(args)? else {
        return Err(Error::usage_with("?-force? ?--? source target"));
    };
    let mut target = target.clone();
    if passes(interp, &target, Access::WRITE, Metadata::is_dir)?.to_bool()? {
        target = names::join(&[target, names::tail(interp, std::slice::from_ref(source))?])?;
    }
    let what = format!("error renaming \"{}\" to", source.text()?);
    let from = at(interp, "error renaming", source, Access::WRITE, |place| {
        Ok((place.directory.clone(), place.path.clone()))
    })?;
    at(interp, &what, &target, Access::WRITE, |to| {
        if !is_forced && to.directory.symlink_metadata(&to.path).is_ok() {
            return Err(Errno::EXIST.into());
        }
        from.0.rename(&from.1, &to.directory, &to.path)
    })?;
    Ok(Value::EMPTY)
}
