//! What the file system knows about a file: its type, size, times and access rights.

use std::fs::{self, FileType, Metadata};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

use rustix::fs::{Access, AtFlags, CWD, Timespec, Timestamps, UTIME_OMIT};
use tcl_core::{Error, Interp, Result, Text, Value, VariableName};

use crate::posix;
use crate::system::paths;

fn unreadable(name: &Text, error: std::io::Error) -> Error {
    posix::error(format_args!("could not read \"{name}\""), error)
}

pub(super) fn status(name: &Value) -> Result<Metadata> {
    let name = name.text()?;
    fs::metadata(paths::resolve(&name)?).map_err(|error| unreadable(&name, error))
}

fn link_status(name: &Value) -> Result<Metadata> {
    let name = name.text()?;
    fs::symlink_metadata(paths::resolve(&name)?).map_err(|error| unreadable(&name, error))
}

/// A name that cannot be resolved fails every test.
fn passes(name: &Value, test: impl FnOnce(&Path) -> bool) -> Result<Value> {
    match paths::resolve(&name.text()?) {
        Err(error) if error.is_fatal() => Err(error),
        path => Ok(path.is_ok_and(|path| test(&path)).into()),
    }
}

pub(super) fn allows(path: &Path, access: Access) -> bool {
    rustix::fs::access(path, access).is_ok()
}

pub(super) fn exists(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], |path| allows(path, Access::EXISTS))
}

pub(super) fn readable(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], |path| allows(path, Access::READ_OK))
}

pub(super) fn writable(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], |path| allows(path, Access::WRITE_OK))
}

pub(super) fn executable(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], |path| allows(path, Access::EXEC_OK))
}

pub(super) fn is_directory(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], Path::is_dir)
}

pub(super) fn is_file(_: &mut Interp, args: &[Value]) -> Result<Value> {
    passes(&args[0], Path::is_file)
}

pub(super) fn owned(_: &mut Interp, args: &[Value]) -> Result<Value> {
    let user = nix::unistd::geteuid().as_raw();
    passes(&args[0], |path| path.metadata().is_ok_and(|status| status.uid() == user))
}

pub(super) fn size(_: &mut Interp, args: &[Value]) -> Result<Value> {
    Ok(status(&args[0])?.len().into())
}

pub(super) fn type_name(kind: FileType) -> &'static str {
    let names = [
        (kind.is_file(), "file"),
        (kind.is_dir(), "directory"),
        (kind.is_symlink(), "link"),
        (kind.is_char_device(), "characterSpecial"),
        (kind.is_block_device(), "blockSpecial"),
        (kind.is_fifo(), "fifo"),
        (kind.is_socket(), "socket"),
    ];
    names.into_iter().find_map(|(applies, name)| applies.then_some(name)).unwrap_or("unknown")
}

pub(super) fn file_type(_: &mut Interp, args: &[Value]) -> Result<Value> {
    Ok(type_name(link_status(&args[0])?.file_type()).into())
}

pub(super) fn stat(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    store(interp, &status(&args[0])?, &args[1].text()?)
}

pub(super) fn lstat(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    store(interp, &link_status(&args[0])?, &args[1].text()?)
}

fn store(interp: &mut Interp, status: &Metadata, array: &Text) -> Result<Value> {
    let fields: [(&str, Value); 13] = [
        ("dev", status.dev().into()),
        ("ino", status.ino().into()),
        ("nlink", status.nlink().into()),
        ("uid", status.uid().into()),
        ("gid", status.gid().into()),
        ("size", status.size().into()),
        ("blocks", status.blocks().into()),
        ("blksize", status.blksize().into()),
        ("atime", status.atime().into()),
        ("mtime", status.mtime().into()),
        ("ctime", status.ctime().into()),
        ("mode", status.mode().into()),
        ("type", type_name(status.file_type()).into()),
    ];
    for (field, value) in fields {
        interp.set_var(VariableName::element(array.clone(), field), value)?;
    }
    Ok(Value::EMPTY)
}

const UNCHANGED: Timespec = Timespec { tv_sec: 0, tv_nsec: UTIME_OMIT };

pub(super) fn atime(_: &mut Interp, args: &[Value]) -> Result<Value> {
    set_time(args, "access", |time| Timestamps { last_access: time, last_modification: UNCHANGED })?;
    Ok(status(&args[0])?.atime().into())
}

pub(super) fn mtime(_: &mut Interp, args: &[Value]) -> Result<Value> {
    set_time(args, "modification", |time| Timestamps { last_access: UNCHANGED, last_modification: time })?;
    Ok(status(&args[0])?.mtime().into())
}

/// Sets one of a file's times, if `args` has a time after the name.
fn set_time(args: &[Value], which: &str, times: fn(Timespec) -> Timestamps) -> Result<()> {
    let [name, seconds] = args else { return Ok(()) };
    status(name)?;
    let (name, time) = (name.text()?, Timespec { tv_sec: seconds.to_i64()?, tv_nsec: 0 });
    rustix::fs::utimensat(CWD, paths::resolve(&name)?, &times(time), AtFlags::empty())
        .map_err(|error| posix::error(format_args!("could not set {which} time for file \"{name}\""), error))
}
