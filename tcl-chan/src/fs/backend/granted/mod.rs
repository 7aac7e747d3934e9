//! The file system that has only the directories a host has granted.

mod change;
mod file;
mod grants;
mod links;
mod walk;

use std::fs::File;
use std::rc::Rc;

use rustix::fs::{self, Access, AtFlags, OFlags, Timestamps};
use rustix::io::Errno;
use tcl_core::{Budget, Buffer, Interp, Result, Text, budget};

use super::{Answer, FileSystem, SET_ID, Sieve, Status, mode_of, names_in};
use crate::fs::open::OpenMode;
use crate::system::paths;
use crate::{Channel, Direction};
use change::Changed;
use file::GrantedFile;
pub use grants::Directories;
use walk::LastLink::{Followed, Kept};
use walk::{LastLink, MAX_PATH_BYTES, Place, Stop};

/// How many files one interpreter may hold open, so that it cannot use up the host's descriptors.
const MAX_OPEN_FILES: usize = 64;
/// What a new file, directory or link counts for against the disk limit: a block, on most disks.
const ENTRY_BYTES: u64 = 4096;

pub(in crate::fs) struct Granted {
    directories: Directories,
    budget: Budget,
}

impl Granted {
    /// Does `work` at the place that `path` leads to.
    fn at<T>(
        &self,
        path: &str,
        last_link: LastLink,
        work: impl FnOnce(Place) -> Result<T, Stop>,
    ) -> Answer<T> {
        match self.directories.locate(path, last_link).and_then(work) {
            Ok(done) => Ok(Ok(done)),
            Err(Stop::Outside) => Ok(Err(Errno::ACCESS.into())),
            Err(Stop::System(cause)) => Ok(Err(cause)),
            Err(Stop::Budget(error)) => Err(error),
        }
    }

    /// Fails unless the name may be given to a file, or taken from the one that has it.
    fn require_replaceable(&self, place: &Place) -> Result<(), Stop> {
        let holds_grant = place.status.is_some_and(|status| self.directories.holds_grant(status.identity()));
        if place.folder.access.allows(Direction::Write) && !holds_grant {
            Ok(())
        } else {
            Err(Errno::ACCESS.into())
        }
    }

    /// Checks and pays for a new entry.
    fn prepare_entry(&self, place: &Place) -> Result<(), Stop> {
        if place.status.is_some() {
            return Err(Errno::EXIST.into());
        }
        self.require_replaceable(place)?;
        Ok(self.pay_for_bytes(ENTRY_BYTES)?)
    }

    fn prepare_link(&self, place: &Place, target: &str) -> Result<(), Stop> {
        if target.len() > MAX_PATH_BYTES || !self.directories.stays_inside(target, place.folder.depth) {
            return Err(Errno::ACCESS.into());
        }
        self.prepare_entry(place)
    }

    fn remove(&self, path: &str, flags: AtFlags) -> Answer<()> {
        self.at(path, Kept, |place| {
            self.require_replaceable(&place)?;
            Ok(fs::unlinkat(&place.folder.descriptor, &place.name, flags)?)
        })
    }
}

fn require_ordinary(status: Status) -> Result<(), Stop> {
    if status.is_file() || status.is_directory() { Ok(()) } else { Err(Errno::ACCESS.into()) }
}

impl FileSystem for Granted {
    fn of(interp: &Interp) -> Self {
        let directories = interp.extension::<Directories>().cloned().unwrap_or_default();
        Self { directories, budget: interp.budget().clone() }
    }

    fn is_confined(&self) -> bool {
        true
    }

    fn working_directory(&self) -> Answer<Text> {
        Text::new(self.directories.current.as_deref().unwrap_or(self.directories.start())).map(Ok)
    }

