//! The ways in which a sandbox's call can fail. They own their text, so they can cross threads.

#![expect(clippy::disallowed_types, reason = "`code_words` bounds an error code")]

use tcl_core::{ErrorKind, Limit, List, Traceback, Value};

/// Why a sandbox could not be built, or a call did not give a result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The script raised an error.
    #[error(transparent)]
    Script(ScriptError),
    /// The script was stopped by a limit. The next call starts with its time and work renewed.
    #[error("{0} limit exceeded")]
    Limit(Limit),
    /// The script was stopped through a [`Canceler`](crate::Canceler).
    #[error("canceled")]
    Canceled,
    /// The script called `exit` with this status.
    #[error("script exited with status {0}")]
    Exit(i32),
    /// The script's result is not of the type that was asked for.
    #[error("unexpected result: {0}")]
    Conversion(String),
    /// Host code panicked while it had the interpreter. The sandbox runs nothing more.
    #[error("the sandbox is poisoned by a panic in host code")]
    Poisoned,
    /// The [`Pool`](crate::Pool) has no more of this. The call has not started, unless it ran out of memory.
    #[cfg(feature = "async")]
    #[error("the pool is full: {0}")]
    Full(crate::pool::Bound),
    /// The [`Pool`](crate::Pool) has been shut down.
    #[cfg(feature = "async")]
    #[error("the pool is closed")]
    Closed,
    /// The system refused a thread for a [`Pool`](crate::Pool).
    #[cfg(feature = "async")]
    #[error("cannot start a worker: {0}")]
    Thread(std::io::Error),
    /// The sandbox could not be saved or restored.
    #[error(transparent)]
    State(#[from] crate::StateError),
    /// Something that was to be granted could not be opened.
    #[error("cannot grant {what}: {cause}")]
    Grant {
        /// The directory or stream.
        what: String,
        /// What the system said.
        cause: std::io::Error,
    },
}

/// An error that a script raised and did not catch.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ScriptError {
    message: String,
    code: Vec<String>,
    /// Nothing if it is the message, which may be as large as the memory limit.
    trace: Option<String>,
    line: u32,
    traceback: Traceback,
}

impl ScriptError {
    /// The message.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The words of `errorCode`, or none if it is longer than 64 KiB.
    pub fn code(&self) -> &[String] {
        &self.code
    }

    /// `errorInfo`: the message, and the commands that the error passed through.
    pub fn trace(&self) -> &str {
        self.trace.as_ref().unwrap_or(&self.message)
    }

    /// The line of the evaluated script at which the failing command starts, from one.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// Where it happened, down to the line and column inside loops and procedures.
    pub fn traceback(&self) -> &Traceback {
        &self.traceback
    }

    /// Cuts its texts, for keeping it where no limit counts it.
    pub(super) fn abridged(mut self) -> Self {
        const LONGEST_TEXT: usize = 4 << 10;
        for text in self.trace.iter_mut().chain([&mut self.message]) {
            *text = text[..text.floor_char_boundary(LONGEST_TEXT)].to_owned();
        }
        if self.code.iter().map(|word| size_of::<String>() + word.len()).sum::<usize>() > LONGEST_TEXT {
            self.code = Vec::new();
        }
        self
    }
}

/// As strings, the words of a code can take thirty times its size.
fn code_words(code: &Value) -> Option<List> {
    code.text_size_estimate().ok().filter(|&bytes| bytes <= 64 << 10)?;
    code.to_list().ok()
}

impl From<tcl_core::Error> for Error {
    fn from(error: tcl_core::Error) -> Self {
        let text = |value: &Value| value.text().map(|text| text.to_string()).unwrap_or_default();
        match error.kind() {
            ErrorKind::Limit(limit) => Self::Limit(limit),
            ErrorKind::Canceled => Self::Canceled,
            ErrorKind::Exit(status) => Self::Exit(status),
            _ => Self::Script(ScriptError {
                message: error.message(),
                code: code_words(&error.error_code())
                    .map(|words| words.iter().map(text).collect())
                    .unwrap_or_default(),
                trace: (error.trace().text().ok() != error.value().text().ok()).then(|| text(error.trace())),
                line: error.line(),
                traceback: error.traceback(),
            }),
        }
    }
}

/// How a call has failed, and where. The error of a limit has no room for that.
pub(super) struct Failure {
    pub(super) error: Error,
    pub(super) traceback: Option<Traceback>,
}

impl From<Error> for Box<Failure> {
    #[cold]
    fn from(error: Error) -> Self {
        let traceback = if let Error::Script(error) = &error { Some(error.traceback.clone()) } else { None };
        Box::new(Failure { error, traceback })
    }
}

impl Failure {
    #[cold]
    pub(super) fn of(cause: tcl_core::Error) -> Box<Self> {
        if cause.is_fatal() {
            Box::new(Self { traceback: Some(cause.traceback()), error: cause.into() })
        } else {
            Error::from(cause).into()
        }
    }
}
