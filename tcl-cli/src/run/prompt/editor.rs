//! The prompt at a terminal: line editing, a history that lasts, and Ctrl-C.

use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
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
/// Values of `TERM` for terminals that cannot write over a line.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

/// Ctrl-C has been pressed while a command ran.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;
        let history_file = std::env::home_dir().map(|home| home.join(HISTORY_FILE));
        if let Some(path) = &history_file {
            // There is none on the first run.
            let _ = lines.load_history(path);
        }
        let cancel = interp.budget().cancel_handle();
        let interrupter = cancel.clone();
        let interrupt = move || {
            IS_INTERRUPTED.store(true, Ordering::SeqCst);
            interrupter.unwind(Some("interrupted"));
        };
        ctrlc::set_handler(interrupt).ok()?;
        Some(Self { lines, history_file, cancel })
    }

    /// Whether Ctrl-C was pressed since this was last asked. It does not reach the next command.
    pub(super) fn take_interruption(&self) -> bool {
        self.cancel.reset();
        IS_INTERRUPTED.swap(false, Ordering::SeqCst)
    }

    /// One complete command, or several if they were pasted, or nothing after Ctrl-D.
    pub(super) fn read_commands(&mut self, interp: &mut Interp) -> Result<Option<Value>> {
        loop {
            let prompt = prompt_text(interp)?;
            self.lines.set_helper(Some(Names::of(interp)));
            let typed = with_blocking_terminal(|| {
                self.begin_fresh_line();
                self.lines.readline(&prompt)
            });
            self.take_interruption();
            match typed {
                Ok(commands) => return Ok(Some(commands.into())),
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Eof) => return Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
                Err(error) => return Err(Error::new(format!("error reading \"stdin\": {error}"))),
            }
        }
    }

    /// Keeps the prompt from being drawn over output that has no newline: a line's worth of spaces wraps
    /// only after such output. Asking the terminal for its cursor would eat keys that are typed ahead.
    fn begin_fresh_line(&mut self) {
        let is_plain = std::env::var("TERM").is_ok_and(|name| PLAIN_TERMINALS.contains(&name.as_str()));
        if let Some((columns, _)) = self.lines.dimensions().filter(|_| !is_plain) {
            let mut output = io::stdout();
            // The editor reports a terminal that has gone.
            let _ = write!(output, "{}\r", " ".repeat(columns.into())).and_then(|()| output.flush());
        }
    }

    /// Saves at once, since the command may be `exit`. A history that cannot be saved still works.
    pub(super) fn remember(&mut self, command: &str) {
        if let Ok(true) = self.lines.add_history_entry(command)
            && let Some(path) = &self.history_file
        {
            let _ = self.lines.append_history(path);
        }
    }
}

/// The editor cannot wait for a terminal that a script or a program has left non-blocking. The three
/// standard streams usually share that mode.
fn with_blocking_terminal<R>(edit: impl FnOnce() -> R) -> R {
    let changed = [rustix::stdio::stdin(), rustix::stdio::stdout()].map(|stream| {
        let flags = fcntl_getfl(stream).ok().filter(|flags| flags.contains(OFlags::NONBLOCK))?;
        fcntl_setfl(stream, flags - OFlags::NONBLOCK).ok().map(|()| (stream, flags))
    });
    let result = edit();
    for (stream, flags) in changed.into_iter().flatten() {
        let _ = fcntl_setfl(stream, flags);
    }
    result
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
