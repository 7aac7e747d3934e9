//! `clock scan`. With a format it is done here: the format becomes a pattern, the pattern finds
//! fields in the input, and the fields decide a time.

mod fields;
mod matcher;
mod pattern;

use super::fault::Fault;
use super::locale::Locale;
use super::options::{self, Accepted, Name, Options};
use super::{free_form, now};
use crate::{Choices, Interp, Result, Value};

pub(super) const USAGE: &str =
    "string ?-base seconds? ?-format string? ?-gmt boolean? ?-locale LOCALE? ?-timezone ZONE?";

const OPTIONS: Accepted = Accepted(
    Choices::new(
        "option",
        &[
            ("-base", Name::Base),
            ("-format", Name::Format),
            ("-gmt", Name::Gmt),
            ("-locale", Name::Locale),
            ("-timezone", Name::Zone),
        ],
    ),
    ", must be -base, -format, -gmt, -locale or -timezone",
);

pub(super) fn scan(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let (input, options) = options::split_subject(args, "scan", USAGE)?;
    let (input, options) = (input.text()?, Options::parse(&OPTIONS, options)?);
    let base = options.base.map_or_else(|| Ok(now::seconds(interp)), options::clock_value)?;
    let Some(format) = options.format else {
        if options.locale.is_some() {
            return Err(Fault::LocaleWithFreeForm.into());
        }
        return free_form::scan(&input, base, &options.zone(interp)?).map(Value::from);
    };
    let mut locale = Locale::new(interp, options.locale)?;
    let fields = matcher::find_fields(&pattern::compile(&mut locale, &format.text()?)?, &input)?;
    fields.resolve(base, locale.calendar()?, || options.zone(locale.interp)).map(Value::from)
}
