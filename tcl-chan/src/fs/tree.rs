//! Removing and copying whole trees, an entry at a time so that the limits are looked at on the way.

use std::fs::File;
use std::io::{self, ErrorKind, Read};

use rustix::fs::{OFlags, Timespec, Timestamps};
use tcl_core::{Buffer, Error, Result, Text, budget};

use super::backend::{Answer, FileSystem, SET_ID, Status};
use super::names::below;
use super::permissions;

/// Bytes copied between two looks at the budget.
const STRIDE: u64 = 1 << 20;

/// Why work on a tree stopped.
#[derive(Debug, thiserror::Error)]
pub(super) enum TreeError {
    #[error("{0}: {1}")]
    File(Text, io::Error),
    #[error(transparent)]
    Budget(#[from] Error),
}

/// Blames a failure on the file at `path`.
fn at<T>(path: &Text, answer: Answer<T>) -> Result<T, TreeError> {
    answer?.map_err(|cause| TreeError::File(path.clone(), cause))
}

fn names_in(files: &dyn FileSystem, directory: &Text) -> Result<Buffer<Text>, TreeError> {
    at(directory, files.list(directory, &|_| Ok(true)))
}

/// Removes a file, a link or an empty directory. It is no failure if there is none.
pub(super) fn remove_entry(files: &dyn FileSystem, path: &Text) -> Result<(), TreeError> {
    let outcome = match files.link_status(path)? {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Ok(())),
        Err(error) => Ok(Err(error)),
        Ok(status) if status.is_directory() => files.remove_directory(path),
        Ok(_) => files.remove_file(path),
    };
    at(path, outcome)
}

/// Whether it is gone. If not, it is a directory that only its contents keep from going.
fn remove_unless_filled(files: &dyn FileSystem, path: &Text) -> Result<bool, TreeError> {
    match remove_entry(files, path) {
        Err(TreeError::File(_, error)) if error.kind() == ErrorKind::DirectoryNotEmpty => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

/// Removes whatever is at `root`, with all that is in it.
pub(super) fn remove(files: &dyn FileSystem, root: &Text) -> Result<(), TreeError> {
    if remove_unless_filled(files, root)? {
        return Ok(());
    }
    // The way to it may lead through what is about to be removed.
    let climbs = root.split('/').any(|part| part == "..");
    let root = &if climbs { at(root, files.canonical(root))? } else { root.clone() };
    let old = at(root, files.link_status(root))?.mode() & permissions::ALL;
    if old & 0o700 == 0o700 {
        return remove_filled(files, root);
    }
    // If this is refused, so will be the removal, with the better message.
    let _ = files.set_permissions(root, old | 0o700)?;
    remove_filled(files, root).inspect_err(|_| drop(files.set_permissions(root, old)))
}

fn remove_filled(files: &dyn FileSystem, root: &Text) -> Result<(), TreeError> {
    let mut pending = Buffer::from_slice(&[(root.clone(), false)])?;
    while let Some((directory, is_emptied)) = pending.pop() {
        if is_emptied {
            at(&directory, files.remove_directory(&directory))?;
            continue;
        }
        // As in tclsh, a directory that cannot be read stays, and one that may not go keeps its contents.
        let names = names_in(files, &directory)?;
        if remove_unless_filled(files, &directory)? {
            continue;
        }
        pending.push((directory.clone(), true))?;
        for name in names.iter() {
            let path = below(&directory, name)?;
            if at(&path, files.link_status(&path))?.is_directory() {
                pending.push((path, false))?;
            } else {
                at(&path, files.remove_file(&path))?;
            }
        }
    }
    Ok(())
}

/// Copies links as links, and keeps permissions and times.
pub(super) fn copy(files: &dyn FileSystem, from: &Text, to: &Text) -> Result<(), TreeError> {
    let mut pending = Buffer::from_slice(&[(from.clone(), to.clone())])?;
    let mut directories = Buffer::new();
    while let Some((from, to)) = pending.pop() {
        let status = at(&from, files.link_status(&from))?;
        if !status.is_directory() {
            copy_leaf(files, &from, &to, &status)?;
            continue;
        }
        at(&to, files.make_directory(&to, 0o700))?;
        for name in names_in(files, &from)?.iter() {
            budget::work(10)?;
            pending.push((below(&from, name)?, below(&to, name)?))?;
        }
        directories.push((to, status))?;
    }
    // Last, since a directory's own permissions may forbid filling it.
    directories.iter().rev().try_for_each(|(path, status)| copy_status(files, path, status))
}

/// What may be refused comes first, so that a refusal leaves the old target alone.
fn copy_leaf(files: &dyn FileSystem, from: &Text, to: &Text, status: &Status) -> Result<(), TreeError> {
    if status.is_link() {
        let target = at(from, files.read_link(from))?;
        return replace(files, to, || files.make_link(to, &target));
    }
    if status.is_file() {
        let source = at(from, files.open(from, OFlags::RDONLY, 0))?;
        files.pay_for_bytes(status.size())?;
        let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL;
        let target = replace(files, to, || files.open(to, flags, 0o600))?;
        let copied = copy_contents(files, &source, &target, status.size());
        at(to, copied).inspect_err(|_| drop(files.remove_file(to)))?;
    } else {
        replace(files, to, || files.make_special(to, status))?;
    }
    copy_status(files, to, status)
}

/// Makes a file at `path`. One that is in the way goes only when nothing else is.
fn replace<T>(files: &dyn FileSystem, path: &Text, make: impl Fn() -> Answer<T>) -> Result<T, TreeError> {
    match make()? {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            remove_entry(files, path).and_then(|()| at(path, make()))
        }
        outcome => at(path, Ok(outcome)),
    }
}

/// `paid` bytes have been paid for. A file that is growing has more.
fn copy_contents(files: &dyn FileSystem, source: &File, mut target: &File, mut paid: u64) -> Answer<()> {
    loop {
        let copied = match io::copy(&mut source.take(STRIDE), &mut target) {
            Ok(copied @ 1..) => copied,
            outcome => return Ok(outcome.map(drop)),
        };
        files.pay_for_bytes(copied.saturating_sub(paid))?;
        paid = paid.saturating_sub(copied);
        budget::work_bytes(copied as usize)?;
    }
}

fn copy_status(files: &dyn FileSystem, path: &Text, status: &Status) -> Result<(), TreeError> {
    let [last_access, last_modification] =
        [status.st_atime, status.st_mtime].map(|seconds| Timespec { tv_sec: seconds as _, tv_nsec: 0 });
    at(path, files.set_times(path, &Timestamps { last_access, last_modification }))?;
    let kept =
        if files.is_confined() && status.is_file() { permissions::ALL & !SET_ID } else { permissions::ALL };
    at(path, files.set_permissions(path, status.mode() & kept))
}
