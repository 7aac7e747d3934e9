//! "wrong # args" errors, which keep their words so that an ensemble or alias can respell them.

use super::Error;
use crate::{Result, TextBuffer, Value};

#[derive(Clone)]
pub(super) enum Usage {
    /// The dispatcher still has to supply the command's words, and the usage unless it is here.
    Pending(Option<String>),
    Known {
        words: Vec<Value>,
        usage: String,
    },
}

impl Error {
    /// Wrong arguments to a built-in. The message is completed from its table.
    pub fn usage() -> Self {
        Self::new("wrong # args").with_usage(Usage::Pending(None))
    }

    /// As [`usage`](Self::usage), with `usage` in place of the table's.
    pub fn usage_with(usage: impl Into<String>) -> Self {
        Self::new("wrong # args").with_usage(Usage::Pending(Some(usage.into())))
    }

    /// `wrong # args: should be "WORDS USAGE"`.
    pub fn wrong_args(words: &[Value], usage: &str) -> Self {
        match spell(words, usage) {
            Ok(message) => {
                Self::new(message).with_usage(Usage::Known { words: words.to_vec(), usage: usage.to_owned() })
            }
            Err(error) => error,
        }
    }

    fn with_usage(mut self, usage: Usage) -> Self {
        self.0.usage = Some(Box::new(usage));
        self.with_code(["TCL", "WRONGARGS"])
    }

    /// Completes a [`usage`](Self::usage) error with the command's `words` and its `standard` usage.
    /// Other errors are unchanged.
    #[cold]
    #[must_use]
    pub fn complete_usage(self, words: &[Value], standard: &str) -> Self {
        match self.0.usage.as_deref() {
            Some(Usage::Pending(usage)) => Self::wrong_args(words, usage.as_deref().unwrap_or(standard)),
            _ => self,
        }
    }

    pub(crate) fn has_usage(&self) -> bool {
        self.0.usage.is_some()
    }

    /// Keeps callers from respelling the error of a command that they did not pass their words on to.
    #[cold]
    pub(crate) fn with_fixed_usage(mut self) -> Self {
        self.0.usage = None;
        self
    }

    /// Respells a "wrong # args" error for a caller that wrote `written` where the command got
    /// `inserted` other words. Other errors, and those from deeper calls, are unchanged.
    #[must_use]
    pub(crate) fn respell_usage(self, written: &[Value], inserted: usize) -> Self {
        match self.0.usage.as_deref() {
            Some(Usage::Known { words, usage }) if self.0.trace.is_none() && words.len() >= inserted => {
                Self::wrong_args(&[written, &words[inserted..]].concat(), usage)
            }
            _ => self,
        }
    }
}

/// The words may all be one large value, so the message is built within the budget.
fn spell(words: &[Value], usage: &str) -> Result<TextBuffer> {
    let mut message = TextBuffer::new();
    message.push_str("wrong # args: should be \"")?;
    for (position, word) in words.iter().enumerate() {
        if position == 0 {
            message.push_value(word)?;
        } else {
            message.push(' ')?;
            message.push_value(&Value::list([word])?)?;
        }
    }
    if !usage.is_empty() {
        message.push_str(if words.is_empty() { "" } else { " " })?;
        message.push_str(usage)?;
    }
    message.push('"')?;
    Ok(message)
}
