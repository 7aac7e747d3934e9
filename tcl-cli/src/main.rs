//! The tclcell shell, a stand-in for tclsh.

#![forbid(unsafe_code)]

mod arguments;
#[cfg_attr(feature = "chan", path = "console/channels.rs")]
#[cfg_attr(not(feature = "chan"), path = "console/bare.rs")]
mod console;
mod layers;
mod prompt;
#[cfg_attr(not(all(feature = "safe", feature = "fs")), path = "sandbox/absent.rs")]
mod sandbox;
mod shell;

use arguments::{Arguments, Request};

/// The exit status for arguments that make no sense.
const MISUSE: i32 = 2;

fn main() {
    let status = match Arguments::parse(std::env::args_os()) {
        Ok(Request::Run(arguments)) if arguments.is_safe => sandbox::run(&arguments),
        Ok(Request::Run(arguments)) => shell::run(&arguments),
        Ok(Request::Print(text)) => {
            i32::from(std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes()).is_err())
        }
        Err(error) => {
            shell::complain(format_args!("tclcell: {error}\nTry 'tclcell --help'."));
            MISUSE
        }
    };
    std::process::exit(status)
}
