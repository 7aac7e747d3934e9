//! Following a path through the granted directories.
//!
//! The system is only ever given one part of a path, in an open directory, and is told not to follow a
//! link. Links and `..` are worked out here, as a new path from the root of the tree that scripts see.

use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustix::fs::{AtFlags, OFlags};
use rustix::io::Errno;
use tcl_core::{Error, Result, Text, TextBuffer, budget};

use super::super::{Status, open_at};
use super::Directories;
use crate::system::{SYSTEM_CALL, native, paths};
use crate::{Access, Direction};

pub(super) const MAX_PATH_BYTES: usize = 4096;
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Opens a file only to refer to it, which needs no leave to read it.
#[cfg(any(target_os = "linux", target_os = "freebsd"))]
pub(super) const HOLD: OFlags = OFlags::PATH;
#[cfg(not(any(target_os = "linux", target_os = "freebsd")))]
pub(super) const HOLD: OFlags = OFlags::RDONLY;
/// Opens a directory to find things in it.
pub(super) const SEARCH: OFlags = HOLD.union(OFlags::DIRECTORY);

/// Why a step in the granted directories was not taken.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stop {
    #[error("the path leads out of the granted directories")]
    Outside,
    #[error(transparent)]
    System(#[from] io::Error),
    #[error(transparent)]
    Budget(#[from] Error),
}

impl From<Errno> for Stop {
    fn from(errno: Errno) -> Self {
        Self::System(errno.into())
    }
}

/// What becomes of a link in the last part of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LastLink {
    Followed,
    Kept,
}

/// An open directory, at or below a granted one.
pub(super) struct Folder {
    pub(super) descriptor: Rc<OwnedFd>,
    pub(super) access: Access,
    /// How far it is below the innermost granted directory.
    pub(super) depth: usize,
}

/// Where a path leads: a name in a folder, which is `.` for the folder itself.
pub(super) struct Place {
    pub(super) folder: Folder,
    pub(super) name: PathBuf,
    /// With no dots or links.
    pub(super) path: Text,
    /// Nothing, if there is no such file yet.
    pub(super) status: Option<Status>,
    /// What may be done with the file, which for a granted directory is not the folder's to say.
    access: Access,
}

#[expect(clippy::large_enum_variant, reason = "it is only ever returned")]
enum Leg {
    Arrival(Place),
    /// The rest of the way is another path from the root.
    Climb(Text),
    Link(Text),
}

impl Place {
    pub(super) fn existing(&self) -> Result<Status, Stop> {
        Ok(self.status.ok_or(Errno::NOENT)?)
    }

    pub(super) fn require(&self, direction: Direction) -> Result<(), Stop> {
        if self.access.allows(direction) { Ok(()) } else { Err(Errno::ACCESS.into()) }
    }

    pub(super) fn open(&self, flags: OFlags, permissions: u32) -> io::Result<OwnedFd> {
        // Opening a pipe or a device that has just taken its place could otherwise wait for ever.
        let flags = flags | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY;
        open_at(&self.folder.descriptor, &self.name, flags, permissions)
    }

    pub(super) fn link_target(&self) -> Result<Text, Stop> {
        self.folder.link_target(&self.name)
    }
}

impl Folder {
    fn link_target(&self, name: &Path) -> Result<Text, Stop> {
        let target = rustix::fs::readlinkat(&self.descriptor, name, [])?;
        Ok(native::name(OsStr::from_bytes(target.as_bytes()))?)
    }
}

impl Directories {
    pub(super) fn locate(&self, path: &str, last_link: LastLink) -> Result<Place, Stop> {
        budget::work(SYSTEM_CALL + path.len().min(MAX_PATH_BYTES))?;
        match path.len() {
            0 => return Err(Errno::NOENT.into()),
            1..=MAX_PATH_BYTES => {}
            _ => return Err(Errno::NAMETOOLONG.into()),
        }
        let (mut route, mut links) = (self.absolute(path)?, 0);
        loop {
            match self.walk(&route, last_link)? {
                Leg::Arrival(place) => return Ok(place),
                Leg::Climb(next) => route = next,
                Leg::Link(_) if links == MAX_LINKS => return Err(Errno::LOOP.into()),
                Leg::Link(next) => (route, links) = (next, links + 1),
            }
        }
    }

    /// Follows an absolute path up to its first link or `..`. Outside the grants it looks at no file.
    fn walk(&self, route: &str, last_link: LastLink) -> Result<Leg, Stop> {
        let (mut path, mut folder) = (TextBuffer::new(), self.folder_at(""));
        let mut rest = route.trim_start_matches('/');
        while !rest.is_empty() {
            let (part, after) = rest.split_once('/').unwrap_or((rest, ""));
            rest = after.trim_start_matches('/');
            if part == "." {
                continue;
            }
            if part == ".." {
                let parent = &path[..path.rfind('/').unwrap_or(0)];
                return Ok(Leg::Climb(detour(parent, [if rest.is_empty() { "." } else { rest }])?));
            }
            let parent_len = path.len();
            path.push('/')?;
            path.push_str(part)?;
            if let Some(granted) = self.folder_at(&path) {
                folder = Some(granted);
                continue;
            }
            let Some(here) = folder.take() else { continue };
            budget::work(SYSTEM_CALL)?;
            let name = paths::literal(part)?;
            let status = match Status::at(&here.descriptor, &name, AtFlags::SYMLINK_NOFOLLOW) {
                Err(cause) if cause.kind() == ErrorKind::NotFound && rest.is_empty() => None,
                status => Some(status?),
            };
            let follows = last_link == LastLink::Followed || !rest.is_empty();
            if follows && status.is_some_and(|status| status.is_link()) {
                let target = here.link_target(&name)?;
                let start = if target.starts_with('/') { "" } else { &path[..parent_len] };
                return Ok(Leg::Link(detour(start, [&target, rest])?));
            }
            if rest.is_empty() {
                let access =
                    status.and_then(|status| self.access_to(status.identity())).unwrap_or(here.access);
                return Ok(Leg::Arrival(Place { folder: here, name, path: path.into(), status, access }));
            }
            folder = Some(self.descend(&here, &name)?);
        }
        let (folder, name) = (folder.ok_or(Stop::Outside)?, PathBuf::from("."));
        let status = Some(Status::of(&folder.descriptor)?);
        let path = if path.is_empty() { "/".into() } else { path.into() };
        Ok(Leg::Arrival(Place { access: folder.access, folder, name, path, status }))
    }

    fn folder_at(&self, path: &str) -> Option<Folder> {
        let grant = self.housed_at(path)?;
        Some(Folder { descriptor: grant.directory.clone(), access: grant.access, depth: 0 })
    }

    fn descend(&self, from: &Folder, name: &Path) -> io::Result<Folder> {
        let descriptor = Rc::new(open_at(&from.descriptor, name, SEARCH | OFlags::NOFOLLOW, 0)?);
        // Asked of what was opened, since another program may have changed what has the name.
        Ok(match self.access_to(Status::of(&descriptor)?.identity()) {
            Some(access) => Folder { descriptor, access, depth: 0 },
            None => Folder { descriptor, access: from.access, depth: from.depth + 1 },
        })
    }
}

/// Only what is still to be followed is paid for, since the way to a grant takes no system call.
fn detour<const N: usize>(start: &str, ahead: [&str; N]) -> Result<Text> {
    let mut route = TextBuffer::new();
    route.push_str(start)?;
    for piece in ahead {
        budget::work(SYSTEM_CALL + piece.len())?;
        route.push('/')?;
        route.push_str(piece)?;
    }
    Ok(route.into())
}
