//! The options that `clock format`, `clock scan` and `clock add` share.

use super::fault::Fault;
use super::zone::Zone;
use crate::{Choices, Error, Interp, Result, Value};

#[derive(Clone, Copy)]
pub(super) enum Name {
    Base,
    Format,
    Gmt,
    Locale,
    Zone,
}

/// The options of one subcommand, and how it ends the message for any other.
pub(super) struct Accepted(pub(super) Choices<Name>, pub(super) &'static str);

#[derive(Default)]
pub(super) struct Options<'a> {
    pub(super) base: Option<&'a Value>,
    pub(super) format: Option<&'a Value>,
    gmt: Option<bool>,
    pub(super) locale: Option<&'a Value>,
    zone: Option<&'a Value>,
}

impl<'a> Options<'a> {
    /// Reads options and values in turn. `-gmt` and `-timezone` exclude each other.
    pub(super) fn parse(accepted: &Accepted, words: &'a [Value]) -> Result<Self> {
        let mut options = Self::default();
        words.as_chunks().0.iter().try_for_each(|[name, value]| options.set(accepted, name, value))?;
        if options.gmt.is_some() && options.zone.is_some() {
            Err(Fault::GmtWithZone.into())
        } else {
            Ok(options)
        }
    }

    pub(super) fn set(
        &mut self,
        Accepted(choices, advice): &Accepted,
        name: &Value,
        value: &'a Value,
    ) -> Result<()> {
        crate::budget::work(4)?;
        let option = name.text()?;
        match choices.find(&option).ok_or(Fault::BadOption { option, advice })? {
            Name::Base => self.base = Some(value),
            Name::Format => self.format = Some(value),
            Name::Gmt => self.gmt = Some(value.to_bool()?),
            Name::Locale => self.locale = Some(value),
            Name::Zone => self.zone = Some(value),
        }
        Ok(())
    }

    pub(super) fn zone(&self, interp: &mut Interp) -> Result<Zone> {
        if self.gmt == Some(true) {
            return Ok(Zone::gmt());
        }
        Zone::named(interp, &self.zone.map(Value::text).transpose()?.unwrap_or_default())
    }
}

/// Parts the first argument from the pairs that follow it.
pub(super) fn split_subject<'a>(
    args: &'a [Value],
    subcommand: &'static str,
    usage: &'static str,
) -> Result<(&'a Value, &'a [Value])> {
    args.split_first()
        .filter(|(_, pairs)| pairs.len() % 2 == 0)
        .ok_or_else(|| Fault::WrongArgs { subcommand, usage }.into())
}

/// A time in seconds. Unlike other wide integers, it does not wrap around.
pub(super) fn clock_value(value: &Value) -> Result<i64> {
    let seconds = value.to_i64()?;
    if Value::from(value.to_integer()?).as_int() == Some(seconds) {
        Ok(seconds)
    } else {
        Err(Error::integer_too_large())
    }
}
