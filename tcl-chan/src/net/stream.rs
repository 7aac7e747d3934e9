//! A TCP connection, which may still be being made.

use std::io;
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;
use rustix::net::{self, RecvFlags, SendFlags, sockopt};
use tcl_core::{Interp, Result, Value};

use super::{FAILURE, address};
use crate::channel::device::bad_option;
use crate::channel::wait_for;
use crate::{Access, Channel, Direction, Driver, posix};

/// A remote address, and the local one to connect from.
type Route = (SocketAddr, Option<SocketAddr>);

enum Stage {
    /// With the routes to try if this attempt fails.
    Connecting(std::vec::IntoIter<Route>),
    Connected,
    /// With the cause, until `-error` has told it.
    Failed(Option<io::Error>),
}

struct Stream {
    socket: TcpStream,
    stage: Stage,
}

/// Starts to connect along the first of `routes` that can be tried at all.
fn start(
    routes: &mut impl Iterator<Item = Route>,
    mut cause: Errno,
) -> Result<(TcpStream, Option<Errno>), Errno> {
    let mut refused = None;
    for (remote, local) in routes {
        let bound = address::new_socket(remote).and_then(|socket| {
            if let Some(local) = local {
                sockopt::set_socket_reuseaddr(&socket, true)?;
                net::bind(&socket, &local)?;
            }
            Ok(socket)
        });
        match bound.map(|socket| (net::connect(&socket, &remote), socket)) {
            Ok((Ok(()) | Err(Errno::INPROGRESS), socket)) => return Ok((socket.into(), None)),
            Ok((Err(failure), socket)) => refused = Some((socket.into(), Some(failure))),
            Err(failure) => cause = failure,
        }
    }
    refused.ok_or(cause)
}

pub(super) fn connect(
    interp: &mut Interp,
    remote: &[SocketAddr],
    local: Option<&[SocketAddr]>,
    is_async: bool,
) -> Result<Channel> {
    let routes = remote.iter().filter_map(|&remote| match local {
        Some(local) => Some((remote, Some(*local.iter().find(|local| local.is_ipv4() == remote.is_ipv4())?))),
        None => Some((remote, None)),
    });
    let mut routes = routes.collect::<Vec<_>>().into_iter();
    let (socket, failure) =
        start(&mut routes, Errno::AFNOSUPPORT).map_err(|cause| posix::error(FAILURE, cause))?;
    let stage = failure.map_or(Stage::Connecting(routes), |cause| Stage::Failed(Some(cause.into())));
    let mut stream = Stream { socket, stage };
    while !is_async && stream.is_connecting() {
        stream.advance(interp.longest_wait());
        interp.check_limits()?;
    }
    match stream.stage {
        Stage::Failed(Some(cause)) if !is_async => Err(posix::error(FAILURE, cause)),
        _ => open(interp, stream),
    }
}

/// The channel for a connection that a server has accepted.
pub(super) fn adopt(interp: &mut Interp, socket: TcpStream) -> Result<Channel> {
    open(interp, Stream { socket, stage: Stage::Connected })
}

fn open(interp: &mut Interp, stream: Stream) -> Result<Channel> {
    let channel = super::open(interp, Access::READ_WRITE, stream)?;
    channel.use_network_line_ends();
    Ok(channel)
}

impl Stream {
    fn is_connecting(&self) -> bool {
        matches!(self.stage, Stage::Connecting(_))
    }

    /// Waits up to `timeout` for the attempt under way to end, and starts the next if it failed.
    fn advance(&mut self, timeout: Option<Duration>) {
        let Stage::Connecting(routes) = &mut self.stage else { return };
        if !wait_for(&mut [PollFd::new(&self.socket, PollFlags::OUT)], timeout) {
            return;
        }
        match sockopt::socket_error(&self.socket).flatten() {
            // Reads and writes ask not to wait, and a process redirected here expects blocking.
            Ok(()) => {
                self.stage = self
                    .socket
                    .set_nonblocking(false)
                    .map_or_else(|cause| Stage::Failed(Some(cause)), |()| Stage::Connected);
            }
            Err(cause) => match start(routes, cause) {
                Ok((socket, None)) => self.socket = socket,
                _ => self.stage = Stage::Failed(Some(cause.into())),
            },
        }
    }

    fn connected(&mut self) -> io::Result<&TcpStream> {
        self.wake();
        match self.stage {
            Stage::Connecting(_) => Err(Errno::AGAIN.into()),
            Stage::Connected => Ok(&self.socket),
            Stage::Failed(_) => Err(Errno::NOTCONN.into()),
        }
    }

    fn take_error(&mut self) -> Option<io::Error> {
        match &mut self.stage {
            Stage::Connecting(_) => None,
            Stage::Connected => self.socket.take_error().unwrap_or_else(Some),
            Stage::Failed(cause) => cause.take(),
        }
    }

    fn name(&self, option: &str) -> Result<Value> {
        let address = if option == "-peername" { self.socket.peer_addr() } else { self.socket.local_addr() };
        match address {
            _ if self.is_connecting() => Ok(Value::EMPTY),
            Ok(address) => Value::list(address::describe(address)),
            Err(cause) => Err(posix::error(format_args!("can't get {}", &option[1..]), cause)),
        }
    }
}

/// The option of a socket that `name` abbreviates.
pub(super) fn find_option(name: &str) -> Result<&'static str> {
    const OPTIONS: [&str; 4] = ["-error", "-connecting", "-peername", "-sockname"];
    let shortest = if name.starts_with("-e") { 3 } else { 2 };
    let found = OPTIONS.into_iter().find(|option| name.len() >= shortest && option.starts_with(name));
    found.ok_or_else(|| bad_option(&name.into(), &OPTIONS[1..]))
}

impl Driver for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match net::recv(self.connected()?, buffer, RecvFlags::DONTWAIT) {
            // To a script, a peer that has gone is the end of the file.
            Err(Errno::CONNRESET) => Ok(0),
            outcome => Ok(outcome?.0),
        }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(net::send(self.connected()?, bytes, SendFlags::DONTWAIT)?)
    }

    fn descriptor(&self, _: Direction) -> Option<BorrowedFd<'_>> {
        Some(self.socket.as_fd())
    }

    fn wake(&mut self) {
        self.advance(Some(Duration::ZERO));
    }

    fn is_ready(&self, _: Direction) -> bool {
        !self.is_connecting()
    }

    fn options(&mut self) -> Vec<(&'static str, Value)> {
        self.wake();
        ["-peername", "-sockname"]
            .into_iter()
            .filter_map(|option| Some((option, self.name(option).ok()?)))
            .collect()
    }

    fn option(&mut self, name: &str) -> Option<Result<Value>> {
        self.wake();
        Some(find_option(name).and_then(|option| match option {
            "-error" => {
                Ok(self.take_error().map(|cause| posix::describe(&cause).1).unwrap_or_default().into())
            }
            "-connecting" => Ok(self.is_connecting().into()),
            _ => self.name(option),
        }))
    }

    fn close_side(&mut self, direction: Direction) -> io::Result<()> {
        self.socket.shutdown(if direction == Direction::Read { Shutdown::Read } else { Shutdown::Write })
    }
}
