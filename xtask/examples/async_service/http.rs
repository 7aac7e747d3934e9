//! Serving on loopback, and just enough of a client to talk to that.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};

use axum::Router;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

pub struct Reply {
    pub status: u16,
    pub body: String,
}

/// Serves `routes` on a free port, for as long as the runtime lasts.
pub async fn serve(routes: Router) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
    let address = listener.local_addr()?;
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(address)
}

/// Makes one request, such as `POST /path`, on a connection of its own.
pub async fn request(server: SocketAddr, line: &str, body: &str) -> io::Result<Reply> {
    let mut stream = TcpStream::connect(server).await?;
    let headers = format!("Host: {server}\r\nConnection: close\r\nContent-Length: {}", body.len());
    stream.write_all(format!("{line} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes()).await?;
    let mut text = String::new();
    stream.read_to_string(&mut text).await?;
    let reply = text.split_once("\r\n\r\n").and_then(|(head, body)| {
        Some(Reply { status: head.split(' ').nth(1)?.parse().ok()?, body: body.to_owned() })
    });
    reply.ok_or_else(|| io::Error::other("the reply is not HTTP"))
}