    fn change_directory(&self, interp: &mut Interp, path: &str) -> Answer<()> {
        self.at(path, Followed, |place| {
            if !place.existing()?.is_directory() {
                return Err(Errno::NOTDIR.into());
            }
            if place.path.len() > MAX_PATH_BYTES {
                return Err(Errno::NAMETOOLONG.into());
            }
            fs::accessat(&place.folder.descriptor, &place.name, Access::EXEC_OK, AtFlags::empty())?;
            // Back at the start, the relative names of the grants count again.
            let is_away = place.path != self.directories.start();
            interp.extension_mut::<Directories>().current = is_away.then(|| place.path.as_str().into());
            Ok(())
        })
    }

    fn temporary_directory(&self) -> Result<Text> {
        Text::new(self.directories.first_writable().unwrap_or(self.directories.start()))
    }

    fn absolute(&self, path: &str) -> Answer<Text> {
        budget::work(path.len())?;
        self.directories.absolute(path).map(Ok)
    }

    fn canonical(&self, path: &str) -> Answer<Text> {
        self.at(path, Followed, |place| place.existing().map(|_| place.path))
    }

    fn status(&self, path: &str) -> Answer<Status> {
        self.at(path, Followed, |place| place.existing())
    }

    fn link_status(&self, path: &str) -> Answer<Status> {
        self.at(path, Kept, |place| place.existing())
    }

    fn allows(&self, path: &str, access: Access) -> Result<bool> {
        let outcome = self.at(path, Followed, |place| {
            for (asked, direction) in
                [(Access::READ_OK, Direction::Read), (Access::WRITE_OK, Direction::Write)]
            {
                if access.contains(asked) {
                    place.require(direction)?;
                }
            }
            Ok(fs::accessat(&place.folder.descriptor, &place.name, access, AtFlags::empty())?)
        });
        Ok(outcome?.is_ok())
    }

    /// A link that leads out is as good as absent.
    fn hides(&self, path: &str) -> Result<bool> {
        match self.directories.locate(path, Followed) {
            Err(Stop::Outside) => <dyn FileSystem>::is_link(self, path),
            Err(Stop::Budget(error)) => Err(error),
            _ => Ok(false),
        }
    }

    /// The names are sorted, so that runs repeat.
    fn list(&self, path: &str, sieve: Sieve<'_>) -> Answer<Buffer<Text>> {
        self.at(path, Followed, |place| {
            place.require(Direction::Read)?;
            let mut names = names_in(place.open(OFlags::DIRECTORY, 0), sieve)??;
            budget::prepay(names.len() * 20)?;
            names.sort_unstable_by(|left, right| left.as_str().cmp(right));
            Ok(names)
        })
    }

    /// The target of a link that leads out would tell of the host's paths.
    fn read_link(&self, path: &str) -> Answer<Text> {
        self.at(path, Kept, |place| {
            place.require(Direction::Read)?;
            let target = place.link_target()?;
            if !self.directories.stays_inside(&target, place.folder.depth) {
                self.directories.locate(path, Followed)?;
            }
            Ok(target)
        })
    }

    fn open(&self, path: &str, flags: OFlags, permissions: u32) -> Answer<File> {
        let must_be_new = flags.contains(OFlags::CREATE | OFlags::EXCL);
        self.at(path, if must_be_new { Kept } else { Followed }, |place| {
            if !flags.contains(OFlags::WRONLY) {
                place.require(Direction::Read)?;
            }
            let creates = must_be_new || place.status.is_none() && flags.contains(OFlags::CREATE);
            if creates && permissions & SET_ID != 0 {
                return Err(Errno::PERM.into());
            } else if creates {
                self.prepare_entry(&place)?;
            } else {
                require_ordinary(place.existing()?)?;
            }
            if flags.intersects(OFlags::WRONLY | OFlags::RDWR | OFlags::TRUNC | OFlags::CREATE) {
                place.require(Direction::Write)?;
            }
            let file = place.open(flags, permissions & !SET_ID)?;
            require_ordinary(Status::of(&file)?).map(|()| file.into())
        })
    }

