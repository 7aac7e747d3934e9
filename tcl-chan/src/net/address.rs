//! Host names, service names and the addresses they stand for.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::os::fd::OwnedFd;

use rustix::io::FdFlags;
use rustix::net::{AddressFamily, SocketType};
use tcl_core::{Error, Result, Value};

use super::FAILURE;

/// The first answer that `pick` finds among the rows of a table like `/etc/hosts`.
fn look_up<T>(path: &str, pick: impl Fn(&[&str]) -> Option<T>) -> Option<T> {
    let table = std::fs::read_to_string(path).ok()?;
    tcl_core::budget::accrue(1000 + table.len() / 2);
    let mut rows = table.lines().filter_map(|line| line.split('#').next());
    rows.find_map(|row| pick(&row.split_whitespace().collect::<Vec<_>>()))
}

/// A port, given by its number or as the name of a service.
pub(super) fn port(word: &Value) -> Result<u16> {
    let number = word.to_i32().or_else(|error| {
        let name = word.text()?;
        let service = look_up("/etc/services", |row| match row {
            [official, port, aliases @ ..] if name == *official || aliases.contains(&&*name) => {
                port.strip_suffix("/tcp")?.parse().ok()
            }
            _ => None,
        });
        service.ok_or(error)
    })?;
    number.try_into().map_err(|_| {
        Error::new(format!("{FAILURE}: port number too {}", if number < 0 { "low" } else { "high" }))
    })
}

/// The addresses to try for a connection to `host`.
pub(super) fn remote(host: &str, port: u16) -> Result<Vec<SocketAddr>> {
    let host = if host.is_empty() { "localhost" } else { host };
    let found = (host, port).to_socket_addrs().map_err(|cause| {
        let cause = cause.to_string();
        Error::new(format!("{FAILURE}: {}", cause.rsplit(": ").next().unwrap_or(&cause)))
    })?;
    let mut addresses = Vec::new();
    for address in found {
        if !addresses.contains(&address) {
            addresses.push(address);
        }
    }
    Ok(addresses)
}

/// The addresses to bind to, with those of IPv4 first. Without a `host` they are the wildcards.
pub(super) fn local(host: Option<&str>, port: u16) -> Result<Vec<SocketAddr>> {
    let mut addresses = match host {
        Some(host) => remote(host, port)?,
        None => vec![(Ipv4Addr::UNSPECIFIED, port).into(), (Ipv6Addr::UNSPECIFIED, port).into()],
    };
    addresses.sort_by_key(SocketAddr::is_ipv6);
    Ok(addresses)
}

/// The address, host name and port, as `-sockname` and `-peername` give them. Only the local table
/// of hosts is asked for the name, so that a name server cannot stall the script.
pub(super) fn describe(address: SocketAddr) -> [Value; 3] {
    let name = look_up("/etc/hosts", |row| match row {
        [number, name, ..] if number.parse::<IpAddr>() == Ok(address.ip()) => Some((*name).to_owned()),
        _ => None,
    });
    let number = address.ip().to_string();
    let name = name.filter(|_| !address.ip().is_unspecified()).unwrap_or_else(|| number.clone());
    [number.into(), name.into(), i32::from(address.port()).into()]
}

/// A non-blocking socket of the family of `address`, which child processes do not inherit.
pub(super) fn new_socket(address: SocketAddr) -> rustix::io::Result<OwnedFd> {
    let family = if address.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 };
    let socket = rustix::net::socket(family, SocketType::STREAM, None)?;
    rustix::io::fcntl_setfd(&socket, FdFlags::CLOEXEC)?;
    rustix::io::ioctl_fionbio(&socket, true)?;
    Ok(socket)
}
