//! What the Safe Base refuses, and how much of the reason a child is told.

use tcl_core::{Error, Text};

/// A mistake of the managing interpreter's, or one of a child's that reveals nothing.
#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("\"{0}\" is not an interpreter managed by ::safe::")]
    NotManaged(Text),
    #[error("\"{0}\" is not an interpreter")]
    NotInterp(Text),
    #[error("interpreter name {0}")]
    BadName(&'static str),
    #[error("{0} not found in access path")]
    NotListed(Text),
    #[error("conflicting values given for {0} and {1}")]
    Conflict(&'static str, &'static str),
    #[error("ambigous query (get or set {0} ?) use {1} instead")]
    AmbiguousQuery(&'static str, &'static str),
    #[error("Safe base rejecting glob option '{0}'")]
    GlobOption(Text),
    #[error("no files matched glob pattern")]
    NoMatch,
    #[error("permission denied")]
    Denied,
    #[error("permission denied ({0})")]
    LoadDenied(&'static str),
    #[error("load error: {0}")]
    BadLoad(&'static str),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Error::new(fault.to_string())
    }
}

/// Why a path was refused. It may hold real names, so only the log hears it.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error("invalid characters in path {0}")]
    BadCharacters(String),
    #[error("\"{0}\": is a directory")]
    Directory(String),
    #[error("\"{0}\": not in access_path")]
    Outside(String),
    #[error("{0}:no such file or directory")]
    Missing(String),
    #[error("{0}:not readable")]
    Unreadable(String),
    #[error("attempt to use the identity encoding")]
    IdentityEncoding,
    #[error("option -directory must be supplied")]
    NoDirectory,
}

impl Refusal {
    /// The error that the child gets.
    pub(super) fn for_child(&self) -> Error {
        match self {
            Self::Missing(_) => Error::new("no such file or directory").with_code(["POSIX", "EACCES"]),
            Self::Unreadable(_) => Error::new("not readable").with_code(["POSIX", "EACCES"]),
            _ => Fault::Denied.into(),
        }
    }
}
