//! Why a task could not be carried out.

use std::io;
use std::path::{Path, PathBuf};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}; see `cargo xtask --help`")]
    Usage(#[from] lexopt::Error),
    #[error("{}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{} cannot be read as Rust", .0.display())]
    NotRust(PathBuf),
    #[error("tclcell did not build")]
    Build,
    #[error("the fuzzer did not run; it needs `cargo install cargo-fuzz` and a C++ compiler")]
    Fuzzer,
    #[error("found no {0} to run")]
    NothingSelected(&'static str),
    #[error("{} {reason}", shell.display())]
    Shell { shell: PathBuf, reason: String },
}

impl Error {
    /// Names the file or program that an operation failed on.
    pub fn at(path: impl AsRef<Path>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::File { path: path.as_ref().to_owned(), source }
    }

    pub fn shell(shell: &Path, reason: impl Into<String>) -> Self {
        Self::Shell { shell: shell.to_owned(), reason: reason.into() }
    }
}
