//! `--state`: restoring the sandbox before the program runs, and saving it afterwards.

use std::io::Seek;

use tcl_core::Value;
use tcl_safe::{Error, Sandbox, StateError, Template};

use crate::arguments::SandboxSettings;
use crate::state::{Problem, StateFile};

/// Each run has its own, so they are not saved.
const ARGUMENTS: [&str; 3] = ["argc", "argv", "argv0"];

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot keep state in \"{0}\": {1}")]
    Unusable(String, Problem),
    #[error("cannot restore \"{0}\": {1}")]
    Restoring(String, Box<Error>),
    #[error("\"{0}\" is unchanged: {1}")]
    Saving(String, Box<Error>),
    #[error("\"{0}\" is unchanged, since the new state could not be restored: {1}")]
    Checking(String, Box<Error>),
}

/// A run's turn at its state.
pub struct Session {
    name: String,
    file: StateFile,
    template: Template,
}

impl Session {
    /// Waits for the turn, before the second wall is raised. `fresh` has run nothing.
    pub fn begin(name: &str, settings: &SandboxSettings, fresh: &Sandbox) -> Result<Self, Failure> {
        let template = fresh.template().map_err(|error| Failure::Restoring(name.into(), error.into()))?;
        let file =
            StateFile::take(name, settings).map_err(|problem| Failure::Unusable(name.into(), problem))?;
        Ok(Self { name: name.into(), file, template })
    }

    /// Replaces `sandbox` with the one that the last run left, if there was one.
    pub fn restore(&mut self, sandbox: &mut Sandbox) -> Result<(), Failure> {
        if let Some(old) = self.file.old.take() {
            *sandbox = self
                .template
                .restore(old)
                .map_err(|error| Failure::Restoring(self.name.clone(), error.into()))?;
        }
        Ok(())
    }

    pub fn save(mut self, mut sandbox: Sandbox) -> Result<(), Failure> {
        let failure = |error: Error| Failure::Saving(self.name.clone(), error.into());
        // A script that has just kept within its limits may leave no room even for this, and then they stay.
        let _ = sandbox.run::<()>(|interp| {
            let is_kept = |name: &str, _: Option<&str>| !ARGUMENTS.contains(&name);
            interp.retain_variables(interp.global_namespace(), is_kept);
            Ok(Value::EMPTY)
        });
        sandbox.save(&self.file.draft).map_err(failure)?;
        drop(sandbox);
        // A state that has outgrown the limits would end every later run before it began.
        self.file.draft.rewind().map_err(|cause| failure(StateError::Io(cause).into()))?;
        self.template
            .restore(&self.file.draft)
            .map_err(|error| Failure::Checking(self.name.clone(), error.into()))?;
        self.file.commit().map_err(|cause| failure(StateError::Io(cause).into()))
    }
}
