//! A listening socket, which calls a script for each connection.

use std::net::{SocketAddr, TcpListener};
use std::os::fd::{AsFd, BorrowedFd};

use rustix::io::Errno;
use rustix::net::{self, sockopt};
use tcl_core::{Interp, Result, Value};

use super::{FAILURE, address, stream};
use crate::{Access, Channel, Direction, Driver, posix};

/// The system lowers it to its own maximum.
const BACKLOG: i32 = 4096;

struct Server {
    listener: TcpListener,
    /// Of this listener and its companions.
    addresses: Vec<SocketAddr>,
    /// Channels with no name, which listen on the host's other addresses.
    companions: Vec<Channel>,
}

fn bind(address: SocketAddr) -> rustix::io::Result<TcpListener> {
    let socket = address::new_socket(address)?;
    sockopt::set_socket_reuseaddr(&socket, true)?;
    if address.is_ipv6() {
        sockopt::set_ipv6_v6only(&socket, true)?;
    }
    net::bind(&socket, &address)?;
    net::listen(&socket, BACKLOG)?;
    Ok(socket.into())
}

/// Listens on as many of `wanted` as possible, all at one port.
pub(super) fn listen(interp: &mut Interp, wanted: &[SocketAddr], callback: &Value) -> Result<Channel> {
    let (mut listeners, mut addresses, mut failure) = (Vec::new(), Vec::<SocketAddr>::new(), None);
    for &(mut address) in wanted {
        address.set_port(addresses.first().map_or(address.port(), SocketAddr::port));
        match bind(address) {
            Ok(listener) => {
                addresses.push(listener.local_addr().unwrap_or(address));
                listeners.push(listener);
            }
            // A port that is taken must not be served on the other family alone.
            Err(Errno::ADDRINUSE) if listeners.is_empty() => {
                return Err(posix::error(FAILURE, Errno::ADDRINUSE));
            }
            Err(cause) => failure = failure.or(Some(cause)),
        }
    }
    let mut servers = listeners.into_iter().map(|listener| Server {
        listener,
        addresses: Vec::new(),
        companions: Vec::new(),
    });
    let first =
        servers.next().ok_or_else(|| posix::error(FAILURE, failure.unwrap_or(Errno::ADDRNOTAVAIL)))?;
    let channel = super::open(interp, Access::NONE, Server { addresses, ..first })?;
    let companions: Vec<_> = servers.map(|server| Channel::private(interp, Access::NONE, server)).collect();
    for listening in companions.iter().chain([&channel]) {
        let callback = callback.clone();
        listening.listen(interp.id(), Some(Direction::Read), move |interp, channel| {
            accept(interp, channel, &callback)
        });
        listening.update_interest(interp);
    }
    channel.with_driver(|server: &mut Server| server.companions = companions);
    Ok(channel)
}

fn accept(interp: &mut Interp, listening: &Channel, callback: &Value) {
    // The client may have given up already, and then there is nothing to report.
    let Some(Ok((socket, peer))) = listening.with_driver(|server: &mut Server| server.listener.accept())
    else {
        return;
    };
    let outcome = stream::adopt(interp, socket).and_then(|channel| {
        let arguments = Value::list([
            channel.clone().into(),
            peer.ip().to_string().into(),
            Value::from(i32::from(peer.port())),
        ]);
        let script = arguments.and_then(|arguments| Value::concat(&[callback.clone(), arguments]));
        // The script's failure is the one worth reporting.
        script.and_then(|script| interp.eval_global(script)).inspect_err(|_| drop(channel.close(interp)))
    });
    if let Err(error) = outcome {
        interp.background_error(error);
    }
}

impl Server {
    fn names(&self) -> Result<Value> {
        Value::list(self.addresses.iter().copied().flat_map(address::describe))
    }
}

impl Driver for Server {
    fn descriptor(&self, _: Direction) -> Option<BorrowedFd<'_>> {
        Some(self.listener.as_fd())
    }

    fn options(&mut self) -> Vec<(&'static str, Value)> {
        self.names().into_iter().map(|names| ("-sockname", names)).collect()
    }

    fn option(&mut self, name: &str) -> Option<Result<Value>> {
        Some(stream::find_option(name).and_then(|option| match option {
            "-error" => Ok(Value::EMPTY),
            "-connecting" => Ok(false.into()),
            "-peername" => Err(posix::error("can't get peername", Errno::NOTCONN)),
            _ => self.names(),
        }))
    }

    fn close(self: Box<Self>, interp: &mut Interp) -> Result<()> {
        self.companions
            .iter()
            .try_for_each(|companion| companion.shut(interp).map_err(|fault| fault.into_error()))
    }
}
