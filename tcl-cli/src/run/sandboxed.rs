//! `--safe`: running the program in a sandbox.

use std::io::{self, Read};

use tcl_core::{Interp, Value};
use tcl_safe::{Error, Sandbox, Usage};

use super::program;
use crate::arguments::{Arguments, Program};
use crate::layers::{self, scripts};
use crate::status::{FAILURE, LIMIT_EXCEEDED, MISUSE, SUCCESS, complain};

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let (mut sandbox, script) = match prepare(arguments) {
        Ok(prepared) => prepared,
        Err(error) => {
            complain(format_args!("tclcell: {error}"));
            return if matches!(error, Error::Grant { .. }) { MISUSE } else { FAILURE };
        }
    };
    let outcome = sandbox.run(|interp| program::run(interp, "tclcell", arguments, &script).map(Value::from));
    let status = outcome.map_or_else(report, |()| SUCCESS);
    if arguments.sandbox.shows_stats {
        show_stats(sandbox.usage());
    }
    status
}

fn prepare(arguments: &Arguments) -> Result<(Sandbox, Value), Error> {
    Ok((layers::sandbox::build(arguments)?, read_program(arguments)?))
}

fn read_program(arguments: &Arguments) -> Result<Value, Error> {
    let encoding = arguments.encoding.as_deref();
    Ok(match &arguments.program {
        Program::File(name) => scripts::read(&Interp::new(), name, encoding)?,
        Program::Script(script) => script.into(),
        Program::StandardInput => {
            let mut bytes = Vec::new();
            io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|cause| Error::Grant { what: "stdin".to_owned(), cause })?;
            scripts::decode(&Interp::new(), &bytes, encoding)?
        }
    })
}

/// Says what ended the script, and returns the exit status for that.
fn report(error: Error) -> i32 {
    match error {
        Error::Exit(status) => status,
        Error::Script(error) => {
            complain(error.trace());
            FAILURE
        }
        error => {
            complain(format_args!("tclcell: {error}"));
            if matches!(error, Error::Limit(_)) { LIMIT_EXCEEDED } else { FAILURE }
        }
    }
}

fn show_stats(Usage { time, memory, work, commands, .. }: Usage) {
    let seconds = time.as_secs_f64();
    complain(format_args!("time {seconds:.3} s, memory {memory} bytes, work {work}, commands {commands}"));
}
