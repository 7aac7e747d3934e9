//! Why a state was not saved or restored.

use std::fmt::Write;

use super::Omission;
use crate::Error;
use crate::base::error::Abridged;
use crate::base::stored::MISMATCH;

/// A message names so many omissions.
const MOST_NAMED: usize = 8;

/// Why a state was not saved or restored. It owns its text, so it can cross threads.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StateError {
    /// The bytes do not begin as saved state does.
    #[error("not saved state, or damaged at its start")]
    Foreign,
    /// The bytes end too soon.
    #[error("saved state is truncated")]
    Truncated,
    /// A checksum is wrong, or the bytes describe nothing that could have been saved.
    #[error("saved state is damaged: {0}")]
    Damaged(String),
    /// A later release wrote the bytes, in the format of this version.
    #[error("saved state is newer than this release: its format has version {0}")]
    Newer(u32),
    /// There are more bytes than were allowed for.
    #[error("saved state is too large")]
    TooLarge,
    /// The bytes hold a fork's differences from a template, and this is not that template.
    #[error("saved state is for another template")]
    OtherTemplate,
    /// The state needs something that this sandbox is not given, such as a command that it had renamed.
    #[error("saved state does not fit this sandbox: {0}")]
    Mismatch(String),
    /// These things cannot be saved.
    #[error("cannot save {}", enumerate(.0))]
    CannotKeep(Box<[Omission]>),
    /// The reader or the writer failed.
    #[error("cannot read or write saved state: {0}")]
    Io(#[from] std::io::Error),
}

fn enumerate(omissions: &[Omission]) -> String {
    let mut text = String::new();
    for (position, omission) in omissions.iter().take(MOST_NAMED).enumerate() {
        let _ = write!(text, "{}{omission}", if position == 0 { "" } else { ", " });
    }
    if omissions.len() > MOST_NAMED {
        let _ = write!(text, " and {} more", omissions.len() - MOST_NAMED);
    }
    text
}

impl StateError {
    /// What it says of the state that a [`Reader`](super::Reader) has failed with `error`. A limit or a
    /// cancellation says nothing.
    pub fn of(error: &Error) -> Option<Self> {
        let message = Abridged(&error.value().cheap_text().unwrap_or_default(), 400).to_string();
        let is_mismatch = error.code_starts_with(&["TCL".into(), "STATE".into(), MISMATCH.into()]);
        let kind = if is_mismatch.unwrap_or(false) { Self::Mismatch } else { Self::Damaged };
        (!error.is_fatal()).then(|| kind(message))
    }
}
