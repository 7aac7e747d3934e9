//! Why the search could not be carried out.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Usage(#[from] lexopt::Error),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Sandbox(#[from] tcl_safe::Error),
    #[error("cannot read this line of a program: {0}")]
    Program(String),
    #[error("the worker did not start: {0}")]
    Worker(String),
}
