//! Every option, declared once. Parsing and `--help` both follow from these tables.

use super::order;
use super::quantity::{Expected, count, duration, size};
use super::settings::{Arguments, Grant, Program};

pub struct Flag {
    pub name: &'static str,
    pub help: &'static str,
    pub action: Action,
}

pub enum Action {
    Switch(fn(&mut Arguments)),
    /// Takes the next word, which the help calls by this name.
    Text(&'static str, fn(&mut Arguments, String)),
    /// The same, for a word that may be refused.
    Checked(&'static str, fn(&mut Arguments, &str) -> Result<(), Expected>),
    Help,
    Version,
}

use Action::{Checked, Help, Switch, Text, Version};

pub static GENERAL: &[Flag] = &[
    Flag {
        name: "-e",
        help: "run this script instead of a file",
        action: Text("SCRIPT", |to, script| to.program = Program::Script(script)),
    },
    Flag {
        name: "-encoding",
        help: "read FILE in this encoding",
        action: Text("NAME", |to, name| to.encoding = Some(name)),
    },
    Flag {
        name: "--order",
        help: "list arrays and namespaces as \"tclsh\" does, or by \"insertion\"",
        action: Checked("ORDER", |to, text| order::named(text).map(|order| to.order = Some(order))),
    },
    Flag {
        name: "--safe",
        help: "run the program in a sandbox, which has only the standard channels",
        action: Switch(|to| to.is_safe = true),
    },
    Flag {
        name: "--trace",
        help: "report a failure with the file, line and column of each call",
        action: Switch(|to| to.shows_traceback = true),
    },
    Flag {
        name: "--check",
        help: "run nothing, and list the syntax errors of each FILE",
        action: Switch(|to| to.only_checks = true),
    },
    Flag {
        name: "--jit",
        help: "compile hot code to machine code, in a sandbox and in safe interpreters too",
        action: Switch(|to| to.wants_native_code = Some(true)),
    },
    Flag {
        name: "--no-jit",
        help: "only interpret",
        action: Switch(|to| to.wants_native_code = Some(false)),
    },
    Flag { name: "--help", help: "print this text", action: Help },
    Flag { name: "--version", help: "print the version", action: Version },
];

/// These are refused without `--safe`.
pub static SANDBOX: &[Flag] = &[
    Flag {
        name: "--time",
        help: "wall-clock limit, such as 2s or 500ms (default 5s)",
        action: Checked("DURATION", |to, text| duration(text).map(|time| to.sandbox.time = time)),
    },
    Flag {
        name: "--memory",
        help: "memory limit, such as 256MiB (default 64MiB)",
        action: Checked("SIZE", |to, text| size(text).map(|bytes| to.sandbox.memory = bytes)),
    },
    Flag {
        name: "--work",
        help: "limit on work, which is the same on every run",
        action: Checked("N", |to, text| count(text).map(|units| to.sandbox.work = units)),
    },
    Flag {
        name: "--commands",
        help: "limit on the number of commands",
        action: Checked("N", |to, text| count(text).map(|number| to.sandbox.commands = number)),
    },
    Flag {
        name: "--disk",
        help: "limit on what it writes in granted directories, such as 10MiB",
        action: Checked("SIZE", |to, text| size(text).map(|bytes| to.sandbox.disk = bytes)),
    },
    Flag {
        name: "--allow-read",
        help: "let the script read what is in DIR",
        action: Text("DIR", |to, path| to.sandbox.grants.push(Grant { path, is_writable: false })),
    },
    Flag {
        name: "--allow-write",
        help: "let it read and change what is in DIR",
        action: Text("DIR", |to, path| to.sandbox.grants.push(Grant { path, is_writable: true })),
    },
    Flag {
        name: "--package-path",
        help: "let it load the packages in DIR",
        action: Text("DIR", |to, path| to.sandbox.package_paths.push(path)),
    },
    Flag {
        name: "--state",
        help: "restore the sandbox from FILE, and save it there if the script succeeds",
        action: Text("FILE", |to, path| to.sandbox.state = Some(path)),
    },
    Flag {
        name: "--stats",
        help: "print which walls stand, and what it used, to standard error",
        action: Switch(|to| to.sandbox.shows_stats = true),
    },
];

pub fn find(name: &str) -> Option<&'static Flag> {
    GENERAL.iter().chain(SANDBOX).find(|flag| flag.name == name)
}

impl Flag {
    pub fn needs_safe(&self) -> bool {
        SANDBOX.iter().any(|flag| flag.name == self.name)
    }
}
