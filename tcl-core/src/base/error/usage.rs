//! "wrong # args" errors, which keep their words so that an ensemble or alias can respell them.

use super::Error;
use crate::{Result, TextBuffer, Value};

#[derive(Clone)]
pub(super) enum Usage {
    /// The dispatcher still has to supply the command's words, and the usage unless it is here.
    Pending(Option<Value>),
    Known {
        /// A list.
        words: Value,
        usage: Value,
    },
}

impl Usage {
    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let (words, usage) = match self {
            Self::Pending(usage) => (None, usage.as_mut()),
            Self::Known { words, usage } => (Some(words), Some(usage)),
        };
        words.into_iter().chain(usage)
    }
}

impl Error {
    /// Wrong arguments to a built-in. The message is completed from its table.
    pub fn usage() -> Self {
        Self::new("wrong # args").with_usage(Usage::Pending(None))
    }

    /// As [`usage`](Self::usage), with `usage` in place of the table's.
    pub fn usage_with(usage: impl Into<String>) -> Self {
        Self::new("wrong # args").with_usage(Usage::Pending(Some(usage.into().into())))
    }

    /// `wrong # args: should be "WORDS USAGE"`.
    pub fn wrong_args(words: &[Value], usage: &str) -> Self {
        let build = || {
            let (message, usage) = (spell(words, usage)?, Value::string(usage)?);
            Ok(Self::new(message).with_usage(Usage::Known { words: Value::list_from_slice(words)?, usage }))
        };
        build().unwrap_or_else(|refusal| refusal)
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
            Some(Usage::Pending(usage)) => {
                Self::wrong_args(words, usage.as_ref().and_then(Value::as_str).unwrap_or(standard))
            }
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
        let Some(Usage::Known { words, usage }) = self.0.usage.as_deref().filter(|_| self.0.trace.is_none())
        else {
            return self;
        };
        let respelled = words.to_list().and_then(|words| {
            let respell = |words: &[Value]| Ok(Self::wrong_args(words, usage.as_str().unwrap_or_default()));
            words.get(inserted..).map(|kept| Value::with_joined(written, kept, respell)).transpose()
        });
        respelled.unwrap_or_else(Some).unwrap_or(self)
    }

    /// As [`respell_usage`](Self::respell_usage), for a caller that wrote `written` and then `subcommand`.
    #[cold]
    #[must_use]
    pub(crate) fn respell_subcommand(self, written: &[Value], subcommand: Value, inserted: usize) -> Self {
        if !self.has_usage() {
            return self;
        }
        Value::with_joined(written, &[subcommand], |written| Ok(self.respell_usage(written, inserted)))
            .unwrap_or_else(|refusal| refusal)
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
