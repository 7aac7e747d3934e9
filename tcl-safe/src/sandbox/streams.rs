//! A sandbox's standard channels: none, captured, or the process's own.

use std::cell::RefCell;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::{Rc, Weak};

use tcl_chan::{Access, Channel, Direction, Driver, FdDriver};
use tcl_core::state::{OmissionKind, Writer};
use tcl_core::{Interp, InterpId};

use super::{Builder, Error, Sandbox};

/// What each sandbox gets afresh, since a snapshot cannot carry it.
#[derive(Clone, Debug, Default)]
pub(super) enum Attachments {
    #[default]
    None,
    Captured(Captures),
    /// The streams are lent for as long as this lease is held.
    Inherited(Rc<()>),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Captures {
    /// It takes `stderr` too, unless that has its own.
    output: Option<Capture>,
    stderr: Option<Capture>,
}

#[derive(Clone, Debug)]
struct Capture {
    #[expect(clippy::disallowed_types, reason = "captured output has a cap")]
    bytes: Rc<RefCell<Vec<u8>>>,
    cap: usize,
}

impl Capture {
    fn new(cap: usize) -> Self {
        Self { bytes: Rc::default(), cap }
    }

    fn blank(&self) -> Self {
        Self::new(self.cap)
    }

    fn take(&self) -> String {
        String::from_utf8_lossy(&self.bytes.take()).into_owned()
    }
}

impl Driver for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut captured = self.bytes.borrow_mut();
        let fitting = &bytes[..bytes.len().min(self.cap - captured.len())];
        captured.extend_from_slice(fitting);
        if fitting.is_empty() { Err(io::Error::other("output limit exceeded")) } else { Ok(fitting.len()) }
    }
}

/// A duplicate of one of the process's streams, which a script can neither seek, truncate nor close
/// for the host, nor leave in non-blocking mode.
struct Lent {
    stream: FdDriver,
    lease: Weak<()>,
}

impl Lent {
    /// Output that a limit cut short must not keep a host waiting when it drops the sandbox.
    fn is_withdrawn(&self) -> bool {
        self.lease.strong_count() == 0
    }
}

impl Driver for Lent {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.read(buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_withdrawn() { Err(io::ErrorKind::BrokenPipe.into()) } else { self.stream.write(bytes) }
    }

    fn set_blocking(&mut self, is_blocking: bool) -> io::Result<()> {
        if is_blocking { Ok(()) } else { Err(io::Error::other("the stream belongs to the host")) }
    }

    fn descriptor(&self, direction: Direction) -> Option<BorrowedFd<'_>> {
        self.stream.descriptor(direction).filter(|_| !self.is_withdrawn())
    }
}

impl Builder {
    /// Gives scripts a `stdout` and a `stderr` that write to one buffer, for
    /// [`Sandbox::take_output`]. Once it holds `cap` bytes, writing is an error.
    pub fn capture_output(mut self, cap: usize) -> Self {
        let captures = Captures { output: Some(Capture::new(cap)), ..self.capabilities.streams.captures() };
        self.capabilities.streams = Attachments::Captured(captures);
        self
    }

    /// Gives scripts a `stderr` with a buffer of its own, for [`Sandbox::take_stderr`].
    /// [`capture_output`](Self::capture_output) then takes only `stdout`.
    pub fn capture_stderr(mut self, cap: usize) -> Self {
        let captures = Captures { stderr: Some(Capture::new(cap)), ..self.capabilities.streams.captures() };
        self.capabilities.streams = Attachments::Captured(captures);
        self
    }

    /// Gives scripts the process's own `stdin`, `stdout` and `stderr`.
    pub fn inherit_streams(mut self) -> Self {
        self.capabilities.streams = Attachments::Inherited(Rc::default());
        self
    }
}

impl Sandbox {
    /// Takes what has been [captured](Builder::capture_output), which makes room for more.
    pub fn take_output(&mut self) -> String {
        self.attachments.captures().output.as_ref().map(Capture::take).unwrap_or_default()
    }

    /// Takes what has been [captured of `stderr` alone](Builder::capture_stderr).
    pub fn take_stderr(&mut self) -> String {
        self.attachments.captures().stderr.as_ref().map(Capture::take).unwrap_or_default()
    }
}

impl Attachments {
    fn captures(&self) -> Captures {
        if let Self::Captured(captures) = self { captures.clone() } else { Captures::default() }
    }

    /// Opens the channels in a new sandbox, and returns its own attachments.
    pub(super) fn attach(&self, interp: &mut Interp) -> Result<Self, Error> {
        let own = self.blank();
        match &own {
            Self::None => {}
            Self::Captured(Captures { output, stderr }) => {
                for (name, capture) in
                    [("stdout", output.as_ref()), ("stderr", stderr.as_ref().or(output.as_ref()))]
                {
                    let Some(capture) = capture else { continue };
                    Channel::open(interp, name, Access::WRITE, capture.clone())?.configure(
                        interp,
                        "-buffering",
                        "none",
                    )?;
                }
            }
            Self::Inherited(lease) => {
                lend(interp, lease, "stdin", io::stdin().as_fd(), Access::READ)?;
                lend(interp, lease, "stdout", io::stdout().as_fd(), Access::WRITE)?;
                lend(interp, lease, "stderr", io::stderr().as_fd(), Access::WRITE)?;
            }
        }
        Ok(own)
    }

    /// The same kind of attachments, holding nothing of this sandbox's.
    pub(super) fn blank(&self) -> Self {
        match self {
            Self::None => Self::None,
            Self::Captured(Captures { output, stderr }) => Self::Captured(Captures {
                output: output.as_ref().map(Capture::blank),
                stderr: stderr.as_ref().map(Capture::blank),
            }),
            Self::Inherited(_) => Self::Inherited(Rc::default()),
        }
    }

    pub(super) fn has_streams(&self) -> bool {
        !matches!(self, Self::None)
    }

    /// Writes what the standard channels still buffer at the end of a call, while its limits hold.
    pub(super) fn flush(&self, interp: &mut Interp) -> tcl_core::Result<()> {
        let names: &[&str] = if self.has_streams() { &["stdout", "stderr"] } else { &[] };
        names
            .iter()
            .try_for_each(|name| Channel::find(interp, name).map_or(Ok(()), |channel| channel.flush(interp)))
    }
}

/// Saved state keeps no channel. The sandbox's standard ones are the builder's to give again.
pub(super) fn omit_channels(
    attachments: &Attachments,
    writer: &mut Writer<'_>,
    interp: &Interp,
    id: InterpId,
) -> tcl_core::Result<()> {
    let has_attachments = id == interp.id() && !matches!(attachments, Attachments::None);
    Channel::names_in(interp, id)
        .filter(|name| !(has_attachments && matches!(name.as_str(), "stdin" | "stdout" | "stderr")))
        .try_for_each(|name| writer.omit(OmissionKind::Channel, name))
}

fn lend(
    interp: &mut Interp,
    lease: &Rc<()>,
    name: &str,
    stream: BorrowedFd<'_>,
    access: Access,
) -> Result<(), Error> {
    let duplicate =
        stream.try_clone_to_owned().map_err(|cause| Error::Grant { what: name.to_owned(), cause })?;
    let channel = Channel::open(
        interp,
        name,
        access,
        Lent { stream: FdDriver::new(duplicate), lease: Rc::downgrade(lease) },
    )?;
    // Nothing is left in a buffer when a limit ends the script.
    Ok(channel.configure(interp, "-buffering", "none")?)
}
