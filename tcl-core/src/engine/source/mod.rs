//! Where running code came from: sourced files, and the commands under way in each frame.

mod links;
mod position;

pub(crate) use position::Position;

use crate::base::error::Abridged;
pub(crate) use crate::base::source::{Locator, Trail};
use crate::engine::compile::Unit;
use crate::{Code, Error, Extension, Interp, Result, Step, Value};

/// What `info script` returns.
#[derive(Default)]
pub(crate) struct CurrentScript(pub(crate) Value);

impl Extension for CurrentScript {}

/// A file, or a script with a name, that is running.
pub(crate) struct SourcedFile {
    /// The position of its frame in the fiber.
    frame: usize,
    path: Value,
}

impl Interp {
    /// Begins `script` as the contents of the file `path`, which `info script`, `info frame` and error
    /// traces then name. A `return` ends it. `is_main` is for the script that a shell was started with.
    ///
    /// # Errors
    /// Return the result from the control command at once, whatever it is.
    pub fn begin_source(&mut self, script: &Value, path: &Value, is_main: bool) -> Result<Step> {
        let (name, outer) = (path.text()?, self.extension_mut::<CurrentScript>().0.clone());
        let files = self.state.fiber.sourced_files.len();
        self.defer(move |interp, result| {
            interp.state.fiber.sourced_files.truncate(files);
            interp.extension_mut::<CurrentScript>().0 = outer;
            let result = result.or_else(|error| match error.code() {
                Code::RETURN => interp.settle_return(error),
                _ => Err(error.within(format_args!("file \"{}\"", Abridged(&name, 150)))),
            });
            result.map(Step::from)
        })?;
        self.extension_mut::<CurrentScript>().0 = path.clone();
        let fiber = &mut self.state.fiber;
        fiber.sourced_files.push(SourcedFile { frame: fiber.frames.len(), path: path.clone() })?;
        if is_main { self.begin_main_script(script) } else { self.begin_unit(script, Unit::Script) }
    }

    /// Evaluates a script in the current frame, under a name such as that of its file. Errors and
    /// `info frame` give the name for its commands, and for those of the procedures that it defines.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn eval_named(&mut self, name: &str, script: impl Into<Value>) -> Result<Value> {
        self.run(|interp| {
            interp.name_next_script(&Value::string(name)?)?;
            interp.begin_eval(&script.into())
        })
    }

    /// Gives `name` to the script or expression that is begun straight after this call.
    pub(crate) fn name_next_script(&mut self, name: &Value) -> Result<()> {
        let files = self.state.fiber.sourced_files.len();
        self.defer(move |interp, result| {
            interp.state.fiber.sourced_files.truncate(files);
            result.map(Step::from)
        })?;
        let fiber = &mut self.state.fiber;
        fiber.sourced_files.push(SourcedFile { frame: fiber.frames.len(), path: name.clone() })
    }

    /// Traces an error out of `body`, a script of a command that C Tcl compiles in procedures. Written
    /// there as a literal, it counts as part of the procedure; otherwise `describe` adds its context.
    pub(crate) fn leave_body(
        &self,
        mut error: Error,
        body: &Value,
        describe: impl FnOnce(Error) -> Error,
    ) -> Error {
        let caller = self.outward_positions().next().filter(|caller| error.is_error() && caller.is_in_body());
        match caller.and_then(|caller| caller.line_of_word(&body.text().ok()?)) {
            Some(first_line) => {
                error.set_line(first_line.saturating_add(error.line().saturating_sub(1)));
                error.set_logged(true);
                error
            }
            None => describe(error),
        }
    }
}

/// Sums that fit a byte let the optimiser compare many bytes at once.
pub(crate) fn count_newlines(bytes: &[u8]) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
    bytes.chunks(224).map(|chunk| usize::from(in_chunk(chunk))).sum()
}
