//! Starting one program, with every signal handled in the default way.
//!
//! `std::process::Command` would pass on the signals that this process ignores or blocks.

use std::ffi::{CString, OsStr, OsString};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use nix::fcntl::OFlag;
use nix::spawn::{PosixSpawnAttr, PosixSpawnFileActions, PosixSpawnFlags, posix_spawn};
use nix::sys::signal::SigSet;
use nix::sys::stat::Mode;
use rustix::fs::Access;
use rustix::io::Errno;
use rustix::process::{Pid, WaitOptions, waitpid};

use crate::system::environment;

/// Where the C library looks for programs when there is no `PATH`.
const USUAL_PATH: &str = "/bin:/usr/bin";
const SHELL: &str = "/bin/sh";

/// A process that has not been waited for.
pub(super) struct Child(Pid);

impl Child {
    /// The first of `words` names the program. `streams` are the standard input, output and error, of
    /// which one that is missing leads nowhere.
    pub(super) fn spawn(words: &[OsString], streams: [&Option<OwnedFd>; 3]) -> io::Result<Self> {
        let variables = environment::all();
        let program =
            find(&words[0], variables.get(OsStr::new("PATH")).map_or(USUAL_PATH.as_ref(), |path| path))?;
        let settings: Vec<_> = variables
            .iter()
            .map(|(name, value)| c_string(&[name.as_bytes(), b"=", value.as_bytes()].concat()))
            .collect();
        let (actions, attributes) = (connecting(streams)?, default_signals()?);
        let mut arguments: Vec<_> = words.iter().map(|word| c_string(word.as_bytes())).collect();
        let mut started = posix_spawn(&program, &actions, &attributes, &arguments, &settings);
        if started == Err(nix::Error::ENOEXEC) {
            // A script without `#!` is for the shell to run.
            arguments.splice(..1, [SHELL.as_bytes(), program.as_os_str().as_bytes()].map(c_string));
            started = posix_spawn(SHELL, &actions, &attributes, &arguments, &settings);
        }
        Ok(Self(Pid::from_raw(started?.as_raw()).ok_or(Errno::CHILD)?))
    }

    pub(super) fn id(&self) -> i32 {
        self.0.as_raw_nonzero().get()
    }

    /// How it has ended, if it has. With `waits` it will have. After that it must not be asked again.
    pub(super) fn reap(&self, waits: bool) -> io::Result<Option<ExitStatus>> {
        let options = if waits { WaitOptions::empty() } else { WaitOptions::NOHANG };
        let ended = rustix::io::retry_on_intr(|| waitpid(Some(self.0), options))?;
        Ok(ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw())))
    }
}

/// What a C program sees of a string: the part before any NUL.
fn c_string(bytes: &[u8]) -> CString {
    CString::new(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).unwrap_or_default()
}

fn find(name: &OsStr, search_path: &OsStr) -> io::Result<PathBuf> {
    if name.is_empty() || name.as_bytes().contains(&b'/') {
        return Ok(name.into());
    }
    let mut failure = Errno::NOENT;
    for candidate in std::env::split_paths(search_path).map(|directory| directory.join(name)) {
        if is_program(&candidate) {
            return Ok(candidate);
        } else if candidate.exists() {
            failure = Errno::ACCESS;
        }
    }
    Err(failure.into())
}

fn is_program(path: &Path) -> bool {
    path.is_file() && rustix::fs::access(path, Access::EXEC_OK).is_ok()
}

fn connecting(streams: [&Option<OwnedFd>; 3]) -> nix::Result<PosixSpawnFileActions> {
    let mut actions = PosixSpawnFileActions::init()?;
    for (number, stream) in (0..).zip(streams) {
        match stream {
            Some(stream) => actions.add_dup2(stream.as_raw_fd(), number)?,
            None => actions.add_open(number, "/dev/null", OFlag::O_RDWR, Mode::empty())?,
        }
    }
    Ok(actions)
}

fn default_signals() -> nix::Result<PosixSpawnAttr> {
    let mut attributes = PosixSpawnAttr::init()?;
    attributes.set_sigdefault(&SigSet::all())?;
    attributes.set_sigmask(&SigSet::empty())?;
    attributes.set_flags(PosixSpawnFlags::POSIX_SPAWN_SETSIGDEF | PosixSpawnFlags::POSIX_SPAWN_SETSIGMASK)?;
    Ok(attributes)
}
