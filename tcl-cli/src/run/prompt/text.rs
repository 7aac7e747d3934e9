//! The text of the prompts, which scripts may choose.

use tcl_core::{Interp, Result};

use super::session::{report, survive};
use crate::layers::console;

/// The prompt before the first line of a command, or before a later one.
#[derive(Clone, Copy)]
pub struct Prompt {
    pub variable: &'static str,
    pub standard: &'static str,
}

pub const FIRST: Prompt = Prompt { variable: "tcl_prompt1", standard: "% " };
pub const LATER: Prompt = Prompt { variable: "tcl_prompt2", standard: "" };

impl Prompt {
    pub fn show(self, interp: &mut Interp) -> Result<()> {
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
