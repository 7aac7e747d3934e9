//! Running the program as tclsh does, with full access to the machine.

use std::io::{self, IsTerminal};

use tcl_core::{Interp, Result};

use super::{program, prompt};
use crate::arguments::{Arguments, Program};
use crate::layers::{self, console, scripts};
use crate::status::{FAILURE, SUCCESS, complain, requested_by};

/// Runs the program, and returns the exit status.
pub fn run(arguments: &Arguments) -> i32 {
    let mut interp = Interp::new();
    interp.set_order(arguments.order.unwrap_or_default());
    #[cfg(feature = "jit")]
    interp.set_native_code(layers::native_code::choice(arguments));
    let outcome = layers::trusted::install(&mut interp).and_then(|()| run_program(&mut interp, arguments));
    let status = conclude(&mut interp, outcome, arguments);
    let lost_output = console::flush_all(&mut interp);
    lost_output.iter().for_each(complain);
    // The process is about to end, and freeing each value would only delay that.
    std::mem::forget(interp);
    if status == SUCCESS && !lost_output.is_empty() { FAILURE } else { status }
}

fn run_program(interp: &mut Interp, arguments: &Arguments) -> Result<()> {
    interp.set_var("tcl_rcFileName", "~/.tclshrc")?;
    let script = match &arguments.program {
        Program::File(name) => scripts::read(interp, name, arguments.encoding.as_deref())?,
        Program::Script(script) => script.into(),
        Program::StandardInput => {
            program::set_arguments(interp, &arguments.shell, arguments)?;
            return prompt::run(interp, io::stdin().is_terminal(), arguments.encoding.as_deref());
        }
    };
    program::run(interp, &arguments.shell, arguments, &script)
}

/// Reports a failure, and leaves through `exit`, which a script may have wrapped to clean up.
fn conclude(interp: &mut Interp, outcome: Result<()>, arguments: &Arguments) -> i32 {
    let status = match outcome {
        Ok(()) => SUCCESS,
        Err(error) => {
            if let Some(status) = requested_by(&error) {
                return status;
            }
            let traceback = arguments.shows_traceback.then(|| error.traceback());
            let report = match traceback.filter(|traceback| !traceback.frames().is_empty()) {
                Some(traceback) => format!("{error}\n{traceback}").into(),
                None => error.trace().clone(),
            };
            let _ = console::write_line(interp, "stderr", &report);
            FAILURE
        }
    };
    if interp.find_command("::exit").is_none() {
        return status;
    }
    interp.invoke(&["exit".into(), status.into()]).err().as_ref().and_then(requested_by).unwrap_or(status)
}
