//! A second process, outside the wall, that can do one thing for the shell: rename the draft to the file.
//!
//! It is this program under another name. Its standard input is the draft, so it shares the lock, and its
//! standard output is a socket to the shell. If that closes first, it removes the draft.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use super::draft_of;

const NAME: &str = "tclcell-state-keeper";
const COMMIT: u8 = b'c';
const ABANDON: u8 = b'a';
/// The answer to a commit that has succeeded. Any other is a message.
const DONE: &str = "\n";

/// The shell's end of the socket, until it has asked. It is used as a file, since the wall allows no calls on sockets.
pub struct Keeper(Option<File>);

impl Keeper {
    pub fn start(path: &Path, draft: &File) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        // This name finds the program even if it has been replaced since it started.
        let own = Path::new("/proc/self/exe");
        let mut command = Command::new(if own.exists() { own.into() } else { std::env::current_exe()? });
        command
            .arg0(NAME)
            .arg(path)
            .stdin(draft.try_clone()?)
            .stdout(OwnedFd::from(theirs))
            .stderr(Stdio::null());
        // It ends by itself. In a group of its own it outlives a Ctrl-C, and cleans up.
        drop(command.process_group(0).spawn()?);
        Ok(Self(Some(OwnedFd::from(ours).into())))
    }

    pub fn commit(mut self) -> io::Result<()> {
        match self.ask(COMMIT)? {
            answer if answer == DONE => Ok(()),
            answer if answer.is_empty() => Err(io::Error::other("the process that keeps it has ended")),
            answer => Err(io::Error::other(answer)),
        }
    }

    fn ask(&mut self, request: u8) -> io::Result<String> {
        let (mut socket, mut answer) = (self.0.take().ok_or(io::ErrorKind::NotConnected)?, Vec::new());
        socket.write_all(&[request])?;
        socket.read_to_end(&mut answer)?;
        Ok(String::from_utf8_lossy(&answer).into_owned())
    }
}

/// Waits until the draft is gone, so that nothing is left when the shell ends.
impl Drop for Keeper {
    fn drop(&mut self) {
        let _ = self.ask(ABANDON);
    }
}

/// Does a keeper's work and ends the process, if that is what it was started for.
pub fn serve_if_started_as_one() {
    let mut words = std::env::args_os();
    if words.next().is_some_and(|name| name == NAME) {
        let served = words.next().is_some_and(|path| serve(path.as_ref()).is_ok());
        std::process::exit((!served).into());
    }
}

fn serve(path: &Path) -> io::Result<()> {
    let draft = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut shell = UnixStream::from(io::stdout().as_fd().try_clone_to_owned()?);
    let mut request = [ABANDON];
    let renamed = match shell.read_exact(&mut request) {
        Ok(()) if request == [COMMIT] => draft.sync_all().and_then(|()| fs::rename(draft_of(path), path)),
        _ => Err(io::ErrorKind::Interrupted.into()),
    };
    if renamed.is_err() {
        let _ = fs::remove_file(draft_of(path));
    } else if let Some(directory) = path.parent().and_then(|directory| File::open(directory).ok()) {
        // The state is in place, so this is no failure to save. Some file systems cannot do it.
        let _ = directory.sync_all();
    }
    shell.write_all(renamed.map_or_else(|error| error.to_string(), |()| DONE.to_owned()).as_bytes())?;
    shell.shutdown(Shutdown::Both)
}
