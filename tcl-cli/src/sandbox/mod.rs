//! `--safe`: running the program in a sandbox.

mod options;

use std::io::{self, Read};
use std::path::Path;

pub use options::Setting;
use tcl_core::{Interp, Value};
use tcl_safe::{Builder, Error, Limits, Sandbox, Usage};

use crate::arguments::{Arguments, Program, lenient_text};
use crate::shell::{FAILURE, complain, run_script};
use crate::{MISUSE, layers};

/// The exit status when a limit ends the script, which is also that of `timeout`.
const LIMIT_EXCEEDED: i32 = 124;

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let prepared = build(&arguments.settings).and_then(|sandbox| Ok((sandbox, read_program(arguments)?)));
    let (mut sandbox, script) = match prepared {
        Ok(prepared) => prepared,
        Err(error) => {
            complain(format_args!("tclcell: {error}"));
            return if matches!(error, Error::Grant { .. }) { MISUSE } else { FAILURE };
        }
    };
    let status =
        match sandbox.run(|interp| run_script(interp, "tclcell", arguments, &script).map(Value::from)) {
            Ok(()) => 0,
            Err(Error::Exit(status)) => status,
            Err(Error::Script(error)) => {
                complain(error.trace());
                FAILURE
            }
            Err(error) => {
                complain(format_args!("tclcell: {error}"));
                if matches!(error, Error::Limit(_)) { LIMIT_EXCEEDED } else { FAILURE }
            }
        };
    if arguments.settings.iter().any(|setting| matches!(setting, Setting::Stats)) {
        let Usage { time, memory, work, commands, .. } = sandbox.usage();
        complain(format_args!(
            "time {:.3} s, memory {memory} bytes, work {work}, commands {commands}",
            time.as_secs_f64()
        ));
    }
    status
}

fn build(settings: &[Setting]) -> Result<Sandbox, Error> {
    let (mut builder, mut limits) = (Sandbox::builder().inherit_streams(), Limits::new());
    for setting in settings {
        match setting {
            Setting::Time(time) => limits = limits.time(*time),
            Setting::Memory(bytes) => limits = limits.memory(*bytes),
            Setting::Work(units) => limits = limits.work(*units),
            Setting::Commands(count) => limits = limits.commands(*count),
            Setting::Directory { path, is_writable } => builder = grant(builder, path.as_ref(), *is_writable),
            Setting::PackagePath(path) => builder = builder.package_path(path),
            Setting::Stats => {}
        }
    }
    builder.limits(limits).build()
}

/// The script can name a directory as the command line does, or by its absolute path.
fn grant(builder: Builder, path: &Path, is_writable: bool) -> Builder {
    let absolute = std::path::absolute(path).ok().filter(|absolute| absolute != path);
    std::iter::once(path).chain(absolute.as_deref()).fold(builder, |builder, name| {
        if is_writable { builder.allow_write(name, path) } else { builder.allow_read(name, path) }
    })
}

fn read_program(arguments: &Arguments) -> Result<Value, Error> {
    Ok(match &arguments.program {
        Program::File(name) => layers::read_script(&Interp::new(), name, arguments.encoding.as_deref())?,
        Program::Script(script) => script.into(),
        Program::StandardInput => {
            let mut bytes = Vec::new();
            io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|cause| Error::Grant { what: "stdin".to_owned(), cause })?;
            lenient_text(&bytes).into()
        }
    })
}
