//! The `socket` command.

mod address;
mod server;
mod stream;

use tcl_core::{Builtin, Choices, Error, Extension, Interp, Result, Value};

use crate::{Access, Channel, Driver};

pub(crate) static COMMANDS: &[Builtin] = &[Builtin::plain(
    "socket",
    "?-myaddr addr? ?-myport myport? ?-async? host port\" or \"socket -server command ?-myaddr addr? port",
    socket,
)
.arity(0, usize::MAX)];

const FAILURE: &str = "couldn't open socket";

#[derive(Clone, Copy)]
enum Flag {
    Async,
    MyAddress,
    MyPort,
    Server,
}

const FLAGS: Choices<Flag> = Choices::new(
    "option",
    &[
        ("-async", Flag::Async),
        ("-myaddr", Flag::MyAddress),
        ("-myport", Flag::MyPort),
        ("-server", Flag::Server),
    ],
)
.exact();

/// How many sockets an engine has opened.
#[derive(Default)]
struct Count(u64);

impl Extension for Count {}

fn open(interp: &mut Interp, access: Access, driver: impl Driver) -> Result<Channel> {
    let Count(count) = interp.engine_extension_mut();
    *count += 1;
    // In tclsh the digits are an address.
    let name = format!("sock{count:012x}");
    Channel::open_in_vacancy(interp, &name, access, driver)
}

fn socket(interp: &mut Interp, mut args: &[Value]) -> Result<Value> {
    let (mut is_async, mut my_host, mut my_port, mut callback) = (false, None, 0, None);
    while let [word, rest @ ..] = args
        && word.text()?.starts_with('-')
    {
        args = rest;
        let mut value = || match args.split_off_first() {
            Some(value) => Ok(value),
            None => Err(Error::new(format!("no argument given for {} option", word.text()?))),
        };
        match FLAGS.pick(word)? {
            Flag::Async => is_async = true,
            Flag::MyAddress => my_host = Some(value()?.text()?),
            Flag::MyPort => my_port = address::port(value()?)?,
            Flag::Server => callback = Some(value()?),
        }
        if is_async && callback.is_some() {
            return Err(Error::new("cannot set -async option for server sockets"));
        }
    }
    let my_host = my_host.as_deref().filter(|host| !host.is_empty());
    let channel = match (callback, args) {
        (Some(_), _) if my_port != 0 => return Err(Error::new("option -myport is not valid for servers")),
        (Some(callback), [port]) => {
            server::listen(interp, &address::local(my_host, address::port(port)?)?, callback)?
        }
        (None, [host, port]) => {
            let remote = address::remote(&host.text()?, address::port(port)?)?;
            let local =
                (my_host.is_some() || my_port != 0).then(|| address::local(my_host, my_port)).transpose()?;
            stream::connect(interp, &remote, local.as_deref(), is_async)?
        }
        _ => return Err(Error::usage()),
    };
    Ok(channel.into())
}
