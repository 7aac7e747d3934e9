//! Reading commands from standard input and running each as it is complete.

#[cfg(feature = "editor")]
mod completion;
#[cfg(feature = "editor")]
mod editor;
mod session;
mod text;

use session::{guard_interactive, is_interactive, report, survive};
use tcl_core::{Interp, Result, Value};
use text::{FIRST, LATER};

use crate::layers::{console, scripts};

/// Runs until the input ends. The only errors are `exit` and a failure to read.
pub fn run(interp: &mut Interp, is_terminal: bool) -> Result<()> {
    guard_interactive(interp, is_terminal)?;
    #[cfg(feature = "editor")]
    if is_terminal && let Some(mut editor) = editor::Editor::new(interp) {
        return run_commands(interp, |interp| editor.read_command(interp));
    }
    run_commands(interp, read_command)
}

fn run_commands(
    interp: &mut Interp,
    mut read: impl FnMut(&mut Interp) -> Result<Option<Value>>,
) -> Result<()> {
    source_startup_file(interp)?;
    while console::has_input(interp)
        && let Some(command) = read(interp)?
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

/// The next complete command. One that the input ends in the middle of is dropped.
fn read_command(interp: &mut Interp) -> Result<Option<Value>> {
    let mut command = String::new();
    loop {
        if is_interactive(interp) {
            if command.is_empty() { FIRST } else { LATER }.show(interp)?;
        }
        let Some(line) = console::read_line(interp)? else { return Ok(None) };
        let line = line.text()?;
        let is_first = command.is_empty();
        command.push_str(if is_first { line.trim_start_matches('\u{FEFF}') } else { &line });
        command.push('\n');
        if tcl_parse::is_complete(&command) {
            command.pop();
            return Ok(Some(command.into()));
        }
    }
}
