//! Naming what saved state cannot keep.

use std::fmt;

use crate::base::error::Abridged;

/// A script chose the names, and no limit counts what the host keeps.
const LONGEST_NAME: usize = 256;

/// Something that saved state cannot keep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Omission {
    kind: OmissionKind,
    name: String,
    interp: String,
}

/// What an [`Omission`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OmissionKind {
    /// A suspended coroutine.
    Coroutine,
    /// An open channel.
    Channel,
    /// A Rust object whose type is not [`saved_as`](crate::ObjectType::saved_as) anything.
    Object,
    /// A command written in Rust that the interpreter did not start with, such as a `zlib stream`.
    Command,
    /// A hidden command that the host has since exposed or changed, or an import of one.
    HiddenCommand,
    /// A trace written in Rust that the variable named did not start with.
    Trace,
    /// A child interpreter that is trusted, or was copied from a template of the host's.
    Interpreter,
    /// A callback written in Rust, on the limit named.
    LimitCallback,
}

impl Omission {
    pub(super) fn new(kind: OmissionKind, name: &str, interp: &str) -> Self {
        let [name, interp] = [name, interp].map(|text| Abridged(text, LONGEST_NAME).to_string());
        Self { kind, name, interp }
    }

    /// What it is.
    pub fn kind(&self) -> OmissionKind {
        self.kind
    }

    /// Its name, cut at 256 bytes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path of the child interpreter that has it, which is empty for the one that is saved.
    pub fn interp(&self) -> &str {
        &self.interp
    }
}

impl fmt::Display for Omission {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = match self.kind {
            OmissionKind::Coroutine => "coroutine",
            OmissionKind::Channel => "channel",
            OmissionKind::Object => "Rust object",
            OmissionKind::Command => "native command",
            OmissionKind::HiddenCommand => "change to the hidden command",
            OmissionKind::Trace => "host's trace on",
            OmissionKind::Interpreter => "interpreter",
            OmissionKind::LimitCallback => "host's callback on the limit",
        };
        write!(formatter, "the {noun} \"{}\"", self.name)?;
        if self.interp.is_empty() { Ok(()) } else { write!(formatter, " in interpreter \"{}\"", self.interp) }
    }
}
