//! Writing a message that quotes a script's words, which may be as large as the memory limit.

use std::fmt::{Arguments, Result, Write};

use crate::Charge;

/// A message of up to this many bytes is written without asking the budget.
const SHORT: usize = 4 << 10;

/// As `format!`, for the message of an [`Error`](crate::Error) that quotes what a script chose.
///
/// A long message is measured first. If it does not fit the memory limit, that is exceeded, and the
/// message is cut.
///
/// ```
/// let word = "tea";
/// assert_eq!(tcl_core::message!("bad drink \"{word}\""), "bad drink \"tea\"");
/// ```
#[macro_export]
macro_rules! message {
    ($($arguments:tt)*) => {
        $crate::write_message(::std::format_args!($($arguments)*))
    };
}

/// The start of a text, and the length of all of it.
struct Draft {
    start: String,
    length: usize,
}

impl Write for Draft {
    fn write_str(&mut self, text: &str) -> Result {
        self.start.push_str(&text[..text.floor_char_boundary(SHORT.saturating_sub(self.length))]);
        self.length = self.length.saturating_add(text.len());
        Ok(())
    }
}

#[doc(hidden)]
pub fn write_message(arguments: Arguments<'_>) -> String {
    let mut draft = Draft { start: String::with_capacity(64), length: 0 };
    let _ = draft.write_fmt(arguments);
    if draft.length <= SHORT {
        return draft.start;
    }
    // The value that takes the message pays for it from then on.
    let Ok(_room) = Charge::new(draft.length) else { return draft.start + "..." };
    let mut message = String::with_capacity(draft.length);
    let _ = message.write_fmt(arguments);
    message
}
