//! One run of the shell, from its variables to its exit status.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use tcl_core::{Error, ErrorKind, Interp, Result, Value};

use crate::arguments::{Arguments, Program};
use crate::{console, layers, prompt};

pub const FAILURE: i32 = 1;

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let mut interp = Interp::new();
    let outcome = layers::install(&mut interp).and_then(|()| run_program(&mut interp, arguments));
    let status = conclude(&mut interp, outcome);
    let lost_output = console::flush_all(&mut interp);
    lost_output.iter().for_each(complain);
    // The process is about to end, and freeing each value would only delay that.
    std::mem::forget(interp);
    if status == 0 && !lost_output.is_empty() { FAILURE } else { status }
}

/// Writes a line to the process's standard error, whatever scripts have done to their channels.
pub fn complain(message: impl Display) {
    // There is nowhere left to report a failure of this.
    let _ = writeln!(io::stderr(), "{message}");
}

fn run_program(interp: &mut Interp, arguments: &Arguments) -> Result<()> {
    interp.set_var("tcl_rcFileName", "~/.tclshrc")?;
    let script = match &arguments.program {
        Program::File(name) => layers::read_script(interp, name, arguments.encoding.as_deref())?,
        Program::Script(script) => script.into(),
        Program::StandardInput => {
            set_arguments(interp, &arguments.shell, arguments)?;
            return prompt::run(interp, io::stdin().is_terminal());
        }
    };
    run_script(interp, &arguments.shell, arguments, &script)
}

fn set_arguments(interp: &mut Interp, name: &str, arguments: &Arguments) -> Result<()> {
    interp.set_var("argv0", name)?;
    interp.set_var("argv", Value::list(&arguments.for_script)?)?;
    interp.set_var("argc", arguments.for_script.len()).map(drop)
}

/// Runs the text of the program. `shell` is `argv0`, unless that comes from a file.
pub fn run_script(interp: &mut Interp, shell: &str, arguments: &Arguments, script: &Value) -> Result<()> {
    if let Program::File(name) = &arguments.program {
        set_arguments(interp, name, arguments)?;
        return interp.run(|interp| interp.begin_source(script, &name.into(), true)).map(drop);
    }
    set_arguments(interp, shell, arguments)?;
    let result = interp.run(|interp| interp.begin_main_script(script))?;
    let is_shown = matches!(arguments.program, Program::Script(_)) && !result.is_empty();
    if is_shown { console::write_line(interp, "stdout", &result) } else { Ok(()) }
}

pub fn exit_status(error: &Error) -> Option<i32> {
    if let ErrorKind::Exit(status) = error.kind() { Some(status) } else { None }
}

/// Reports a failure, and leaves through `exit`, which a script may have wrapped to clean up.
fn conclude(interp: &mut Interp, outcome: Result<()>) -> i32 {
    let status = match outcome {
        Ok(()) => 0,
        Err(error) => {
            if let Some(status) = exit_status(&error) {
                return status;
            }
            let _ = console::write_line(interp, "stderr", error.trace());
            FAILURE
        }
    };
    if interp.find_command("::exit").is_none() {
        return status;
    }
    interp.invoke(&["exit".into(), status.into()]).err().as_ref().and_then(exit_status).unwrap_or(status)
}
