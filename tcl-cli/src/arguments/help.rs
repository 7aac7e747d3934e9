//! What `--help` and `--version` print.

use super::options::{Action, Flag, GENERAL, SANDBOX};

pub const VERSION: &str = concat!("tclcell ", env!("CARGO_PKG_VERSION"), " (Tcl 8.6.13)\n");

pub fn usage() -> String {
    format!(
        "\
Tcl 8.6, a stand-in for tclsh.

Usage: tclcell [OPTION...] FILE [ARG...]        run a file
       tclcell [OPTION...] -e SCRIPT [ARG...]   run a script, and print its result
       tclcell [OPTION...]                      read commands from standard input
       tclcell --check FILE...                  check the syntax of files

Options:
{}
With --safe (\"none\" lifts a limit, and one that is exceeded gives exit status 124):
{}
Everything after FILE or SCRIPT goes to the script, in $argv.
",
        GENERAL.iter().map(row).collect::<String>(),
        SANDBOX.iter().map(row).collect::<String>(),
    )
}

fn row(flag: &Flag) -> String {
    let value = match flag.action {
        Action::Text(value, _) | Action::Checked(value, _) => value,
        Action::Switch(_) | Action::Help | Action::Version => "",
    };
    format!("  {:<20} {}\n", format!("{} {value}", flag.name), flag.help)
}
