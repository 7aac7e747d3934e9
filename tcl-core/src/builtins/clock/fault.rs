//! What can go wrong in `clock`, with Tcl's messages and error codes.

use crate::{Error, Text};

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("wrong # args: should be \"clock {subcommand} {usage}\"")]
    WrongArgs { subcommand: &'static str, usage: &'static str },
    #[error("bad option \"{option}\"{advice}")]
    BadOption { option: Text, advice: &'static str },
    #[error("cannot use -gmt and -timezone in same call")]
    GmtWithZone,
    #[error("legacy [clock scan] does not support -locale")]
    LocaleWithFreeForm,
    #[error("unknown unit \"{0}\", must be  years, months, weeks, days, hours, minutes or seconds")]
    BadUnit(Text),
    #[error("expected number but got \"{0}\"")]
    NotNumber(Text),
    #[error("time zone {quote}{0}{quote} not found", quote = if .0.starts_with(':') { "\"" } else { "" })]
    NoZone(Text),
    #[error("time zone \"{0}\" not found")]
    NoAbbreviation(Text),
    #[error("input string does not match supplied format")]
    Mismatch,
    #[error("day of week is greater than 7")]
    BadWeekday,
    #[error("requested date too large to represent")]
    DateTooLarge,
    #[error("unable to convert date-time string \"{input}\": {reason}")]
    FreeForm { input: Text, reason: Misreading },
}

/// Why free-form text is not a date.
#[derive(Debug, thiserror::Error)]
pub(super) enum Misreading {
    #[error("syntax error (characters {0}-{1})")]
    Syntax(usize, usize),
    #[error("more than one {0} in string")]
    Repeated(&'static str),
    /// Something other than `T` parts an ISO 8601 date from its time. Tcl gives no reason.
    #[error("")]
    Separator,
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        let error = Self::new(message!("{fault}"));
        let (code, culprit) = match &fault {
            Fault::WrongArgs { .. } => ("wrongNumArgs", None),
            Fault::BadOption { option, .. } => ("badOption", Some(option)),
            Fault::GmtWithZone => ("gmtWithTimezone", None),
            Fault::LocaleWithFreeForm => ("flagWithLegacyFormat", None),
            Fault::BadUnit(unit) => ("badUnit", Some(unit)),
            Fault::NoZone(name) => ("badTimeZone", Some(name)),
            Fault::NoAbbreviation(name) => ("badTZName", Some(name)),
            Fault::Mismatch => ("badInputString", None),
            Fault::BadWeekday => ("badDayOfWeek", None),
            Fault::DateTooLarge => ("dateTooLarge", None),
            Fault::NotNumber(_) | Fault::FreeForm { .. } => return error,
        };
        error.with_code(["CLOCK", code].into_iter().chain(culprit.map(Text::as_str)))
    }
}
