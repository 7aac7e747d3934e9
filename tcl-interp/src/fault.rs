//! The ways in which an operation on the hierarchy is refused.

use tcl_core::{Error, Text};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("could not find interpreter \"{0}\"")]
    NoInterp(Text),
    #[error("attempt to call eval in deleted interpreter")]
    Deleted,
    #[error("interpreter named \"{0}\" already exists, cannot create")]
    NameTaken(Text),
    #[error("cannot delete the current interpreter")]
    DeleteSelf,
    #[error("cannot create a safe interpreter: the host has installed no safe profile")]
    NoPolicy,
    #[error("cannot pass on a channel: the host has installed no channels")]
    NoChannels,
    #[error("permission denied: safe interpreter cannot {0}")]
    Unsafe(&'static str),
    #[error("permission denied: safe interpreters cannot change recursion limit")]
    UnsafeRecursionLimit,
    #[error("not allowed to invoke hidden commands from safe interpreter")]
    UnsafeInvocation,
    #[error("invalid hidden command name \"{0}\"")]
    NoHidden(Text),
    #[error("alias \"{0}\" not found")]
    NoAlias(Text),
    #[error("alias \"{token}\" in path \"{path}\" not found")]
    NoAliasInPath { token: Text, path: Text },
    #[error("target interpreter for alias \"{token}\" in path \"{path}\" is not my descendant")]
    TargetShrouded { token: Text, path: Text },
    #[error("cannot define or rename alias \"{0}\": would create a loop")]
    AliasLoop(Text),
    #[error("cannot define or rename alias \"{0}\": interpreter deleted")]
    AliasOrphaned(Text),
    #[error("cmdPrefix must be list of length >= 1")]
    EmptyPrefix,
    #[error("recursion limit must be > 0")]
    BadRecursionLimit,
    #[error("falling back due to new recursion limit")]
    FallingBack,
    #[error("limits on current interpreter inaccessible")]
    OwnLimits,
    #[error("{what} must be at least {least}")]
    TooSmall { what: &'static str, least: i64 },
    #[error("{0}")]
    BadLimitUsage(&'static str),
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        let error = Error::new(message!("{fault}"));
        let operation = match &fault {
            Fault::NoInterp(path) => return error.with_code(["TCL", "LOOKUP", "INTERP", path]),
            Fault::NoHidden(name) => return error.with_code(["TCL", "LOOKUP", "HIDDENTOKEN", name]),
            Fault::NoAlias(token) | Fault::NoAliasInPath { token, .. } => {
                return error.with_code(["TCL", "LOOKUP", "ALIAS", token]);
            }
            Fault::Deleted => return error.with_code(["TCL", "IDELETE", &fault.to_string()]),
            Fault::FallingBack => return error.with_code(["TCL", "RECURSION"]),
            Fault::NameTaken(_) | Fault::AliasOrphaned(_) => return error,
            Fault::DeleteSelf => "DELETESELF",
            Fault::NoPolicy | Fault::NoChannels => "UNSUPPORTED",
            Fault::Unsafe(_) | Fault::UnsafeRecursionLimit | Fault::UnsafeInvocation => "UNSAFE",
            Fault::TargetShrouded { .. } => "TARGETSHROUDED",
            Fault::AliasLoop(_) => "ALIASLOOP",
            Fault::EmptyPrefix => "BGERRORFORMAT",
            Fault::BadRecursionLimit => "BADLIMIT",
            Fault::OwnLimits => "SELF",
            Fault::TooSmall { .. } => "BADVALUE",
            Fault::BadLimitUsage(_) => "BADUSAGE",
        };
        error.with_code(["TCL", "OPERATION", "INTERP", operation])
    }
}
