//! Gathering lines into commands, wherever the lines come from.

use std::collections::VecDeque;

use tcl_core::{Interp, Result, Value};

#[cfg(feature = "editor")]
use super::editor::Editor;
use super::session::is_interactive;
use super::text::{FIRST, LATER};
use crate::layers::console;

pub struct Input {
    #[cfg(feature = "editor")]
    editor: Option<Editor>,
    /// The rest of a text that came all at once, such as a paste.
    waiting: VecDeque<String>,
    /// Nothing has been read yet, and a byte-order mark may say how to read it.
    may_have_mark: bool,
}

impl Input {
    #[cfg_attr(not(feature = "editor"), expect(unused_variables))]
    pub fn new(interp: &Interp, is_terminal: bool, follows_mark: bool) -> Self {
        Self {
            #[cfg(feature = "editor")]
            editor: is_terminal.then(|| Editor::new(interp)).flatten(),
            waiting: VecDeque::new(),
            may_have_mark: follows_mark && !is_terminal,
        }
    }

    /// The next complete command. One that the input ends in the middle of is dropped.
    pub fn next_command(&mut self, interp: &mut Interp) -> Result<Option<Value>> {
        #[cfg(feature = "editor")]
        if self.editor.as_ref().is_some_and(Editor::take_interruption) {
            self.waiting.clear();
        }
        let mut command = String::new();
        while let Some(line) = self.next_line(interp, command.is_empty())? {
            command.push_str(if command.is_empty() { line.trim_start_matches('\u{FEFF}') } else { &line });
            command.push('\n');
            if tcl_parse::is_complete(&command) {
                command.pop();
                #[cfg(feature = "editor")]
                if let Some(editor) = &mut self.editor {
                    editor.remember(&command);
                }
                return Ok(Some(command.into()));
            }
        }
        Ok(None)
    }

    fn next_line(&mut self, interp: &mut Interp, begins_command: bool) -> Result<Option<String>> {
        if self.waiting.is_empty()
            && let Some(text) = self.read(interp, begins_command)?
        {
            self.waiting.extend(text.text()?.split('\n').map(str::to_owned));
        }
        Ok(self.waiting.pop_front())
    }

    /// Prompts, and reads one line or more.
    fn read(&mut self, interp: &mut Interp, begins_command: bool) -> Result<Option<Value>> {
        // What a script's `gets` or `read` has left in the channel is out of the editor's sight.
        #[cfg(feature = "editor")]
        if let Some(editor) = &mut self.editor
            && begins_command
            && !console::has_buffered_input(interp)
        {
            return editor.read_commands(interp);
        }
        if is_interactive(interp) {
            if begins_command { FIRST } else { LATER }.show(interp)?;
        }
        if std::mem::take(&mut self.may_have_mark) {
            console::read_opening(interp)
        } else {
            console::read_line(interp)
        }
    }
}
