//! Running the main script with its arguments, in either kind of interpreter.

use tcl_core::{Interp, Result, Value};

use crate::arguments::{Arguments, Program};
use crate::layers::console;

pub fn set_arguments(interp: &mut Interp, name: &str, arguments: &Arguments) -> Result<()> {
    interp.set_var("argv0", name)?;
    interp.set_var("argv", Value::list(&arguments.for_script)?)?;
    interp.set_var("argc", arguments.for_script.len()).map(drop)
}

/// Runs the text of the program. `shell` is `argv0`, unless that comes from a file.
pub fn run(interp: &mut Interp, shell: &str, arguments: &Arguments, script: &Value) -> Result<()> {
    if let Program::File(name) = &arguments.program {
        set_arguments(interp, name, arguments)?;
        return interp.run(|interp| interp.begin_source(script, &name.into(), true)).map(drop);
    }
    set_arguments(interp, shell, arguments)?;
    let result = interp.run(|interp| interp.begin_main_script(script))?;
    let is_shown = matches!(arguments.program, Program::Script(_)) && !result.is_empty();
    if is_shown { console::write_line(interp, "stdout", &result) } else { Ok(()) }
}
