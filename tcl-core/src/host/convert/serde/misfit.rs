//! An error of a conversion, which gathers the path of the field as it passes outwards.

use std::fmt::{self, Display};

use arrayvec::ArrayVec;
use serde::de::{Expected, Unexpected};

use crate::base::error::Abridged;
use crate::{Error, Text, TextBuffer};

/// The most steps of a path that a message shows. The innermost are kept.
const SHOWN_STEPS: usize = 32;
/// The most bytes that a message shows of a key, and of what a type has to say.
const SHOWN_KEY: usize = 60;
const SHOWN_MESSAGE: usize = 1000;

#[derive(Debug, thiserror::Error)]
#[error("{}", .0.error)]
pub(in crate::host::convert) struct Misfit(Box<Details>);

#[derive(Debug)]
struct Details {
    error: Error,
    /// From the innermost.
    path: ArrayVec<Place, SHOWN_STEPS>,
    is_path_cut: bool,
    suspect: Option<Suspect>,
}

/// A step of a path.
#[derive(Clone, Debug)]
pub(in crate::host::convert) enum Place {
    Index(usize),
    Key(Text),
}

/// The value that a type has refused.
#[derive(Debug, PartialEq)]
pub(in crate::host::convert) enum Suspect {
    Null,
    Boolean(bool),
    Number(f64),
    String(Text),
    Array,
    Object,
}

impl Misfit {
    pub(in crate::host::convert) fn inside(mut self, place: Place) -> Self {
        self.0.suspect = None;
        self.0.is_path_cut |= self.0.path.try_push(place).is_err();
        self
    }

    /// What was refused, if no path leads to it yet.
    pub(in crate::host::convert) fn take_suspect(&mut self) -> Option<Suspect> {
        self.0.suspect.take()
    }

    fn refusing(found: Unexpected<'_>, fault: &str, wanted: &dyn Expected) -> Self {
        let suspect = match found {
            Unexpected::Unit => Some(Suspect::Null),
            Unexpected::Bool(flag) => Some(Suspect::Boolean(flag)),
            Unexpected::Unsigned(number) => Some(Suspect::Number(number as f64)),
            Unexpected::Signed(number) => Some(Suspect::Number(number as f64)),
            Unexpected::Float(number) => Some(Suspect::Number(number)),
            Unexpected::Str(text) => Text::new(text).ok().map(Suspect::String),
            Unexpected::Seq => Some(Suspect::Array),
            Unexpected::Map => Some(Suspect::Object),
            _ => None,
        };
        let found = match found {
            Unexpected::Unit => Unexpected::Other("null"),
            Unexpected::Str(text) => Unexpected::Str(&text[..text.floor_char_boundary(SHOWN_MESSAGE / 4)]),
            other => other,
        };
        let mut misfit = Self::saying(format_args!("invalid {fault}: {found}, expected {wanted}"));
        misfit.0.suspect = suspect;
        misfit
    }

    pub(in crate::host::convert) fn saying(message: impl Display) -> Self {
        super::mismatch(Abridged(&message.to_string(), SHOWN_MESSAGE)).into()
    }
}

impl From<Error> for Misfit {
    fn from(error: Error) -> Self {
        Self(Box::new(Details { error, path: ArrayVec::new(), is_path_cut: false, suspect: None }))
    }
}

/// The message ends with the path, as in ` at items[2].count`. The error code stays.
impl From<Misfit> for Error {
    fn from(Misfit(details): Misfit) -> Self {
        if details.path.is_empty() || details.error.is_fatal() {
            return details.error;
        }
        let mut message = TextBuffer::new();
        match message.push_value(details.error.value()).and_then(|()| message.push_str(&details.to_string()))
        {
            Ok(()) => details.error.with_message(message),
            Err(refusal) => refusal,
        }
    }
}

impl Display for Details {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if self.is_path_cut { " at ..." } else { " at " })?;
        let is_name = |key: &str| {
            (1..=SHOWN_KEY).contains(&key.len())
                && key.chars().all(|character| character.is_alphanumeric() || matches!(character, '_' | '-'))
        };
        self.path.iter().rev().enumerate().try_for_each(|(depth, place)| match place {
            Place::Index(index) => write!(formatter, "[{index}]"),
            Place::Key(key) if is_name(key) => {
                write!(formatter, "{}{key}", if depth == 0 { "" } else { "." })
            }
            Place::Key(key) => write!(formatter, "[{:?}]", Abridged(key, SHOWN_KEY).to_string()),
        })
    }
}

impl serde::ser::Error for Misfit {
    fn custom<T: Display>(message: T) -> Self {
        Self::saying(message)
    }
}

impl serde::de::Error for Misfit {
    fn custom<T: Display>(message: T) -> Self {
        Self::saying(message)
    }

    fn invalid_type(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        Self::refusing(found, "type", wanted)
    }

    fn invalid_value(found: Unexpected<'_>, wanted: &dyn Expected) -> Self {
        Self::refusing(found, "value", wanted)
    }
}
