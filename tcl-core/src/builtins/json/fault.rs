//! What the `json` command refuses, apart from text that is not JSON.

use crate::base::error::Abridged;
use crate::{Error, Text, Value};

/// A message quotes this many bytes of a key.
const QUOTED_BYTES: usize = 100;

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("expected {wanted} but got a JSON {found}")]
    Type { wanted: &'static str, found: &'static str },
    #[error("JSON has no number for {0}")]
    NonFinite(&'static str),
    #[error("a JSON {0} needs exactly one value")]
    Operands(&'static str),
    #[error("missing value to go with key")]
    OddMembers,
    #[error("varList is empty")]
    NoVariables,
    #[error("must have exactly two variable names to go through a JSON object")]
    NotTwoVariables,
    #[error(
        "a key of a template must be a string, but \"{}\" gives a JSON {found}",
        Abridged(key, QUOTED_BYTES)
    )]
    Key { key: Text, found: &'static str },
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        let detail: &[&str] = match fault {
            Fault::Type { .. } | Fault::Key { .. } => &["TYPE"],
            Fault::NonFinite(_) => &["NUMBER", "NONFINITE"],
            Fault::Operands(_) | Fault::OddMembers | Fault::NoVariables | Fault::NotTwoVariables => {
                &["SYNTAX"]
            }
        };
        Error::new(message!("{fault}")).with_code(["RL", "JSON"].iter().chain(detail).copied())
    }
}

/// Why a key of a path leads nowhere.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(super) enum DeadEnd {
    #[error("not known in JSON object")]
    NoSuchKey,
    #[error("is not an index of a JSON array")]
    NotAnIndex,
    #[error("cannot be looked up in a JSON {0}")]
    Scalar(&'static str),
}

impl DeadEnd {
    /// The error for a `path` whose last key failed.
    pub(super) fn error(self, path: &[Value]) -> Error {
        let describe = || {
            let key = path.last().map_or(Ok(Text::default()), Value::text)?;
            let code = ["RL".into(), "JSON".into(), "BAD_PATH".into(), Value::list_from_slice(path)?];
            Ok(Error::new(format!("key \"{}\" {self}", Abridged(&key, QUOTED_BYTES))).with_code(code))
        };
        describe().unwrap_or_else(std::convert::identity)
    }
}
