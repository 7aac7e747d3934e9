//! The file of `--state`: one run at a time has it, and it is replaced whole or not at all.
//!
//! A run writes the new state to a draft beside the file, and the lock on that draft is its turn. Renaming
//! takes rights to the directory, which the second wall does not leave the shell. So a [`keeper`] does it.

pub mod keeper;
mod reach;

use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use keeper::Keeper;
use rustix::fs::OFlags;

use crate::arguments::SandboxSettings;

const DRAFT_SUFFIX: &str = ".tclcell-new";
/// A state holds whatever its script knows, so a new one is its owner's alone.
const NEW_MODE: u32 = 0o600;

#[derive(Debug, thiserror::Error)]
pub enum Problem {
    #[error("the script could reach it through \"{0}\"")]
    Reachable(String),
    #[error("it is not a regular file")]
    Irregular,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// This run's turn at the file. Dropping it leaves the file as it was.
pub struct StateFile {
    /// The state that the last run left, if there was one.
    pub old: Option<File>,
    pub draft: File,
    keeper: Keeper,
}

impl StateFile {
    /// Waits for the runs that have the file. It has to be called before the second wall is raised.
    pub fn take(name: &str, settings: &SandboxSettings) -> Result<Self, Problem> {
        let path = reach::resolve(name.as_ref(), settings)?;
        let draft = lock_draft(&draft_of(&path))?;
        let keeper = Keeper::start(&path, &draft).inspect_err(|_| drop(fs::remove_file(draft_of(&path))))?;
        let old = match without_waiting().read(true).open(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            opened => Some(opened?),
        };
        if let Some(old) = old.as_ref().map(File::metadata).transpose()? {
            old.is_file().then_some(()).ok_or(Problem::Irregular)?;
            // Only root can keep another's file theirs.
            let _ = std::os::unix::fs::fchown(&draft, Some(old.uid()), Some(old.gid()));
            draft.set_permissions(Permissions::from_mode(old.mode() & 0o777))?;
        }
        Ok(Self { old, draft, keeper })
    }

    /// Makes what has been written to the draft the state, and returns when that is on the disk.
    pub fn commit(self) -> io::Result<()> {
        self.keeper.commit()
    }
}

fn draft_of(path: &Path) -> PathBuf {
    let mut draft = path.as_os_str().to_owned();
    draft.push(DRAFT_SUFFIX);
    draft.into()
}

/// Opening follows no link, and does not wait for the other end of a pipe.
fn without_waiting() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.custom_flags((OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32);
    options
}

/// Gives a new draft that is locked. Only whoever has locked the file under that name may take it away.
fn lock_draft(path: &Path) -> io::Result<File> {
    loop {
        let (draft, is_own) =
            match without_waiting().read(true).write(true).create_new(true).mode(NEW_MODE).open(path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    match without_waiting().read(true).open(path) {
                        Err(error) if error.kind() == ErrorKind::NotFound => continue,
                        opened => (opened?, false),
                    }
                }
                created => (created?, true),
            };
        draft.lock()?;
        let locked = draft.metadata()?;
        match fs::symlink_metadata(path) {
            Ok(named) if (named.dev(), named.ino()) != (locked.dev(), locked.ino()) => {}
            Ok(_) if is_own => return Ok(draft),
            // A run that crashed has left it.
            Ok(_) => fs::remove_file(path)?,
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
        }
    }
}
