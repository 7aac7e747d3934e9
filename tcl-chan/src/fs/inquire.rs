//! What the file system knows about a file: its type, size, times and access rights.

use rustix::fs::{Access, Timespec, Timestamps, UTIME_OMIT};
use tcl_core::{Error, Interp, Result, Text, Value, VariableName};

use super::backend::{FileSystem, Status};
use crate::posix;

fn unreadable(name: &Text, error: std::io::Error) -> Error {
    posix::error(format_args!("could not read \"{name}\""), error)
}

pub(super) fn status(files: &dyn FileSystem, name: &Value) -> Result<Status> {
    let name = name.text()?;
    files.status(&files.path(&name)?)?.map_err(|error| unreadable(&name, error))
}

fn link_status(files: &dyn FileSystem, name: &Value) -> Result<Status> {
    let name = name.text()?;
    files.link_status(&files.path(&name)?)?.map_err(|error| unreadable(&name, error))
}

/// A name that cannot be resolved fails every test.
fn passes(files: &dyn FileSystem, name: &Value, test: impl FnOnce(&str) -> Result<bool>) -> Result<Value> {
    match files.path(&name.text()?) {
        Ok(path) => test(&path).map(Value::from),
        Err(error) if error.is_fatal() => Err(error),
        Err(_) => Ok(false.into()),
    }
}

fn allows(files: &dyn FileSystem, name: &Value, access: Access) -> Result<Value> {
    passes(files, name, |path| files.allows(path, access))
}

fn has_status(files: &dyn FileSystem, name: &Value, test: fn(&Status) -> bool) -> Result<Value> {
    passes(files, name, |path| Ok(files.status(path)?.is_ok_and(|status| test(&status))))
}

pub(super) fn exists<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    allows(&F::of(interp), &args[0], Access::EXISTS)
}

pub(super) fn readable<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    allows(&F::of(interp), &args[0], Access::READ_OK)
}

pub(super) fn writable<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    allows(&F::of(interp), &args[0], Access::WRITE_OK)
}

pub(super) fn executable<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    allows(&F::of(interp), &args[0], Access::EXEC_OK)
}

pub(super) fn is_directory<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    has_status(&F::of(interp), &args[0], Status::is_directory)
}

pub(super) fn is_file<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    has_status(&F::of(interp), &args[0], Status::is_file)
}

pub(super) fn owned<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    has_status(&F::of(interp), &args[0], |status| status.st_uid == nix::unistd::geteuid().as_raw())
}

pub(super) fn size<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Ok(status(&F::of(interp), &args[0])?.size().into())
}

pub(super) fn file_type<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    Ok(link_status(&F::of(interp), &args[0])?.type_name().into())
}

pub(super) fn stat<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let status = status(&F::of(interp), &args[0])?;
    store(interp, &status, &args[1].text()?)
}

pub(super) fn lstat<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let status = link_status(&F::of(interp), &args[0])?;
    store(interp, &status, &args[1].text()?)
}

fn store(interp: &mut Interp, status: &Status, array: &Text) -> Result<Value> {
    let fields: [(&str, Value); 13] = [
        ("dev", status.st_dev.into()),
        ("ino", status.st_ino.into()),
        ("nlink", status.st_nlink.into()),
        ("uid", status.st_uid.into()),
        ("gid", status.st_gid.into()),
        ("size", status.st_size.into()),
        ("blocks", status.st_blocks.into()),
        ("blksize", status.st_blksize.into()),
        ("atime", status.st_atime.into()),
        ("mtime", status.st_mtime.into()),
        ("ctime", status.st_ctime.into()),
        ("mode", status.mode().into()),
        ("type", status.type_name().into()),
    ];
    for (field, value) in fields {
        interp.set_var(VariableName::element(array.clone(), field), value)?;
    }
    Ok(Value::EMPTY)
}

const UNCHANGED: Timespec = Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT };

pub(super) fn atime<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let times = |time| Timestamps { last_access: time, last_modification: UNCHANGED };
    Ok(with_time_set(&F::of(interp), args, "access", times)?.st_atime.into())
}

pub(super) fn mtime<F: FileSystem>(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let times = |time| Timestamps { last_access: UNCHANGED, last_modification: time };
    Ok(with_time_set(&F::of(interp), args, "modification", times)?.st_mtime.into())
}

/// A file's status, after setting one of its times if `args` has a time after the name.
fn with_time_set(
    files: &dyn FileSystem,
    args: &[Value],
    which: &str,
    times: fn(Timespec) -> Timestamps,
) -> Result<Status> {
    let before = status(files, &args[0])?;
    let [name, seconds] = args else { return Ok(before) };
    let (name, time) = (name.text()?, Timespec { tv_sec: seconds.to_i64()?, tv_nsec: 0 });
    files.set_times(&files.path(&name)?, &times(time))?.map_err(|error| {
        posix::error(format_args!("could not set {which} time for file \"{name}\""), error)
    })?;
    status(files, &args[0])
}