    fn open_channel(&self, interp: &mut Interp, path: &str, mode: &OpenMode) -> Answer<Channel> {
        let open_files = &self.directories.open_files;
        if Rc::weak_count(open_files) >= MAX_OPEN_FILES {
            return Ok(Err(Errno::MFILE.into()));
        }
        let file = match self.open(path, mode.all_flags(), mode.permissions)? {
            Ok(file) => mode.positioned(file),
            Err(cause) => return Ok(Err(cause)),
        };
        let appends = mode.flags.contains(OFlags::APPEND);
        let driver = GrantedFile::new(file, self.budget.clone(), appends, Rc::downgrade(open_files));
        // A descriptor's number would tell of the host's other files, and differ from run to run.
        let mut names = (0..).map(|number| format!("file{number}"));
        let name = names.find(|name| Channel::find(interp, name).is_err()).unwrap_or_default();
        Channel::open(interp, &name, mode.access, driver).map(Ok)
    }

    fn pay_for_bytes(&self, count: u64) -> Result<()> {
        self.budget.charge_disk(count)
    }

    fn make_directory(&self, path: &str, permissions: u32) -> Answer<()> {
        self.at(path, Kept, |place| {
            self.prepare_entry(&place)?;
            Ok(fs::mkdirat(&place.folder.descriptor, &place.name, mode_of(permissions))?)
        })
    }

    fn make_link(&self, path: &str, target: &str) -> Answer<()> {
        self.at(path, Kept, |place| {
            self.prepare_link(&place, target)?;
            Ok(fs::symlinkat(paths::literal(target)?, &place.folder.descriptor, &place.name)?)
        })
    }

    fn make_hard_link(&self, path: &str, target: &str) -> Answer<()> {
        self.at(path, Kept, |new| {
            let old = self.directories.locate(target, Kept)?;
            let status = old.existing()?;
            // The file could be changed by its new name.
            old.require(Direction::Write)?;
            if status.is_link() {
                self.prepare_link(&new, &old.link_target()?)?;
            } else {
                self.prepare_entry(&new)?;
            }
            Ok(fs::linkat(
                &old.folder.descriptor,
                &old.name,
                &new.folder.descriptor,
                &new.name,
                AtFlags::empty(),
            )?)
        })
    }

    fn make_special(&self, _: &str, _: &Status) -> Answer<()> {
        Ok(Err(Errno::ACCESS.into()))
    }

    fn remove_file(&self, path: &str) -> Answer<()> {
        self.remove(path, AtFlags::empty())
    }

    fn remove_directory(&self, path: &str) -> Answer<()> {
        self.remove(path, AtFlags::REMOVEDIR)
    }

    fn rename(&self, from: &str, to: &str) -> Answer<()> {
        self.at(from, Kept, |from| {
            let to = self.directories.locate(to, Kept)?;
            self.require_replaceable(&from)?;
            self.require_replaceable(&to)?;
            self.directories.check_links_move(&from, to.folder.depth)?;
            Ok(fs::renameat(&from.folder.descriptor, &from.name, &to.folder.descriptor, &to.name)?)
        })
    }

    fn set_permissions(&self, path: &str, permissions: u32) -> Answer<()> {
        self.at(path, Followed, |place| Changed::at(&place)?.set_permissions(permissions))
    }

    fn set_times(&self, path: &str, times: &Timestamps) -> Answer<()> {
        self.at(path, Followed, |place| Changed::at(&place)?.set_times(times))
    }

    /// They can only be set to what they are.
    fn set_owners(&self, path: &str, user: Option<u32>, group: Option<u32>) -> Answer<()> {
        self.at(path, Followed, |place| {
            let status = place.existing()?;
            let is_same =
                user.is_none_or(|id| id == status.st_uid) && group.is_none_or(|id| id == status.st_gid);
            if is_same { Ok(()) } else { Err(Errno::PERM.into()) }
        })
    }
}
