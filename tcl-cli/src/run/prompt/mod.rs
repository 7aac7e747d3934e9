//! Reading commands from standard input and running each as it is complete.

#[cfg(feature = "editor")]
mod completion;
#[cfg(feature = "editor")]
mod editor;
mod input;
mod session;
mod text;

use input::Input;
use session::{guard_interactive, is_interactive, report, survive};
use tcl_core::{Interp, Result};

use crate::layers::{console, scripts};

/// Runs until the input ends. The only errors are `exit` and a failure to read.
pub fn run(interp: &mut Interp, is_terminal: bool, encoding: Option<&str>) -> Result<()> {
    guard_interactive(interp, is_terminal)?;
    encoding.map_or(Ok(()), |encoding| console::set_input_encoding(interp, encoding))?;
    let mut input = Input::new(interp, is_terminal, encoding.is_none());
    source_startup_file(interp)?;
    while console::has_input(interp)
        && let Some(command) = input.next_command(interp)?
    {
        if is_interactive(interp) && interp.find_command("::auto_load").is_some() {
            // The command runs even if a script has broken the history.
            let _ = survive(interp.invoke(&["::history".into(), "add".into(), command.clone()]))?;
        }
        let outcome = interp.eval(command).and_then(|result| result.text());
        match survive(outcome)? {
            Ok(result) if result.is_empty() || !is_interactive(interp) => {}
            Ok(result) => drop(console::write_line(interp, "stdout", &result.into())),
            Err(error) => report(interp, &error),
        }
    }
    Ok(())
}

fn source_startup_file(interp: &mut Interp) -> Result<()> {
    let name = interp.get_global("tcl_rcFileName")?;
    let Ok(script) = scripts::read(interp, &name.text()?, None) else { return Ok(()) };
    if let Err(error) = survive(interp.run(|interp| interp.begin_source(&script, &name, true)))? {
        report(interp, &error);
    }
    Ok(())
}
