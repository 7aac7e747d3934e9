//! Reading commands from standard input and running each as it is complete.

#[cfg(feature = "editor")]
mod completion;
#[cfg(feature = "editor")]
mod editor;

use std::cell::Cell;

use tcl_core::{Error, Interp, Operation, Result, Value};

use crate::{console, layers, shell};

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

/// Passes on `exit`, and hands any other outcome to the caller to look at.
fn survive<T>(outcome: Result<T>) -> Result<Result<T>> {
    match outcome {
        Err(error) if shell::exit_status(&error).is_some() => Err(error),
        outcome => Ok(outcome),
    }
}

fn report(interp: &mut Interp, error: &Error) {
    // A script is free to close the channel.
    let _ = console::write_line(interp, "stderr", error.value());
}

fn is_interactive(interp: &mut Interp) -> bool {
    interp.get_global("tcl_interactive").and_then(|flag| flag.to_bool()).unwrap_or(false)
}

/// Sets `tcl_interactive`, and keeps it a boolean.
fn guard_interactive(interp: &mut Interp, is_terminal: bool) -> Result<()> {
    interp.set_global("tcl_interactive", is_terminal)?;
    let last = Cell::new(is_terminal);
    interp.trace_var("tcl_interactive", &[Operation::Write], move |interp, name, _| {
        if let Ok(flag) = interp.get_var(name)?.to_bool() {
            last.set(flag);
            return Ok(());
        }
        interp.set_var(name, last.get())?;
        Err(Error::new("variable must have boolean value"))
    })
}

fn source_startup_file(interp: &mut Interp) -> Result<()> {
    let name = interp.get_global("tcl_rcFileName")?;
    let Ok(script) = layers::read_script(interp, &name.text()?, None) else { return Ok(()) };
    if let Err(error) = survive(interp.run(|interp| interp.begin_source(&script, &name, true)))? {
        report(interp, &error);
    }
    Ok(())
}

/// The prompt before the first line of a command, or before a later one.
#[derive(Clone, Copy)]
struct Prompt {
    variable: &'static str,
    standard: &'static str,
}

const FIRST: Prompt = Prompt { variable: "tcl_prompt1", standard: "% " };
const LATER: Prompt = Prompt { variable: "tcl_prompt2", standard: "" };

impl Prompt {
    fn show(self, interp: &mut Interp) -> Result<()> {
        let mut text = self.standard;
        if let Ok(script) = interp.get_global(self.variable) {
            match survive(interp.eval(script))? {
                Ok(_) => text = "",
                Err(error) => {
                    let error = error.with_context("(script that generates prompt)");
                    interp.record_error(&error);
                    report(interp, &error);
                }
            }
        }
        let _ = console::show(interp, text);
        Ok(())
    }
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
