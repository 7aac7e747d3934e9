//! The prompt at a terminal: line editing, a history that lasts, and Ctrl-C.

use std::io::{self, IsTerminal, Read, Seek};
use std::os::fd::AsFd;
use std::path::PathBuf;

use rustyline::config::{CompletionType, Config};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use tcl_core::{CancelHandle, Error, Interp, Result, Value};

use super::completion::Names;
use super::session::is_interactive;
use super::text::FIRST;
use crate::layers::console;

const HISTORY_FILE: &str = ".tclcell_history";
const HISTORY_SIZE: usize = 1000;

pub(super) struct Editor {
    lines: rustyline::Editor<Names, FileHistory>,
    history_file: Option<PathBuf>,
    cancel: CancelHandle,
}

impl Editor {
    /// Nothing, if the output is not a terminal too.
    pub(super) fn new(interp: &Interp) -> Option<Self> {
        if !io::stdout().is_terminal() {
            return None;
        }
        let config = Config::builder()
            .max_history_size(HISTORY_SIZE)
            .ok()?
            .completion_type(CompletionType::List)
            .check_cursor_position(true)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;
        let history_file = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        if let Some(path) = &history_file {
            // There is none on the first run.
            let _ = lines.load_history(path);
        }
        let cancel = interp.budget().cancel_handle();
        let interrupter = cancel.clone();
        ctrlc::set_handler(move || interrupter.unwind(Some("interrupted"))).ok()?;
        Some(Self { lines, history_file, cancel })
    }

    /// The next command, or nothing after Ctrl-D.
    pub(super) fn read_command(&mut self, interp: &mut Interp) -> Result<Option<Value>> {
        loop {
            self.cancel.reset();
            let prompt = prompt_text(interp)?;
            self.lines.set_helper(Some(Names::of(interp)));
            match self.lines.readline(&prompt) {
                Ok(command) => {
                    self.remember(&command);
                    self.cancel.reset();
                    return Ok(Some(command.into()));
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(error) => return Err(Error::new(format!("error reading \"stdin\": {error}"))),
            }
        }
    }

    /// Saves at once, since the command may be `exit`. A history that cannot be saved still works.
    fn remember(&mut self, command: &str) {
        if let Ok(true) = self.lines.add_history_entry(command)
            && let Some(path) = &self.history_file
        {
            let _ = self.lines.append_history(path);
        }
    }
}

/// The editor redraws the prompt, so it needs as text what `tcl_prompt1` prints.
fn prompt_text(interp: &mut Interp) -> Result<String> {
    let _ = console::show(interp, "");
    if !is_interactive(interp) {
        return Ok(String::new());
    }
    if !interp.var_exists(FIRST.variable).unwrap_or(false) {
        return Ok(FIRST.standard.to_owned());
    }
    match capture_output(|| FIRST.show(interp)) {
        Ok((shown, text)) => shown.map(|()| text),
        Err(_) => Ok(FIRST.standard.to_owned()),
    }
}

fn capture_output<R>(print: impl FnOnce() -> R) -> io::Result<(R, String)> {
    let (terminal, mut file) = (io::stdout().as_fd().try_clone_to_owned()?, tempfile::tempfile()?);
    rustix::stdio::dup2_stdout(&file)?;
    let result = print();
    rustix::stdio::dup2_stdout(terminal)?;
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok((result, String::from_utf8_lossy(&bytes).into_owned()))
}
