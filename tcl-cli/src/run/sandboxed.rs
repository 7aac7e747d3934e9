//! `--safe`: running the program in a sandbox.

use tcl_core::Value;
use tcl_safe::{Error, Sandbox, Traceback, Usage};

use super::state::{Failure, Session};
use super::{open_files, program, untrusted_text};
use crate::arguments::Arguments;
use crate::layers;
use crate::status::{FAILURE, LIMIT_EXCEEDED, MISUSE, SUCCESS, complain};
use crate::wall;

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let (mut sandbox, script) = match prepare(arguments) {
        Ok(prepared) => prepared,
        Err(error) => {
            complain(format_args!("tclcell: {error}"));
            return status_for(&error);
        }
    };
    let begin = |name| Session::begin(name, &arguments.sandbox, &sandbox);
    let mut session = match arguments.sandbox.state.as_deref().map(begin).transpose() {
        Ok(session) => session,
        Err(failure) => return report_on_state(&failure),
    };
    let walls = wall::raise(&arguments.sandbox);
    if let Some(Err(failure)) = session.as_mut().map(|session| session.restore(&mut sandbox)) {
        return report_on_state(&failure);
    }
    let outcome = sandbox.run(|interp| program::run(interp, "tclcell", arguments, &script).map(Value::from));
    let traceback = sandbox.traceback().filter(|_| arguments.shows_traceback);
    let status = outcome.map_or_else(|error| report(error, traceback), |()| SUCCESS);
    let usage = sandbox.usage();
    let status = open_files::flush(&mut sandbox, &arguments.sandbox, status);
    if arguments.sandbox.shows_stats {
        show_stats(&walls, usage);
    }
    match session.filter(|_| status == SUCCESS).map(|session| session.save(sandbox)) {
        Some(Err(failure)) => report_on_state(&failure),
        _ => status,
    }
}

fn report_on_state(failure: &Failure) -> i32 {
    complain(format_args!("tclcell: {failure}"));
    match failure {
        Failure::Unusable(..) => MISUSE,
        Failure::Restoring(_, error) | Failure::Saving(_, error) | Failure::Checking(_, error) => {
            status_for(error)
        }
    }
}

fn prepare(arguments: &Arguments) -> Result<(Sandbox, Value), Error> {
    Ok((layers::sandbox::build(arguments)?, untrusted_text::read(arguments)?))
}

/// Says what ended the script, and returns the exit status for that.
fn report(error: Error, traceback: Option<&Traceback>) -> i32 {
    match &error {
        Error::Exit(status) => return *status,
        Error::Script(error) if traceback.is_some() => complain(error),
        Error::Script(error) => complain(error.trace()),
        error => complain(format_args!("tclcell: {error}")),
    }
    traceback.into_iter().for_each(complain);
    status_for(&error)
}

fn status_for(error: &Error) -> i32 {
    match error {
        Error::Grant { .. } => MISUSE,
        Error::Limit(_) => LIMIT_EXCEEDED,
        _ => FAILURE,
    }
}

fn show_stats(walls: &[&str], Usage { time, memory, work, commands, .. }: Usage) {
    complain(format_args!("walls: {}", [&["sandbox"], walls].concat().join(", ")));
    let seconds = time.as_secs_f64();
    complain(format_args!("time {seconds:.3} s, memory {memory} bytes, work {work}, commands {commands}"));
}
