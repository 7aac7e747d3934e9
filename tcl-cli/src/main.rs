//! The tclcell shell, a stand-in for tclsh: read the arguments, compose the layers, run.

#![forbid(unsafe_code)]

mod arguments;
mod layers;
mod run;
#[cfg(all(feature = "safe", feature = "fs"))]
mod state;
mod status;
mod text;
#[cfg(all(feature = "safe", feature = "fs"))]
#[cfg_attr(
    not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
    path = "wall/absent.rs"
)]
mod wall;

use std::io::{self, Write};

use arguments::Request;

fn main() {
    #[cfg(all(feature = "safe", feature = "fs"))]
    state::keeper::serve_if_started_as_one();
    let status = match arguments::parse(std::env::args_os()) {
        Ok(Request::Run(arguments)) => run::run(&arguments),
        Ok(Request::Print(text)) => {
            io::stdout().write_all(text.as_bytes()).map_or(status::FAILURE, |()| status::SUCCESS)
        }
        Err(error) => {
            status::complain(format_args!("tclcell: {error}\nTry 'tclcell --help'."));
            status::MISUSE
        }
    };
    std::process::exit(status)
}
